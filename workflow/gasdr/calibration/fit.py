"""Fits an `Adjustment` to a meter, by the Gauss-Newton method on the simulator itself.

The meter's gas is taken as a number of homes times the mean home's heating gas, plus a base load
for each hour of the day. The number and the loads enter linearly. The other parameters are searched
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
_DIFFERENCE = 0.05  # of a parameter's spread, for a derivative
_DIGITS = 3


class Parameter(NamedTuple):
    """A field of `Adjustment` that is searched for."""

    name: str
    low: float
    high: float
    spread: float  # of its prior, which keeps the houses' own value where the meter says nothing

    @property
    def neutral(self) -> float:
        """The value that leaves the houses as they are."""
        return Adjustment.model_fields[self.name].default


def parameters_shown_by(measured: Measurements, houses: pd.DataFrame) -> list[Parameter]:
    """Those that this meter and its weather can show. A daily meter shows fewer."""

    def share(name: str, column: str, most: float, spread: float) -> Parameter:
        """One that adds to a column, whose total over the fleet's UA stays from 0 to `most`."""
        own = share_of_ua(houses, column)
        return Parameter(name, -own, max(most - own, 0), spread)

    parameters = [
        share("gain_k", "gain_w", 15, 4),
        share("lag_48h_share", "lagged_loss_48h_w_k", 0.8, 0.4),
    ]
    if measured.is_hourly:
        parameters.append(share("lag_6h_share", "lagged_loss_6h_w_k", 0.8, 0.4))
    has_sun = "ghi_w_m2" in measured.weather
    if measured.is_hourly or has_sun:
        parameters.append(share("sun_k", "sun_w", 30, 10 if has_sun else 3))
    if measured.is_hourly and has_sun:
        late = Columns(houses).optional("lagged_sun_share").mean()
        parameters.append(Parameter("lagged_sun_share", -late, 1 - late, 0.5))
    if measured.is_hourly and (houses["night_drop_k"] > 0).any():
        parameters.append(Parameter("setback_factor", 0, 1.5, 0.5))
    if "wind_m_s" in measured.weather:
        parameters.append(share("wind_share_m_s", "wind_loss_w_k_m_s", 0.1, 0.03))
    return parameters


def usual_sun_w_m2(measured: Measurements, weights: np.ndarray) -> float | None:
    """The midday peak of a usual sun that gives what was measured, mostly on the cold days."""
    if "ghi_w_m2" not in measured.weather:
        return None
    ghi = measured.weather["ghi_w_m2"]
    mean = np.average(measured.weather_means(ghi.fillna(ghi.mean()).to_numpy()), weights=weights)
    return float(round(mean / MEAN_SUN)) or None


class LinearFit(NamedTuple):
    """The meter's gas as `homes` times the mean home's heating gas, plus a base load."""

    homes: float
    base_kg_s: np.ndarray  # [slot], of the whole meter
    squared_error: float


def _equations_with_base_load(
    measured: Measurements, columns: list[np.ndarray], weights: np.ndarray, shape: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray]:
    """Normal equations, whose last unknowns are each slot's base load, or the level of `shape`."""
    if shape is None:
        return normal_equations(np.array(columns), measured.slots, measured.flow, weights)
    size, columns = len(columns) + 1, [*columns, shape[measured.slots]]
    matrix, right = normal_equations(np.array(columns), measured.slots, measured.flow, weights)
    return matrix[:size, :size], right[:size]


def best_linear_fit(
    measured: Measurements, heating: np.ndarray, weights: np.ndarray, shape: np.ndarray | None
) -> LinearFit:
    """Non-negative least squares. Given a `shape` [24], only the base load's level is fitted."""
    matrix, right = _equations_with_base_load(measured, [heating], weights, shape)
    found = solve_within(matrix, right, np.zeros(right.size), np.full(right.size, np.inf))
    homes, base = found[0], found[1:] if shape is None else found[1] * shape
    errors = measured.flow - homes * heating - base[measured.slots]
    return LinearFit(homes, base, (weights * np.square(errors)).sum())


def without_cycling(
    measured: Measurements, plain: np.ndarray, ideal: np.ndarray, weights: np.ndarray
) -> np.ndarray:
    """What the ideal thermostats' gas and the hour explain of the plain thermostats' gas.

    The chance cycling of a few furnaces would flatten a line that is fitted on their gas. This is
    the first stage of two-stage least squares, which avoids that.
    """
    found = solve(*normal_equations(ideal[None], measured.slots, plain, weights))
    return np.asarray(found[0] * ideal + found[1:][measured.slots])


class _Trial(NamedTuple):
    """How one set of the parameters' values does."""

    values: np.ndarray  # [parameter]
    heating: np.ndarray  # [interval]: the mean home's heating gas, in kg/s
    linear: LinearFit
    cost: float  # its squared error, as raised by the prior


class Search:
    """Finds the parameters that enter through the simulator. Intervals of weight 0 are ignored."""

    def __init__(
        self,
        measured: Measurements,
        weights: np.ndarray,
        houses: pd.DataFrame,
        simulation: Simulation,
        parameters: list[Parameter],
        shape: np.ndarray | None,
    ) -> None:
        self._shape, self._usual_sun_w_m2 = shape, usual_sun_w_m2(measured, weights)
        self._measured, self._weights, self._simulation = measured, weights, simulation
        self._sample, self._to_mean_home = simulation.sample_of(houses)
        self._names = [parameter.name for parameter in parameters]
        ranges = np.array([(each.low, each.high, each.spread) for each in parameters])
        self._low, self._high, self._spread = ranges.T
        self._neutral = np.array([parameter.neutral for parameter in parameters], float)
        # Errors last for days, so a meter holds far fewer independent readings than it has rows.
        self._independent_readings = measured.dates[weights > 0].nunique() / 3

    def _adjustment(self, values: np.ndarray) -> Adjustment:
        searched = dict(zip(self._names, values.tolist(), strict=True))
        return Adjustment(usual_sun_w_m2=self._usual_sun_w_m2, **searched)

    def _heating(self, values: np.ndarray) -> np.ndarray:
        sample = self._adjustment(values).applied_to(self._sample)
        return self._simulation.flow(sample) * self._to_mean_home

    def _step(self, trial: _Trial) -> np.ndarray:
        """The Gauss-Newton step: to the best values in bounds, if gas were linear in them."""
        values, heating, linear, _ = trial
        size, measured = values.size, self._measured
        moves = _DIFFERENCE * self._spread
        moves = np.where(values + moves > self._high, -moves, moves)
        slopes = [
            linear.homes * (self._heating(values + move) - heating) / move.sum()
            for move in np.diag(moves)
        ]
        matrix, right = _equations_with_base_load(
            measured, [*slopes, heating], self._weights, self._shape
        )
        prior = linear.squared_error / self._independent_readings / np.square(self._spread)
        matrix[range(size), range(size)] += prior
        right[:size] += prior * (self._neutral - values)
        low, high = np.zeros(right.size), np.full(right.size, np.inf)
        low[:size], high[:size] = self._low - values, self._high - values
        return solve_within(matrix, right, low, high)[:size]

    def _trial(self, values: np.ndarray) -> _Trial:
        heating = self._heating(values)
        linear = best_linear_fit(self._measured, heating, self._weights, self._shape)
        in_spreads = (values - self._neutral) / self._spread
        penalty = np.square(in_spreads).sum() / self._independent_readings
        return _Trial(values, heating, linear, linear.squared_error * (1 + penalty))

    def best(self, start: Adjustment) -> tuple[Adjustment, np.ndarray]:
        """The best adjustment, and with it the mean home's heating gas [interval], in kg/s."""
        values = np.clip([getattr(start, name) for name in self._names], self._low, self._high)
        best = self._trial(values)
        for _ in range(_MOST_ITERATIONS):
            step, cost_before = self._step(best), best.cost
            for length in (1, 0.5, 0.25):
                # Rounded, so that no processor's last digits reach a schedule.
                trial = self._trial((best.values + length * step).round(_DIGITS))
                if trial.cost < best.cost:
                    best = trial
                    break
            if best.cost >= cost_before * (1 - _LEAST_GAIN):
                break
        return self._adjustment(best.values.round(_DIGITS)), best.heating
