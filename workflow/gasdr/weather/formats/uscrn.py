"""The US Climate Reference Network's hourly and 5-minute files, with or without column names."""

import re
from datetime import UTC

from gasdr.files.times.clocks import FileTimes
from gasdr.files.times.stamps import parse_stamps
from gasdr.weather.formats import plain
from gasdr.weather.headerless import matching_lines
from gasdr.weather.readings import Origin, Readings, WeatherFile

# Station, UTC date and time, local date and time, logger version, position and air temperature.
_RECORD = (
    r"^ *(?P<station>\d{5}) +(?P<date>\d{8}) +(?P<time>\d{4}) +\d{8} +\d{4} +\S+"
    r"(?: +-?\d+\.\d+){2} +(?P<celsius>-?\d+\.\d+) "
)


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
        return Readings("USCRN", times, values, "C", None, stations, origin=origin)
    if "t_calc" in file.names and not file.scenario.temperature_column:
        # T_CALC is of the hour's last five minutes, and T_HR_AVG of the whole hour.
        scenario = file.scenario.model_copy(update={"temperature_column": "T_CALC"})
        file = WeatherFile(file.data, file.label, scenario)
    return plain.read_export(file, "USCRN", "C")
