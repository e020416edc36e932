"""Simulated annealing of a fleet's schedules, one or two steps at a time, on the real houses."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from gasdr.base.compiled import inline_kernel, kernel
from gasdr.solvers.decomposition.instance import Instance, add_burn, courses_of, excess_of, follow
from gasdr.solvers.decomposition.penalties import Penalty, penalty_change
from gasdr.solvers.decomposition.pricing import Goal

# For the Metropolis rule. In decimal arithmetic to be the same everywhere.
_EXPONENTIAL_QUANTILES = np.array([-float((Decimal(2 * k + 1) / 512).ln()) for k in range(256)])
# Houses that are looked at for one pair of steps, and moves that are tried for each that could.
_SAMPLE = 160
_MOVES = 4
# What a two-node house pays for a kelvin by which it is still beyond the limit.
_BEYOND_LIMIT = 20.0
# Rows are padded to a multiple of this many state steps, which the processor takes at once.
_BLOCK = 64
_LARGEST = 1 << 29
# Where the later quarters of 64 random bits begin.
_SECOND, _THIRD, _FOURTH = np.uint64(16), np.uint64(32), np.uint64(48)


class Courses(NamedTuple):
    """The real houses' courses in whole units, on which a maximum is many times quicker to find."""

    on: np.ndarray  # [house, control step]: the schedule that they follow
    too_warm: np.ndarray  # [house, state step]: the deviation upwards
    too_cold: np.ndarray  # likewise downwards, with the margin
    pulse: np.ndarray  # [house, 2 × state steps]: zeros, and then what a burn adds
    unit: float  # K

    @classmethod
    def unheated(cls, instance: Instance) -> "Courses":
        above, size = instance.unheated, instance.unheated.shape[1]
        below, width = instance.margin.reshape(-1, size) - above, -(-size // _BLOCK) * _BLOCK
        warmest = instance.pulse.max() * instance.cap.shape[1]
        unit = float(max(np.abs(above).max(), np.abs(below).max()) + warmest) / _LARGEST
        too_warm, too_cold = np.full((2, len(above), width), -2 * _LARGEST, np.int32)
        pulse = np.zeros((len(above), 2 * width), np.int32)
        too_warm[:, :size], too_cold[:, :size] = np.rint(above / unit), np.rint(below / unit)
        pulse[:, width : width + size] = np.rint(instance.pulse / unit)
        return cls(np.zeros(instance.free.shape[:2], bool), too_warm, too_cold, pulse, unit)


@kernel
def _next(bits: np.uint64) -> np.uint64:
    """Marsaglia's xorshift, since Numba's generator would take much of a move's time."""
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    return bits ^ bits << np.uint64(17)


@kernel
def _pick(bits: np.uint64, count: np.uint64) -> np.uint64:
    """One of `count`, by the lowest 16 bits."""
    return (bits & np.uint64(0xFFFF)) * count >> np.uint64(16)


@inline_kernel
def _deviation_after(courses: Courses, h: np.uint64, added: int, dropped: int) -> int:
    """With a burn added from one state step, and dropped from another. The width means none."""
    _, too_warm, too_cold, pulse, _ = courses
    width, largest = too_warm.shape[1], np.int32(0)
    plus, minus = np.uint64(width - added), np.uint64(width - dropped)
    for k in range(np.uint64(width)):
        change = np.int32(pulse[h, plus + k] - pulse[h, minus + k])
        here = max(np.int32(too_warm[h, k] + change), np.int32(too_cold[h, k] - change))
        largest = max(largest, here)
    return int(largest)


@kernel
def _move_burn(courses: Courses, h: np.uint64, added: int, dropped: int) -> None:
    _, too_warm, too_cold, pulse, _ = courses
    width = too_warm.shape[1]
    plus, minus = np.uint64(width - added), np.uint64(width - dropped)
    for k in range(np.uint64(width)):
        change = pulse[h, plus + k] - pulse[h, minus + k]
        too_warm[h, k] += change
        too_cold[h, k] -= change


@kernel
def anneal(
    instance: Instance,
    courses: Courses,
    goal: Goal,
    penalty: Penalty,
    temperature: float,
    sweeps: float,
    seed: int,
    on: np.ndarray,
    real_deviation: np.ndarray,
    excess: np.ndarray,
) -> None:
    """For one pair of nearby steps after another, houses move their burn from either to the other.

    What its move would cost each house is found once. Moves of up to three houses at a time are
    then tried at little cost, so that furnaces of different sizes can fill a step exactly.
    The later step may be none, so that a burn is added or dropped.
    """
    (count, steps), substeps, load = on.shape, instance.free.shape[2], instance.load
    followed, too_warm, too_cold, pulse, unit = courses
    limits = len(excess)
    (prices, stiffness, fine), sample, width = penalty, min(count, _SAMPLE), too_warm.shape[1]
    deviation = np.empty(count)
    for house in range(count):
        for t in range(steps):
            if on[house, t] != followed[house, t]:
                shift, followed[house, t] = (width - t * substeps) * on[house, t], on[house, t]
                _move_burn(courses, np.uint64(house), width - shift, t * substeps + shift)
        deviation[house] = _deviation_after(courses, np.uint64(house), width, width)
    # Each burn is rounded by up to half a unit.
    band, surely_beyond = goal.limit / unit - steps, goal.limit / unit + steps
    # The houses that could move. The last row is a move that changes nothing.
    movers, moved = np.empty(sample + 1, np.uint64), np.empty(sample + 1, np.bool_)
    allowed, reached, loss = np.empty(sample + 1), np.empty(sample + 1), np.zeros(sample + 1)
    flow, none = np.zeros((sample + 1, limits)), np.uint64(sample)
    gain, relief = np.empty((2, limits)), np.empty(2)
    bits = np.uint64(seed) * np.uint64(0x9E3779B97F4A7C15) | np.uint64(1)

    for _ in range(int(sweeps * steps * count / sample)):
        bits = _next(bits)
        start = np.int64(_pick(bits, np.uint64(steps)))
        later = start + (1, 1, 1, 2, 2, 3, steps, steps)[_pick(bits >> _SECOND, np.uint64(8))]
        paired, a, b = later < steps, np.uint64(start), np.uint64(min(later, steps - 1))
        first, second = start * substeps, later * substeps if paired else width
        h = (bits >> _THIRD) * np.uint64(count) >> np.uint64(32)

        # The most that a move can save in penalties, for a house that is off or on at `a`.
        relief[0] = relief[1] = 10 * temperature
        for limit in range(limits):
            dearer = prices[limit, a] - paired * prices[limit, b]
            margin = max(prices[limit, a] + stiffness * excess[limit, a], 0.0)
            margin -= paired * max(prices[limit, b] + stiffness * excess[limit, b], 0.0)
            gain[0, limit], gain[1, limit] = -min(dearer, margin), max(dearer, margin)
            relief[0] += fine * (paired and excess[limit, b] > 0)
            relief[1] += fine * (excess[limit, a] > 0)

        # Three sieves, each dearer than the last. They count rather than branch, for speed.
        able = hopeful = found = np.uint64(0)
        for _ in range(sample):
            movers[able] = h = h + np.uint64(1) if h + np.uint64(1) < count else np.uint64(0)
            able += np.uint64((on[h, a] != on[h, b]) | (not paired))
        step_end, burn_end = np.uint64(first + substeps - 1), np.uint64(width + substeps - 1)
        for i in range(able):
            h = movers[i]
            lit, most = np.uint64(on[h, a]), max(band, deviation[h])
            if goal.weight and deviation[h] <= surely_beyond:
                saving = relief[lit]
                for limit in range(limits):
                    saving += gain[lit, limit] * load[h, limit]
                most = min(most, deviation[h] + saving * (1 / unit))
            change = pulse[h, burn_end] * (1 - 2 * on[h, a])
            movers[hopeful], allowed[hopeful] = h, most
            straying = max(too_warm[h, step_end] + change, too_cold[h, step_end] - change)
            hopeful += np.uint64(straying <= most)
        for i in range(hopeful):
            h = movers[i]
            shift = (second - first) * on[h, a]
            largest = _deviation_after(courses, h, first + shift, second - shift)
            movers[found], reached[found] = h, largest
            found += np.uint64(largest <= allowed[i])

        for i in range(found):
            h, moved[i] = movers[i], False
            beyond = max(reached[i], band) - max(deviation[h], band)
            loss[i] = unit * (goal.weight * (reached[i] - deviation[h]) + _BEYOND_LIMIT * beyond)
            for limit in range(limits):
                flow[i, limit] = load[h, limit] * (1 - 2 * on[h, a])
        for _ in range(np.uint64(_MOVES) * found):
            bits = _next(bits)
            one, two = _pick(bits, found), _pick(bits >> _SECOND, found)
            three, kind = _pick(bits >> _THIRD, found), bits >> _FOURTH & np.uint64(0xFF)
            # By `kind`, about a fifth of moves are of one house, and a third of three.
            two = two if (two != one) & (kind >= 48) else none
            three = three if (three != one) & (three != two) & (kind >= 176) else none
            cost = loss[one] + loss[two] + loss[three]
            for limit in range(limits):
                added = flow[one, limit] + flow[two, limit] + flow[three, limit]
                cost += penalty_change(prices[limit, a], stiffness, fine, excess[limit, a], added)
                if paired:
                    cost += penalty_change(
                        prices[limit, b], stiffness, fine, excess[limit, b], -added
                    )
            if cost < temperature * _EXPONENTIAL_QUANTILES[bits >> np.uint64(56)]:
                for each in (one, two, three):  # from now on, its move is to undo this one
                    moved[each], loss[each] = not moved[each], -loss[each]
                    for limit in range(limits):
                        excess[limit, a] += flow[each, limit]
                        excess[limit, b] -= flow[each, limit] * paired
                        flow[each, limit] = -flow[each, limit]

        for i in range(found):
            if moved[i]:
                h = movers[i]
                shift = (second - first) * on[h, a]
                _move_burn(courses, h, first + shift, second - shift)
                deviation[h], on[h, a] = reached[i], not on[h, a]
                on[h, b] ^= paired

    course = np.empty(instance.pulse.shape[1])
    for house in range(count):
        changed = False
        for t in range(steps):
            changed |= on[house, t] != followed[house, t]
            followed[house, t] = on[house, t]
        if changed:
            real_deviation[house] = follow(instance, house, on[house], course)


def warm_with_leftovers(instance: Instance, on: np.ndarray) -> None:
    """Give unused gas to the coldest houses, as long as they stay at or below their aim.

    No house's largest deviation grows. Without it, a house that starts a window cold has no reason
    to warm up, since its deviation is already set.
    """
    course, excess = courses_of(instance, on)[0], excess_of(instance, on)
    for t in range(on.shape[1]):
        order = np.argsort(course[:, t * instance.free.shape[2]], kind="stable")
        _warm(instance, t, order, on, course, excess)


@kernel
def _warm(
    instance: Instance,
    t: int,
    order: np.ndarray,
    on: np.ndarray,
    course: np.ndarray,
    excess: np.ndarray,
) -> None:
    first = t * instance.free.shape[2]
    for h in order:
        fits, k = not on[h, t], first
        for limit in range(len(excess)):
            fits &= instance.load[h, limit] <= max(-excess[limit, t], 0.0)
        while fits and k < course.shape[1]:
            fits, k = course[h, k] + instance.pulse[h, k - first] <= 0, k + 1
        if fits:
            on[h, t] = True
            add_burn(course[h], instance.pulse[h], first)
            for limit in range(len(excess)):
                excess[limit, t] += instance.load[h, limit]
