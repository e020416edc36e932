"""Indoor temperature 1 to 6 hours ahead, from the logged furnace and weather.

The equations are those of docs/model.md, divided by UA, since a log gives only ratios to it. They
are stepped by the trapezoid rule, which is how means over a step follow from one another.
"""

import math
from typing import NamedTuple

import numpy as np

from gasdr.base.units import SECONDS_PER_HOUR, to_kelvin
from gasdr.houses.logs.fit.algebra import follow
from gasdr.houses.logs.reading.series import Log

HOURS_AHEAD = 6
COLD_BELOW_K = to_kelvin(12, "C")  # above this, windows are open and air conditioners run
_MASS_MEMORY_H = 10
_MAX_UNKNOWN_PAST = 0.15


class Ratios(NamedTuple):
    """A home's coefficients over its UA."""

    time_constant_h: float
    air_share: float  # 1 for one node
    coupling_ratio: float
    lift_k: float  # how far above outdoors the furnace alone can hold the home
    gain_k: float
    sun_k: float
    delay_h: float  # of the log's temperatures behind their causes; no part of the house


def sunshine(log: Log) -> np.ndarray:
    hours = (np.arange(24 * log.per_hour) + 0.5) / log.per_hour
    return np.array([max(math.cos(math.pi * min(abs(h - 13), 5) / 10), 0) for h in hours])[log.slot]


def unbroken(values: np.ndarray) -> np.ndarray:
    known = np.flatnonzero(np.isfinite(values))
    return np.interp(np.arange(len(values)), known, values[known])


def mass_course(indoor_k: np.ndarray, ratios: Ratios, per_hour: int) -> np.ndarray:
    """The mass is not logged, but follows from the air that is."""
    if ratios.air_share == 1:
        return indoor_k
    rate = ratios.coupling_ratio / ((1 - ratios.air_share) * ratios.time_constant_h)
    return follow(indoor_k, rate / per_hour)


def complete_steps(log: Log) -> np.ndarray:
    return np.isfinite(log.indoor_k + log.outdoor_k + log.firing)


def usable_starts(log: Log) -> np.ndarray:
    """Cold steps that are logged in full, with enough of a past to know the mass."""
    missing = np.isnan(log.filled(log.indoor_k, 2 * SECONDS_PER_HOUR))
    unknown = follow(np.concatenate([[1.0], missing[1:]]), 1 / (_MASS_MEMORY_H * log.per_hour))
    return complete_steps(log) & (log.outdoor_k < COLD_BELOW_K) & (unknown < _MAX_UNKNOWN_PAST)


class Forecasts:
    """One forecast from each usable hour of some days. It ends at a gap, or where those days do."""

    def __init__(self, log: Log, chosen: np.ndarray, staggered: bool = False) -> None:
        self.log, per_hour = log, log.per_hour
        self.indoor_k = unbroken(log.indoor_k)
        # Schedules change on the hour, so on the hour a furnace is always at the same point.
        due = (log.slot + staggered * log.day) % per_hour == 0
        starts = np.flatnonzero(usable_starts(log) & chosen & due)
        steps = starts + np.arange(HOURS_AHEAD * per_hour + 1)[:, None]
        allowed = np.append(complete_steps(log) & chosen, False)[np.minimum(steps, len(chosen))]
        counted = np.logical_and.accumulate(allowed)[per_hour::per_hour]
        # Rows are steps or hours ahead, and columns are forecasts.
        self.starts, self.counted = starts[counted[0]], counted[:, counted[0]]
        self.steps = np.minimum(steps[:, counted[0]], len(chosen) - 1)
        self.measured_k = self.indoor_k[self.steps[per_hour::per_hour]]
        self._outdoor, self._sun = unbroken(log.outdoor_k), sunshine(log)
        self._firing = np.nan_to_num(log.firing)

    @property
    def days(self) -> float:
        return len(self.starts) / 24

    def predict(self, ratios: Ratios) -> np.ndarray:
        time_constant, share, coupling, lift, gain, sun, delay = ratios
        per_hour = self.log.per_hour
        air = self.indoor_k[self.starts]
        mass = mass_course(self.indoor_k, ratios, per_hour)[self.starts]
        # Half a step of the air's loss, of its exchange with the mass, and of the mass's.
        loss = 0.5 / (per_hour * share * time_constant)
        to_air = loss * coupling
        to_mass = to_air * share / (1 - share) if share < 1 else 0
        exchange, follows = to_air / (1 + to_mass), to_mass / (1 + to_mass)
        scale = 2 / (1 + loss + exchange)
        # The temperature that the air heads for, from the middle of each step to that of the next.
        aim = self._outdoor + gain + sun * self._sun + lift * self._firing
        earlier = np.diff(delay * per_hour * aim + lift * self.log.lateness)
        balance = np.append((aim[1:] + aim[:-1]) / 2 - earlier, aim[-1])[self.steps[:-1]]
        predicted = []
        for step, towards in enumerate(balance, 1):
            apart = mass - air
            rise = (scale * loss) * (towards - air) + (scale * exchange) * apart
            air, mass = air + rise, mass + follows * (rise - 2 * apart)
            if step % per_hour == 0:
                predicted.append(air)
        return np.array(predicted)

    def misses(self, predicted_k: np.ndarray) -> np.ndarray:
        """Zero where a forecast has ended."""
        return (predicted_k - self.measured_k) * self.counted

    def error_k(self, predicted_k: np.ndarray) -> float:
        return math.sqrt(np.square(self.misses(predicted_k)).sum() / self.counted.sum())
