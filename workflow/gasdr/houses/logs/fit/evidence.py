"""What one log says of its home's coefficients, apart from any prior.

The fit closes the home's heat balance. Least squares would be biased, as a thermostat answers
unlogged heat with less gas. So only that part of the imbalance counts which goes with outside
causes: the weather, the hour and the set point. This is the method of instrumental variables.
"""

import math
from typing import NamedTuple

import numpy as np

from gasdr.base.cholesky import lower_factor
from gasdr.houses.logs.fit.algebra import dot_rows, inverse, product, times_vector
from gasdr.houses.logs.fit.balance import LogBalance, midway_means, with_gaps_bridged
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
    """The evidence in the log's `chosen` steps. `set_point_k` is the home's usual set point."""
    log = balance.log
    usable = usable_steps(log) & chosen
    counted = np.flatnonzero(usable[1:] & usable[:-1])
    waves = midway_means(_daily_waves(log))[:, counted]
    causes = _orthonormal(np.vstack([waves, midway_means(_other_causes(balance))[:, counted]]))
    below = np.minimum(midway_means(balance.indoor_k)[counted] - set_point_k, 0)
    swing_k = math.sqrt(np.square(times_vector(causes, below - below.mean())).sum() / len(counted))
    shows_cooling = swing_k >= _LEAST_SWING_K
    varied = shows_cooling | ~COOLING  # the other coefficients stay at their priors' medians

    def imbalance(point: np.ndarray) -> np.ndarray:
        """[counted step]: the firing that a house at this point needs, less what was logged."""
        return balance.missing_firing(ratios_at(point * varied))[counted]

    def explained(noise: float, point: np.ndarray) -> Residuals:
        """The part of the imbalance that goes with the causes, in standard deviations."""
        occupants = dot_rows(causes, waves[:4]) * _DAILY_HEAT_K / ratios_at(point).lift_k
        covariance = noise * noise * np.eye(len(causes)) + dot_rows(occupants, occupants)
        weights = _whitened(causes, covariance)
        return lambda at: times_vector(weights, imbalance(at))

    # A first fit, with a guess at the noise, measures it for the second.
    point = minimise(explained(_FIRST_NOISE, np.zeros(SIZE)), np.zeros(SIZE))
    residuals = explained(_long_run_noise(imbalance(point), log.day[counted]), point)
    point = minimise(residuals, point)
    jacobian = slopes(residuals, point)
    information = dot_rows(jacobian, jacobian)
    score = times_vector(information, point) - times_vector(jacobian, residuals(point))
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
        set_point = with_gaps_bridged(log.set_point_k)
        causes += [low_pass(set_point, hours * log.per_hour) for hours in _SET_POINT_LAGS_H]
    return np.array(causes)


def _orthonormal(rows: np.ndarray) -> np.ndarray:
    """Orthonormal rows that span these and a constant. One that adds nothing comes out as zero."""
    rows = rows - rows.mean(axis=1, keepdims=True)
    rows = np.vstack([np.ones(rows.shape[1]), rows / (rows.std(axis=1, keepdims=True) + 1e-3)])
    overlap = dot_rows(rows, rows) + 1e-3 * np.eye(len(rows))
    return _whitened(rows, overlap)


def _whitened(rows: np.ndarray, covariance: np.ndarray) -> np.ndarray:
    """Combinations of the rows that are uncorrelated and of unit variance (Cholesky whitening)."""
    return product(lower_factor(inverse(covariance)).T, rows)


def _long_run_noise(imbalance: np.ndarray, day: np.ndarray) -> float:
    """The long-run standard deviation of a step's imbalance, which allows for autocorrelation.

    It is that of white noise whose daily sums would average out as slowly as these do.
    """
    sums = np.bincount(np.unique(day, return_inverse=True)[1], imbalance)
    squares = np.square(sums).sum() + 1e-12
    persistence = min(max((sums[1:] * sums[:-1]).sum() / squares, 0), _MOST_PERSISTENCE)
    variance = squares / len(imbalance) * len(sums) / max(len(sums) - _SLOW_COEFFICIENTS, 1)
    return max(math.sqrt(variance * (1 + persistence) / (1 - persistence)), _LEAST_NOISE)
