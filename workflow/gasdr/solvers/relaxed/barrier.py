"""The interior-point method's work on each value that has two limits. All arrays are flat."""

from typing import NamedTuple

import numpy as np

from gasdr.base.compiled import kernel


class InteriorPoint(NamedTuple):
    """A point strictly between the limits, and the Newton step that is proposed from it."""

    above: np.ndarray  # the distance above the lower limit
    below: np.ndarray  # and below the upper
    dual_lower: np.ndarray  # the multiplier of the lower limit
    dual_upper: np.ndarray
    residual: np.ndarray  # what the burns really give, less this point
    move: np.ndarray
    dual_lower_move: np.ndarray
    dual_upper_move: np.ndarray


@kernel
def set_weights(point: InteriorPoint, curvature: np.ndarray, weight: np.ndarray) -> None:
    """The diagonal of the Newton system: the objective's curvature plus the barrier's."""
    above, below, dual_lower, dual_upper = point[:4]
    for i in range(weight.size):
        weight[i] = curvature[i] + dual_lower[i] / above[i] + dual_upper[i] / below[i]


@kernel
def set_step_cost(
    point: InteriorPoint, target: float, weight: np.ndarray, cost: np.ndarray
) -> None:
    """The linear cost of a step after which each distance times its multiplier is `target`.

    A target of zero begins Mehrotra's predictor, and any other corrects the step last proposed.
    """
    above, below, _, _, residual, move, lower_move, upper_move = point
    if not target:
        for i in range(cost.size):
            lower_move[i], upper_move[i], cost[i] = 0.0, 0.0, weight[i] * residual[i]
        return
    for i in range(cost.size):
        lower_move[i] = (target - move[i] * lower_move[i]) / above[i]
    for i in range(cost.size):
        upper_move[i] = (target + move[i] * upper_move[i]) / below[i]
    for i in range(cost.size):
        cost[i] = weight[i] * residual[i] + upper_move[i] - lower_move[i]


@kernel
def complete_step(point: InteriorPoint) -> tuple[float, float]:
    """Given the burns' effect in `move`, finish the step. Return how far it and its dual can go."""
    above, below, dual_lower, dual_upper, residual, move, lower_move, upper_move = point
    for i in range(move.size):
        move[i] += residual[i]
    for i in range(move.size):
        lower_move[i] -= dual_lower[i] * (1 + move[i] / above[i])
    for i in range(move.size):
        upper_move[i] -= dual_upper[i] * (1 - move[i] / below[i])
    primal = dual = 1.0
    for i in range(move.size):
        if above[i] + primal * move[i] < 0:
            primal = -above[i] / move[i]
        if below[i] - primal * move[i] < 0:
            primal = below[i] / move[i]
        if dual_lower[i] + dual * lower_move[i] < 0:
            dual = -dual_lower[i] / lower_move[i]
        if dual_upper[i] + dual * upper_move[i] < 0:
            dual = -dual_upper[i] / upper_move[i]
    return primal, dual


@kernel
def gap_after(point: InteriorPoint, primal: float, dual: float) -> float:
    """The duality gap after primal and dual steps of these lengths."""
    above, below, dual_lower, dual_upper, _, move, lower_move, upper_move = point
    gap = 0.0
    for i in range(move.size):
        low = (above[i] + primal * move[i]) * (dual_lower[i] + dual * lower_move[i])
        gap += low + (below[i] - primal * move[i]) * (dual_upper[i] + dual * upper_move[i])
    return gap


@kernel
def take_step(point: InteriorPoint, primal: float, dual: float) -> None:
    above, below, dual_lower, dual_upper, residual, move, lower_move, upper_move = point
    for i in range(move.size):
        above[i] += primal * move[i]
        below[i] -= primal * move[i]
        residual[i] *= 1 - primal
    for i in range(move.size):
        dual_lower[i] += dual * lower_move[i]
        dual_upper[i] += dual * upper_move[i]
