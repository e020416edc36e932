"""The little algebra that fitting needs, without BLAS, whose last digits vary by processor."""

import numpy as np


def product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    return np.einsum("ij,j...->i...", left, right)


def cross(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Of each row of `left` with each row of `right`."""
    return np.einsum("in,jn->ij", left, right)


def inverse(positive_definite: np.ndarray) -> np.ndarray:
    size = len(positive_definite)
    rows = np.hstack([positive_definite, np.eye(size)])
    for at in range(size):
        pivot = rows[at] / rows[at, at]
        rows -= np.outer(rows[:, at], pivot)
        rows[at] = pivot
    return rows[:, size:]


def cholesky(positive_definite: np.ndarray) -> np.ndarray:
    rest, lower = positive_definite.copy(), np.zeros_like(positive_definite)
    for at in range(len(rest)):
        lower[at:, at] = rest[at:, at] / np.sqrt(rest[at, at])
        rest -= np.outer(lower[:, at], lower[:, at])
    return lower


def follow(values: np.ndarray, rate: float) -> np.ndarray:
    """y, where dy/dt = rate · (values − y) with t in steps, by the trapezoid rule."""
    keep = (2 - rate) / (2 + rate)
    result = np.concatenate([values[:1], (1 - keep) * (values[1:] + values[:-1]) / 2])
    span = 1
    while span < len(result) and abs(keep) > 1e-17:  # each pass doubles the past that is summed
        result[span:] += keep * result[:-span]
        keep, span = keep * keep, 2 * span
    return result
