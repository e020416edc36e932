"""Wind, sun and any other optional quantity, from a file's readings to the steps of a run.

They never stop a run and never warn: one that cannot be used is left out, with the reason.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.files.times.clocks import seconds_from, show
from gasdr.weather.quantities import OptionalQuantity
from gasdr.weather.readings import OptionalReadings

_MOST_IMPOSSIBLE = 0.05
_TO_MIDDLE = {"moment": 0, "ending": -0.5, "starting": 0.5}  # in intervals


@dataclass
class TimeSeries:
    """A quantity over time, or the reason why there is none."""

    values: pd.Series | None  # in SI units, by time, which strictly rises
    origin: str  # where and how it was read, or that reason


def clean_optional(
    quantity: OptionalQuantity, readings: OptionalReadings, time: pd.Series, hour_ending: bool
) -> TimeSeries:
    """`time` is that of each row to use. A mean or a sum is put at the middle of its interval."""
    if readings.values is None:
        return TimeSeries(None, readings.origin)
    values, origin = readings.values.loc[time.index].dropna(), readings.origin
    is_mean = readings.is_total or (hour_ending and bool(quantity.totals))
    timing = readings.timing or ("ending" if is_mean else "moment")
    interval = pd.Timedelta(0)
    if timing != "moment":
        interval = time.drop_duplicates().sort_values().diff().median()
        if pd.isna(interval):
            return TimeSeries(None, "one reading does not show how long its interval is")
        origin += f", over the interval {timing} at each time"
    if readings.is_total:
        values = values / interval.total_seconds()
    assert quantity.limits
    possible = values.between(*quantity.limits)
    # The same wild value again and again is a code for a missing one. Many different ones are not.
    if (~possible).mean() > _MOST_IMPOSSIBLE and values[~possible].nunique() > 2:
        return TimeSeries(
            None, f"impossible values are {(~possible).mean():.0%} of {readings.origin}"
        )
    if not possible.any():
        return TimeSeries(None, f"there is no usable value of {readings.origin}")
    values = values[possible].clip(lower=0)
    middle = time[values.index] + _TO_MIDDLE[timing] * interval
    return TimeSeries(values.groupby(middle).median(), origin)


def over_run(
    quantity: OptionalQuantity, series: TimeSeries, run: pd.DatetimeIndex, max_gap_hours: float
) -> TimeSeries:
    """The quantity at each time of the run, interpolated, unless the readings leave a long gap.

    The first and last readings are held for half such a gap, as a mean over an hour must be.
    """
    if series.values is None:
        return series
    longest_s = min(max_gap_hours, quantity.longest_gap_hours) * SECONDS_PER_HOUR
    times = series.values.index
    known, steps = seconds_from(run[0], times), seconds_from(run[0], run)
    gaps = np.flatnonzero((np.diff(known) > longest_s) & (known[1:] > 0) & (known[:-1] < steps[-1]))
    if known[0] > longest_s / 2 or known[-1] < steps[-1] - longest_s / 2:
        return TimeSeries(None, f"its readings go only from {show(times[0])} to {show(times[-1])}")
    if len(gaps):
        opens, closes = times[gaps[0]], times[gaps[0] + 1]
        return TimeSeries(None, f"there is no usable reading from {show(opens)} to {show(closes)}")
    return TimeSeries(pd.Series(np.interp(steps, known, series.values), run), series.origin)
