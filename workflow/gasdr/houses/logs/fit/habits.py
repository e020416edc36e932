"""The set point and the nightly setback of a usual cold day."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from gasdr.houses.logs.fit.screening import COLD_BELOW_K
from gasdr.houses.logs.reading.series import Log

_LEAST_DROP_K = {"set points": 0.5, "temperatures": 1.0}  # temperatures sag a little anyway
_DEEPEST_DROP_K = 15  # that a house table allows
# In hours after noon: a night starts from 18:00 to 02:00, and ends from then to 11:00.
_EVENING, _LATEST_START, _LATEST_END = 6, 14, 23


class Habits(NamedTuple):
    habits_from: str
    set_point_k: float
    night_drop_k: float | None = None
    night_from_hour: float | None = None
    night_until_hour: float | None = None


def habits_of(log: Log, chosen: np.ndarray) -> Habits:
    """From the logged set points if most steps have one, and else from the indoor temperature."""
    cold = chosen & (log.outdoor_k < COLD_BELOW_K) & np.isfinite(log.indoor_k)
    if np.isfinite(log.set_point_k[cold]).mean() > 0.5:
        source, per_hour = "set points", log.per_hour
        usual = _from_noon(log.set_point_k[cold], log.slot[cold], per_hour)
    else:
        # On the colder days the home stays nearest to what the thermostat asks.
        by_day = pd.Series(log.outdoor_k).groupby(log.day).transform("mean").to_numpy()
        cold &= by_day <= np.median(by_day[cold])
        source, per_hour = "temperatures", 1
        usual = _from_noon(log.indoor_k[cold], log.slot[cold] // log.per_hour, per_hour)
    change = np.diff(usual, prepend=usual[0])
    start = _onset(-change, _EVENING * per_hour, _LATEST_START * per_hour + 1)
    end = _onset(
        change, max(start + 2 * per_hour, _LATEST_START * per_hour), _LATEST_END * per_hour
    )
    evening, night = float(np.median(usual[start - 3 * per_hour : start])), usual[start:end].min()
    drop = float(evening - night)
    if min(drop, usual[end:].max() - night) < _LEAST_DROP_K[source]:
        return Habits(source, float(np.median(usual[_EVENING * per_hour : 20 * per_hour])))
    hours = ((12 + slot / per_hour) % 24 for slot in (start, end))
    return Habits(source, evening, min(drop, _DEEPEST_DROP_K), *hours)


def _from_noon(values: np.ndarray, slots: np.ndarray, per_hour: int) -> np.ndarray:
    """The median at each time of day, in order from noon to noon."""
    usual = pd.Series(values).groupby(slots).median().reindex(range(24 * per_hour))
    return np.roll(usual.interpolate(limit_direction="both").to_numpy(), -12 * per_hour)


def _onset(rise: np.ndarray, first: int, last: int) -> int:
    """Where the steepest rise between two slots begins."""
    at = first + int(rise[first:last].argmax())
    least = rise[at] / 3
    while at > first and rise[at - 1] > least > 0:
        at -= 1
    return at
