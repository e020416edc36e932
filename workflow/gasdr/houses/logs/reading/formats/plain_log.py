"""Any table with a time, an indoor temperature and the furnace's run time."""

import re

import numpy as np

from gasdr.base.units import to_kelvin
from gasdr.files.reader import Table
from gasdr.files.times.headers import is_time
from gasdr.houses.logs.reading.log_file import LeftOut, LogFile, Readings, numbers, unit_of_indoor
from gasdr.weather.outdoor_air import unit_of

_TEMP = "(temp|temperature|t)"
_UNIT = "(deg(rees)?)?(c|f|k|celsius|fahrenheit|kelvin)?"
_HEATER = "(furnace|heat|heating|heater|boiler|burner)"
_SECONDS = {"s": 1, "m": 60, "h": 3600}
# Matched against a name without its underscores, so that any way to break it into words will do.
_PATTERNS = {
    "indoor": f"((indoor|inside|room|in)(air)?{_TEMP}?|{_TEMP}(indoor|inside|room|in)?){_UNIT}",
    "outdoor": f"((outdoor|outside|out)(air)?{_TEMP}?|{_TEMP}(outdoor|outside|out)){_UNIT}",
    "set_point": f"{_HEATER}?(setpoint|target){_HEATER}?{_TEMP}?{_UNIT}",
    "run": f"({_HEATER}(run|on)?|run|on)(time)?(in)?"
    "(?P<unit>s|secs?|seconds|mins?|minutes|h|hrs?|hours)",
    "share": f"{_HEATER}?(on|duty|dutycycle|(run|runtime|on)?(share|fraction))"
    "(?P<percent>pct|percent)?",
    "wind": "wind(speed)?ms",
    "sun": "ghiwm2",
    "run_without_unit": f"{_HEATER}?runtime|{_HEATER}(time)?",
}
_STATES = {"true": "1", "on": "1", "yes": "1", "false": "0", "off": "0", "no": "0"}


def _match(role: str, name: str) -> re.Match[str] | None:
    return re.fullmatch(_PATTERNS[role], name.replace("_", ""))


def _role(name: str) -> str | None:
    role = next((role for role in _PATTERNS if _match(role, name)), None)
    return role or ("time" if is_time(name) else None)


def _is_header(names: list[str]) -> bool:
    roles = set(map(_role, names))
    return {"time", "indoor"} <= roles and bool({"run", "share", "run_without_unit"} & roles)


def recognises(file: LogFile) -> bool:
    return file.has_header(_is_header)


def read(file: LogFile) -> Readings:
    table = file.table(_is_header, lambda name: _role(name) is not None)
    found = {role: [n for n in table.cells if _role(n) == role] for role in [*_PATTERNS, "time"]}
    for role in ("indoor", "outdoor", "set_point", "run"):
        if len(found[role]) > 1:
            raise LeftOut(f"{file.label}: several columns could be the {role} one. Keep one")
    times = found["time"]
    clocks = [name for name in times if table.cells[name].head(50).str.match(r"\d\d?:\d\d").all()]
    times = [name for name in times if name not in clocks][:1] + clocks[:1]
    time = file.times(table, *times, utc=any({"utc", "gmt"} & {*n.split("_")} for n in times))
    unit = unit_of(found["indoor"][0]) or unit_of_indoor(numbers(table, found["indoor"][0]))
    indoor, outdoor, set_point = (
        to_kelvin(numbers(table, name), unit_of(name) or unit)
        for name in (next(iter(found[role]), "") for role in ("indoor", "outdoor", "set_point"))
    )
    part = Readings("plain table", time, indoor, outdoor, set_point)
    part.wind_m_s, part.ghi_w_m2 = (
        numbers(table, next(iter(found[role]), "")) for role in ("wind", "sun")
    )
    if found["run"] and (run := _match("run", name := found["run"][0])):
        part.heat_s = numbers(table, name) * _SECONDS[run["unit"][0]]
    elif found["share"]:
        part.heat_share = _shares(table, found["share"][0])
    else:
        raise LeftOut(
            f"{file.label}: the run time has no unit. "
            "Name its column run_time_s, run_time_min or run_time_share"
        )
    return part


def _shares(table: Table, name: str) -> np.ndarray:
    table.cells[name] = table.cells[name].str.lower().replace(_STATES)
    in_percent = name.endswith(("pct", "percent")) or "%" in table.headers[name]
    return numbers(table, name) / (100 if in_percent else 1)
