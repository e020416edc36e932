"""The least gas that holds a two-node house in its band, by branch and bound on the house itself.

A planning model can promise that fewer burns would do than really do, and one burn of one is a gap
of 100 %. This search uses no model: the house is linear, so its course is that with the furnace
off, plus one shifted pulse for each burn.
"""

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.solvers.problems import BAND_ROUNDING_K, OwnProblem

_MOST_NODES = 20_000
# Costs within this share of each other are equal.
_ROUNDING = 1e-12


@kernel
def _least_cost(
    unheated: np.ndarray,
    pulse: np.ndarray,
    margin: np.ndarray,
    most_heat: np.ndarray,
    tariff: np.ndarray,
    band: float,
    forced: tuple[int, bool],
    best: float,
) -> float:
    """Depth first, from a schedule that costs `best`. NaN if it gives up.

    The first three are [control step, state step in it]. `most_heat[n]` is the most that n burns
    can have added at the end of a step. `forced` is the number of fixed steps, and whether lit.
    """
    (steps, substeps), cheapest = unheated.shape, np.inf
    course = np.empty((steps + 1, steps, substeps))  # after each number of decided steps
    spent, tried = np.zeros(steps + 1), np.zeros(steps + 1, np.int64)
    for t in range(steps):
        cheapest = min(cheapest, tariff[t])
        for j in range(substeps):
            course[0, t, j] = unheated[t, j]
    t = 0
    for _ in range(_MOST_NODES):
        while tried[t] == 2:
            if t == 0:
                return best
            t -= 1
        lit, tried[t] = tried[t], tried[t] + 1
        spent[t + 1] = spent[t] + lit * tariff[t]
        left = best * (1 - _ROUNDING) - spent[t + 1]
        if left <= 0 or (t < forced[0] and lit != forced[1]):
            continue
        burns, possible = int(min(left / cheapest, steps)), True
        for later in range(t, steps):
            for j in range(substeps):
                course[t + 1, later, j] = course[t, later, j] + lit * pulse[later - t, j]
            warmest = course[t + 1, later, -1] + most_heat[min(burns, later - t)]
            possible &= later < forced[0] or margin[later, -1] - warmest <= band
        for j in range(substeps if t >= forced[0] else 0):
            possible &= max(course[t + 1, t, j], margin[t, j] - course[t + 1, t, j]) <= band
        if possible and t + 1 == steps:
            best = float(spent[steps])
        elif possible:
            t += 1
            tried[t] = 0
    return np.nan


def least_gas(problem: OwnProblem, rows: np.ndarray, on: np.ndarray) -> np.ndarray:
    """[row]: these houses' optima, or NaN where `on` strays from the band or the search gave up."""
    assert problem.band is not None
    window, band = problem.window.take(rows), problem.band + BAND_ROUNDING_K
    steps, lit = (each[rows] for each in problem.forced)
    counted = np.arange(window.steps) >= steps[:, None]
    holds = (window.step_deviations(on[rows]) * counted).max(axis=1) <= band
    off = window.trace(np.zeros(counted.shape, bool))
    pulse = window.trace(np.tile(np.arange(window.steps) == 0, (rows.size, 1))).air - off.air
    most_heat = np.zeros((rows.size, window.steps + 1))
    most_heat[:, 1:] = np.sort(np.maximum(pulse[:, :, -1], 0))[:, ::-1].cumsum(axis=1)
    unheated, margins = off.air - off.aim, window.margins
    costs, least = (problem.tariff * on[rows]).sum(axis=1), np.full(rows.size, np.nan)
    for h in np.flatnonzero(holds):
        house = unheated[h], pulse[h], margins[h % len(margins)], most_heat[h]
        least[h] = _least_cost(*house, problem.tariff, band, (steps[h], lit[h]), costs[h])
    return least * problem.price[rows]
