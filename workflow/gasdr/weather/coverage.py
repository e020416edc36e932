"""Whether a record holds enough of a winter for its coldest stretch to stand for it."""

import numpy as np
import pandas as pd

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.files.times.clocks import seconds_from
from gasdr.weather.cleaning import Record
from gasdr.weather.settings import Scenario

_NEARLY_WHOLE = 0.95


def coverage(record: Record, scenario: Scenario) -> float:
    """The share of December to February that lies between readings with no long gap."""
    times, year = record.temperature_k.index, scenario.winter
    assert year
    first, last = (pd.Timestamp(day, tz=times.tz) for day in (f"{year - 1}-12-01", f"{year}-03-01"))
    seconds, length = seconds_from(first, times), (last - first).total_seconds()
    close = np.diff(seconds) <= scenario.max_gap_hours * SECONDS_PER_HOUR
    return float(np.diff(seconds.clip(0, length))[close].sum() / length)


def _longest_unbroken_hours(record: Record, scenario: Scenario) -> float:
    times, (first, last) = record.temperature_k.index, scenario.period
    clock = times.tz_localize(None)
    hours = seconds_from(times[0], times[(clock >= first) & (clock <= last)]) / SECONDS_PER_HOUR
    stretches = np.split(hours, np.flatnonzero(np.diff(hours) > scenario.max_gap_hours) + 1)
    return max((np.ptp(each) for each in stretches if each.size), default=0.0)


def why_left_out(record: Record, scenario: Scenario) -> str:
    """Why the winter is left out, or nothing. A winter that is kept with holes gets a note."""
    share = coverage(record, scenario)
    said = f"the readings cover {100 * share:.0f} % of December to February"
    if share < scenario.least_coverage:
        return said
    if _longest_unbroken_hours(record, scenario) < scenario.hours:
        return f"no {scenario.hours:g} hours are free of long gaps"
    if share < _NEARLY_WHOLE:
        record.notes.append(f"Only part of this winter was searched: {said}.")
    return ""
