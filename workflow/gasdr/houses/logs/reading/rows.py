"""From a home's files to one table of rows in true time, and what had to be left out of it."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import tzinfo
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import SECONDS_PER_HOUR, to_kelvin
from gasdr.houses.logs.reading.formats import read_file
from gasdr.houses.logs.reading.formats.plain_log import missing_column
from gasdr.houses.logs.reading.intervals import is_uneven, resampled, row_lengths, usual_intervals
from gasdr.houses.logs.reading.log_file import (
    LeftOut,
    LogFile,
    Readings,
    Unreadable,
    without_quotes,
)
from gasdr.houses.logs.reading.plausibility import check_one_thermostat, check_span
from gasdr.weather.quantities import AIR_TEMPERATURE, SUN, WIND

_INDOORS_K = (to_kelvin(1, "C"), to_kelvin(40, "C"))
_SHARES = (0, 1.05)
# The columns of the rows, with their possible values. A sample is of an instant, and a state holds.
_SAMPLES: dict[str, Any] = {
    "indoor_k": _INDOORS_K,
    "outdoor_k": AIR_TEMPERATURE.limits,
    "wind_m_s": WIND.limits,
    "ghi_w_m2": SUN.limits,
}
_STATES = {"set_point_k": _INDOORS_K, "heat": _SHARES, "second_stage": _SHARES}
_NEEDED = {"indoor_k": "indoor temperature", "heat": "run time of a furnace"}


class Rows(NamedTuple):
    """`table` is in order of time, with these columns, of which a log may lack some readings.

    `start`, `length`: the Unix time at which a row begins, and the seconds that it stands for.
    `interval`: the usual seconds between rows there.
    `from_switches`: whether its run time follows from the times at which the furnace switched.
    `heat`, `second_stage`: the share of its time with the furnace on, and in its second stage.
    The other readings are named as in `Readings`.
    """

    table: pd.DataFrame
    format: str
    cautions: list[str]


def read_rows(files: Iterable[LogFile], zone: tzinfo) -> Rows:
    parts, cautions = _read_files(files, zone)
    if any(part.heat_pump for part in parts):
        raise LeftOut(
            "it is a heat pump's log, alone or as dual fuel, and only furnaces and boilers are "
            "modelled"
        )
    placed = [rows for part in parts if (rows := _rows_of(part)) is not None]
    if not placed:
        raise LeftOut.with_cautions("it is too short: it holds no readings", cautions)
    cautions += _cautions(parts)
    table = pd.concat(placed).sort_values("start", kind="stable")
    for name, words in _NEEDED.items():
        if name not in table or table[name].isna().all():
            remedy = "Check that it has all its files, and its units"
            raise LeftOut.with_cautions(f"it holds no {words}", cautions, remedy)
    check_one_thermostat(table)
    check_span(table)
    return Rows(table, ", ".join(dict.fromkeys(part.format for part in parts)), cautions)


def _read_files(files: Iterable[LogFile], zone: tzinfo) -> tuple[list[Readings], list[str]]:
    """The readings of each file that is a log, and cautions."""
    parts, why_skipped = [], []
    unreadable: dict[str, list[Unreadable]] = {}
    for file in (replace(each, timezone=str(zone), unreadable=[]) for each in files):
        if damage := _damage(file):
            why_skipped.append(f"it is in no known format, or damaged: {damage}")
        elif part := read_file(file):
            parts.append(part)
        else:
            why_skipped.append(_why_unknown(missing_column(file)))
        for column in file.unreadable:
            unreadable.setdefault(column.quantity, []).append(column)
    if not parts:
        raise LeftOut(why_skipped[0] if why_skipped else _why_unknown(None))
    cautions = [
        f"cells of its {quantity} could not be read "
        f"({sum(column.cells for column in columns):,}, from {columns[0].first})"
        for quantity, columns in unreadable.items()
    ]
    if why_skipped:
        cautions.append(f"files in no known format were skipped ({len(why_skipped)})")
    return parts, cautions + list(dict.fromkeys(each for part in parts for each in part.cautions))


def _damage(file: LogFile) -> str:
    """Why the file is neither text nor a table, if it is not."""
    try:
        return "" if file.first_rows else f"{file.label} is empty"
    except InputError as error:
        return without_quotes(error).removesuffix(".")


def _why_unknown(missing: str | None) -> str:
    cause = f"no column of it is known as the {missing}" if missing else "it is in no known format"
    return (
        f"{cause}. A plain table needs columns such as time, indoor_temperature_f and run_time_s; "
        "docs/logs.md lists the others"
    )


def _cautions(parts: list[Readings]) -> list[str]:
    """Cautions about readings that `_rows_of` drops. A sensor's rare glitch needs none."""
    found = []
    indoors = [(part.time, part.indoor_k) for part in parts if part.indoor_k is not None]
    if any(np.isfinite(kelvin[time.isna()]).any() for time, kelvin in indoors):
        found.append("it has readings in the hour that its timezone skips in spring")
    for name, words in (("indoor_k", "indoor"), ("outdoor_k", "outdoor")):
        columns = [values for part in parts if (values := getattr(part, name)) is not None]
        kelvin = pd.Series(np.concatenate([[], *columns])).dropna()
        if (impossible := (~kelvin.between(*_SAMPLES[name])).sum()) > 0.01 * len(kelvin):
            found.append(f"impossible {words} temperatures were left out ({impossible:,})")
    return found


def _rows_of(part: Readings) -> pd.DataFrame | None:
    """One file's readings as rows of `Rows.table`. None if it has fewer than two times."""
    placed = ~part.time.isna()
    start = part.time[placed].as_unit("s").asi8
    distinct, which = np.unique(start, return_inverse=True)
    if len(distinct) < 2:
        return None
    apart = np.diff(distinct)
    uneven = is_uneven(apart, part.is_on_or_off)
    length, interval = row_lengths(apart, uneven)[which], usual_intervals(apart)
    rows = pd.DataFrame(
        {"start": start, "length": length, "interval": np.append(interval, interval[-1])[which]}
    )
    for name, values in _columns(part, placed, length).items():
        low, high = (_SAMPLES | _STATES)[name]
        if name == "heat" and (values > high).sum() > 0.05 * (values > 0).sum():
            raise LeftOut("its run times are longer than its intervals. Check their unit")
        rows[name] = np.where((low <= values) & (values <= high), values, np.nan)
    if uneven and np.median(apart) <= SECONDS_PER_HOUR:
        rows = rows.sort_values("start", kind="stable")
        check_one_thermostat(rows)
        check_span(rows)
        rows = resampled(
            rows, [n for n in _STATES if n in rows], [n for n in _SAMPLES if n in rows]
        )
    return rows.assign(from_switches=part.from_cycles or (uneven and part.is_on_or_off))


def _columns(part: Readings, placed: np.ndarray, length_s: np.ndarray) -> dict[str, np.ndarray]:
    """The readings of the `placed` rows, with run times as shares of their `length_s`."""
    given = {name: getattr(part, name) for name in (*_SAMPLES, "set_point_k")}
    given["heat"] = part.heat_share
    columns = {name: values[placed] for name, values in given.items() if values is not None}
    for name, seconds in (("heat", part.heat_s), ("second_stage", part.second_stage_s)):
        if seconds is not None:
            columns[name] = seconds[placed] / length_s
    return columns
