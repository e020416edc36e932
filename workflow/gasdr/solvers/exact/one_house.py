"""One house's best schedule, by a weight on its deviation or within a band."""

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.solvers.exact.band_search import RESOLUTION_K, narrowest_conceivable, search_bands
from gasdr.solvers.exact.programme import OneNodeModel, largest_deviation, step_deviation

# A surcharge on each step of gas: it settles ties for less gas and is too small to do more.
TIE_BREAK = 1e-9
NO_LIMIT_K = 1e4


@kernel
def _greedy(model: OneNodeModel, cost: np.ndarray, on: np.ndarray) -> tuple[float, float]:
    """Write the schedule in which each step does whatever strays less during it.

    Returns its deviation, and a lower bound on that of every other schedule. Another schedule
    leaves this one at some step, and strays as far as the choice that was turned down there.
    """
    y, deviation, runner_up = 0.0, 0.0, np.inf
    for t in range(on.size):
        if_off = step_deviation(model, t, y, 0.0)
        if_on = step_deviation(model, t, y, 1.0) if cost[t] < np.inf else np.inf
        on[t] = if_on < if_off
        deviation = max(deviation, min(if_off, if_on))
        runner_up = min(runner_up, max(deviation, if_off, if_on))
        y = model.kept[-1] * y + on[t] * model.gained[-1]
    return deviation, runner_up


@kernel
def weighted_optimum(model: OneNodeModel, weight: float, cost: np.ndarray, on: np.ndarray) -> float:
    """Minimise `weight·deviation + cost·on`, and return the deviation."""
    given, cost = cost, np.empty(on.size)
    for t in range(on.size):
        cost[t] = given[t] + TIE_BREAK
    deviation, runner_up = _greedy(model, cost, on)
    # Bands under half a burn are the slowest to solve, and only the greedy schedule can hold them.
    floor, to_beat = max(narrowest_conceivable(model), runner_up), weight * deviation
    if runner_up <= deviation + RESOLUTION_K:
        to_beat += 1e-6  # it may have equals, so the search must find it again, by its tie rule
    for t in range(on.size):
        to_beat += cost[t] if on[t] else 0.0
    search_bands(model, cost, weight, floor, NO_LIMIT_K, RESOLUTION_K, 0.0, to_beat, on)
    return largest_deviation(model, on)


@kernel
def banded_optimum(model: OneNodeModel, band: float, cost: np.ndarray, on: np.ndarray) -> float:
    """Minimise `cost·on` within `band`, or the narrowest possible, and return the deviation."""
    if search_bands(model, cost, 0.0, 0.0, band + RESOLUTION_K, 0.0, 0.0, np.inf, on)[0] == np.inf:
        band = weighted_optimum(model, 1.0, np.zeros(on.size), on)
        costs_differ = False
        for price in cost:
            costs_differ |= price != cost[0]
        if costs_differ:  # else its tie rule has already found the least cost
            search_bands(model, cost, 0.0, 0.0, band + RESOLUTION_K, 0.0, 0.0, np.inf, on)
    return largest_deviation(model, on)
