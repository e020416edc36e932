"""The coefficients that predict a log, and how uncertain they are.

A thermostat answers every draught with heat, so least squares finds a furnace that does little and
a home that hardly cools. No scatter shows that bias. An unbiased fit counts only the part of the
errors that goes with outside causes (instrumental variables), but needs the model to be right. It
is used if it predicts the fitted days about as well. Otherwise least squares gives the best fit,
and the intervals span the two.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import leastsq
from scipy.special import ndtri, stdtrit

from gasdr.houses.logs.fit.algebra import cholesky, cross, follow, inverse, product
from gasdr.houses.logs.fit.coefficients import (
    COVERAGE,
    MEANS,
    NEVER_NEGATIVE,
    PRIORS,
    SPREADS,
    physical,
    surprise,
    unscaled,
)
from gasdr.houses.logs.fit.forecasts import HOURS_AHEAD, Forecasts, Ratios, unbroken

_BLOCK_DAYS = 3  # errors further apart than this are taken to be independent
_LEAST_ERROR_K = 0.02  # no thermometer is better, and a perfect log must not divide by zero
# The unbiased fit may have this many times the least error; more if the model passes its test.
_AS_WELL, _NEARLY_AS_WELL = 1.02, 1.1
_FLOORED = np.array([name in NEVER_NEGATIVE for name in PRIORS])
_OF_THE_HOUSE = np.array([name != "delay_h" for name in PRIORS])
_PRIOR_PRECISION = np.diag(1 / np.square(SPREADS))

Misses = Callable[[np.ndarray], np.ndarray]


class Estimate(NamedTuple):
    best: Ratios
    one_node: Ratios
    # What the coefficients may be: a normal distribution on the scales of the priors.
    centre: np.ndarray
    covariance: np.ndarray

    def interval(self) -> tuple[Ratios, Ratios]:
        reach = ndtri((1 + COVERAGE) / 2) * np.sqrt(np.diag(self.covariance))
        return physical(self.centre - reach), physical(self.centre + reach)


def _minimise(
    misses: Misses, start: np.ndarray, variance: float, varied: np.ndarray | None = None
) -> np.ndarray:
    """Least squares with the priors. Free heat that comes out negative is held at zero."""
    point, free = start.copy(), np.ones(len(start), bool) if varied is None else varied.copy()

    def residuals(values: np.ndarray) -> np.ndarray:
        point[free] = values - 10
        return np.append(misses(point) / math.sqrt(variance), surprise(point))

    while True:
        # MINPACK uses no BLAS. Its steps are relative, so the values are kept away from zero.
        best = leastsq(residuals, point[free] + 10, ftol=1e-5, maxfev=300, full_output=True)[0]
        point[free] = best - 10
        if not (negative := _FLOORED & (point < 0)).any():
            return point
        point[negative], free[negative] = 0, False


def _slopes(misses: Misses, point: np.ndarray) -> np.ndarray:
    here, nudge = misses(point), 1e-6
    return np.array([(misses(point + step) - here) / nudge for step in nudge * np.eye(len(point))])


def _curvature(slopes: np.ndarray) -> np.ndarray:
    return cross(*[slopes.reshape(len(slopes), -1)] * 2)


def _block_sums(rows: np.ndarray, forecasts: Forecasts) -> np.ndarray:
    """Each row's sum over each block of days, less their mean."""
    days = np.unique(forecasts.log.day[forecasts.starts], return_inverse=True)[1]
    blocks = days // (_BLOCK_DAYS if days[-1] >= 12 * _BLOCK_DAYS else 1)
    sums = np.array([np.bincount(blocks, each) for each in rows])
    return sums - sums.mean(axis=1, keepdims=True)


def _scatter(slopes: np.ndarray, misses: np.ndarray, forecasts: Forecasts) -> np.ndarray:
    """Covariance of the gradient, from how it differs between blocks of days."""
    sums = _block_sums((slopes * misses).sum(axis=1), forecasts)
    count = sums.shape[1]
    few = stdtrit(count - 1, (1 + COVERAGE) / 2) / ndtri((1 + COVERAGE) / 2)
    return cross(sums, sums) * few * few * count / max(count - len(sums) / 2, 1)


def _outside_causes(forecasts: Forecasts) -> np.ndarray:
    """The weather, the hour and the set point around each forecast, as orthonormal rows."""
    log, starts = forecasts.log, forecasts.starts
    causes = [np.ones(len(starts))]
    for known in (log.outdoor_k, log.set_point_k):
        if np.isfinite(known).any():
            course = unbroken(known) - np.nanmean(known)
            causes += [*course[forecasts.steps[:: 3 * log.per_hour]]]
            causes.append(follow(course, 1 / (12 * log.per_hour))[starts])
    for wave in (math.sin, math.cos):
        for cycles in (1, 2, 3, 4):
            by_hour = np.array([wave(math.tau * cycles * hour / 24) for hour in range(24)])
            causes.append(by_hour[log.slot[starts] // log.per_hour])
    rows = np.array(causes)
    overlap = cross(rows, rows) + 1e-3 * np.eye(len(rows))  # a steady set point adds nothing
    return product(cholesky(inverse(overlap)).T, rows)


def _share_by_chance(errors: np.ndarray, causes: np.ndarray, forecasts: Forecasts) -> float:
    """Of what the causes explain of these errors. About 1 or more if the model is right."""
    chance = sum(np.square(_block_sums(each * causes, forecasts)).sum() for each in errors)
    return chance / (np.square(cross(errors, causes)).sum() + 1e-12)


def _stepping_error(forecasts: Forecasts) -> np.ndarray:
    """What averaging over a step does to each coefficient, as seen in simulated logs."""
    size = 0.015 + 0.06 / forecasts.log.per_hour**2
    return np.array([size / 4 if name == "lift_k" else size for name in PRIORS])


def estimate(forecasts: Forecasts) -> Estimate:
    def misses(point: np.ndarray) -> np.ndarray:
        return forecasts.misses(forecasts.predict(unscaled(point)))

    # Forecasts overlap and their errors persist, so they say less than their number suggests. A
    # first fit, with a guess at how much less, measures it for the others.
    best = _minimise(misses, MEANS, (0.5 * HOURS_AHEAD) ** 2)
    slopes = _slopes(misses, best)
    settled = inverse(_curvature(slopes) + _PRIOR_PRECISION)
    variance = np.trace(product(settled, _scatter(slopes, misses(best), forecasts))) / len(best)
    variance = max(variance, (_LEAST_ERROR_K * HOURS_AHEAD) ** 2)
    best = _minimise(misses, best, variance)
    causes = _outside_causes(forecasts)
    unbiased, covariance = _fit_unbiased(forecasts, causes, misses, best, variance)
    passes = _share_by_chance(misses(unbiased), causes, forecasts) >= 1
    error, least = (forecasts.error_k(forecasts.predict(unscaled(p))) for p in (unbiased, best))
    if error <= (_NEARLY_AS_WELL if passes else _AS_WELL) * least:
        best = unbiased
    half = (unbiased - best) / 2
    covariance += np.outer(half, half) + np.diag(np.square(_stepping_error(forecasts)))
    return Estimate(physical(best), _fit_one_node(forecasts, variance), best + half, covariance)


def _fit_unbiased(
    forecasts: Forecasts, causes: np.ndarray, misses: Misses, best: np.ndarray, variance: float
) -> tuple[np.ndarray, np.ndarray]:
    """The coefficients whose errors the outside causes explain least, and their covariance."""
    least = misses(best)
    floor = _LEAST_ERROR_K**2 * forecasts.counted.sum()
    # The causes explain some of any error by chance, which would bring the bias back. So that
    # part is measured against the whole error, as in limited-information maximum likelihood.
    by_chance = min(_share_by_chance(least, causes, forecasts), 1)

    def evened(errors: np.ndarray) -> np.ndarray:
        growth = (np.square(errors).sum() + floor) / (np.square(least).sum() + floor)
        return errors / math.sqrt(1 + by_chance * (growth - 1))

    def explained(point: np.ndarray) -> np.ndarray:
        return cross(evened(misses(point)), causes)

    point = _minimise(explained, best, variance, _OF_THE_HOUSE)
    slopes = np.array([product(each, causes) for each in _slopes(explained, point)])
    settled = inverse(_curvature(slopes) / variance + _PRIOR_PRECISION)
    noise = _scatter(slopes, evened(misses(point)), forecasts) / variance**2 + _PRIOR_PRECISION
    return point, product(settled, product(noise, settled))


def _fit_one_node(forecasts: Forecasts, variance: float) -> Ratios:
    def ratios(point: np.ndarray) -> Ratios:
        return unscaled(point)._replace(air_share=1, coupling_ratio=0)

    def misses(point: np.ndarray) -> np.ndarray:
        return forecasts.misses(forecasts.predict(ratios(point)))

    return ratios(_minimise(misses, MEANS, variance))
