"""Indoor temperature 1 to 6 hours ahead, from the logged furnace and weather."""

import math
from collections.abc import Callable

import numpy as np

from gasdr.houses.logs.fit.balance import LogBalance
from gasdr.houses.logs.fit.coefficients import HIGHEST, LOWEST, Ratios, ratios_at
from gasdr.houses.logs.fit.least_squares import minimise
from gasdr.houses.logs.fit.screening import complete_steps, usable_steps

HOURS_AHEAD = 6
# Forecasts overlap and their errors persist, so it takes about 5² of them to say as much as one.
_OVERLAP = 5
_LEAST_ERROR_K = 0.02  # no thermometer is better, and a perfect log must not divide by zero


class Forecasts:
    """One forecast from each usable hour of some days. It ends at a gap, or where those days do.

    In the arrays, rows are steps or hours ahead, and columns are forecasts.
    """

    def __init__(self, balance: LogBalance, chosen: np.ndarray, staggered: bool = False) -> None:
        self.balance, log = balance, balance.log
        per_hour = log.per_hour
        # Schedules change on the hour, so forecasts from then all meet the furnace in one phase.
        # Staggered ones start a step earlier in the hour each day.
        shift = log.day if staggered else 0
        due = (log.slot + shift) % per_hour == 0
        starts = np.flatnonzero(usable_steps(log) & chosen & due)
        steps = starts + np.arange(HOURS_AHEAD * per_hour + 1)[:, None]
        allowed = np.append(complete_steps(log) & chosen, False)[np.minimum(steps, len(chosen))]
        counted = np.logical_and.accumulate(allowed)[per_hour::per_hour]
        self.starts, self.counted = starts[counted[0]], counted[:, counted[0]]
        steps = np.minimum(steps[:, counted[0]], len(chosen) - 1)
        self.start_k = balance.indoor_k[self.starts]
        self.measured_k = balance.indoor_k[steps[per_hour::per_hour]]
        self._steps = np.minimum(steps[:-1], len(chosen) - 2)

    @property
    def days(self) -> float:
        return len(self.starts) / 24

    def predict(self, ratios: Ratios) -> np.ndarray:
        """[hour ahead, forecast]: the indoor temperature, in K."""
        step, mass_k, balance_k = self.balance.course(ratios)
        air, mass, predicted = self.start_k, mass_k[self.starts], []
        for number, towards in enumerate(balance_k[self._steps], 1):
            air, mass = step(air, mass, towards)
            if number % self.balance.log.per_hour == 0:
                predicted.append(air)
        return np.array(predicted)

    def residuals_k(self, predicted_k: np.ndarray) -> np.ndarray:
        """Predicted less measured, in K, and zero where a forecast has ended."""
        return (predicted_k - self.measured_k) * self.counted

    def error_k(self, predicted_k: np.ndarray) -> float:
        """The root mean square error."""
        return math.sqrt(np.square(self.residuals_k(predicted_k)).sum() / self.counted.sum())


def best_forecasters(forecasts: Forecasts, start: np.ndarray) -> tuple[Ratios, Ratios]:
    """The houses with two nodes and with one that make these forecasts best.

    They judge the model's form, and no study uses them. A thermostat answers every draught with
    heat, so the best forecaster of a steady home is one that hardly cools at all.
    """

    def two_nodes(point: np.ndarray) -> Ratios:
        return ratios_at(point.clip(LOWEST, HIGHEST))

    def one_node(point: np.ndarray) -> Ratios:
        return two_nodes(point)._replace(air_share=1.0, coupling_ratio=0.0)

    def fitted(form: Callable[[np.ndarray], Ratios], first: np.ndarray) -> np.ndarray:
        error_k = max(forecasts.error_k(forecasts.predict(two_nodes(first))), _LEAST_ERROR_K)
        noise_k = _OVERLAP * error_k
        return minimise(
            lambda at: forecasts.residuals_k(forecasts.predict(form(at))) / noise_k, first
        )

    best = fitted(two_nodes, fitted(two_nodes, start))
    return two_nodes(best), one_node(fitted(one_node, best))
