"""Variable-base degree-day regression, as in the Princeton Scorekeeping Method (PRISM).

    a bill's mean gas = base + slope · (its days' mean of max(balance point − outdoors, 0))

For each balance point on a grid, this is weighted least squares with neither coefficient negative.
The balance point has a wide Student's t prior, which matters only where no bill is from mild
weather. The estimate is the posterior's mode, and its covariance is that of the whole posterior.
"""

import math
from typing import NamedTuple

import numpy as np

from gasdr.base.cholesky import decompose
from gasdr.base.compiled import kernel
from gasdr.base.units import ZERO_CELSIUS_K

_GRID_STEP_K = 0.1
BALANCE_POINTS_K = ZERO_CELSIUS_K + 4 + _GRID_STEP_K * np.arange(201)  # 4 to 24 °C
_USUAL_POINT = 115  # the place of 15.5 °C on the grid
_PRIOR_SCALE_K = 3.5
# A bill's error is taken to grow as its degrees below the usual balance point, plus this share of
# the customer's mean degrees. Weights thus rest on the weather alone, and not on a held-out bill.
_ERROR_WHEN_WARM = 0.6
# Even exact bills leave this error, as a house stores heat over mild days and a line does not. It
# was found on simulated homes, and is added to every covariance.
_METHOD_SLOPE_SD, _METHOD_BALANCE_SD_K, _METHOD_CORRELATION = 0.03, 0.45, -0.9
LEAST_BILLS = 6


class Regressions(NamedTuple):
    """Every customer's fit. It is NaN for one who has fewer than `LEAST_BILLS`."""

    estimate: np.ndarray  # [customer, (slope in W/K, balance point in K, base in W)]
    covariance_root: np.ndarray  # [customer, 3, 3]: U, where UᵀU is the estimate's covariance
    held_out_w: np.ndarray  # [bill]: its mean gas, by a fit to the customer's other bills


class _Sums(NamedTuple):
    """Weighted sums over one customer's bills, of the degrees of cold x and the gas y."""

    weight: float
    x: np.ndarray  # [balance point]
    xx: np.ndarray
    y: float
    xy: np.ndarray
    yy: float


@kernel
def _weighted_sums(cold: np.ndarray, gas: np.ndarray, weights: np.ndarray) -> _Sums:
    """`cold` is [bill, balance point]: the mean degrees below that point, in K."""
    bills, points = cold.shape
    x, xx, xy = np.zeros(points), np.zeros(points), np.zeros(points)
    weight = y = yy = 0.0
    for b in range(bills):
        w = weights[b]
        weight, y, yy = weight + w, y + w * gas[b], yy + w * gas[b] * gas[b]
        for p in range(points):
            x[p] += w * cold[b, p]
            xx[p] += w * cold[b, p] * cold[b, p]
            xy[p] += w * cold[b, p] * gas[b]
    return _Sums(weight, x, xx, y, xy, yy)


@kernel
def _line_from_sums(
    weight: float, x: float, xx: float, y: float, xy: float, yy: float
) -> tuple[float, float, float]:
    """Least squares in closed form: the slope, the base and the sum of squared errors."""
    spread = weight * xx - x * x
    slope = max(weight * xy - x * y, 0.0) / spread if spread > 1e-9 * weight * xx else 0.0
    base = (y - slope * x) / weight
    if base < 0 and xx > 0:
        slope, base = xy / xx, 0.0
    return slope, base, max(yy - base * y - slope * xy, 1e-12 * (yy + 1))


@kernel
def _prior_penalty(point: int, freedom: int) -> float:
    """The factor on a balance point's squared errors that makes them its score.

    The posterior is that score to the power of −freedom / 2, so the lowest score is the mode.
    """
    distance = (point - _USUAL_POINT) * _GRID_STEP_K / _PRIOR_SCALE_K
    return 1 + distance * distance / freedom


@kernel
def _write_posterior(sums: _Sums, bills: int, estimate: np.ndarray, covariance: np.ndarray) -> None:
    """Write the posterior's mode [3], and the covariance about that mode [3, 3]."""
    weight, x, xx, y, xy, yy = sums
    points = x.size
    fits, errors, scores = np.empty((points, 3)), np.empty(points), np.empty(points)
    for p in range(points):
        fits[p, 0], fits[p, 2], errors[p] = _line_from_sums(weight, x[p], xx[p], y, xy[p], yy)
        fits[p, 1], scores[p] = BALANCE_POINTS_K[p], errors[p] * _prior_penalty(p, bills - 2)
    best = np.argmin(scores)
    for i in range(3):
        estimate[i] = fits[best, i]

    total = 0.0
    covariance[:] = 0
    for p in range(points):
        chance = math.sqrt(scores[best] / scores[p]) ** (bills - 2)
        total += chance
        # The scatter between the balance points' lines, and then that of this line itself.
        for i in range(3):
            for j in range(3):
                covariance[i, j] += (
                    chance * (fits[p, i] - fits[best, i]) * (fits[p, j] - fits[best, j])
                )
        spread = weight * xx[p] - x[p] * x[p]
        if spread > 1e-9 * weight * xx[p]:
            variance = chance * errors[p] / (bills - 4) / spread
            covariance[0, 0] += variance * weight
            covariance[2, 2] += variance * xx[p]
            covariance[0, 2] -= variance * x[p]
            covariance[2, 0] -= variance * x[p]
    covariance[:] = covariance / total


@kernel
def _add_method_error(slope: float, covariance: np.ndarray) -> None:
    """Add it to the upper triangle, and clear the lower one, which the root must lack."""
    slope_sd = _METHOD_SLOPE_SD * slope
    covariance[0, 0] += slope_sd * slope_sd
    covariance[1, 1] += _METHOD_BALANCE_SD_K * _METHOD_BALANCE_SD_K
    covariance[0, 1] += _METHOD_CORRELATION * slope_sd * _METHOD_BALANCE_SD_K
    for i in range(3):
        covariance[i, i] += 1e-9 * (covariance[i, i] + 1)  # so that it is never singular
        covariance[i, :i] = 0


@kernel
def _write_held_out(
    sums: _Sums, cold: np.ndarray, gas: np.ndarray, weights: np.ndarray, held_out: np.ndarray
) -> None:
    """Leave-one-out cross-validation, in which the balance point is chosen again too."""
    weight, x, xx, y, xy, yy = sums
    bills, points = cold.shape
    for b in range(bills):
        w, g, least = weights[b], gas[b], np.inf
        for p in range(points):
            c = cold[b, p]
            slope, base, error = _line_from_sums(
                weight - w,
                x[p] - w * c,
                xx[p] - w * c * c,
                y - w * g,
                xy[p] - w * c * g,
                yy - w * g * g,
            )
            score = error * _prior_penalty(p, bills - 3)
            if score < least:
                least, held_out[b] = score, base + slope * c


@kernel
def _fit_all(
    starts: np.ndarray,
    first_day: np.ndarray,
    end_day: np.ndarray,
    days: np.ndarray,
    gas_w: np.ndarray,
    degree_days: np.ndarray,
    out: Regressions,
) -> None:
    """Fill in `out`. `degree_days` is a running sum, [day + 1, balance point]."""
    for customer in range(starts.size - 1):
        first, end = starts[customer], starts[customer + 1]
        if end - first < LEAST_BILLS:
            continue
        cold, weights = np.empty((end - first, BALANCE_POINTS_K.size)), np.empty(end - first)
        mean_cold = 1e-3
        for b in range(first, end):
            for p in range(BALANCE_POINTS_K.size):
                cold[b - first, p] = (
                    degree_days[end_day[b], p] - degree_days[first_day[b], p]
                ) / days[b]
            mean_cold += cold[b - first, _USUAL_POINT] / (end - first)
        for b in range(end - first):
            error = cold[b, _USUAL_POINT] / mean_cold + _ERROR_WHEN_WARM
            weights[b] = days[first + b] / (error * error)
        gas, covariance = gas_w[first:end], out.covariance_root[customer]
        sums = _weighted_sums(cold, gas, weights)
        _write_posterior(sums, end - first, out.estimate[customer], covariance)
        _add_method_error(out.estimate[customer, 0], covariance)
        decompose(covariance)  # in place, which leaves its root
        _write_held_out(sums, cold, gas, weights, out.held_out_w[first:end])


def running_sum(daily: np.ndarray) -> np.ndarray:
    """[day + 1, …]: the sum over the days before each."""
    return np.concatenate([np.zeros_like(daily[:1]), np.cumsum(daily, axis=0)])


def regress(
    starts: np.ndarray,
    first_day: np.ndarray,
    end_day: np.ndarray,
    gas_w: np.ndarray,
    outdoor_k: np.ndarray,
) -> Regressions:
    """Fit every customer. Customer c has the bills from `starts[c]` up to `starts[c + 1]`.

    Each bill's mean gas is `gas_w`, over the days from `first_day` up to `end_day`. These are
    places in `outdoor_k`, the daily means, of which those that are NaN are passed over.
    """
    known = running_sum(np.isfinite(outdoor_k).astype(float))
    degree_days = running_sum(np.fmax(BALANCE_POINTS_K - outdoor_k[:, None], 0))
    shapes = (starts.size - 1, 3), (starts.size - 1, 3, 3), gas_w.shape
    out = Regressions(*(np.full(shape, np.nan) for shape in shapes))
    # Fresh arrays of one type, so that the kernel is compiled only once.
    starts, first_day, end_day = (np.array(each, np.int64) for each in (starts, first_day, end_day))
    days = known[end_day] - known[first_day]
    _fit_all(starts, first_day, end_day, days, np.array(gas_w, float), degree_days, out)
    return out
