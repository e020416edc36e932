"""What is believed of a home before its log is read, and the scales on which that is normal."""

import math
from collections.abc import Sequence

import numpy as np

from gasdr.houses.logs.fit.forecasts import Ratios

# Each coefficient's scale, median, and standard deviation on that scale. docs/logs.md says why.
PRIORS = {
    "time_constant_h": ("log", 50, 0.7),
    "air_share": ("logit", 0.3, 1.0),
    "coupling_ratio": ("log", 4.5, 1.0),
    "lift_k": ("log", 55, 0.6),
    "gain_k": ("plain", 3.5, 3.0),
    "sun_k": ("plain", 2.0, 3.0),
    "delay_h": ("plain", 0.0, 0.25),
}
NEVER_NEGATIVE = ("gain_k", "sun_k")
LONGEST_TIME_CONSTANT_H = 250
COVERAGE = 0.9  # of every interval


def _exp(value: float) -> float:
    return math.exp(min(max(value, -15), 15))  # a search may try anything


_TO_SCALE = {"log": math.log, "logit": lambda share: math.log(share / (1 - share)), "plain": float}
_FROM_SCALE = {"log": _exp, "logit": lambda odds: 1 / (1 + _exp(-odds)), "plain": float}

MEANS = np.array([_TO_SCALE[scale](median) for scale, median, _ in PRIORS.values()])
SPREADS = np.array([spread for *_, spread in PRIORS.values()])


def scaled(values: Sequence[float]) -> np.ndarray:
    return np.array([_TO_SCALE[p[0]](x) for p, x in zip(PRIORS.values(), values, strict=True)])


def unscaled(point: np.ndarray) -> Ratios:
    return Ratios(*(_FROM_SCALE[p[0]](x) for p, x in zip(PRIORS.values(), point, strict=True)))


def physical(point: np.ndarray) -> Ratios:
    ratios = unscaled(point)
    return ratios._replace(
        time_constant_h=min(ratios.time_constant_h, LONGEST_TIME_CONSTANT_H),
        gain_k=max(ratios.gain_k, 0),
        sun_k=max(ratios.sun_k, 0),
    )


def surprise(point: np.ndarray) -> np.ndarray:
    """Standard deviations from the priors, and a steep wall at the longest time constant."""
    beyond = max(point[0] - math.log(LONGEST_TIME_CONSTANT_H), 0)
    return np.append((point - MEANS) / SPREADS, 100 * beyond)
