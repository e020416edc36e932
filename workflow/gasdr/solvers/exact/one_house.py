"""One house's best schedule, by a weight on its deviation or within a band."""

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.solvers.exact.band_search import RESOLUTION_K, narrowest_conceivable, search_bands
from gasdr.solvers.exact.programme import OneNodeModel, largest_deviation, step_deviation

# A surcharge on each step of gas: it settles ties for less gas and is too small to do more.
TIE_BREAK = 1e-9
NO_LIMIT_K = 1e4


@kernel
def _greedy(model: OneNodeModel, cost: np.ndarray, on: np.ndarray) -> None:
    """A good schedule to beat: each step does whatever strays less during it."""
    y = 0.0
    for t in range(on.size):
        helps = step_deviation(model, t, y, 1) < step_deviation(model, t, y, 0)
        on[t] = helps and cost[t] < np.inf
        y = model.kept[-1] * y + on[t] * model.gained[-1]


@kernel
def weighted_optimum(model: OneNodeModel, weight: float, cost: np.ndarray, on: np.ndarray) -> float:
    """Minimise `weight·deviation + cost·on`, and return the deviation."""
    given, cost = cost, np.empty(on.size)
    for t in range(on.size):
        cost[t] = given[t] + TIE_BREAK
    _greedy(model, cost, on)
    # Just above the greedy value, so that the answer comes from the search and obeys its tie rule.
    to_beat = weight * largest_deviation(model, on) + 1e-6
    for t in range(on.size):
        to_beat += cost[t] if on[t] else 0.0
    floor = narrowest_conceivable(model)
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
