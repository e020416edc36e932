"""The limits that couple houses in the interior-point method, and the prices that keep them."""

from typing import NamedTuple

import numpy as np

from gasdr.base.cholesky import substitute
from gasdr.base.compiled import kernel
from gasdr.base.lanes import in_lanes, padded, sum_across


class SharedSupply(NamedTuple):
    """In each period the flow is at most `room` plus an excess, which is the same for all periods.

    The excess costs `worth` a unit, which is therefore what the periods' prices add up to.
    """

    rate: np.ndarray  # [house]: the flow of a whole burn
    # A period's flow is a weighted sum of steps' flows. These are its terms, in the order of steps.
    step: np.ndarray
    period: np.ndarray
    share: np.ndarray
    worth: float
    room: np.ndarray  # [period], as are the rest
    price: np.ndarray
    slack: np.ndarray
    price_move: np.ndarray
    slack_move: np.ndarray

    @classmethod
    def of(
        cls, rate: np.ndarray, shares: np.ndarray, room: np.ndarray, worth: float
    ) -> "SharedSupply":
        """`shares` is [step, period]: each step's weight in each period's flow."""
        step, period = map(np.ascontiguousarray, shares.nonzero())
        price, slack = np.full(room.size, worth / max(room.size, 1)), np.full(room.size, 0.3)
        terms, moves = (step, period, shares[step, period]), np.zeros((2, room.size))
        return cls(padded(rate, 0.0), *terms, float(worth), room, price, slack, *moves)

    @classmethod
    def unlimited(cls) -> "SharedSupply":
        return cls.of(np.empty(0), np.empty((0, 0)), np.empty(0), 0)


@kernel
def charge(
    supply: SharedSupply,
    factor: np.ndarray,
    target: float,
    rows: np.ndarray,
    move: np.ndarray,
    cost: np.ndarray,
) -> tuple[float, float]:
    """Add to the burns' `cost` the prices that make houses fit, if for free they would `move`.

    `factor` is Cholesky's, of `price_response`, and the last three are [step, row, house]. Return
    the longest primal and dual steps, up to 1, that keep slacks and prices positive.
    """
    rate, rows, move, cost = in_lanes((supply.rate, rows, move, cost))
    price, slack, periods = supply.price, supply.slack, len(supply.room)
    aim, excess, ones = np.zeros(periods), np.zeros(periods), np.zeros(periods)
    for p in range(periods):
        if target:
            aim[p] = (target - supply.price_move[p] * supply.slack_move[p]) / price[p]
        excess[p], ones[p] = slack[p] + aim[p] - supply.room[p], 1.0
    for term in range(len(supply.step)):
        t, flow = supply.step[term], 0.0
        for h in range(len(rate)):
            flow = flow + rate[h] * (rows[t, -1, h] + move[t, -1, h])
        excess[supply.period[term]] += supply.share[term] * sum_across(flow)

    new_price, per_excess = substitute(factor, excess), substitute(factor, ones)
    too_dear, all_per_excess = -supply.worth, 0.0
    for p in range(periods):
        too_dear, all_per_excess = too_dear + new_price[p], all_per_excess + per_excess[p]
    primal = dual = 1.0
    for p in range(periods):
        new_price[p] -= per_excess[p] * too_dear / all_per_excess
        supply.price_move[p] = new_price[p] - price[p]
        supply.slack_move[p] = aim[p] - slack[p] * new_price[p] / price[p]
        primal = max(primal, -supply.slack_move[p] / slack[p])
        dual = max(dual, -supply.price_move[p] / price[p])
    for term in range(len(supply.step)):
        on_flow = supply.share[term] * new_price[supply.period[term]]
        for h in range(len(rate)):
            cost[supply.step[term], -1, h] += on_flow * rate[h]
    return 1 / primal, 1 / dual


@kernel
def supply_gap_after(supply: SharedSupply, primal: float, dual: float) -> float:
    """Its part of the duality gap, after primal and dual steps of these lengths."""
    gap = 0.0
    for p in range(len(supply.room)):
        slack = supply.slack[p] + primal * supply.slack_move[p]
        gap += slack * (supply.price[p] + dual * supply.price_move[p])
    return gap


@kernel
def take_supply_step(supply: SharedSupply, primal: float, dual: float) -> None:
    for p in range(len(supply.room)):
        supply.slack[p] += primal * supply.slack_move[p]
        supply.price[p] += dual * supply.price_move[p]
