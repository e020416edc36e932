"""Mehrotra's interior-point method, for houses that face given prices or share a supply.

Its answers are approximate. They guide plans, and `peak_bound` proves what it takes from them.
"""

from typing import NamedTuple

import numpy as np

from gasdr.base.cholesky import decompose, substitute
from gasdr.solvers.relaxed.barrier import (
    InteriorPoint,
    complete_step,
    gap_after,
    set_step_cost,
    set_weights,
    take_step,
)
from gasdr.solvers.relaxed.relaxed_houses import RelaxedHouses
from gasdr.solvers.relaxed.riccati import backward, factorise, forward, price_response

_MOST_ITERATIONS = 60
_TO_THE_EDGE = 0.99
_DIVERGED = 1e9  # times the first gap: the limits cannot be kept


class SharedSupply:
    """In each period the flow is at most `room` plus an excess, which is the same for all periods.

    The excess costs `worth` a unit, which is therefore what the periods' prices add up to.
    """

    def __init__(self, rate: np.ndarray, shares: np.ndarray, room: np.ndarray, worth: float):
        """`shares` is [step, period]: each step's weight in each period's flow."""
        self.rate, self.shares, self.room, self.worth = rate, shares, room, worth
        self.price, self.slack = np.full(room.size, worth / room.size), np.full(room.size, 0.3)
        self._price_move, self._slack_move = np.zeros((2, room.size))

    def prepare(self, step: np.ndarray, gain: np.ndarray) -> None:
        """Factorise the Schur complement: how the periods' flows answer their prices."""
        self._upper = price_response(step, gain, self.rate, self.shares)
        self._upper[np.diag_indices(self.room.size)] += self.slack / self.price
        decompose(self._upper)
        self._per_excess = substitute(self._upper, np.ones(self.room.size))

    def charge(self, burn: np.ndarray, target: float) -> np.ndarray:
        """The cost of each burn that makes houses fit, if for free they would take `burn`."""
        aim = (target - self._price_move * self._slack_move * (target > 0)) / self.price
        flow = (self.shares * (burn * self.rate).sum(axis=1)[:, None]).sum(axis=0)
        price = substitute(self._upper, flow + self.slack + aim - self.room)
        price -= self._per_excess * (price.sum() - self.worth) / self._per_excess.sum()
        self._price_move = price - self.price
        self._slack_move = aim - self.slack * price / self.price
        return (self.shares * price).sum(axis=1)[:, None] * self.rate

    def reach(self) -> tuple[float, float]:
        """The longest primal and dual steps, up to 1, that keep slacks and prices positive."""
        pairs = (self._slack_move, self.slack), (self._price_move, self.price)
        primal, dual = (1 / (-move / value).max(initial=1) for move, value in pairs)
        return primal, dual

    def after(self, primal: float, dual: float) -> tuple[np.ndarray, np.ndarray]:
        """The slacks and prices after steps of these lengths."""
        return self.slack + primal * self._slack_move, self.price + dual * self._price_move


class Optimum(NamedTuple):
    rows: np.ndarray  # [step, row, house]
    multipliers: np.ndarray  # likewise: positive at an upper limit and negative at a lower
    is_solved: bool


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
    shape, low, high = houses.low.shape, houses.low.ravel(), houses.high.ravel()
    first = houses.under(houses.usual_burn.clip(0.25, 0.75)).ravel()
    inside = first.clip(low + (high - low) / 4, high - (high - low) / 4)
    above, below, product = inside - low, high - inside, 0.1 / (shape[2] if supply else 1)
    moves = np.zeros((3, low.size))
    point = InteriorPoint(above, below, product / above, product / below, first - inside, *moves)
    curvature, weight, cost = np.zeros((3, *shape))
    curvature[:, :-1], curved = discomfort, bool(np.any(discomfort))
    gain, move = np.empty((shape[0], 3, shape[2])), point.move.reshape(shape)
    pairs = 2 * low.size + (supply.room.size if supply else 0)

    def descend() -> None:
        slope = backward(houses.step, houses.rows, gain, cost)
        forward(houses.step, houses.rows, gain, -gain[:, 2] * slope, move)

    def propose(target: float) -> tuple[float, float]:
        set_step_cost(point, target, weight.ravel(), cost.ravel())
        cost[:, -1] += price
        if curved:
            cost[:] += curvature * (low + above).reshape(shape)
        descend()
        if supply:
            cost[:, -1] += supply.charge(above.reshape(shape)[:, -1] + move[:, -1], target)
            descend()
        primal, dual = np.minimum(complete_step(point), supply.reach() if supply else 1)
        return (min(primal, dual),) * 2 if curved else (primal, dual)

    def gap(primal: float, dual: float) -> float:
        shared = np.multiply(*supply.after(primal, dual)).sum() if supply else 0
        return gap_after(point, primal, dual) + shared

    # The shares of the first point's errors in the equations that no step has yet removed.
    unmet, first_gap = np.ones(2), gap(0.0, 0.0)
    for _ in range(_MOST_ITERATIONS):
        now = gap(0.0, 0.0)
        is_solved = max(now, unmet.max() * first_gap) < tolerance
        if is_solved or now > _DIVERGED * first_gap:
            break
        set_weights(point, curvature.ravel(), weight.ravel())
        factorise(houses.step, houses.rows, weight, gain)
        if supply:
            supply.prepare(houses.step, gain)
        left = gap(*propose(0.0)) / now
        reach = _TO_THE_EDGE * np.array(propose(max(left * left * left, 1e-6) * now / pairs))
        if not np.isfinite(gap(*reach)):
            break
        take_step(point, *reach)
        if supply:
            supply.slack, supply.price = supply.after(*reach)
        unmet *= 1 - reach
    multipliers = point.dual_upper - point.dual_lower
    return Optimum((low + above).reshape(shape), multipliers.reshape(shape), is_solved)
