"""What a plan is to minimise: soft maxima of the goals' windows, in shares of their limits.

A soft maximum is the least value over τ of τ + Σ max(share − τ, 0)² / 2μ. Unlike the plain one, it
also counts the windows that are nearly the highest, any of which chance may make the peak.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from gasdr.control.offsets.goals import PEAK, Goal

DISCOMFORT = 4e-4  # what a K·h of offset is charged, in shares of the peak
_SOFTNESS = 0.03  # μ, in shares of the limit times hours
_SOFTNESS_OF_DAYS = 0.002
_LIMITS_FIRST = 10  # the weight of a limit against the peak's
_EACH_CASE = 0.4  # the weight of the cases' mean peak against the worst one's


class Term(NamedTuple):
    """One soft maximum. Below its floor, it gains nothing."""

    weight: float
    floor: float
    goals: list[tuple[int, Goal]]  # each with the number of its case

    def shares(self, by_case: Sequence[np.ndarray]) -> np.ndarray:
        """[window, ...], from each case's [series, control step, ...]."""
        return np.concatenate([goal.shares(by_case[case]) for case, goal in self.goals])

    @property
    def softness(self) -> np.ndarray:
        """μ of each window."""
        each = [_SOFTNESS * goal.windows_an_hour or _SOFTNESS_OF_DAYS for _, goal in self.goals]
        return np.repeat(each, [goal.first.size for _, goal in self.goals])

    def value(self, flows: Sequence[np.ndarray], hardness: float) -> float:
        """With μ divided by `hardness`."""
        shares, weights = self.shares(flows), hardness / self.softness
        order = np.argsort(-shares, kind="stable")
        taus = (np.cumsum((weights * shares)[order]) - 1) / np.cumsum(weights[order])
        tau = max(taus.max(), self.floor)
        return self.weight * (tau + math.fsum(weights * np.square(np.maximum(shares - tau, 0))) / 2)

    def worst_step(self, flows: Sequence[np.ndarray]) -> int:
        """The last control step of its highest window."""
        ends = np.concatenate([goal.end for _, goal in self.goals])
        return int(ends[self.shares(flows).argmax()]) - 1


def terms_of(goals_by_case: Sequence[Sequence[Goal]], targets: Mapping[str, float]) -> list[Term]:
    """`targets` has, for `SUPPLY` and `PRESSURE`, the share of the limit that is aimed at."""
    by_kind: dict[str, list[tuple[int, Goal]]] = {}
    for case, goals in enumerate(goals_by_case):
        for goal in goals:
            by_kind.setdefault(goal.kind, []).append((case, goal))
    peaks = by_kind.pop(PEAK, [])
    terms = [Term(_LIMITS_FIRST, targets[kind], goals) for kind, goals in by_kind.items()]
    if peaks:
        terms.append(Term(1, 0, peaks))
    if len(peaks) > 1:  # so that the other cases gain what costs the worst one little
        terms += [Term(_EACH_CASE / len(peaks), 0, [goal]) for goal in peaks]
    return terms
