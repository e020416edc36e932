"""What one log says of its home's coefficients, apart from any prior.

The fit closes the home's heat balance. Least squares would be biased, as a thermostat answers
unlogged heat with less gas. So only that part of the imbalance counts which goes with outside
causes: the weather, the hour and the set point. This is the method of instrumental variables.
"""

import math
from typing import NamedTuple

import numpy as np

from gasdr.base.cholesky import lower_factor
from gasdr.houses.logs.fit.algebra import apply, cross, inverse, product
from gasdr.houses.logs.fit.balance import LogBalance, between_steps, unbroken
from gasdr.houses.logs.fit.coefficients import COOLING, SIZE, ratios_at
from gasdr.houses.logs.fit.least_squares import Residuals, minimise, slopes
from gasdr.houses.logs.fit.screening import usable_steps
from gasdr.houses.logs.reading.series import Log
from gasdr.physics.low_pass import low_pass

# A home shows how it cools if outside causes move it below its set point by this much, as an RMS.
_LEAST_SWING_K = 0.3
# Occupants' heat keeps hours of its own, which no number of days tells from those of a setback.
# This is its standard deviation over UA, in each of the day's first four waves.
_DAILY_HEAT_K = 0.4
_SET_POINT_LAGS_H = (0.5, 1.5, 4, 12)
_FIRST_NOISE, _LEAST_NOISE = 0.05, 0.002  # shares of full fire
_SLOW_COEFFICIENTS = 5  # those that take up differences between days
_MOST_PERSISTENCE = 0.6


class Evidence(NamedTuple):
    """A normal likelihood: at a point x, its logarithm is score · x − x · information · x / 2."""

    information: np.ndarray
    score: np.ndarray
    unmeasured: int  # how many of wind and sun the log lacks
    shows_cooling: bool


def evidence_of(balance: LogBalance, chosen: np.ndarray, set_point_k: float) -> Evidence:
    """From the `chosen` steps. `set_point_k` is the home's usual one."""
    log = balance.log
    usable = usable_steps(log) & chosen
    counted = np.flatnonzero(usable[1:] & usable[:-1])
    waves = between_steps(_daily_waves(log))[:, counted]
    causes = _orthonormal(np.vstack([waves, between_steps(_other_causes(balance))[:, counted]]))
    below = np.minimum(between_steps(balance.indoor_k)[counted] - set_point_k, 0)
    swing_k = math.sqrt(np.square(apply(causes, below - below.mean())).sum() / len(counted))
    shows_cooling = swing_k >= _LEAST_SWING_K
    varied = shows_cooling | ~COOLING

    def imbalance(point: np.ndarray) -> np.ndarray:
        return balance.missing_firing(ratios_at(point * varied))[counted]

    def explained(noise: float, point: np.ndarray) -> Residuals:
        occupants = cross(causes, waves[:4]) * _DAILY_HEAT_K / ratios_at(point).lift_k
        covariance = noise * noise * np.eye(len(causes)) + cross(occupants, occupants)
        weights = product(lower_factor(inverse(covariance)).T, causes)
        return lambda at: apply(weights, imbalance(at))

    # A first fit, with a guess at the noise, measures it for the second.
    point = minimise(explained(_FIRST_NOISE, np.zeros(SIZE)), np.zeros(SIZE))
    residuals = explained(_long_run_noise(imbalance(point), log.day[counted]), point)
    point = minimise(residuals, point)
    jacobian = slopes(residuals, point)
    information = cross(jacobian, jacobian)
    score = apply(information, point) - apply(jacobian, residuals(point))
    unmeasured = math.isnan(balance.usual_wind_m_s) + math.isnan(balance.usual_sun_w_m2)
    return Evidence(information, score, unmeasured, shows_cooling)


def _daily_waves(log: Log) -> np.ndarray:
    """[wave, step]: sines and cosines with 1 to 4 cycles a day."""
    slots = 24 * log.per_hour
    by_slot = [
        [wave(math.tau * cycles * (slot + 0.5) / slots) for slot in range(slots)]
        for cycles in (1, 2, 3, 4)
        for wave in (math.sin, math.cos)
    ]
    return np.array(by_slot)[:, log.slot]


def _other_causes(balance: LogBalance) -> np.ndarray:
    """[cause, step]: the weather and, if it is logged, the set point."""
    log = balance.log
    causes = [balance.outdoor_k, low_pass(balance.outdoor_k, log.per_hour), *balance.drivers]
    if np.isfinite(log.set_point_k).any():
        set_point = unbroken(log.set_point_k)
        causes += [low_pass(set_point, hours * log.per_hour) for hours in _SET_POINT_LAGS_H]
    return np.array(causes)


def _orthonormal(rows: np.ndarray) -> np.ndarray:
    """Orthonormal rows that span these and a constant. One that adds nothing comes out as zero."""
    rows = rows - rows.mean(axis=1, keepdims=True)
    rows = np.vstack([np.ones(rows.shape[1]), rows / (rows.std(axis=1, keepdims=True) + 1e-3)])
    overlap = cross(rows, rows) + 1e-3 * np.eye(len(rows))
    return product(lower_factor(inverse(overlap)).T, rows)


def _long_run_noise(imbalance: np.ndarray, day: np.ndarray) -> float:
    """The white noise a step whose sums over days would scatter and persist as these do."""
    sums = np.bincount(np.unique(day, return_inverse=True)[1], imbalance)
    squares = np.square(sums).sum() + 1e-12
    persistence = min(max((sums[1:] * sums[:-1]).sum() / squares, 0), _MOST_PERSISTENCE)
    variance = squares / len(imbalance) * len(sums) / max(len(sums) - _SLOW_COEFFICIENTS, 1)
    return max(math.sqrt(variance * (1 + persistence) / (1 - persistence)), _LEAST_NOISE)
