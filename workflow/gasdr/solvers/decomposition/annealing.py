"""Simulated annealing of a fleet's schedules, one or two steps at a time, on the real houses."""

from decimal import Decimal

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.solvers.decomposition.instance import Instance, add_burn, courses_of, excess_of
from gasdr.solvers.decomposition.penalties import Penalty, penalty_change
from gasdr.solvers.decomposition.pricing import Goal

# For the Metropolis rule. In decimal arithmetic to be the same everywhere.
_EXPONENTIAL_QUANTILES = np.array([-float((Decimal(2 * k + 1) / 512).ln()) for k in range(256)])
# Houses that are looked at for one pair of steps, and moves that are tried for each that could.
_SAMPLE = 160
_MOVES = 4
# What a two-node house pays for a kelvin by which it is still beyond the limit.
_BEYOND_LIMIT = 20.0


@kernel
def _next(bits: np.uint64) -> np.uint64:
    """Marsaglia's xorshift, since Numba's generator would take much of a move's time."""
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    return bits ^ bits << np.uint64(17)


@kernel
def _pick(bits: np.uint64, place: int, count: int) -> int:
    """One of `count`, by the 16 bits from `place` up."""
    return int(np.int64(bits >> np.uint64(place) & np.uint64(0xFFFF))) * count >> 16


@kernel
def anneal(
    instance: Instance,
    goal: Goal,
    penalty: Penalty,
    temperature: float,
    sweeps: float,
    seed: int,
    on: np.ndarray,
    deviation: np.ndarray,
) -> None:
    """For one pair of nearby steps after another, houses move their burn from either to the other.

    What its move would cost each house is found once. Moves of up to three houses at a time are
    then tried at little cost, so that furnaces of different sizes can fill a step exactly.
    Step number `steps` stands for no step, so that a burn may also be added or dropped.
    """
    (count, steps), substeps, size = on.shape, instance.free.shape[2], instance.pulse.shape[1]
    course, pulse, load = courses_of(instance, on)[0], instance.pulse, instance.load
    excess, margin = excess_of(instance, on), instance.margin.reshape(len(instance.margin), -1)
    (prices, stiffness, fine), sample = penalty, min(count, _SAMPLE)
    # The houses that could move: the sign of the move at the earlier step, and its outcome.
    movers, sign, moved = np.empty(sample, np.int64), np.empty(sample), np.empty(sample, np.bool_)
    reached, loss, added = np.empty(sample), np.empty(sample), np.empty(len(excess))
    bits = np.uint64(seed) * np.uint64(0x9E3779B97F4A7C15) | np.uint64(1)

    for _ in range(int(sweeps * steps * count / sample)):
        bits = _next(bits)
        a, apart = _pick(bits, 0, steps), (1, 1, 1, 2, 2, 3, steps, steps)[_pick(bits, 16, 8)]
        b = min(a + apart, steps)
        first, second, h, found = a * substeps, b * substeps, _pick(bits, 32, 1 << 16), 0
        h = (h << 16 | _pick(bits, 48, 1 << 16)) % count
        for _ in range(sample):
            h = h + 1 if h + 1 < count else 0
            if b < steps and on[h, a] == on[h, b]:
                continue
            way, alone, matched = -1.0 if on[h, a] else 1.0, 0.0, 0.0
            for limit in range(len(excess)):
                flow = way * load[h, limit]
                alone += penalty_change(prices[limit, a], stiffness, fine, excess[limit, a], flow)
                matched += flow * prices[limit, a]
                if b < steps:
                    alone += penalty_change(
                        prices[limit, b], stiffness, fine, excess[limit, b], -flow
                    )
                    matched -= flow * prices[limit, b]
            most, largest = max(goal.limit, deviation[h]) + 1e-12, 0.0
            if goal.weight and deviation[h] <= goal.limit + 1e-9:
                most = min(most, deviation[h] + 10 * temperature - min(alone, matched))
            row = np.uint64(h if len(margin) > 1 else 0)
            own, since, until = np.uint64(h), np.uint64(first), np.uint64(second)
            for k in range(since, np.uint64(size)):
                change = pulse[own, k - since] - (pulse[own, k - until] if k >= until else 0.0)
                above = course[own, k] + way * change
                here = max(above, margin[row, k] - above)
                if here > largest:
                    largest = here
                    if largest > most:
                        break
            if largest < deviation[h]:
                for k in range(since):
                    largest = max(largest, max(course[own, k], margin[row, k] - course[own, k]))
            if largest <= most:
                beyond = max(largest, goal.limit) - max(deviation[h], goal.limit)
                loss[found] = goal.weight * (largest - deviation[h]) + _BEYOND_LIMIT * beyond
                movers[found], sign[found], reached[found], moved[found] = h, way, largest, False
                found += 1

        for _ in range(_MOVES * found):
            bits = _next(bits)
            i, j, m = _pick(bits, 0, found), _pick(bits, 16, found), _pick(bits, 32, found)
            kind = _pick(bits, 40, 1 << 16) >> 8
            # Each is 1 to make that house's move, −1 to undo it, and 0 to leave it out.
            one = 1 - 2 * moved[i]
            two = (1 - 2 * moved[j]) * (j != i and kind >= 48)
            three = (1 - 2 * moved[m]) * (m != i and m != j and kind >= 176)
            cost = one * loss[i] + two * loss[j] + three * loss[m]
            for limit in range(len(excess)):
                flow = one * sign[i] * load[movers[i], limit]
                flow += two * sign[j] * load[movers[j], limit]
                added[limit] = flow = flow + three * sign[m] * load[movers[m], limit]
                cost += penalty_change(prices[limit, a], stiffness, fine, excess[limit, a], flow)
                if b < steps:
                    cost += penalty_change(
                        prices[limit, b], stiffness, fine, excess[limit, b], -flow
                    )
            if cost < temperature * _EXPONENTIAL_QUANTILES[bits >> np.uint64(56)]:
                moved[i] = not moved[i]
                moved[j] ^= two != 0
                moved[m] ^= three != 0
                for limit in range(len(excess)):
                    excess[limit, a] += added[limit]
                    if b < steps:
                        excess[limit, b] -= added[limit]

        for i in range(found):
            if moved[i]:
                h = movers[i]
                deviation[h], on[h, a] = reached[i], sign[i] > 0
                add_burn(course[h], pulse[h], first, sign[i])
                if b < steps:
                    on[h, b] = sign[i] < 0
                    add_burn(course[h], pulse[h], second, -sign[i])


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
            add_burn(course[h], instance.pulse[h], first, 1.0)
            for limit in range(len(excess)):
                excess[limit, t] += instance.load[h, limit]
