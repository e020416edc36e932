"""A convex piecewise-quadratic programme in a box, solved by the projected Newton method.

    minimise  linear·y + ½ yᵀ·quadratic·y + ½ Σ max(rows·y + constants, 0)²,  lower ≤ y ≤ upper

Every sum is a plain loop, so the solution is the same on every processor.
"""

from typing import NamedTuple

import numpy as np

from gasdr.base.cholesky import decompose, substitute
from gasdr.base.compiled import kernel

_MOST_ITERATIONS, _MOST_HALVINGS = 40, 30
_SETTLED = 1e-9  # a gain in the objective that is not worth another iteration
_NEAR_BOUND = 1e-6
_RIDGE = 1e-6  # curvature for an unknown that no active row bears on


class HingeProblem(NamedTuple):
    linear: np.ndarray  # [unknown]
    quadratic: np.ndarray  # [unknown, unknown], positive semidefinite
    rows: np.ndarray  # [row, unknown]
    constants: np.ndarray  # [row]
    lower: np.ndarray  # [unknown]
    upper: np.ndarray


@kernel
def times_vector(matrix: np.ndarray, vector: np.ndarray) -> np.ndarray:
    product = np.zeros(len(matrix))
    for j in range(vector.size):
        if vector[j]:
            for i in range(product.size):
                product[i] += matrix[i, j] * vector[j]
    return product


@kernel
def objective(problem: HingeProblem, y: np.ndarray) -> float:
    total, curved = 0.0, times_vector(problem.quadratic, y)
    for j in range(y.size):
        total += y[j] * (problem.linear[j] + curved[j] / 2)
    for excess in times_vector(problem.rows, y) + problem.constants:
        total += max(excess, 0.0) * excess / 2
    return total


@kernel
def _derivatives(problem: HingeProblem, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The gradient, and the upper triangle of the Hessian."""
    gradient = problem.linear + times_vector(problem.quadratic, y)
    hessian, excess = problem.quadratic.copy(), times_vector(problem.rows, y) + problem.constants
    for r in range(excess.size):
        if excess[r] > 0:
            row = problem.rows[r]
            for i in range(y.size):
                if row[i]:
                    gradient[i] += excess[r] * row[i]
                    for j in range(i, y.size):
                        hessian[i, j] += row[i] * row[j]
    return gradient, hessian


@kernel
def _newton_step(problem: HingeProblem, y: np.ndarray) -> np.ndarray:
    """Unknowns that press on a bound are left out of the Newton system, and stay on it."""
    gradient, hessian = _derivatives(problem, y)
    for i in range(y.size):
        room = y[i] - problem.lower[i] if gradient[i] > 0 else problem.upper[i] - y[i]
        if room <= _NEAR_BOUND:
            hessian[i, :], hessian[:, i], gradient[i] = 0.0, 0.0, 0.0
        hessian[i, i] += _RIDGE
    decompose(hessian)
    return -substitute(hessian, gradient)


def minimise(problem: HingeProblem, start: np.ndarray) -> np.ndarray:
    y = np.clip(start, problem.lower, problem.upper)
    value = objective(problem, y)
    for _ in range(_MOST_ITERATIONS):
        step, before = _newton_step(problem, y), value
        for _ in range(_MOST_HALVINGS):
            trial = np.clip(y + step, problem.lower, problem.upper)
            if (reached := objective(problem, trial)) < value:
                y, value = trial, reached
                break
            step /= 2
        if before - value < _SETTLED:
            break
    return y
