"""A lower bound on one house's least `deviation + cost·on`, by a programme on a grid.

At real-valued prices the exact programme's functions have thousands of pieces. On a grid whose
cells shrink as heat decays, a step with the furnace off keeps a house in its cell, and a burn moves
it by a whole number of cells. That is a shift and a minimum, which the processor does many at once.

Invariant: the furnace's share `y` is `cell·k` plus an error between `below` and `above`, whatever
the schedule. A cell is allowed if any such `y` holds the band, and costs are rounded down to whole
numbers. So every schedule within the band is a path on the grid that costs no more.
"""

import math

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.solvers.exact.programme import OneNodeModel, largest_deviation

_BARRED = 1 << 29
_ROUNDING_K = 1e-9
# A house that is indifferent among bands gets no more solves than this over the precision.
_SOLVES = 0.3
# A path's roundings mostly cancel, where a bound must add them up, so it needs fewer cells.
_COARSER = 2.0
# Columns of a layout, which has a row a step: the first and last cell that can be reached, then
# those in which the furnace may be off, and on; how often cells are paired; a burn in cells.
_FIRST, _LAST, _OFF, _ON, _HALVINGS, _BURN = 0, 1, 2, 4, 6, 7


@kernel
def _lay_out(
    model: OneNodeModel, cost: np.ndarray, band: float, widest: float, layout: np.ndarray
) -> int:
    """Lay out a grid of cells up to `widest` K. Returns the most at any step: 0 if none is left."""
    cell, below, above, first, last, most = widest, -_ROUNDING_K, _ROUNDING_K, 0, 0, 1
    kept, burn = model.kept[-1], model.gained[-1]
    layout[0, _FIRST] = layout[0, _LAST] = 0
    for t in range(cost.size):
        after, halvings = kept * cell, 0
        while after < widest / 2:
            after, halvings = 2 * after, min(halvings + 1, 60)
        cells = int(burn / after + 0.5)
        layout[t, _HALVINGS], layout[t, _BURN] = halvings, cells
        next_first, next_last = 1 << 60, -1
        for lit, column in ((0, _OFF), (1, _ON)):
            low, high = -np.inf, np.inf
            for j in range(model.kept.size):
                rest, scale = model.free[t, j] + lit * model.gained[j], 1 / model.kept[j]
                low = max(low, (model.margin[t, j] - band - rest) * scale)
                high = min(high, (band - rest) * scale)
            low, high = max((low - above) / cell, first), min((high - below) / cell, last)
            lowest, highest = math.ceil(min(low, last + 1)), math.floor(max(high, first - 1))
            if lowest > highest or (lit and cost[t] == np.inf):
                lowest, highest = first, first - 1
            else:
                next_first = min(next_first, (lowest >> halvings) + lit * cells)
                next_last = max(next_last, (highest >> halvings) + lit * cells)
            layout[t, column], layout[t, column + 1] = lowest, highest
        if next_last < 0:
            return 0
        error = burn - after * cells
        below = kept * below + min(error, 0.0) - _ROUNDING_K
        above = kept * above + max(error, 0.0) + (after - kept * cell) + _ROUNDING_K
        cell, first, last = after, next_first, next_last
        layout[t + 1, _FIRST], layout[t + 1, _LAST], most = first, last, max(most, last - first + 1)
    return most


@kernel
def _lower(here: np.ndarray, there: np.ndarray, price: np.int32, odd: int, halvings: int) -> None:
    """Lower each cost `here[k]` to `price` plus that of the next cell, `(k + odd) >> halvings`."""
    if halvings == 0:
        for k in range(here.size):
            here[k] = min(here[k], np.int32(there[k] + price))
        return
    stride = 1
    if halvings == 1:  # by pairs, which the processor can do many at once, and then the two ends
        pairs, nexts, stride = here[odd:], there[odd:], max(here.size - 1, 1)
        for k in range(pairs.size >> 1):
            cost, left, right = np.int32(nexts[k] + price), np.uint64(2 * k), np.uint64(2 * k + 1)
            pairs[left], pairs[right] = min(pairs[left], cost), min(pairs[right], cost)
    for k in range(0, here.size, stride):
        here[k] = min(here[k], np.int32(there[np.uint64(k + odd >> halvings)] + price))


@kernel
def least_cost(
    model: OneNodeModel, cost: np.ndarray, band: float, widest: float, on: np.ndarray
) -> float:
    """A lower bound on the cost of any schedule within the band. No cost may be negative.

    Unless `on` is empty, it gets the grid's cheapest path, which may stray a little from the band.
    """
    layout, unit = np.empty((cost.size + 1, 8), np.int64), 1e-300
    most = _lay_out(model, cost, band + _ROUNDING_K, widest, layout)
    if not most:
        return np.inf
    for price in cost:
        unit += 2 * price / _BARRED if price < np.inf else 0.0
    rows = max(on.size + 1, 2)  # every step's costs are kept only if a path is wanted
    to_go = np.empty((rows, most), np.int32)
    to_go[cost.size % rows] = 0
    for t in range(cost.size - 1, -1, -1):
        now, later = to_go[t % rows], to_go[(t + 1) % rows]
        first, halvings = layout[t, _FIRST], layout[t, _HALVINGS]
        now[: layout[t, _LAST] - first + 1] = _BARRED
        for lit, column in ((0, _OFF), (1, _ON)):
            lowest, highest = layout[t, column], layout[t, column + 1]
            if lowest > highest:
                continue
            price = np.int32(cost[t] / unit if lit else 0.0)
            here = now[lowest - first : highest - first + 1]
            there = later[(lowest >> halvings) + lit * layout[t, _BURN] - layout[t + 1, _FIRST] :]
            _lower(here, there, price, lowest - (lowest >> halvings << halvings), halvings)
    if to_go[0, 0] >= _BARRED:
        return np.inf
    cell = 0
    for t in range(on.size):
        coasted = cell >> layout[t, _HALVINGS]
        on[t] = not (
            layout[t, _OFF] <= cell <= layout[t, _OFF + 1]
            and to_go[t + 1, coasted - layout[t + 1, _FIRST]] == to_go[t, cell - layout[t, _FIRST]]
        )
        cell = coasted + on[t] * layout[t, _BURN]
    return to_go[0, 0] * unit


@kernel
def priced_value(model: OneNodeModel, cost: np.ndarray, limit: float, on: np.ndarray) -> float:
    """`deviation + cost·on`, or infinity if the deviation is over `limit`."""
    value = largest_deviation(model, on)
    if value > limit:
        return np.inf
    for t in range(on.size):
        value += cost[t] if on[t] else 0.0
    return value


@kernel
def grid_bound(
    model: OneNodeModel,
    cost: np.ndarray,
    bands: tuple[float, float],
    known: float,
    precision: float,
    typical: float,
    on: np.ndarray,
) -> float:
    """Bound `deviation + cost·on` over schedules with a deviation within `bands`, up to `known`.

    It falls short by about a share `precision` of the deviation plus `typical`. Least cost never
    rises as the band widens, so a range of bands costs at least its narrow end plus the least cost
    at its wide end. The range with the lowest such bound is split until it is near the best seen.

    Unless `on` is empty, it gets the best schedule met on the way, if that beats `known`.
    """
    solves = int(_SOLVES / precision) + 16
    low, high, least = np.empty(solves), np.empty(solves), np.zeros(solves)
    low[0], high[0], count, worst, best = bands[0], min(bands[1], known), 1, 0, known
    # A burn's rounding is remembered for as long as its heat, and costs more where heat is dear.
    fineness = precision / (1 + min(cost.size, 1 / max(1 - model.kept[-1], 1e-9)) / 8)
    dearest = 0.0
    for price in cost:
        dearest = max(dearest, price / model.gained[-1] if price < np.inf else 0.0)
    fineness /= min(max(dearest, 0.5), 4.0)
    fineness *= _COARSER if on.size else 1.0
    path, to_beat = np.empty(on.size, np.bool_), known
    for number in range(solves):
        enough = best - precision * (low[worst] + typical) / 2
        if low[worst] + least[worst] >= enough:
            break
        band = high[0]
        if number:
            # Cut off the part that is already good enough, unless that is only a sliver.
            width, settled = high[worst] - low[worst], enough - least[worst] + _ROUNDING_K
            band = low[worst] + width / 2
            band = settled if band < settled < high[worst] - width / 8 else band
            low[count], high[count], least[count] = band, high[worst], least[worst]
            high[worst], count = band, count + 1
        widest = fineness * max(band + typical, model.gained[-1] / 4)
        cheapest = least_cost(model, cost, band, widest, path)
        if on.size and cheapest < to_beat:
            value = priced_value(model, cost, bands[1], path)
            if value < to_beat:
                to_beat = value
                for t in range(on.size):
                    on[t] = path[t]
        least[worst] = max(least[worst], cheapest)
        best = min(best, band + least[worst])
        for each in range(count):
            worst = each if low[each] + least[each] < low[worst] + least[worst] else worst
    return min(low[worst] + least[worst], known)
