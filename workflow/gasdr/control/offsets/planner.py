"""Plans offsets by a stochastic Gauss–Newton method.

The unknown is each period's mean offset, in increments. Each round simulates fresh on/off copies
of the homes for the values, takes the slopes from modulating ones, and minimises the linearised
objective near the last plan. Values are averaged over the rounds, to remove their noise.

The objective has a soft maximum of each goal's windows, the least τ + Σ max(share − τ, 0)² / 2μ,
and small charges for discomfort and for changes of the offset.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from gasdr.control.case import Case
from gasdr.control.offsets import goals
from gasdr.control.offsets.goals import PEAK, Goal
from gasdr.control.offsets.stand_ins import StandIns
from gasdr.solvers.squared_hinge import HingeProblem, minimise, times_vector

_ROUNDS, _ROUNDS_TO_ADJUST = 24, 10
_COPIES, _LEAST_COPIES = 2400, 800  # in a round: for all cases together, and for each
_SOFTNESS = 0.03  # μ, in shares of the limit times hours
_SOFTNESS_OF_DAYS = 0.002
_LIMITS_FIRST = 10  # the weight of a limit against the peak's
_EACH_CASE = 0.4  # the weight of the cases' mean peak against the worst one's
# In shares of the peak: for a K·h of offset, for a change of 1 K, squared, and for a round's move.
_DISCOMFORT, _ROUGHNESS, _DAMPING = 4e-4, 1e-3, 4e-3
_LONGEST_SHIFT = 4  # periods that are moved together when rounding


class Grid(NamedTuple):
    """What can be sent: whole increments, to each group, for each period."""

    groups: int
    increment_k: float
    period: np.ndarray  # of each control step

    @property
    def periods(self) -> int:
        return int(self.period[-1]) + 1

    def offsets_k(self, mean: np.ndarray) -> np.ndarray:
        """[group, control step]. Groups step in turn, or furnaces would cycle together."""
        total = np.rint(mean * self.groups).astype(np.int64)[self.period]
        return (total + np.arange(self.groups)[:, None]) // self.groups * self.increment_k


class _Model:
    """One case's series as linear functions of the mean offsets, near the latest plan."""

    def __init__(self, case: Case, grid: Grid, aims: "Aims", copies: int, seed: int) -> None:
        self._grid, self._copies = grid, max(copies, 4 * grid.groups)
        random, no_offsets = np.random.default_rng([seed, 2]), np.zeros((1, case.steps))
        self.goals, weights = goals.pressure_goals(case) if aims.keeps_pressure else ([], [])
        by_house = np.array([np.ones(case.fleet.size), *weights])
        self._homes = StandIns(case, case.taking_part, by_house, random)
        others = StandIns(case, ~case.taking_part, by_house, random)
        self._others = others.flows(no_offsets, 2 * copies)
        self.flows = self._others + self._homes.flows(no_offsets, 2 * copies)
        self.goals += goals.supply_goals(case, self.flows[0])
        usual_peak = goals.every_hour(case, PEAK, 1).shares(self.flows).max()
        if aims.lowers_peak and usual_peak > 0:
            self.goals.append(goals.every_hour(case, PEAK, usual_peak))
        self.slopes = np.zeros((*self.flows.shape, grid.periods))
        self.at = np.zeros(grid.periods)

    def _change(self, move: np.ndarray) -> np.ndarray:
        return np.array([times_vector(slopes, move) for slopes in self.slopes])

    def update(self, mean: np.ndarray, weight: float) -> None:
        """Moves to this plan. `weight` is that of the new copies against all earlier ones."""
        grid = self._grid
        slopes = self._homes.slopes(grid.period, mean * grid.increment_k) * grid.increment_k
        self.slopes += weight * (slopes - self.slopes)
        expected = self.flows + self._change(mean - self.at)
        found = self._others + self._homes.flows(grid.offsets_k(mean), self._copies)
        found += self._change(mean - np.rint(mean * grid.groups) / grid.groups)
        self.flows, self.at = expected + weight * (found - expected), mean


class Aims(NamedTuple):
    """Besides the supply limits of the cases' conditions, if they have any."""

    lowers_peak: bool
    keeps_pressure: bool


class _Term(NamedTuple):
    """A soft maximum over some windows. Below its floor, it gains nothing."""

    weight: float
    floor: float
    shares: np.ndarray  # [window], at the latest plan
    slopes: np.ndarray  # [window, period]
    softness: np.ndarray  # [window]


def _term(weight: float, floor: float, parts: Sequence[tuple[_Model, Goal]]) -> _Term:
    softness = [
        np.full(goal.first.size, _SOFTNESS * goal.windows_an_hour or _SOFTNESS_OF_DAYS)
        for _, goal in parts
    ]
    shares = np.concatenate([goal.shares(model.flows) for model, goal in parts])
    slopes = np.concatenate([goal.shares(model.slopes) for model, goal in parts])
    return _Term(weight, floor, shares, slopes, np.concatenate(softness))


class OffsetPlanner:
    """One plan for several cases, which share their steps. It keeps its plan between calls."""

    def __init__(self, cases: Sequence[Case], grid: Grid, aims: Aims) -> None:
        copies = max(_COPIES // len(cases), _LEAST_COPIES)
        self._models = [_Model(case, grid, aims, copies, seed) for seed, case in enumerate(cases)]
        self._grid, self._mean, self._is_warm = grid, np.zeros(grid.periods), False
        self._hours = np.bincount(grid.period) / cases[0].timeline.steps_an_hour

    def _terms(self, targets: Mapping[str, float]) -> list[_Term]:
        by_kind: dict[str, list[tuple[_Model, Goal]]] = {}
        for model in self._models:
            for goal in model.goals:
                by_kind.setdefault(goal.kind, []).append((model, goal))
        peaks = by_kind.pop(PEAK, [])
        terms = [_term(_LIMITS_FIRST, targets[kind], parts) for kind, parts in by_kind.items()]
        if peaks:
            terms.append(_term(1, 0, peaks))
        if len(peaks) > 1:  # so that the other cases gain what costs the worst one little
            terms += [_term(_EACH_CASE / len(peaks), 0, [part]) for part in peaks]
        return terms

    def worst_shares(self, targets: Mapping[str, float]) -> float:
        """How well the latest plan meets the goals, on the copies. Lower is better."""
        terms = self._terms(targets)
        return math.fsum(term.weight * max(term.shares.max(), term.floor) for term in terms)

    def _charges(self) -> np.ndarray:
        """[period, period]. Discomfort is |offset|, by iteratively reweighted least squares."""
        increment, size = self._grid.increment_k, self._grid.periods
        steps = np.arange(size - 1)
        charges = np.diag(_DISCOMFORT * increment * self._hours / (np.abs(self._mean) + 0.2))
        roughness = _ROUGHNESS * increment * increment / self._hours[0]
        charges[np.arange(size), np.arange(size)] += 2 * roughness
        charges[steps, steps + 1] = charges[steps + 1, steps] = -roughness
        return charges

    def _problem(
        self, terms: Sequence[_Term], lower: np.ndarray, upper: np.ndarray, damping: float
    ) -> HingeProblem:
        """Its unknowns are the mean offsets, and then each term's τ."""
        mean, size = self._mean, self._grid.periods
        rows, constants = [np.zeros((0, size + len(terms)))], [np.zeros(0)]
        for number, term in enumerate(terms):
            by_tau = np.zeros((term.shares.size, len(terms)))
            by_tau[:, number] = -1
            root = np.sqrt(term.weight / term.softness)
            rows.append(np.hstack([term.slopes, by_tau]) * root[:, None])
            constants.append((term.shares - times_vector(term.slopes, mean)) * root)
        pull = damping * self._grid.increment_k * self._grid.increment_k * self._hours
        quadratic = np.pad(self._charges() + np.diag(pull), (0, len(terms)))
        return HingeProblem(
            np.append(-pull * mean, [term.weight for term in terms]),
            quadratic,
            np.concatenate(rows),
            np.concatenate(constants),
            np.append(lower, [term.floor for term in terms]),
            np.append(upper, np.full(len(terms), math.inf)),
        )

    def plan(
        self, lower: np.ndarray, upper: np.ndarray, targets: Mapping[str, float]
    ) -> np.ndarray:
        """Each period's mean offset in increments, between these bounds, that the groups can make.

        `targets` has, for `SUPPLY` and `PRESSURE`, the share of the limit that is aimed at.
        """
        rounds, size = _ROUNDS_TO_ADJUST if self._is_warm else _ROUNDS, self._grid.periods
        self._mean, self._is_warm = np.clip(self._mean, lower, upper), True
        for number in range(rounds):
            settling = max(number + 1 - rounds // 2, 1)  # rounds since the plan stopped roaming
            for model in self._models:
                model.update(self._mean, 1 / settling)
            terms = self._terms(targets)
            problem = self._problem(terms, lower, upper, _DAMPING * math.sqrt(settling))
            taus = [term.shares.max() - 0.05 for term in terms]
            solution = minimise(problem, np.append(self._mean, taus))
            self._mean = solution[:size]
        return _rounded(problem, solution, size, self._grid.groups)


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
    return np.rint(y[:size] * groups) / groups
