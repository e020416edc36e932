"""Products and inverses of small matrices without BLAS, whose last digits vary by processor.

Each function also takes a stack of matrices, in leading axes.
"""

import numpy as np


def product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    return np.einsum("...ij,...jk->...ik", left, right)


def times_vector(matrix: np.ndarray, vector: np.ndarray) -> np.ndarray:
    return np.einsum("...ij,...j->...i", matrix, vector)


def dot_rows(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The dot product of each row of `left` with each row of `right`."""
    return np.einsum("...in,...jn->...ij", left, right)


def inverse(positive_definite: np.ndarray) -> np.ndarray:
    """By Gauss-Jordan elimination, for which such a matrix needs no pivoting."""
    size = positive_definite.shape[-1]
    identity = np.broadcast_to(np.eye(size), positive_definite.shape)
    rows = np.concatenate([positive_definite, identity], axis=-1)
    for at in range(size):
        pivot = rows[..., at, :] / rows[..., at, at, None]
        rows -= rows[..., :, at, None] * pivot[..., None, :]
        rows[..., at, :] = pivot
    return rows[..., size:]
