"""The augmented Lagrangian of the cap, and houses' best responses to it, one after another."""

from typing import NamedTuple

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.solvers.decomposition.instance import Instance, centre, excess_of
from gasdr.solvers.decomposition.pricing import Goal, best_response
from gasdr.solvers.exact.band_search import RESOLUTION_K

# In choosing among a two-node house's plans, keeping the limit comes before any penalty.
_COST_OF_A_KELVIN = 1e6


class Penalty(NamedTuple):
    """What the load costs at each limit and control step."""

    prices: np.ndarray  # the multipliers, [limit, control step]
    stiffness: float  # of the quadratic term: the rise in price for a unit of excess
    fine: float  # for passing the cap at all; if infinite, the cap is hard and prices are flat


class SearchTolerances(NamedTuple):
    """How precisely a house plans. Shares are of its deviation plus the fleet's mean."""

    band_search: float  # share by which its search over bands may miss
    merging: float  # share that its programme may lose
    reach: float  # share by which its deviation may change
    passes: int  # for a two-node house; with 0 it trusts one plan on the model


@kernel
def penalty_change(
    price: float, stiffness: float, fine: float, excess: float, added: float
) -> float:
    """What it costs to add load where a limit is passed by `excess`."""
    before = max(price + stiffness * excess, 0.0)
    after = max(price + stiffness * (excess + added), 0.0)
    change = (after * after - before * before) * (0.5 / stiffness)
    return change + fine * (np.int64(excess + added > 0) - np.int64(excess > 0))


@kernel
def _plan(
    instance: Instance,
    goal: Goal,
    h: int,
    cost: np.ndarray,
    tolerances: SearchTolerances,
    size: float,
    on: np.ndarray,
) -> float:
    """Improve one house's schedule, and return its real deviation.

    A two-node house plans on a model that is exact for its last try, and keeps its really best.
    """
    free, trial = instance.free[h].copy(), on.copy()
    best, deviation, limit, planned = np.inf, np.inf, goal.limit, np.inf
    passes = max(tolerances.passes, 1) if instance.two_node[h] else 1
    for number in range(passes + 1):
        reached = centre(instance, h, trial, free)
        beyond = reached - goal.limit if reached > goal.limit + 2 * RESOLUTION_K else 0.0
        value = goal.weight * reached + _COST_OF_A_KELVIN * beyond
        for t in range(on.size):
            value += cost[t] if trial[t] else 0.0
        if value <= best or not (tolerances.passes and instance.two_node[h]):
            best, deviation = value, reached
            for t in range(on.size):
                on[t] = trial[t]
        error = abs(reached - planned)
        if number == passes or error <= (0.0 if beyond else tolerances.band_search * size / 8):
            break
        limit -= beyond if number else 0.0
        floor, near = 0.0 if instance.two_node[h] else instance.floor[h], tolerances.reach * size
        bands = max(floor, min(reached, limit) - near), min(limit, reached + near)
        precision = tolerances.band_search * size, tolerances.merging * size
        planned = best_response(instance, h, free, goal.weight, bands, precision, cost, trial)[0]
    return deviation


@kernel
def replan(
    instance: Instance,
    goal: Goal,
    penalty: Penalty,
    order: np.ndarray,
    tolerances: SearchTolerances,
    on: np.ndarray,
    deviation: np.ndarray,
) -> None:
    """One house after another takes its best schedule at the penalties that the others leave it."""
    excess, cost, typical = excess_of(instance, on), np.empty(on.shape[1]), 0.0
    prices, stiffness, fine = penalty
    for each in deviation:
        typical += each / deviation.size
    for h in order:
        cost[:] = 0.0
        for limit in range(len(excess)):
            load = instance.load[h, limit]
            for t in range(cost.size):
                others = excess[limit, t] = excess[limit, t] - load * on[h, t]
                if fine < np.inf:
                    cost[t] += penalty_change(prices[limit, t], stiffness, fine, others, load)
                else:
                    cost[t] += np.inf if load > max(-others, 0.0) else load * prices[limit, t]
        deviation[h] = _plan(instance, goal, h, cost, tolerances, deviation[h] + typical, on[h])
        for limit in range(len(excess)):
            for t in range(cost.size):
                excess[limit, t] += instance.load[h, limit] * on[h, t]
