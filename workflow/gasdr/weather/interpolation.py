"""Readings at other times than their own, for the weather of logs, bills and meters.

Times are in seconds from any one origin, and those of the readings are in order.
"""

import numpy as np


def gap_around(at_s: np.ndarray, times_s: np.ndarray) -> np.ndarray:
    """For each of `at_s`, the seconds between the readings before and after it.

    That is 0 at a reading's own time, and infinite before the first and after the last.
    """
    padded = np.concatenate([[-np.inf], times_s, [np.inf]])
    return padded[padded.searchsorted(at_s)] - padded[padded.searchsorted(at_s, "right") - 1]


def interpolated(
    at_s: np.ndarray, times_s: np.ndarray, values: np.ndarray, max_gap_s: float
) -> np.ndarray:
    """Linear between the `values` that are not NaN, and NaN in gaps longer than `max_gap_s`."""
    known = np.isfinite(values)
    if not known.any():
        return np.full(len(at_s), np.nan)
    is_bridged = gap_around(at_s, times_s[known]) <= max_gap_s
    return np.where(is_bridged, np.interp(at_s, times_s[known], values[known]), np.nan)
