"""Compares whole plans on one set of on/off copies, and improves a plan of few groups on them.

With few groups, one increment is a large step that slopes describe poorly, and it matters which
group takes it. Groups do not affect each other, so a move simulates only those that it changes.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import permutations

import numpy as np

from gasdr.control.offsets.flow_model import FlowModel, Grid
from gasdr.control.offsets.objective import DISCOMFORT, Term

_HARDNESS = 3  # of the soft maxima, against the planner's
_BUDGET = 1e8  # control steps of single copies that a search may simulate
_REACH = (0, -1, 1, -2, -3, 2, -4, -5, -6)  # periods from the worst window, in the order tried
_LENGTHS = (1, 2)  # of a move, in periods


class PlanScorer:
    def __init__(self, models: Sequence[FlowModel], grid: Grid, terms: Sequence[Term]) -> None:
        self._models, self._grid, self._terms = models, grid, terms
        self._copies = [
            [model.participants.draw(model.copies // grid.groups) for model in models]
            for _ in range(grid.groups)
        ]
        self._known: dict[tuple[int, bytes], list[np.ndarray]] = {}
        self._simulated = 0

    def _of_group(self, group: int, row: np.ndarray) -> list[np.ndarray]:
        if (key := (group, row.tobytes())) not in self._known:
            offsets, own = self._grid.offsets_k(row[None]), self._copies[group]
            self._known[key] = [copies.flows(offsets) / self._grid.groups for copies in own]
            self._simulated += offsets.size * sum(copies.fleet.size for copies in own)
        return self._known[key]

    def _flows(self, plan: np.ndarray) -> list[np.ndarray]:
        by_case = zip(*map(self._of_group, range(len(plan)), plan), strict=True)
        return [sum(own, m.others_flows) for own, m in zip(by_case, self._models, strict=True)]

    def score(self, plan: np.ndarray) -> float:
        """Lower is better."""
        flows, step_hours = self._flows(plan), 1 / self._copies[0][0].timeline.steps_an_hour
        kelvin_hours = math.fsum(np.abs(self._grid.offsets_k(plan)).flat) * step_hours / len(plan)
        values = (term.value(flows, _HARDNESS) for term in self._terms)
        return math.fsum(values) + DISCOMFORT * kelvin_hours

    def _neighbours(self, plan: np.ndarray) -> Iterator[np.ndarray]:
        """Near each goal's worst window: a group moves by an increment, or gives one to another."""
        flows, one_group = self._flows(plan), np.eye(len(plan), dtype=np.int64)
        moves = [*-one_group, *one_group, *(a - b for a, b in permutations(one_group, 2))]
        worst = dict.fromkeys(self._grid.period[term.worst_step(flows)] for term in self._terms)
        firsts = dict.fromkeys(period + reach for reach in _REACH for period in worst)
        for first in (first for first in firsts if first >= 0):
            for length in _LENGTHS:
                for move in moves:
                    moved = plan.copy()
                    moved[:, first : first + length] += move[:, None]
                    yield moved

    def improved(self, plan: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
        """By first-improvement local search. The bounds are shaped like the plan."""
        while True:
            best = self.score(plan)
            for moved in self._neighbours(plan):
                if self._simulated > _BUDGET:
                    return plan
                if ((lower <= moved) & (moved <= upper)).all() and self.score(moved) < best:
                    plan = moved
                    break
            else:
                return plan
