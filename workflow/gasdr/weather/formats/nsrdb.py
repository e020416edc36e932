"""NREL's NSRDB, whose title rows give its clock and, in most downloads, its unit."""

from gasdr.base.units import METRE_PER_SECOND, WATT_PER_M2
from gasdr.weather.formats import plain
from gasdr.weather.parsing.fields import Field
from gasdr.weather.quantities import SUN, WIND
from gasdr.weather.readings import Readings, WeatherFile

# Its wind is at 2 m since version 3 of its model.
_FIELDS = (Field(WIND, unit=METRE_PER_SECOND, height_m=2), Field(SUN, unit=WATT_PER_M2))


def recognises(file: WeatherFile) -> bool:
    return {"nsrdb", "location_id", "time_zone", "year"} <= file.names


def read(file: WeatherFile) -> Readings:
    return plain.read_export(file, "NSRDB", "C", fields=_FIELDS)
