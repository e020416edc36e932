"""A first-order lag, as of a wall behind the weather or of a mass behind the air."""

import numpy as np


def low_pass(values: np.ndarray, steps: float, start: float | None = None) -> np.ndarray:
    """y, where dy/dt = (values − y) / `steps` with t in steps, by the trapezoid rule.

    `values` runs through time in the order of its elements. y begins at `start`, or at the first.
    """
    keep, series = (2 * steps - 1) / (2 * steps + 1), np.ravel(values)
    first = series[:1] if start is None else [start]
    result = np.concatenate([first, (1 - keep) * (series[1:] + series[:-1]) / 2])
    span = 1
    while span < len(result) and abs(keep) > 1e-17:  # each pass doubles the past that is summed
        result[span:] += keep * result[:-span]
        keep, span = keep * keep, 2 * span
    return result.reshape(np.shape(values))
