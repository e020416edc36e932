"""The coefficients that are fitted, what is believed of them beforehand, and their limits.

The fit works on a *point*: the coefficients on scales where their priors are normal, in standard
deviations from the priors' medians.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

LONGEST_TIME_CONSTANT_H = 250
COVERAGE = 0.9  # of every interval


class Ratios(NamedTuple):
    """A home's coefficients over its UA. Each is a number, or an array with one entry a house."""

    time_constant_h: Any
    air_share: Any  # 1 for one node
    coupling_ratio: Any
    lift_k: Any  # how far above outdoors the furnace alone can hold the home
    gain_k: Any
    sun_k: Any  # at midday, in the log's usual sun
    delay_h: Any  # of the log's temperatures behind their causes; no part of the house
    stack_per_k: Any
    wind_per_m_s: Any
    lagged_6h_share: Any
    lagged_48h_share: Any
    lagged_sun_share: Any


class Scale(NamedTuple):
    """A transformation that makes a coefficient's prior normal, and its inverse."""

    to: Callable[[float], float]
    back: Callable[[float], float]


def _exp(value: float) -> float:
    return math.exp(min(max(value, -15), 15))  # a search may try anything


LOGARITHM = Scale(math.log, _exp)
LOG_ODDS = Scale(lambda share: math.log(share / (1 - share)), lambda odds: 1 / (1 + _exp(-odds)))
PLAIN = Scale(float, float)


class Prior(NamedTuple):
    """`spread` and the two errors are standard deviations on the `scale`."""

    scale: Scale
    median: float
    spread: float
    limits: tuple[float, float]
    # Allowances for the model's not being the home: what differs by home, and what all share.
    # They were sized on simulated homes of other forms, where the best fit's deepest cap scatters
    # by about 2.5 % between fleets, and by 5 % if the logs have no wind or sun.
    own_error: float
    shared_error: float = 0


PRIORS = {
    # In the abstract of a study of 10,000 thermostats by C. John and others, most are 15 to 55 h.
    "time_constant_h": Prior(LOGARITHM, 30, 0.7, (1, LONGEST_TIME_CONSTANT_H), 0.15, 0.15),
    # The next four are from rough fits to nine real homes.
    "air_share": Prior(LOG_ODDS, 0.3, 0.7, (0.01, 0.99), 0.2, 0.1),
    "coupling_ratio": Prior(LOGARITHM, 4.5, 0.8, (0.01, 1000), 0.2, 0.15),
    "lift_k": Prior(LOGARITHM, 55, 0.6, (0.1, 10_000), 0.03, 0.015),
    "gain_k": Prior(PLAIN, 3.5, 3, (0, 50), 0.5),
    "sun_k": Prior(PLAIN, 6, 6, (0, 100), 1),  # EPA's logs give 2 to 18 K
    "delay_h": Prior(PLAIN, 0, 0.25, (-2, 2), 0.02),  # a guess
    # Air leaks that make up a fifth of UA, and grow as the 2/3 power of the cold.
    "stack_per_k": Prior(PLAIN, 0.005, 0.004, (0, 0.025), 0.001, 0.001),
    # Air leaks that make up a quarter of UA, and about double between calm and 10 m/s.
    "wind_per_m_s": Prior(PLAIN, 0.02, 0.015, (0, 0.1), 0.003, 0.003),
    # The next two are from EPA's logs.
    "lagged_6h_share": Prior(PLAIN, 0.3, 0.15, (0, 0.6), 0.03),
    "lagged_48h_share": Prior(PLAIN, 0.1, 0.15, (0, 0.4), 0.03),
    "lagged_sun_share": Prior(PLAIN, 0.5, 0.5, (0, 1), 0.05),  # no evidence, so nearly flat
}
SIZE = len(PRIORS)
MEANS = np.array([prior.scale.to(prior.median) for prior in PRIORS.values()])
SPREADS = np.array([prior.spread for prior in PRIORS.values()])
# The two limits, as points.
LOWEST, HIGHEST = (
    (np.array([prior.scale.to(prior.limits[end]) for prior in PRIORS.values()]) - MEANS) / SPREADS
    for end in (0, 1)
)


def mask_of(*names: str) -> np.ndarray:
    """[coefficient]: true for these."""
    return np.isin(list(PRIORS), names)


# Those that say how a home cools. The others say how much heat it needs.
COOLING = mask_of("time_constant_h", "air_share", "coupling_ratio")


def ratios_at(point: np.ndarray) -> Ratios:
    values = (MEANS + SPREADS * point).tolist()
    return Ratios(*(p.scale.back(x) for p, x in zip(PRIORS.values(), values, strict=True)))


def limited_ratios(points: np.ndarray) -> Ratios:
    """The ratios of `points` [house, coefficient], as arrays, each clipped to its limits."""
    columns = zip(PRIORS.values(), (MEANS + SPREADS * points).T.tolist(), strict=True)
    return Ratios(*(np.clip([*map(p.scale.back, values)], *p.limits) for p, values in columns))


def within_limits(points: np.ndarray, covariance: np.ndarray) -> np.ndarray:
    """The likeliest points inside the limits, by Hildreth's method.

    `points` is [house, coefficient], and `covariance` is [house, coefficient, coefficient].
    To clip one coefficient alone would change the heat that the home needs on the logged days.
    So the others move with it, as their covariance says.
    """
    points, pushes = points.copy(), np.zeros_like(points)
    for _ in range(12):
        for at in range(SIZE):
            column = covariance[..., at]
            unpushed = points[..., at] - pushes[..., at] * column[..., at]
            push = (unpushed.clip(LOWEST[at], HIGHEST[at]) - unpushed) / column[..., at]
            points += (push - pushes[..., at])[..., None] * column
            pushes[..., at] = push
    return points
