"""Least cost of keeping one house within a band: a dynamic programme with no grid.

The house's deviation is `free + y`: `free` is its course with the furnace off, and `y`, the
furnace's share, starts at 0 and follows `y' = decay·y + heat·on` at each state step. A control
step is therefore one of two increasing affine maps of `y`.

Invariant: the least cost from control step `t` to the end, as a function of `y`, is a step
function, infinite where the band cannot be held. It is 0 at the end. Pulling a step function back
through an increasing affine map moves its edges, the band cuts it to an interval, and the lower of
two step functions is a step function. Edges are carried as numbers, so the result is exact.

With `slack` above 0, neighbouring finite pieces within `slack` of each other merge into the lower.
Costs then become lower bounds, while the states that can hold the band stay exactly the same.
"""

from typing import NamedTuple

import numpy as np

from gasdr.base.compiled import inline_kernel, kernel

# Rounding moves an edge by about 1e-14 K; a state this close to one may count on either side.
EDGE_K = 1e-12


class OneNodeModel(NamedTuple):
    """A one-node house over one window, in deviations from its aim."""

    free: np.ndarray  # [control step, state step in it]: the free response, with the furnace off
    margin: np.ndarray  # likewise: how much colder than planned the house is taken to be
    kept: np.ndarray  # [state step in it]: share of y that is left after it
    gained: np.ndarray  # [state step in it]: what the furnace has added to y after it
    reach: np.ndarray  # [control step]: y at its start with the furnace always on


@kernel
def one_node_model(decay: float, heat: float, free: np.ndarray, margin: np.ndarray) -> OneNodeModel:
    steps, substeps = free.shape
    reach, kept, gained = np.empty(steps), np.empty(substeps), np.empty(substeps)
    share, gain, y = 1.0, 0.0, 0.0
    for j in range(substeps):
        share, gain = max(decay * share, 1e-200), decay * gain + heat
        kept[j], gained[j] = share, gain
    for t in range(steps):
        reach[t] = y
        y = share * y + gain
    return OneNodeModel(free, margin, kept, gained, reach)


@inline_kernel
def step_deviation(model: OneNodeModel, t: int, y: float, on: float) -> float:
    """The largest deviation during control step `t`, with `on` at 0 or 1."""
    largest = 0.0
    for j in range(model.kept.size):
        above = model.free[t, j] + model.kept[j] * y + on * model.gained[j]
        largest = max(largest, above, model.margin[t, j] - above)
    return largest


@kernel
def largest_deviation(model: OneNodeModel, on: np.ndarray) -> float:
    y, largest = 0.0, 0.0
    for t in range(on.size):
        largest = max(largest, step_deviation(model, t, y, 1.0 if on[t] else 0.0))
        y = model.kept[-1] * y + on[t] * model.gained[-1]
    return largest


@kernel
def fill_cost_to_go(
    model: OneNodeModel,
    cost: np.ndarray,
    band: float,
    slack: float,
    pieces: np.ndarray,
    first: np.ndarray,
) -> bool:
    """Fill `pieces` with every step's function; False if they do not fit.

    Step `t` has rows `first[t + 1]` up to `first[t]` of (left edge, value), the last one infinite.
    """
    steps = cost.size
    pieces[0, 0], pieces[0, 1] = -1.0, 0.0
    pieces[1, 0], pieces[1, 1] = model.reach[-1] + model.gained[-1] + 1.0, np.inf
    for t in range(steps + 1):
        first[t] = 2
    first[steps + 1] = 0
    stretch, burn = 1 / model.kept[-1], model.gained[-1]
    for t in range(steps - 1, -1, -1):
        begin, end = first[t + 2], first[t + 1]
        if end + 2 * (end - begin) + 4 > len(pieces):
            return False
        low_off = low_on = -EDGE_K
        high_off = high_on = model.reach[t] + EDGE_K
        for j in range(model.kept.size):
            scale = 1 / model.kept[j]
            below, above = model.margin[t, j] - band - model.free[t, j], band - model.free[t, j]
            low_off, high_off = max(low_off, below * scale), min(high_off, above * scale)
            low_on = max(low_on, (below - model.gained[j]) * scale)
            high_on = min(high_on, (above - model.gained[j]) * scale)

        # Sweep upwards through the edges of both pulled-back functions at once.
        i = k = begin
        off_value = on_value = np.inf
        off_edge = max(low_off, pieces[i, 0] * stretch)
        on_edge = max(low_on, (pieces[k, 0] - burn) * stretch)
        if off_edge >= high_off:
            off_edge = np.inf
        if on_edge >= high_on or cost[t] == np.inf:
            on_edge = np.inf
        size, lowest, highest = end, np.inf, np.inf
        while off_edge < np.inf or on_edge < np.inf:
            edge = min(off_edge, on_edge)
            while off_edge == edge:
                if edge >= high_off or i == end - 1:
                    off_value = off_edge = np.inf
                else:
                    off_value = pieces[i, 1]
                    i += 1
                    off_edge = min(high_off, max(edge, pieces[i, 0] * stretch))
            while on_edge == edge:
                if edge >= high_on or k == end - 1:
                    on_value = on_edge = np.inf
                else:
                    on_value = pieces[k, 1] + cost[t]
                    k += 1
                    on_edge = min(high_on, max(edge, (pieces[k, 0] - burn) * stretch))
            value = min(off_value, on_value)
            if value == lowest:
                continue
            if max(highest, value) - min(lowest, value) <= slack:
                lowest, highest = min(lowest, value), max(highest, value)
                pieces[size - 1, 1] = lowest
            else:
                lowest = highest = value
                pieces[size, 0], pieces[size, 1] = edge, value
                size += 1
        if size == end:  # no state can hold the band from here
            first[0] = first[1] = size
            return True
        first[t] = size
    return True


@kernel
def cost_to_go(pieces: np.ndarray, first: np.ndarray, t: int, y: float) -> float:
    """The least cost from control step `t` on, at `y`, read from the filled `pieces`."""
    low, high = first[t + 1], first[t] - 1
    if high < low or y + EDGE_K < pieces[low, 0]:
        return np.inf
    while low < high:
        middle = (low + high + 1) >> 1
        if pieces[middle, 0] <= y - EDGE_K:
            low = middle
        else:
            high = middle - 1
    value = pieces[low, 1]
    while low + 1 < first[t] and pieces[low + 1, 0] <= y + EDGE_K:
        low += 1
        value = min(value, pieces[low, 1])
    return value


@kernel
def follow_cost_to_go(
    model: OneNodeModel,
    cost: np.ndarray,
    band: float,
    pieces: np.ndarray,
    first: np.ndarray,
    on: np.ndarray,
) -> tuple[float, float]:
    """Write the cheapest schedule, off wherever off costs no more. Returns deviation and cost."""
    y, largest, total = 0.0, 0.0, 0.0
    for t in range(cost.size):
        coasted = model.kept[-1] * y
        off_deviation = step_deviation(model, t, y, 0.0)
        on_deviation = step_deviation(model, t, y, 1.0)
        off_cost = on_cost = np.inf
        if off_deviation <= band + 2 * EDGE_K:
            off_cost = cost_to_go(pieces, first, t + 1, coasted)
        if on_deviation <= band + 2 * EDGE_K:
            on_cost = cost[t] + cost_to_go(pieces, first, t + 1, coasted + model.gained[-1])
        on[t] = on_cost < off_cost
        if on[t]:
            y, largest, total = (
                coasted + model.gained[-1],
                max(largest, on_deviation),
                total + cost[t],
            )
        else:
            y, largest = coasted, max(largest, off_deviation)
    return largest, total
