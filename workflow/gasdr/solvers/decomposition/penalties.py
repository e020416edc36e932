"""The augmented Lagrangian of the cap, and houses' best responses to it, one after another."""

from typing import NamedTuple

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.solvers.decomposition.beam_search import beam_search
from gasdr.solvers.decomposition.instance import Instance, centre, follow
from gasdr.solvers.decomposition.pricing import Goal, bar_too_large, best_response
from gasdr.solvers.exact.band_search import RESOLUTION_K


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
    thorough: bool = False  # whether a two-node house plans on its model, after its beam search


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
def _value(goal: Goal, cost: np.ndarray, on: np.ndarray, deviation: float) -> float:
    """`weight·deviation + cost·on`, or infinity beyond the limit."""
    value = goal.weight * deviation if deviation <= goal.limit + 2 * RESOLUTION_K else np.inf
    for t in range(on.size):
        value += cost[t] if on[t] else 0.0
    return value


@kernel
def _deviations_ahead(course: np.ndarray, margin: np.ndarray, ahead: np.ndarray) -> float:
    """Write a course's largest deviation after each control step, and return the largest of all."""
    substeps, largest = margin.shape[1], 0.0
    for t in range(ahead.size - 1, -1, -1):
        ahead[t] = largest
        for j in range(substeps):
            above = course[t * substeps + j]
            largest = max(largest, max(above, margin[t, j] - above))
    return largest


@kernel
def _plan_on_house(
    instance: Instance,
    goal: Goal,
    h: int,
    cost: np.ndarray,
    widest: float,
    present: np.ndarray,
) -> tuple[np.ndarray, float]:
    """A schedule by beam search, guided by the `present` one, and its deviation."""
    course, ahead = np.empty(instance.pulse.shape[1]), np.zeros(cost.size)
    if goal.weight:
        # To stray further than this cannot beat burning nothing, or the present schedule.
        margin = instance.margin[h % len(instance.margin)]
        unheated = _deviations_ahead(instance.unheated[h], margin, ahead)
        value = _value(goal, cost, present, follow(instance, h, present, course))
        widest = min(widest, unheated, value / goal.weight)
        _deviations_ahead(course, margin, ahead)
    on = np.zeros(cost.size, np.bool_)  # if the search finds nothing, this fits under any cap
    beam_search(instance, h, cost, goal.weight, ahead, widest, on)
    return on, follow(instance, h, on, course)


@kernel
def _plan_on_model(
    instance: Instance,
    goal: Goal,
    h: int,
    cost: np.ndarray,
    tolerances: SearchTolerances,
    size: float,
    on: np.ndarray,
) -> float:
    """Improve `on` by dynamic programming on a model that is exact for it. Returns as `_plan`."""
    free = np.empty(instance.free.shape[1:])
    reached, near = centre(instance, h, on, free), tolerances.reach * size
    floor = 0.0 if instance.two_node[h] else instance.floor[h]
    bands = max(floor, min(reached, goal.limit) - near), min(goal.limit, reached + near)
    precision = tolerances.band_search * size, tolerances.merging * size
    best_response(instance, h, free, goal.weight, bands, precision, cost, on)
    return follow(instance, h, on, free.reshape(-1))


@kernel
def _plan(
    instance: Instance,
    goal: Goal,
    h: int,
    cost: np.ndarray,
    tolerances: SearchTolerances,
    size: float,
    deviation: float,
    on: np.ndarray,
) -> float:
    """Improve one house's schedule, and return its real deviation."""
    if not instance.two_node[h]:
        return _plan_on_model(instance, goal, h, cost, tolerances, size, on)
    bar_too_large(instance, h, cost)
    for attempt in range(2 if tolerances.thorough else 1):
        if attempt == 0:
            widest = min(goal.limit, deviation + tolerances.reach * size)
            trial, reached = _plan_on_house(instance, goal, h, cost, widest, on)
        else:
            trial = on.copy()
            reached = _plan_on_model(instance, goal, h, cost, tolerances, size, trial)
        if _value(goal, cost, trial, reached) < _value(goal, cost, on, deviation):
            deviation = reached
            for t in range(on.size):
                on[t] = trial[t]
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
    excess: np.ndarray,
) -> None:
    """One house after another takes its best schedule at the penalties that the others leave it.

    It keeps `deviation` and `excess` true to `on`.
    """
    cost, typical = np.empty(on.shape[1]), 0.0
    prices, stiffness, fine = penalty
    for each in deviation:
        typical += each / deviation.size
    for h in order:
        for t in range(cost.size):
            cost[t] = 0.0
        for limit in range(len(excess)):
            load = instance.load[h, limit]
            for t in range(cost.size):
                others = excess[limit, t] = excess[limit, t] - load * on[h, t]
                if fine < np.inf:
                    cost[t] += penalty_change(prices[limit, t], stiffness, fine, others, load)
                else:
                    cost[t] += np.inf if load > max(-others, 0.0) else load * prices[limit, t]
        size = deviation[h] + typical
        deviation[h] = _plan(instance, goal, h, cost, tolerances, size, deviation[h], on[h])
        for limit in range(len(excess)):
            for t in range(cost.size):
                excess[limit, t] += instance.load[h, limit] * on[h, t]
