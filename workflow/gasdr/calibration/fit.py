"""Fits an `Adjustment` to a meter, by the Gauss-Newton method on the simulator itself.

The meter's gas is taken as a number of homes times the mean home's heating gas, plus a base load
for each hour of the day. The number and the loads enter linearly. The other figures are searched
for with ideal thermostats. The linear ones are then fitted again with the study's own thermostats.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from gasdr.calibration.adjustment import Adjustment, share_of_ua
from gasdr.calibration.least_squares import normal_equations, solve, solve_within
from gasdr.calibration.measurements import Measurements
from gasdr.calibration.simulation import Simulation
from gasdr.physics.columns import Columns
from gasdr.physics.sun import MEAN_SUN

_MOST_ITERATIONS = 8
_LEAST_GAIN = 1e-3  # of the squared error, for another iteration to be made
_DIFFERENCE = 0.05  # of a figure's spread, for a derivative
_DIGITS = 3


class Figure(NamedTuple):
    """A field of `Adjustment` that is searched for."""

    name: str
    low: float
    high: float
    spread: float  # of its prior, which keeps the houses' own value where the meter says nothing

    @property
    def neutral(self) -> float:
        return Adjustment.model_fields[self.name].default


def figures_shown_by(measured: Measurements, houses: pd.DataFrame) -> list[Figure]:
    def share(name: str, column: str, most: float, spread: float) -> Figure:
        """The fleet's total stays between 0 and `most`."""
        own = share_of_ua(houses, column)
        return Figure(name, -own, max(most - own, 0), spread)

    figures = [
        share("gain_k", "gain_w", 15, 4),
        share("lag_48h_share", "lagged_loss_48h_w_k", 0.8, 0.4),
    ]
    if measured.is_hourly:
        figures.append(share("lag_6h_share", "lagged_loss_6h_w_k", 0.8, 0.4))
    has_sun = "ghi_w_m2" in measured.weather
    if measured.is_hourly or has_sun:
        figures.append(share("sun_k", "sun_w", 30, 10 if has_sun else 3))
    if measured.is_hourly and has_sun:
        late = Columns(houses).optional("lagged_sun_share").mean()
        figures.append(Figure("lagged_sun_share", -late, 1 - late, 0.5))
    if measured.is_hourly and (houses["night_drop_k"] > 0).any():
        figures.append(Figure("setback_factor", 0, 1.5, 0.5))
    if "wind_m_s" in measured.weather:
        figures.append(share("wind_share_m_s", "wind_loss_w_k_m_s", 0.1, 0.03))
    return figures


def usual_sun_w_m2(measured: Measurements, weights: np.ndarray) -> float | None:
    """The midday peak of a usual sun that gives what was measured, mostly on the cold days."""
    if "ghi_w_m2" not in measured.weather:
        return None
    ghi = measured.weather["ghi_w_m2"]
    mean = np.average(measured.weather_means(ghi.fillna(ghi.mean()).to_numpy()), weights=weights)
    return float(round(mean / MEAN_SUN)) or None


class Line(NamedTuple):
    """The meter's gas, given the mean home's heating gas."""

    homes: float
    base_kg_s: np.ndarray  # [slot], of the whole meter
    squared_error: float


def _with_base_load(
    measured: Measurements, columns: list[np.ndarray], weights: np.ndarray, shape: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray]:
    """Normal equations, whose last unknowns are each slot's base load, or the level of `shape`."""
    if shape is None:
        return normal_equations(np.array(columns), measured.slots, measured.flow, weights)
    size, columns = len(columns) + 1, [*columns, shape[measured.slots]]
    matrix, right = normal_equations(np.array(columns), measured.slots, measured.flow, weights)
    return matrix[:size, :size], right[:size]


def best_line(
    measured: Measurements, heating: np.ndarray, weights: np.ndarray, shape: np.ndarray | None
) -> Line:
    """With a `shape` of 24 factors, only the level of the base load is fitted."""
    matrix, right = _with_base_load(measured, [heating], weights, shape)
    found = solve_within(matrix, right, np.zeros(right.size), np.full(right.size, np.inf))
    homes, base = found[0], found[1:] if shape is None else found[1] * shape
    errors = measured.flow - homes * heating - base[measured.slots]
    return Line(homes, base, (weights * np.square(errors)).sum())


def without_cycling(
    measured: Measurements, plain: np.ndarray, ideal: np.ndarray, weights: np.ndarray
) -> np.ndarray:
    """What the ideal thermostats' gas and the hour explain of the plain thermostats' gas.

    The chance cycling of a few furnaces would flatten a line that is fitted on their gas. This is
    the first stage of two-stage least squares, which avoids that.
    """
    found = solve(*normal_equations(ideal[None], measured.slots, plain, weights))
    return np.asarray(found[0] * ideal + found[1:][measured.slots])


class Search:
    """For the figures that enter through the simulator. An interval of weight 0 plays no part."""

    def __init__(
        self,
        measured: Measurements,
        weights: np.ndarray,
        houses: pd.DataFrame,
        simulation: Simulation,
        figures: list[Figure],
        shape: np.ndarray | None,
    ) -> None:
        self._shape, self._usual_sun_w_m2 = shape, usual_sun_w_m2(measured, weights)
        self._measured, self._weights, self._simulation = measured, weights, simulation
        self._sample, self._to_mean_home = simulation.sample_of(houses)
        self._names = [figure.name for figure in figures]
        self._low, self._high, self._spread = np.array([figure[1:] for figure in figures]).T
        self._neutral = np.array([figure.neutral for figure in figures], float)
        # Errors last for days, so a meter holds far fewer independent readings than it has rows.
        self._independent = measured.dates[weights > 0].nunique() / 3

    def _adjustment(self, values: np.ndarray) -> Adjustment:
        searched = dict(zip(self._names, values.tolist(), strict=True))
        return Adjustment(usual_sun_w_m2=self._usual_sun_w_m2, **searched)

    def _heating(self, values: np.ndarray) -> np.ndarray:
        sample = self._adjustment(values).applied_to(self._sample)
        return self._simulation.flow(sample) * self._to_mean_home

    def _step(self, values: np.ndarray, heating: np.ndarray, line: Line) -> np.ndarray:
        """To the best figures within their bounds, if gas were linear in them."""
        size, measured = values.size, self._measured
        moves = _DIFFERENCE * self._spread
        moves = np.where(values + moves > self._high, -moves, moves)
        slopes = [
            line.homes * (self._heating(values + move) - heating) / move.sum()
            for move in np.diag(moves)
        ]
        matrix, right = _with_base_load(measured, [*slopes, heating], self._weights, self._shape)
        prior = line.squared_error / self._independent / np.square(self._spread)
        matrix[range(size), range(size)] += prior
        right[:size] += prior * (self._neutral - values)
        low, high = np.zeros(right.size), np.full(right.size, np.inf)
        low[:size], high[:size] = self._low - values, self._high - values
        return solve_within(matrix, right, low, high)[:size]

    def _tried(self, values: np.ndarray) -> tuple[np.ndarray, Line, float]:
        """The heating gas, its line, and its squared error as raised by the prior."""
        heating = self._heating(values)
        line = best_line(self._measured, heating, self._weights, self._shape)
        penalty = np.square((values - self._neutral) / self._spread).sum() / self._independent
        return heating, line, line.squared_error * (1 + penalty)

    def best(self, start: Adjustment) -> tuple[Adjustment, np.ndarray]:
        """With the mean home's heating gas in each interval, in kg/s."""
        values = np.clip([getattr(start, name) for name in self._names], self._low, self._high)
        heating, line, cost = self._tried(values)
        for _ in range(_MOST_ITERATIONS):
            step, before = self._step(values, heating, line), cost
            for length in (1, 0.5, 0.25):
                # Rounded, so that no processor's last digits reach a schedule.
                moved = (values + length * step).round(_DIGITS)
                if (tried := self._tried(moved))[2] < cost:
                    values, (heating, line, cost) = moved, tried
                    break
            if cost >= before * (1 - _LEAST_GAIN):
                break
        return self._adjustment(values.round(_DIGITS)), heating
