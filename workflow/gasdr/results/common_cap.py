"""One cap, in kg/s, for all of a setting's winters, draws and assumptions."""

import math
from collections.abc import Callable, Collection, Sequence

from gasdr.results.cap_search import PARTS, TOO_LOW, WHILE_IT_LASTS, CapTrials

_STEP = 1 + 1 / PARTS


def failures_allowed(count: int, safe_share: float) -> int:
    """Of so many winters or draws, if at least `safe_share` of them must keep the limits."""
    return count - math.ceil(count * safe_share - 1e-9)


def _first_passing(passes: Callable[[int], bool], last: int) -> int | None:
    """The least number from 0 to `last` that passes, by exponential search and bisection."""
    failing, number = -1, 0
    while not passes(number):
        if number >= last:
            return None
        failing, number = number, min(max(2 * number, 1), last)
    while number - failing > 1:
        middle = (failing + number) // 2
        failing, number = (failing, middle) if passes(middle) else (middle, number)
    return number


def _holds(
    units: list[Sequence[CapTrials]], cap: float, among: Collection[str], spare: int
) -> bool:
    """Whether at most `spare` units fail. One that does moves to the front, to be tried first."""
    for position in range(len(units)):
        if any(trials.violations(cap, among) for trials in units[position]):
            units.insert(0, units.pop(position))
            if (spare := spare - 1) < 0:
                return False
    return True


def lowest_common_cap(
    units: Sequence[Sequence[CapTrials]], own_caps: Collection[float], safe_share: float
) -> tuple[float, bool]:
    """The lowest cap found that keeps homes comfortable and safe, and whether it does.

    A unit is the runs of one winter or one draw, which stand or fall together. `own_caps` has the
    deepest cap of each unit that has been searched on its own. A cap above a unit's own need not
    be safe there, so each is replayed, in steps of half a per cent up to the highest peak.
    """
    order, spare = list(units), failures_allowed(len(units), safe_share)
    start = sorted(own_caps)[max(len(own_caps) - 1 - spare, 0)]
    highest = max(trials.reference_peak for unit in units for trials in unit)
    caps = [start]
    while 0 < caps[-1] < highest:
        caps.append(caps[-1] * _STEP)
    for limits in (TOO_LOW, WHILE_IT_LASTS):

        def passes(number: int, limits: Collection[str] = limits) -> bool:
            return _holds(order, caps[number], limits, spare)

        if (found := _first_passing(passes, len(caps) - 1)) is not None:
            return caps[found], True
    return start, False


def highest_common_cap_for_pressure(
    units: Sequence[Sequence[CapTrials]], own_caps: Collection[float], safe_share: float
) -> float:
    """Likewise downwards. If none down to half of the units' own keeps the pressure, their own."""
    order, spare = list(units), failures_allowed(len(units), safe_share)
    caps = [sorted(own_caps)[min(spare, len(own_caps) - 1)]]
    while caps[-1] > caps[0] / 2:
        caps.append(caps[-1] / _STEP)
    found = _first_passing(lambda n: _holds(order, caps[n], ["pressure"], spare), len(caps) - 1)
    return caps[found or 0]
