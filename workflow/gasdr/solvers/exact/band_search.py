"""The best trade of one house's largest deviation against the cost of its gas."""

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.solvers.exact.programme import (
    OneNodeModel,
    cost_to_go,
    fill_cost_to_go,
    follow_cost_to_go,
)

# Bands closer than this count as one.
RESOLUTION_K = 1e-10
_MANY_PIECES = 1_000_000


@kernel
def narrowest_conceivable(model: OneNodeModel) -> float:
    """A bound on the deviation: no schedule is warmer than always on, or cooler than always off."""
    floor = 0.0
    for t in range(model.reach.size):
        for j in range(model.kept.size):
            warmest = model.free[t, j] + model.kept[j] * model.reach[t] + model.gained[j]
            floor = max(floor, model.free[t, j], model.margin[t, j] - warmest)
    return floor


@kernel
def search_bands(
    model: OneNodeModel,
    cost: np.ndarray,
    weight: float,
    floor: float,
    limit: float,
    tolerance: float,
    slack: float,
    best: float,
    on: np.ndarray,
) -> tuple[float, float]:
    """Minimise `weight·deviation + cost·on` over schedules with a deviation up to `limit`.

    `floor` is a proven lower bound on the deviation. A schedule that beats `best` is written to
    `on`. Returns the best value and a proven lower bound on it.

    Invariant: every schedule has its deviation in an open range (low, high] whose `least` is a
    lower bound on its cost, or a value of at least `bound`. Least cost never rises as the band
    widens, so a solve at one band gives `least` for all narrower ones, and rules out the range
    between that band and the deviation its schedule really has.
    """
    pieces = np.empty((16 * cost.size + 64, 2))
    first = np.empty(cost.size + 2, np.int64)
    trial = np.empty(on.size, np.bool_)
    rebate = 0.0
    for price in cost:
        rebate += min(price, 0.0)
    bound = best
    ranges = [(floor - RESOLUTION_K, limit, rebate, False)]
    while ranges:
        low, high, least, halve = ranges.pop()
        if weight * high + least >= bound - tolerance:
            high = (bound - tolerance - least) / weight if weight > 0 else -np.inf
        if high <= low + RESOLUTION_K / 2:
            continue
        band = (low + high) / 2 if halve else high
        while not fill_cost_to_go(model, cost, band, slack, pieces, first):
            if slack > 0 and len(pieces) > _MANY_PIECES:
                slack *= 2  # a looser bound, but still a bound
            else:
                pieces = np.empty((4 * len(pieces), 2))
        if halve:
            ranges.append((band, high, least, False))
        least = cost_to_go(pieces, first, 0, 0.0)
        if least == np.inf:
            continue
        deviation, spent = follow_cost_to_go(model, cost, band, pieces, first, trial)
        deviation_here = min(deviation, band)
        improved = weight * deviation_here + least < bound
        bound = min(bound, weight * deviation_here + least)
        if weight * deviation + spent < best and deviation <= limit + RESOLUTION_K:
            best = weight * deviation + spent
            for t in range(on.size):  # a slice takes seconds to compile
                on[t] = trial[t]
        ranges.append((low, deviation_here - RESOLUTION_K, least, improved))
    return best, bound - tolerance - weight * RESOLUTION_K
