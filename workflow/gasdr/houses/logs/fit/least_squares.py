"""Nonlinear least squares under the priors, and the slopes of its residuals."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import leastsq

# From a point of `coefficients.py` to residuals of any shape, in standard deviations.
Residuals = Callable[[np.ndarray], np.ndarray]

_OFFSET = 10  # MINPACK's steps are relative, so its values are kept away from zero
_NUDGE = 1e-6


def minimise(residuals: Residuals, start: np.ndarray) -> np.ndarray:
    """The likeliest point, by the Levenberg-Marquardt method of MINPACK, which uses no BLAS."""

    def with_priors(values: np.ndarray) -> np.ndarray:
        point = values - _OFFSET
        return np.append(residuals(point), point)

    found = leastsq(with_priors, start + _OFFSET, ftol=1e-4, maxfev=200, full_output=True)
    return np.asarray(found[0] - _OFFSET)


def slopes(residuals: Residuals, point: np.ndarray) -> np.ndarray:
    """[coefficient, residual], by forward differences."""
    here, nudges = residuals(point), _NUDGE * np.eye(len(point))
    return np.array([(residuals(point + nudge) - here) / _NUDGE for nudge in nudges])
