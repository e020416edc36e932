"""Plans offsets by a stochastic Gauss–Newton method.

The unknown is each period's mean offset, in increments. Each round simulates fresh on/off copies
of the homes for the values, takes the slopes from modulating ones, and minimises the linearised
objective near the last plan. Values are averaged over the later rounds, to remove their noise.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from gasdr.control.case import Case
from gasdr.control.offsets.flow_model import Aims, FlowModel, Grid
from gasdr.control.offsets.local_search import PlanScorer
from gasdr.control.offsets.objective import DISCOMFORT, Term, terms_of
from gasdr.solvers.squared_hinge import HingeProblem, minimise, times_vector

_ROUNDS, _ROUNDS_TO_ADJUST = 24, 10  # from no plan, and from an earlier one
_COPIES, _LEAST_COPIES = 2400, 600  # in a round: for all cases together, and for each
# In shares of the peak for a kelvin squared: of a change between periods, and of a round's move.
_ROUGHNESS, _DAMPING = 1e-3, 4e-3
_SMALL_OFFSET = 0.2  # increments, below which the charge for discomfort is rounded off
_TAU_BELOW_PEAK = 0.05  # where the search for each τ starts
_LONGEST_SHIFT = 4  # periods that are moved together when rounding


class OffsetPlanner:
    """One plan for several cases, which share their steps. Each plan starts from the last."""

    def __init__(self, cases: Sequence[Case], grid: Grid, aims: Aims) -> None:
        copies = max(_COPIES // len(cases), _LEAST_COPIES)
        self._models = [FlowModel(case, grid, aims, copies, n) for n, case in enumerate(cases)]
        self._grid, self._mean, self._rounds = grid, np.zeros(grid.periods), _ROUNDS
        self._hours = np.bincount(grid.period) / cases[0].timeline.steps_an_hour

    def _terms(self, targets: Mapping[str, float]) -> list[Term]:
        return terms_of([model.goals for model in self._models], targets)

    def scorer(self, targets: Mapping[str, float]) -> PlanScorer:
        return PlanScorer(self._models, self._grid, self._terms(targets))

    def _charges(self) -> np.ndarray:
        """[period, period]. Discomfort is |offset|, by iteratively reweighted least squares."""
        increment, size = self._grid.increment_k, self._grid.periods
        discomfort = DISCOMFORT * increment * self._hours / (np.abs(self._mean) + _SMALL_OFFSET)
        differences = 2 * np.eye(size) - np.eye(size, k=1) - np.eye(size, k=-1)
        roughness = _ROUGHNESS * increment * increment / self._hours[0]
        return np.diag(discomfort) + roughness * differences

    def _problem(
        self, terms: Sequence[Term], lower: np.ndarray, upper: np.ndarray, damping: float
    ) -> tuple[HingeProblem, np.ndarray]:
        """With a start. Its unknowns are the mean offsets, and then each term's τ."""
        mean, size = self._mean, self._grid.periods
        rows, constants, taus = [np.zeros((0, size + len(terms)))], [np.zeros(0)], []
        for term, by_tau in zip(terms, -np.eye(len(terms)), strict=True):
            shares = term.shares([model.flows for model in self._models])
            slopes = term.shares([model.slopes for model in self._models])
            root = np.sqrt(term.weight / term.softness)
            rows.append(np.hstack([slopes, np.tile(by_tau, (shares.size, 1))]) * root[:, None])
            constants.append((shares - times_vector(slopes, mean)) * root)
            taus.append(shares.max() - _TAU_BELOW_PEAK)
        pull = damping * self._grid.increment_k * self._grid.increment_k * self._hours
        problem = HingeProblem(
            linear=np.append(-pull * mean, [term.weight for term in terms]),
            quadratic=np.pad(self._charges() + np.diag(pull), (0, len(terms))),
            rows=np.concatenate(rows),
            constants=np.concatenate(constants),
            lower=np.append(lower, [term.floor for term in terms]),
            upper=np.append(upper, np.full(len(terms), math.inf)),
        )
        return problem, np.append(mean, taus)

    def plan(
        self, lower: np.ndarray, upper: np.ndarray, targets: Mapping[str, float]
    ) -> np.ndarray:
        """[group, period] in whole increments, between bounds of that shape."""
        size, terms = self._grid.periods, self._terms(targets)
        bounds = lower.mean(axis=0), upper.mean(axis=0)
        self._mean = np.clip(self._mean, *bounds)
        for number in range(self._rounds):
            settling = max(number + 1 - self._rounds // 2, 1)  # rounds since it stopped roaming
            for model in self._models:
                model.move_to(self._mean, 1 / settling)
            problem, start = self._problem(terms, *bounds, _DAMPING * math.sqrt(settling))
            solution = minimise(problem, start)
            self._mean = solution[:size]
        self._rounds = _ROUNDS_TO_ADJUST
        plan = self._grid.dealt(_rounded(problem, solution, size, self._grid.groups))
        return np.clip(plan, lower, upper)


def _rounded(problem: HingeProblem, solution: np.ndarray, size: int, groups: int) -> np.ndarray:
    """The first `size` unknowns in whole steps of 1 / `groups`, by rounding and local search."""
    y = np.append(np.rint(solution[:size] * groups) / groups, solution[size:])
    index = np.arange(y.size)
    spans = (
        (first, first + n) for n in range(1, _LONGEST_SHIFT + 1) for first in range(size - n + 1)
    )
    moves = np.array([(first <= index) & (index < end) for first, end in spans]) / groups
    moves = np.concatenate([moves, -moves])
    by_rows = np.array([times_vector(problem.rows, move) for move in moves])
    curvature = np.array([(times_vector(problem.quadratic, move) * move).sum() for move in moves])
    for _ in range(4 * size):
        held = {"lower": np.append(y[:size], problem.lower[size:])}
        y = minimise(problem._replace(upper=np.append(y[:size], problem.upper[size:]), **held), y)
        excess = times_vector(problem.rows, y) + problem.constants
        near = excess + np.abs(by_rows).max(axis=0, initial=0) > 0
        hinges = np.square(np.maximum(excess[near] + by_rows[:, near], 0)).sum(axis=1)
        change = (hinges - np.square(np.maximum(excess, 0)).sum() + curvature) / 2
        change += times_vector(moves, problem.linear + times_vector(problem.quadratic, y))
        inside = ((y + moves > problem.lower - 1e-9) & (y + moves < problem.upper + 1e-9)).all(
            axis=1
        )
        best = int(np.where(inside, change, np.inf).argmin())
        if not (inside[best] and change[best] < -1e-9):
            break
        y = y + moves[best]
    return y[:size]
