"""The sun's usual course through a winter's day."""

import math
from functools import cache

import numpy as np

SUNRISE_HOUR, SUNSET_HOUR = 8, 18
# Of `sun_curve`, over a whole day.
MEAN_SUN = 2 / math.pi * (SUNSET_HOUR - SUNRISE_HOUR) / 24


@cache
def _sun_at(hour: float) -> float:
    if not SUNRISE_HOUR < hour < SUNSET_HOUR:
        return 0.0
    angle = math.pi * (hour - (SUNRISE_HOUR + SUNSET_HOUR) / 2) / (SUNSET_HOUR - SUNRISE_HOUR)
    # Rounded, because the last digit of a cosine differs between maths libraries.
    return round(math.cos(angle), 9)


def sun_curve(hours: np.ndarray) -> np.ndarray:
    """The share of the midday peak at these clock hours: half a cosine by day, and 0 at night."""
    distinct, which = np.unique(np.ravel(hours) % 24, return_inverse=True)
    return np.array([_sun_at(hour) for hour in distinct.tolist()])[which].reshape(np.shape(hours))
