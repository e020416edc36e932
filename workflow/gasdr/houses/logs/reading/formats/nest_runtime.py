"""Nest Takeout's `HvacRuntime.jsonl`: a JSON object a quarter of an hour, in UTC and °C."""

import json
from datetime import UTC

import numpy as np
import pandas as pd

from gasdr.base.units import to_kelvin
from gasdr.files.cells import NO_VALUE
from gasdr.files.times.clocks import FileTimes
from gasdr.files.times.stamps import parse_stamps
from gasdr.houses.logs.reading.log_file import LeftOut, LogFile, Readings

_INTERVAL_S = 900
_NUMBERS = {
    "indoor_temp": "indoor temperature",
    **dict.fromkeys(("outdoor_temp", "weather_temp"), "outdoor temperature"),
    "heating_target": "set point",
    **dict.fromkeys(("heating_time", "heat_stage1_time", "heat_stage2_time"), "run time"),
}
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


def _numbers(file: LogFile, values: pd.Series, quantity: str) -> pd.Series:
    numbers = pd.to_numeric(values, errors="coerce").astype(float)
    others = values[numbers.isna()].dropna().astype("str")
    file.count_unreadable(quantity, ~others.str.fullmatch(NO_VALUE))
    return numbers


def read(file: LogFile) -> Readings:
    lines = enumerate(map(str.strip, file.text.split("\n")), 1)
    records = {number: _record(line, number, file.label) for number, line in lines if line}
    rows = pd.DataFrame(records.values(), records.keys(), _FIELDS).dropna(subset="interval_start")
    stamps = parse_stamps(file.time_options, rows["interval_start"].astype("str"), [])
    given = {name: _numbers(file, rows[name], words) for name, words in _NUMBERS.items()}
    total, second = given["heating_time"], given["heat_stage2_time"]
    # Some thermostats fill in only the stages.
    staged = np.minimum(given["heat_stage1_time"] + second.fillna(0), _INTERVAL_S)
    outdoor = given["outdoor_temp"].fillna(given["weather_temp"])
    return Readings(
        "Nest Takeout",
        file.in_true_time(FileTimes(stamps, UTC)),
        to_kelvin(given["indoor_temp"].to_numpy(), "C"),
        to_kelvin(outdoor.to_numpy(), "C"),
        to_kelvin(given["heating_target"].to_numpy(), "C"),
        heat_s=total.where(total > 0, staged).fillna(total).to_numpy(),
        second_stage_s=second.to_numpy(),
        heat_pump=bool(rows["has_ob_wire"].astype("str").str.lower().eq("true").any()),
    )
