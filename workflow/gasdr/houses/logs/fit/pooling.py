"""Partial pooling: each home's coefficients, given the evidence of all the logs.

Homes scatter normally around their fleet's mean, and that mean around the priors' medians. Each
takes half of a prior's variance to begin with. A home follows its own log where that speaks, and
the fleet where it does not. All arrays hold the points of `coefficients.py`, one row a home.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from gasdr.base.cholesky import lower_factor
from gasdr.houses.logs.fit.algebra import apply, cross, inverse, product
from gasdr.houses.logs.fit.coefficients import (
    COVERAGE,
    PRIORS,
    SIZE,
    SPREADS,
    Ratios,
    among,
    limited_ratios,
    within_limits,
)

_HALF_OF_A_PRIOR = np.eye(SIZE) / 2
_PRIOR_HOMES = 10  # the scatter that is believed beforehand counts as much as so many homes
_ROUNDS = 15
_OWN_ERRORS = np.array([prior.own_error for prior in PRIORS.values()]) / SPREADS
_SHARED_ERRORS = np.array([prior.shared_error for prior in PRIORS.values()]) / SPREADS
# In the heat that homes need, for each of wind and sun that their logs lack.
_UNMEASURED_ERROR = 0.03 * among("lift_k") / SPREADS
_STACK = int(among("stack_per_k").argmax())


class Posterior(NamedTuple):
    """A home's true point is centre + own · e + shared · z, where e and z are standard normal.

    Each home has an e of its own, and z is the same for the whole fleet.
    """

    centre: np.ndarray  # [home, coefficient]
    own: np.ndarray  # [home, coefficient, coefficient]
    shared: np.ndarray  # [home, coefficient, cause of error]

    @property
    def covariance(self) -> np.ndarray:
        return cross(self.own, self.own) + cross(self.shared, self.shared)

    def intervals(self) -> tuple[Ratios, Ratios]:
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
        seen = cross(apart, apart) + found.covariance.sum(axis=0)
        scatter = (_PRIOR_HOMES * _HALF_OF_A_PRIOR + seen) / (_PRIOR_HOMES + len(score))
    return _with_model_error(found, unmeasured)


def _given_scatter(information: np.ndarray, score: np.ndarray, scatter: np.ndarray) -> _Pooled:
    pull = inverse(scatter)
    covariance = inverse(information + pull)
    reliance, alone = product(covariance, pull), apply(covariance, score)
    from_homes = product(pull, (np.eye(SIZE) - reliance).sum(axis=0))
    mean_covariance = inverse(inverse(_HALF_OF_A_PRIOR) + from_homes)
    mean = apply(mean_covariance, apply(pull, alone.sum(axis=0)))
    return _Pooled(mean, mean_covariance, alone + apply(reliance, mean), covariance, reliance)


def _with_model_error(found: _Pooled, unmeasured: np.ndarray) -> Posterior:
    """More days or more homes do not shrink these allowances."""
    directions = np.broadcast_to(np.eye(SIZE), found.covariance.shape).copy()
    # An error in the stack effect is one of extrapolation: with it go the changes in the other
    # coefficients that hide it on the logged days.
    with_stack = found.covariance[:, :, _STACK]
    directions[:, :, _STACK] = with_stack / with_stack[:, _STACK, None]
    own_errors = directions * _OWN_ERRORS
    own = found.covariance + cross(own_errors, own_errors)
    of_the_mean = product(found.reliance, lower_factor(found.mean_covariance))
    shared_errors = (directions * _SHARED_ERRORS)[:, :, _SHARED_ERRORS > 0]
    of_the_weather = np.sqrt(unmeasured)[:, None, None] * _UNMEASURED_ERROR[:, None]
    return Posterior(
        within_limits(found.centre, found.covariance + cross(of_the_mean, of_the_mean)),
        np.array([lower_factor(each) for each in own]),
        np.concatenate([of_the_mean, shared_errors, of_the_weather], axis=2),
    )
