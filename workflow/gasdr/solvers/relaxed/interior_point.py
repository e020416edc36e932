"""Mehrotra's interior-point method, for houses that face given prices or share a supply.

Its answers are approximate. They guide plans, and `peak_bound` proves what it takes from them.
"""

from typing import NamedTuple

import numpy as np

from gasdr.base.cholesky import decompose
from gasdr.base.compiled import kernel
from gasdr.base.lanes import padded
from gasdr.solvers.relaxed.barrier import (
    InteriorPoint,
    Quadratic,
    complete_step,
    gap_after,
    set_step_cost,
    set_weights,
    take_step,
)
from gasdr.solvers.relaxed.price_response import price_response
from gasdr.solvers.relaxed.relaxed_houses import RelaxedHouses
from gasdr.solvers.relaxed.riccati import backward, factorise, forward
from gasdr.solvers.relaxed.shared_supply import (
    SharedSupply,
    charge,
    supply_gap_after,
    take_supply_step,
)

_MOST_ITERATIONS = 60
_TO_THE_EDGE = 0.99
_DIVERGED = 1e9  # times the first gap: the limits cannot be kept


class Optimum(NamedTuple):
    rows: np.ndarray  # [step, row, house]
    multipliers: np.ndarray  # likewise: positive at an upper limit and negative at a lower
    is_solved: bool


@kernel
def _iterate(
    step: np.ndarray,
    rows: np.ndarray,
    point: InteriorPoint,
    objective: Quadratic,
    is_curved: bool,
    supply: SharedSupply,
    tolerance: float,
) -> bool:
    """Move `point` and the supply's prices to the optimum. Return whether they reached it."""
    size, houses, periods = len(point.move), rows.shape[2], len(supply.room)
    steps = size // (len(rows) * houses)
    shape, newton = (steps, len(rows), houses), Quadratic(np.empty(size), np.empty(size))
    cost, weight = newton.slope.reshape(shape), newton.curvature.reshape(shape)
    above, move = point.above.reshape(shape), point.move.reshape(shape)
    gain, burn = np.empty((steps, 3, houses)), np.empty((steps, houses))

    gap = first_gap = gap_after(point, 0.0, 0.0) + supply_gap_after(supply, 0.0, 0.0)
    # The shares of the first point's errors in the equations that no step has yet removed.
    primal_unmet = dual_unmet = 1.0
    for _ in range(_MOST_ITERATIONS):
        set_weights(point, objective, newton)
        factorise(step, rows, weight, gain)
        factor = price_response(supply, step, gain)
        decompose(factor)
        target = primal = dual = new_gap = 0.0
        for to_the_edge in (1.0, _TO_THE_EDGE):  # the predictor, and then the corrector
            set_step_cost(point, objective, target, newton)
            backward(step, rows, gain, cost, burn)
            forward(step, rows, gain, burn, move)
            primal, dual = charge(supply, factor, target, above, move, cost)
            if periods:
                backward(step, rows, gain, cost, burn)
                forward(step, rows, gain, burn, move)
            own_primal, own_dual = complete_step(point)
            primal, dual = to_the_edge * min(primal, own_primal), to_the_edge * min(dual, own_dual)
            if is_curved:
                primal = dual = min(primal, dual)
            new_gap = gap_after(point, primal, dual) + supply_gap_after(supply, primal, dual)
            left = new_gap / gap
            target = max(left * left * left, 1e-6) * gap / (2 * size + periods)
        if not new_gap < _DIVERGED * first_gap:
            return False
        take_step(point, primal, dual)
        take_supply_step(supply, primal, dual)
        gap, primal_unmet, dual_unmet = (
            new_gap,
            primal_unmet * (1 - primal),
            dual_unmet * (1 - dual),
        )
        if max(gap, max(primal_unmet, dual_unmet) * first_gap) < tolerance:
            return True
    return False


def minimise(
    houses: RelaxedHouses,
    tolerance: float,
    price: np.ndarray | float = 0.0,
    discomfort: np.ndarray | float = 0.0,
    supply: SharedSupply | None = None,
) -> Optimum:
    """Minimise Σ price·burn + ½·discomfort·rise² + the supply's excess, to within `tolerance`.

    Costs should be about one a step, for each house or, with a supply, for all together.
    """
    count = houses.low.shape[2]
    slope, curvature = np.zeros((2, *houses.low.shape))
    slope[:, -1], curvature[:, :-1] = price, discomfort
    first = houses.under(houses.usual_burn.clip(0.25, 0.75))
    low, high, first, slope, curvature = (
        padded(each).ravel() for each in (houses.low, houses.high, first, slope, curvature)
    )
    inside = first.clip(low + (high - low) / 4, high - (high - low) / 4)
    above, below, product = inside - low, high - inside, 0.1 / (count if supply else 1)
    moves = np.zeros((3, low.size))
    point = InteriorPoint(above, below, product / above, product / below, first - inside, *moves)
    is_solved = _iterate(
        padded(houses.step),
        padded(houses.rows),
        point,
        Quadratic(slope + curvature * low, curvature),
        bool(np.any(discomfort)),
        supply or SharedSupply.unlimited(),
        tolerance,
    )
    rows, multipliers = (
        each.reshape(*houses.low.shape[:2], -1)[..., :count]
        for each in (low + above, point.dual_upper - point.dual_lower)
    )
    return Optimum(rows, multipliers, is_solved)
