"""The stretch of a record that a run uses: its start, its coverage and its gaps."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.files.times.clocks import HOUR, seconds_from, show
from gasdr.weather.cleaning import Record
from gasdr.weather.settings import Scenario

_HALF_A_DAY = 12 * HOUR  # a line across this or more can leave out a whole night
_LISTED = 5


def coldest_start(
    record: Record,
    scenario: Scenario,
    period: Sequence[pd.Timestamp | None],
    label: str,
    place: str,
) -> pd.Timestamp:
    """When the stretch of `scenario.hours` starts that has the lowest mean and no long gap.

    It starts at a reading, the earliest if several tie. `period` limits the search at either end.
    """
    times, kelvin = record.temperature_k.index, record.temperature_k.to_numpy()
    first, last = period[0] or times[0], period[1] or times[-1]
    opens = seconds_from(times[0], times)
    closes = opens + scenario.hours * SECONDS_PER_HOUR
    spacing = np.diff(opens)
    # Each stretch's mean by the trapezoid rule: to its last reading, and then the tail after that.
    area = np.append(0, np.cumsum(spacing * (kelvin[1:] + kelvin[:-1]) / 2))
    before = np.searchsorted(opens, closes, side="left") - 1
    tail = (closes - opens[before]) * (kelvin[before] + np.interp(closes, opens, kelvin)) / 2
    mean = (area[before] + tail - area) / (closes - opens)

    long_gaps = np.append(0, np.cumsum(spacing > scenario.max_gap_hours * SECONDS_PER_HOUR))
    whole = long_gaps[np.minimum(before + 1, len(opens) - 1)] == long_gaps
    inside = (times >= first) & (times + scenario.hours * HOUR <= min(last, times[-1]))
    if not (whole & inside).any():
        cause = (
            f"no {scenario.hours:g} hours from {show(first)} to {show(last)} are free of long "
            f"gaps, and the readings go from {show(times[0])} to {show(times[-1])}"
        )
        remedy = "Shorten `hours`, search another period or use other weather"
        raise InputError(label, place, cause, remedy)
    if unsearched := _gaps(times, first, last, scenario.max_gap_hours * HOUR):
        record.notes.append(f"The search left out gaps in the readings: {_spans(unsearched)}.")
    uncovered = max(times[0] - first, last - times[-1]) > scenario.max_gap_hours * HOUR
    if uncovered and not scenario.winter:  # a winter's coverage has its own note
        record.notes.append(
            f"The readings go from {show(times[0])} to {show(times[-1])}, so they cover only "
            "part of the period to search."
        )
    return times[np.where(whole & inside, mean.round(6), np.inf).argmin()]


def check_run(
    record: Record, scenario: Scenario, run: pd.DatetimeIndex, label: str, place: str
) -> list[str]:
    """Refuse a run that the readings do not cover. Returns what the report should say of it."""
    times, start, end = record.temperature_k.index, run[0], run[-1]
    if start < times[0] or end > times[-1]:
        cause = (
            f"the run needs {show(start)} to {show(end)}, but the readings go from "
            f"{show(times[0])} to {show(times[-1])}"
        )
        raise InputError(label, place, cause, "Change `start` or `hours`, or use other weather")
    if long_gaps := _gaps(times, start, end, scenario.max_gap_hours * HOUR):
        cause = f"there is no usable reading from {_spans(long_gaps)}"
        remedy = "Choose other dates or other weather"
        if max(closes - opens for opens, closes in long_gaps) < _HALF_A_DAY:
            remedy += (
                f", or raise max_gap_hours (now {scenario.max_gap_hours:g}) to draw a straight "
                "line across, which misses any low within the gap"
            )
        raise InputError(label, place, cause, remedy)

    used = times[times.searchsorted(start, side="right") - 1 : times.searchsorted(end) + 1]
    notes = []
    for what, altered in record.altered.items():
        within = altered[(altered >= used[0]) & (altered <= used[-1])].sort_values()
        if len(within):
            notes.append(f"{what}: readings at {_some([show(time) for time in within])}.")
    usual = max(HOUR, (times[1:] - times[:-1]).to_series().quantile(0.25))
    if short_gaps := _gaps(times, start, end, 1.5 * usual):
        notes.append(f"Interpolated across gaps in the readings: {_spans(short_gaps)}.")
    return notes


def _gaps(
    times: pd.Index, start: pd.Timestamp, end: pd.Timestamp, longer_than: pd.Timedelta
) -> list[tuple[pd.Timestamp, pd.Timestamp]]:
    opens, closes = times[:-1], times[1:]
    found = (closes - opens > longer_than) & (closes > start) & (opens < end)
    return list(zip(opens[found], closes[found], strict=True))


def _spans(gaps: list[tuple[pd.Timestamp, pd.Timestamp]]) -> str:
    return _some([f"{show(a)} to {show(b)} ({round((b - a) / HOUR, 1):g} h)" for a, b in gaps])


def _some(items: list[str]) -> str:
    more = f" and {len(items) - _LISTED} more" if len(items) > _LISTED else ""
    return ", ".join(items[:_LISTED]) + more
