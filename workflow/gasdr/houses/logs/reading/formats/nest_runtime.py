"""Nest Takeout's `HvacRuntime.jsonl`: a JSON object a quarter of an hour, in UTC and °C."""

import json

import numpy as np
import pandas as pd

from gasdr.base.units import to_kelvin
from gasdr.houses.logs.reading.log_file import LeftOut, LogFile, Readings

_INTERVAL_S = 900
_NUMBERS = (
    *("indoor_temp", "outdoor_temp", "weather_temp", "heating_target"),
    *("heating_time", "heat_stage1_time", "heat_stage2_time"),
)
_FIELDS = ("interval_start", "has_ob_wire", *_NUMBERS)


def recognises(file: LogFile) -> bool:
    return file.head.lstrip('" \n').startswith("{") and '"interval_start"' in file.head


def _record(line: str, number: int, label: str) -> list[object]:
    if line.startswith('"'):  # the whole line is one quoted CSV field
        line = line[1:-1].replace('""', '"')
    try:
        return list(map(json.loads(line).get, _FIELDS))
    except (ValueError, AttributeError, RecursionError):
        raise LeftOut(f"{label}, line {number}: it is cut off or damaged. Remove it") from None


def read(file: LogFile) -> Readings:
    lines = enumerate(map(str.strip, file.text.split("\n")), 1)
    records = {number: _record(line, number, file.label) for number, line in lines if line}
    rows = pd.DataFrame(records.values(), records.keys(), _FIELDS).dropna(subset="interval_start")
    given = {name: pd.to_numeric(rows[name], errors="coerce").astype(float) for name in _NUMBERS}
    total, second = given["heating_time"], given["heat_stage2_time"]
    # Some thermostats fill in only the stages.
    staged = np.minimum(given["heat_stage1_time"] + second.fillna(0), _INTERVAL_S)
    outdoor = given["outdoor_temp"].fillna(given["weather_temp"])
    return Readings(
        "Nest Takeout",
        file.parse_times(rows["interval_start"].astype("str"), utc=True),
        to_kelvin(given["indoor_temp"].to_numpy(), "C"),
        to_kelvin(outdoor.to_numpy(), "C"),
        to_kelvin(given["heating_target"].to_numpy(), "C"),
        heat_s=total.where(total > 0, staged).fillna(total).to_numpy(),
        second_stage_s=second.to_numpy(),
        heat_pump=bool(rows["has_ob_wire"].astype("str").str.lower().eq("true").any()),
    )
