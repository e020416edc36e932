"""The interior-point method's work on each value that has two limits.

All arrays are flat, and in whole blocks of lanes.
"""

from typing import NamedTuple

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.base.lanes import in_lanes, lane_max, max_across, sum_across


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


class Quadratic(NamedTuple):
    """A cost of slope·x + ½·curvature·x² for each value."""

    slope: np.ndarray
    curvature: np.ndarray


@kernel
def set_weights(point: InteriorPoint, objective: Quadratic, newton: Quadratic) -> None:
    """The Newton step's curvature: the objective's plus the barrier's."""
    above, below, dual_lower, dual_upper, _, _, _, _ = in_lanes(point)
    curvature, weight = in_lanes((objective.curvature, newton.curvature))
    for i in range(len(weight)):
        weight[i] = curvature[i] + dual_lower[i] / above[i] + dual_upper[i] / below[i]


@kernel
def set_step_cost(
    point: InteriorPoint, objective: Quadratic, target: float, newton: Quadratic
) -> None:
    """The slope of a Newton step after which each distance times its multiplier is `target`.

    A target of zero begins Mehrotra's predictor, and any other corrects the step last proposed.
    `objective` is in the distances above the lower limits.
    """
    above, below, _, _, residual, move, lower_move, upper_move = in_lanes(point)
    (slope, curvature), (cost, weight) = in_lanes(objective), in_lanes(newton)
    for i in range(len(cost)):
        lower = upper = 0.0
        if target:
            lower = (target - move[i] * lower_move[i]) / above[i]
            upper = (target + move[i] * upper_move[i]) / below[i]
        cost[i] = weight[i] * residual[i] + upper - lower + slope[i] + curvature[i] * above[i]
        lower_move[i], upper_move[i] = lower, upper


@kernel
def complete_step(point: InteriorPoint) -> tuple[float, float]:
    """Given the burns' effect in `move`, finish the step. Return how far it and its dual can go."""
    above, below, dual_lower, dual_upper, residual, move, lower_move, upper_move = in_lanes(point)
    # The largest share of its distance from a limit that any value would use up, if over 1.
    primal = dual = 1.0
    for i in range(len(move)):
        move[i] = move[i] + residual[i]
        down, up = (0 - move[i]) / above[i], move[i] / below[i]
        lower_move[i] = lower_move[i] - dual_lower[i] * (1 - down)
        upper_move[i] = upper_move[i] - dual_upper[i] * (1 - up)
        primal = lane_max(lane_max(primal, down), up)
        dual = lane_max(dual, (0 - lower_move[i]) / dual_lower[i])
        dual = lane_max(dual, (0 - upper_move[i]) / dual_upper[i])
    return 1 / max_across(primal), 1 / max_across(dual)


@kernel
def gap_after(point: InteriorPoint, primal: float, dual: float) -> float:
    """The duality gap after primal and dual steps of these lengths."""
    above, below, dual_lower, dual_upper, _, move, lower_move, upper_move = in_lanes(point)
    gap = 0.0
    for i in range(len(move)):
        low = (above[i] + primal * move[i]) * (dual_lower[i] + dual * lower_move[i])
        gap = gap + (low + (below[i] - primal * move[i]) * (dual_upper[i] + dual * upper_move[i]))
    return sum_across(gap)


@kernel
def take_step(point: InteriorPoint, primal: float, dual: float) -> None:
    above, below, dual_lower, dual_upper, residual, move, lower_move, upper_move = in_lanes(point)
    for i in range(len(move)):
        above[i] += primal * move[i]
        below[i] -= primal * move[i]
        residual[i] *= 1 - primal
        dual_lower[i] += dual * lower_move[i]
        dual_upper[i] += dual * upper_move[i]
