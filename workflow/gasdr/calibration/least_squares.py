"""Weighted least squares with bounds, in which each slot of the day has a constant of its own."""

import numpy as np

from gasdr.base.cholesky import decompose, substitute

_MOST_PASSES = 200


def normal_equations(
    columns: np.ndarray, slots: np.ndarray, target: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The matrix and right-hand side of the normal equations that fit `target` [observation].

    The unknowns are a coefficient for each of `columns` [unknown, observation], and then a constant
    for each slot. BLAS is not used, as its last digits vary by processor.
    """
    rows = np.vstack([columns, target])
    weighted, size = rows * weights, len(columns)
    products = np.array([(weighted * row).sum(axis=1) for row in rows])
    by_slot = np.array([np.bincount(slots, row) for row in weighted])
    matrix = np.block(
        [
            [products[:size, :size], by_slot[:size]],
            [by_slot[:size].T, np.diag(np.bincount(slots, weights))],
        ]
    )
    return matrix, np.concatenate([products[size, :size], by_slot[size]])


def solve(matrix: np.ndarray, right: np.ndarray) -> np.ndarray:
    """By Cholesky's method. An unknown that the others already explain is left at zero."""
    upper = np.array(matrix, order="C")
    decompose(upper)
    return substitute(upper, np.ascontiguousarray(right))


def solve_within(
    matrix: np.ndarray, right: np.ndarray, low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    """The x between the bounds that minimises ½ xᵀ·matrix·x − rightᵀx, by the active-set method."""
    x = np.clip(0.0, low, high)
    is_free = low < high
    for _ in range(_MOST_PASSES):
        step = np.zeros(x.size)
        descent = right - (matrix * x).sum(axis=1)
        step[is_free] = solve(matrix[np.ix_(is_free, is_free)], descent[is_free])
        bound = np.where(step > 0, high, low)
        room = np.divide(bound - x, step, out=np.full(x.size, np.inf), where=step != 0)
        if room[first := room.argmin()] < 1:
            x += room[first] * step
            x[first], is_free[first] = bound[first], False
            continue
        x += step
        descent = right - (matrix * x).sum(axis=1)
        pulls_inward = np.where(descent > 0, x < high, x > low) & ~is_free
        pull = np.where(pulls_inward, np.abs(descent), 0) - 1e-10 * np.abs(right)
        if pull.max() <= 0:
            break
        is_free[pull.argmax()] = True
    return np.clip(x, low, high)
