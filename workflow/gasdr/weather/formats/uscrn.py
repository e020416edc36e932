"""The US Climate Reference Network's hourly and 5-minute files, with or without column names."""

import re
from dataclasses import replace
from datetime import UTC

import pandas as pd

from gasdr.base.units import METRE_PER_SECOND, WATT_PER_M2
from gasdr.files.times.clocks import FileTimes
from gasdr.files.times.stamps import parse_stamps
from gasdr.weather.formats import plain
from gasdr.weather.parsing.fields import Field
from gasdr.weather.parsing.headerless import matching_lines, optional_fields
from gasdr.weather.quantities import SUN, WIND
from gasdr.weather.readings import Origin, Readings, WeatherFile

# Station, UTC date and time, local date and time, logger version, position and air temperature.
_RECORD = (
    r"^ *(?P<station>\d{5}) +(?P<date>\d{8}) +(?P<time>\d{4}) +\d{8} +\d{4} +\S+"
    r"(?: +-?\d+\.\d+){2} +(?P<celsius>-?\d+\.\d+) "
    # The sun is the next whole number, and 5-minute files end with the wind. A flag follows each.
    r"(?:(?: *-?\d+\.\d+ )+ *(?P<solarad>-?\d+) +(?P<solarad_flag>\d))?"
    r"(?:.* (?P<wind_1_5>\d+\.\d\d) +(?P<wind_flag>\d)\s*$)?"
)


def _flagged_field(field: Field, flag: str) -> Field:
    def accepted(cells: pd.DataFrame) -> pd.Series:
        return (
            cells[field.name].where(cells[flag] == "0", "") if flag in cells else cells[field.name]
        )

    return replace(field, extract=accepted, needs=(flag,))


_SUN = _flagged_field(Field(SUN, "solarad", WATT_PER_M2, "ending"), "solarad_flag")
_WIND = _flagged_field(Field(WIND, "wind_1_5", METRE_PER_SECOND, height_m=1.5), "wind_flag")
_FIVE_MINUTE_SUN = _flagged_field(replace(_SUN, name="solar_radiation"), "sr_flag")


def _is_bare(file: WeatherFile) -> bool:
    return re.search(_RECORD, file.head, re.MULTILINE) is not None


def recognises(file: WeatherFile) -> bool:
    named = {"t_calc", "t_hr_avg"} <= file.names or {"wbanno", "crx_vn"} <= file.names
    return named or _is_bare(file)


def read(file: WeatherFile) -> Readings:
    if _is_bare(file):
        fields = matching_lines(file, _RECORD, "a USCRN record")
        stamps = parse_stamps(file.time_options, fields["date"] + " " + fields["time"], [])
        values, stations = fields["celsius"].astype(float), fields[["station"]]
        times = FileTimes(stamps, UTC, "fields 2 and 3")
        origin = Origin("field 9, the air temperature")
        optional = optional_fields(file, fields, [_SUN, _WIND])
        return Readings(
            "USCRN", times, values, "C", stations=stations, origin=origin, optional=optional
        )
    if "t_calc" in file.names and not file.scenario.temperature_column:
        # T_CALC is of the hour's last five minutes, and T_HR_AVG of the whole hour.
        scenario = file.scenario.model_copy(update={"temperature_column": "T_CALC"})
        file = WeatherFile(file.data, file.label, scenario)
    return plain.read_export(file, "USCRN", "C", fields=[_SUN, _FIVE_MINUTE_SUN, _WIND])
