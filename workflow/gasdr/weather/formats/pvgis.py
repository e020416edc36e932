"""The European Commission's PVGIS, as an hourly series or a typical year. Both are in UTC."""

from datetime import UTC

from gasdr.base.units import METRE_PER_SECOND, WATT_PER_M2
from gasdr.weather.formats import plain
from gasdr.weather.parsing.fields import Field
from gasdr.weather.quantities import SUN, WIND
from gasdr.weather.readings import Readings, WeatherFile

_FIELDS = (Field(WIND, unit=METRE_PER_SECOND), Field(SUN, unit=WATT_PER_M2))


def recognises(file: WeatherFile) -> bool:
    titled = any(name.startswith("latitude_decimal_degrees") for name in file.names)
    return "t2m" in file.names and (titled or {"time", "h_sun"} <= file.names)


def read(file: WeatherFile) -> Readings:
    return plain.read_export(file, "PVGIS", "C", UTC, fields=_FIELDS)
