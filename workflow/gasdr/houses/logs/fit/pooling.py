"""Partial pooling: each home's coefficients, given the evidence of all the logs.

Homes scatter normally around their fleet's mean, and that mean around the priors' medians. Each
takes half of a prior's variance to begin with. A home follows its own log where that speaks, and
the fleet where it does not. All arrays hold the points of `coefficients.py`, one row a home.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from gasdr.base.cholesky import lower_factor
from gasdr.houses.logs.fit.algebra import dot_rows, inverse, product, times_vector
from gasdr.houses.logs.fit.coefficients import (
    COVERAGE,
    PRIORS,
    SIZE,
    SPREADS,
    Ratios,
    limited_ratios,
    mask_of,
    within_limits,
)

_HALF_OF_A_PRIOR = np.eye(SIZE) / 2
_PRIOR_HOMES = 10  # the scatter that is believed beforehand counts as much as so many homes
_ROUNDS = 15
_OWN_ERRORS = np.array([prior.own_error for prior in PRIORS.values()]) / SPREADS
_SHARED_ERRORS = np.array([prior.shared_error for prior in PRIORS.values()]) / SPREADS
# In the heat that homes need, for each of wind and sun that their logs lack.
_UNMEASURED_ERROR = 0.03 * mask_of("lift_k") / SPREADS
_STACK = int(mask_of("stack_per_k").argmax())


class Posterior(NamedTuple):
    """A home's true point is centre + own · e + shared · z, where e and z are standard normal.

    Each home has an e of its own, and z is the same for the whole fleet.
    """

    centre: np.ndarray  # [home, coefficient]
    own: np.ndarray  # [home, coefficient, coefficient]
    shared: np.ndarray  # [home, coefficient, cause of error]

    @property
    def covariance(self) -> np.ndarray:
        return dot_rows(self.own, self.own) + dot_rows(self.shared, self.shared)

    def intervals(self) -> tuple[Ratios, Ratios]:
        """The low and the high ends of the coefficients' intervals."""
        reach = ndtri((1 + COVERAGE) / 2) * np.sqrt(self.covariance.diagonal(axis1=1, axis2=2))
        return limited_ratios(self.centre - reach), limited_ratios(self.centre + reach)


class _Pooled(NamedTuple):
    mean: np.ndarray  # the fleet's
    mean_covariance: np.ndarray
    centre: np.ndarray
    covariance: np.ndarray  # each home's, if the fleet's mean were known
    reliance: np.ndarray  # how each home's centre moves with the fleet's mean


def pool(information: np.ndarray, score: np.ndarray, unmeasured: np.ndarray) -> Posterior:
    """From each home's `Evidence`. Expectation-maximisation finds the scatter between homes."""
    scatter = _HALF_OF_A_PRIOR
    for _ in range(_ROUNDS):
        found = _given_scatter(information, score, scatter)
        apart = (found.centre - found.mean).T
        seen = dot_rows(apart, apart) + found.covariance.sum(axis=0)
        scatter = (_PRIOR_HOMES * _HALF_OF_A_PRIOR + seen) / (_PRIOR_HOMES + len(score))
    return _with_model_error(found, unmeasured)


def _given_scatter(information: np.ndarray, score: np.ndarray, scatter: np.ndarray) -> _Pooled:
    """The posterior of the fleet's mean and of each home, given the covariance between homes."""
    precision = inverse(scatter)
    covariance = inverse(information + precision)
    reliance, alone = product(covariance, precision), times_vector(covariance, score)
    from_homes = product(precision, (np.eye(SIZE) - reliance).sum(axis=0))
    mean_covariance = inverse(inverse(_HALF_OF_A_PRIOR) + from_homes)
    mean = times_vector(mean_covariance, times_vector(precision, alone.sum(axis=0)))
    return _Pooled(
        mean, mean_covariance, alone + times_vector(reliance, mean), covariance, reliance
    )


def _with_model_error(found: _Pooled, unmeasured: np.ndarray) -> Posterior:
    """Add the allowances for the model's own error, which more days or homes do not shrink."""
    directions = np.broadcast_to(np.eye(SIZE), found.covariance.shape).copy()
    # An error in the stack effect is one of extrapolation: with it go the changes in the other
    # coefficients that hide it on the logged days.
    with_stack = found.covariance[:, :, _STACK]
    directions[:, :, _STACK] = with_stack / with_stack[:, _STACK, None]
    own_errors = directions * _OWN_ERRORS
    own = found.covariance + dot_rows(own_errors, own_errors)
    of_the_mean = product(found.reliance, lower_factor(found.mean_covariance))
    shared_errors = (directions * _SHARED_ERRORS)[:, :, _SHARED_ERRORS > 0]
    of_the_weather = np.sqrt(unmeasured)[:, None, None] * _UNMEASURED_ERROR[:, None]
    return Posterior(
        within_limits(found.centre, found.covariance + dot_rows(of_the_mean, of_the_mean)),
        np.array([lower_factor(each) for each in own]),
        np.concatenate([of_the_mean, shared_errors, of_the_weather], axis=2),
    )
