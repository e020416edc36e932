"""Cholesky's method, with rounding that, unlike LAPACK's, is the same on every processor."""

import inspect
import math

import numpy as np

from gasdr.base.compiled import kernel


@kernel
def decompose(matrix: np.ndarray) -> None:
    """Leave U, where UᵀU is the matrix, in its upper triangle."""
    size = len(matrix)
    for i in range(size):
        diagonal, in_fours = matrix[i, i], i - i % 4
        # Unsigned, or the check for a negative index would keep loops from being vectorised.
        columns = range(np.uint64(i), np.uint64(size))
        for k in range(0, in_fours, 4):  # four earlier rows to a pass over this one
            a, b, c, d = matrix[k, i], matrix[k + 1, i], matrix[k + 2, i], matrix[k + 3, i]
            for j in columns:
                rest = matrix[i, j] - a * matrix[k, j] - b * matrix[k + 1, j]
                matrix[i, j] = rest - c * matrix[k + 2, j] - d * matrix[k + 3, j]
        for k in range(in_fours, i):
            a = matrix[k, i]
            for j in columns:
                matrix[i, j] -= a * matrix[k, j]
        # A pivot that is lost in rounding is made huge, which leaves its unknown at zero.
        root = math.sqrt(matrix[i, i]) if matrix[i, i] > 1e-14 * diagonal else 1e64
        for j in columns:
            matrix[i, j] /= root
        matrix[i, i] = root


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
        x[i] = solved = x[i] / upper[i, i]
        for j in range(np.uint64(i + 1), np.uint64(x.size)):
            x[j] -= upper[i, j] * solved
    for i in range(x.size - 1, -1, -1):
        rest = x[i]
        for j in range(np.uint64(i + 1), np.uint64(x.size)):
            rest -= upper[i, j] * x[j]
        x[i] = rest / upper[i, i]
    return x
