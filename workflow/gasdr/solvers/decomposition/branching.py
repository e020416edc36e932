"""A handful of houses, by branch and bound in HiGHS, on the real houses.

Prices let each house mix its schedules, which is far from true when houses are few. This model
starts from what they did prove, as one inequality a house and price.
"""

import math
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from gasdr.solvers.decomposition.instance import Instance, deviations_of
from gasdr.solvers.decomposition.pricing import Goal, columns_on_grid
from gasdr.solvers.problems import OPTIMAL_WITHIN, relative_gap

MOST_HOUSES = 10
# Beyond so many on/off decisions, HiGHS's first node alone takes too long.
MOST_DECISIONS = 600
# The search may go on for this many times its first nodes, if its gap keeps closing.
_MOST_GROWTH = 500
# In longer windows a node costs far more and gains less, so that count falls with their cube.
_SHORT_STEPS = 20
_PRICE_FACTORS = (0.5, 1.0, 2.0)
_TOLERANCE = 1e-8
# It starts from a good schedule, so all its time goes to the bound.
_OPTIONS: dict[str, Any] = {
    "presolve": "off",
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 1,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_feasibility_tolerance": _TOLERANCE,
    "mip_abs_gap": OPTIMAL_WITHIN / 10,
}


def _extreme_instants(instance: Instance, h: int) -> np.ndarray:
    """The state steps at which house `h` can be at its coldest or warmest.

    The others lie within a control step, where the course moves one way whatever the schedule.
    """
    steps, substeps = instance.free.shape[1:]
    pulse = instance.pulse[h]
    rises = np.array([np.append(np.zeros(t * substeps), pulse)[: pulse.size] for t in range(steps)])
    rises = np.diff(rises, prepend=0)
    own = np.arange(pulse.size) // substeps == np.arange(steps)[:, None]
    least, most = (each(rises * ~own, 0).sum(axis=0) for each in (np.minimum, np.maximum))
    needed = np.isin(np.arange(pulse.size), [0, *range(substeps - 1, pulse.size, substeps)])
    for course in (0, instance.margin[h % len(instance.margin)].ravel()):
        for lit in (0, 1):
            rise = np.diff(instance.unheated[h] - course, prepend=0) + lit * (rises * own).sum(
                axis=0
            )
            up, down = rise + least >= 0, rise + most <= 0
            needed[:-1] |= ~(up[:-1] & up[1:] | down[:-1] & down[1:])
    return np.flatnonzero(needed)


def _model(
    instance: Instance, goal: Goal, known: np.ndarray, bound: float, prices: np.ndarray
) -> highspy.Highs:
    """The columns are on/off by house and step, then each house's deviation or else the largest."""
    (count, steps), substeps, model = known.shape, instance.free.shape[2], highspy.Highs()
    model.silent()
    on = np.arange(count * steps).reshape(count, steps)
    floor = instance.floor * ~instance.two_node if goal.weight else np.array([bound])
    deviation = on.size + np.arange(count) % floor.size
    widest = np.full(floor.size, goal.limit + 1e-9)
    lower, upper = np.append(np.zeros(on.size), floor), np.append(np.ones(on.size), widest)
    model.addVars(lower.size, lower, upper)
    model.changeColsIntegrality(on.size, on.ravel(), np.ones(on.size, np.uint8))
    model.changeColsCost(floor.size, deviation[: floor.size], np.full(floor.size, 1 / floor.size))

    def at_least(least: float, columns: np.ndarray, factors: np.ndarray) -> None:
        model.addRow(least, np.inf, columns.size, columns, factors)

    for limit, t in np.ndindex(instance.cap.shape):
        at_least(-float(instance.cap[limit, t]), on[:, t], -instance.load[:, limit])
    for h in range(count):
        margin = instance.margin[h % len(instance.margin)].ravel()
        for k in _extreme_instants(instance, h):
            heat, free = instance.pulse[h, k::-substeps], instance.unheated[h, k]
            columns = np.append(on[h, : heat.size], deviation[h])
            at_least(margin[k] - free, columns, np.append(heat, 1))
            at_least(free, columns, np.append(-heat, 1))
    for factor in _PRICE_FACTORS if goal.weight and prices.any() else ():
        given = instance, goal.limit, factor * prices, 1e-3, known
        least = columns_on_grid(*given, 1, lambda: False, improve=False).bound
        for h in np.flatnonzero(~instance.two_node).tolist():
            cost = factor * (instance.load[h, :, None] * prices).sum(axis=0)
            at_least(least[h], np.append(on[h], deviation[h]), np.append(cost, 1))

    start, reached = highspy.HighsSolution(), deviations_of(instance, known)
    start.col_value = np.append(known, reached if goal.weight else reached.max()).tolist()
    model.setSolution(start)
    return model


def branch(
    instance: Instance,
    goal: Goal,
    on: np.ndarray,
    bound: float,
    prices: np.ndarray,
    gap: float,
    free_nodes: float,
    out_of_time: Callable[[], bool],
) -> tuple[np.ndarray, float]:
    """From a schedule and a bound that holds for the real houses, to better ones.

    After `free_nodes` nodes, it stops unless the gap halves as the nodes grow fourfold. The
    schedule meets the cap only within HiGHS's tolerance.
    """
    model, reached = _model(instance, goal, on, bound, prices), deviations_of(instance, on)
    for name, setting in (_OPTIONS | {"mip_rel_gap": 0.99 * gap}).items():
        model.setOptionValue(name, setting)
    first_gap = relative_gap(reached.mean() if goal.weight else reached.max(), bound)
    short = min(_SHORT_STEPS / on.shape[1], 1)
    most = max(_MOST_GROWTH * short * short * short, 1)

    def stop_if_stalled(event: Any) -> None:
        spent = max(event.data_out.mip_node_count / free_nodes, 1)
        stalled = spent > 1 and event.data_out.mip_gap > first_gap / math.sqrt(spent)
        if stalled or spent > most or out_of_time():
            event.interrupt()

    model.cbMipInterrupt.subscribe(stop_if_stalled)
    model.run()
    ended = highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInterrupt
    if model.getModelStatus() not in ended or not model.getSolution().value_valid:
        return on, bound
    found = np.reshape(model.getSolution().col_value[: on.size], on.shape) > 0.5
    return found, max(bound, model.getInfo().mip_dual_bound - OPTIMAL_WITHIN / 2)
