"""Sharing out gas by need, with no look-ahead."""

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.physics.simulator import Reach
from gasdr.physics.thermostat import advance_and_look, look
from gasdr.solvers.problems import CappedProblem


@kernel
def _split(houses: np.ndarray, first: int, end: int, need: np.ndarray) -> int:
    """Put the needier of `houses[first:end]` before the others, and return where they end.

    This is quicksort's partition. Of equals, the one with the lower number is the needier.
    """
    middle = (first + end) // 2
    pivot, houses[middle], needier = houses[middle], houses[end - 1], np.uint64(first)
    bar = need[pivot]
    for k in range(np.uint64(first), np.uint64(end - 1)):
        h = houses[k]
        houses[k], houses[needier] = houses[needier], h
        needier += np.uint64((need[h] > bar) | ((need[h] == bar) & (h < pivot)))
    houses[end - 1], houses[needier] = houses[needier], pivot
    return max(int(np.int64(needier)), first + 1)


@kernel
def light_by_need(
    asking: np.ndarray, need: np.ndarray, loads: np.ndarray, room: np.ndarray, lit: np.ndarray
) -> None:
    """Light each furnace that asks and still fits under every limit, the neediest first.

    `loads` is [limit, house], and `room` is used up. Sorting the houses would take most of the
    time, so a group of them is split by need only if it fits in part.
    """
    houses, count = np.empty(asking.size + 1, np.uint64), 0
    for h in range(asking.size):
        houses[count] = h
        count += asking[h]
    ends, depth, first = np.empty(count + 1, np.int64), 0, 0  # a stack of the groups' ends
    ends[0] = count
    while first < count:
        end, all_fit, none_fits = ends[depth], True, False
        group = range(np.uint64(first), np.uint64(end))
        for limit in range(room.size):
            total, least, left = 0.0, np.inf, max(room[limit], 0.0)
            for k in group:
                load = loads[limit, houses[k]]
                total, least = total + max(load, 0.0), min(least, load)
                if least <= left < total:
                    break
            all_fit, none_fits = all_fit and total <= left, none_fits or least > left
        if all_fit:
            for limit in range(room.size):
                left = room[limit]
                for k in group:
                    lit[houses[k]], left = True, left - loads[limit, houses[k]]
                room[limit] = left
        if all_fit or none_fits or end == first + 1:
            first, depth = end, depth - 1
        else:
            depth += 1
            ends[depth] = _split(houses, first, end, need)


def neediest_first(problem: CappedProblem) -> np.ndarray:
    """A fair schedule within the limits, found in no time, for an engine to start from."""
    fleet, timeline, state = problem.window.fleet, problem.window.timeline, problem.window.start
    on = np.zeros((timeline.steps, fleet.size), bool)
    loads = np.ascontiguousarray(problem.loads)
    outlook, reach = look(fleet, state, timeline, 0, 0.0), Reach.at_start(fleet.size)
    for t, lit in enumerate(on):
        need = outlook.shortfall_if_off
        light_by_need(need > outlook.rise_if_on, need, loads, problem.caps[:, t] * 1.0, lit)
        state, outlook = advance_and_look(fleet, state, timeline, t, lit, 0.0, reach)
    return np.ascontiguousarray(on.T)
