"""Meteostat: bulk files are in UTC and °C, and other exports are as their user set them."""

import re
from datetime import UTC

from gasdr.base.units import KM_PER_HOUR, METRE_PER_SECOND, MPH
from gasdr.files.times.clocks import FileTimes
from gasdr.files.times.stamps import parse_stamps
from gasdr.weather.formats import plain
from gasdr.weather.parsing.fields import Field
from gasdr.weather.parsing.headerless import matching_lines, optional_fields
from gasdr.weather.quantities import WIND
from gasdr.weather.readings import Origin, Readings, WeatherFile

# The older bulk files have no header: a date, an hour, the temperature and ten more numbers.
_RECORD = (
    r"^(?P<date>\d{4}-\d\d-\d\d),(?P<hour>\d\d?),(?P<celsius>(?:-?\d+(?:\.\d+)?)?)"
    r"(?:,[-\d.]*){5},(?P<wspd>[-\d.]*)(?:,[-\d.]*){4}$"
)
# Its metric, imperial and scientific units, by the unit of the temperature.
_WIND_UNITS = {"C": KM_PER_HOUR, "F": MPH, "K": METRE_PER_SECOND}


def _is_bare(file: WeatherFile) -> bool:
    return re.match(_RECORD, file.head.lstrip(), re.MULTILINE) is not None


def _is_bulk(file: WeatherFile) -> bool:
    return {"year", "month", "day", "temp", "temp_source"} <= file.names


def recognises(file: WeatherFile) -> bool:
    return _is_bare(file) or _is_bulk(file) or {"temp", "dwpt", "rhum"} <= file.names


def read(file: WeatherFile) -> Readings:
    if _is_bare(file):
        fields = matching_lines(file, _RECORD, "a Meteostat record")
        fields = fields[fields["celsius"] != ""]
        stamps = parse_stamps(file.time_options, fields["date"] + " " + fields["hour"] + ":00", [])
        values, origin = fields["celsius"].astype(float), Origin("field 3")
        times = FileTimes(stamps, UTC, "fields 1 and 2")
        optional = optional_fields(
            file, fields, [Field(WIND, "wspd", KM_PER_HOUR, place="field 9")]
        )
        return Readings("Meteostat", times, values, "C", origin=origin, optional=optional)
    if _is_bulk(file):
        return plain.read_export(
            file, "Meteostat", "C", UTC, fields=[Field(WIND, unit=KM_PER_HOUR)]
        )
    wind = Field(WIND, unit=_WIND_UNITS[file.scenario.unit or "C"])
    readings = plain.read_export(file, "Meteostat", clock="unknown", fields=[wind])
    if not (readings.unit or file.scenario.unit):
        readings.unit, readings.origin.unit = "C", "assumed since it is Meteostat's default"
        readings.notes.append(
            "Temperatures were taken as °C, Meteostat's default. Set `unit` if you chose another."
        )
    return readings
