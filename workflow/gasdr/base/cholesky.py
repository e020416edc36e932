"""Cholesky's method, with rounding that, unlike LAPACK's, is the same on every processor."""

import inspect
import math

import numpy as np

from gasdr.base.compiled import kernel


@kernel
def decompose(matrix: np.ndarray) -> None:
    """Leave U, where UᵀU is the matrix, in its upper triangle."""
    for i in range(len(matrix)):
        row, diagonal = matrix[i, i:], matrix[i, i]
        for k in range(i):
            above = matrix[k, i:]
            factor = above[0]
            for j in range(row.size):
                row[j] -= factor * above[j]
        # A pivot that is lost in rounding is made huge, which leaves its unknown at zero.
        row[0] = root = math.sqrt(row[0]) if row[0] > 1e-14 * diagonal else 1e64
        for j in range(1, row.size):
            row[j] /= root


def lower_factor(positive_definite: np.ndarray) -> np.ndarray:
    """L, where L Lᵀ is the matrix. For small ones: it is not compiled, so Numba is not loaded."""
    upper = np.array(positive_definite, float)
    inspect.unwrap(decompose)(upper)
    return np.tril(upper.T)


@kernel
def substitute(upper: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Solve UᵀU x = `right`, given what `decompose` left."""
    x = right.copy()
    for i in range(x.size):
        x[i] /= upper[i, i]
        for j in range(i + 1, x.size):
            x[j] -= upper[i, j] * x[i]
    for i in range(x.size - 1, -1, -1):
        rest = x[i]
        for j in range(i + 1, x.size):
            rest -= upper[i, j] * x[j]
        x[i] = rest / upper[i, i]
    return x
