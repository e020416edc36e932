"""Sharing out gas by need, with no look-ahead."""

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.physics.thermostat import advance_and_look, look
from gasdr.solvers.problems import CappedProblem


def by_need(asking: np.ndarray, need: np.ndarray) -> np.ndarray:
    """The houses that ask, the neediest first, and equals in their own order."""
    houses = asking.nonzero()[0]
    rank = -need[houses]
    order = rank.argsort()  # several times quicker than a stable sort, and the same but for ties
    ranked = rank[order]
    return houses[order if (ranked[:-1] < ranked[1:]).all() else rank.argsort(kind="stable")]


@kernel
def light_in_turn(order: np.ndarray, loads: np.ndarray, room: np.ndarray, lit: np.ndarray) -> None:
    """Light each furnace that still fits under every limit. `loads` is [limit, house]."""
    for h in order:
        lit[h] = True
        for limit in range(room.size):
            lit[h] &= loads[limit, h] <= max(room[limit], 0.0)
        for limit in range(room.size):
            room[limit] -= loads[limit, h] * lit[h]


def neediest_first(problem: CappedProblem) -> np.ndarray:
    """A fair schedule within the limits, found in no time, for an engine to start from."""
    fleet, timeline, state = problem.window.fleet, problem.window.timeline, problem.window.start
    on = np.zeros((timeline.steps, fleet.size), bool)
    loads = np.ascontiguousarray(problem.loads)
    outlook = look(fleet, state, timeline, 0, 0.0)
    for t, lit in enumerate(on):
        order = by_need(outlook.shortfall_if_off > outlook.rise_if_on, outlook.shortfall_if_off)
        light_in_turn(order, loads, problem.caps[:, t] * 1.0, lit)
        _, state, outlook = advance_and_look(fleet, state, timeline, t, lit, 0.0)
    return np.ascontiguousarray(on.T)
