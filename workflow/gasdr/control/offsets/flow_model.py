"""What a planner expects of one case: its goals, and its flows near the latest plan."""

from typing import NamedTuple

import numpy as np

from gasdr.control.case import Case
from gasdr.control.offsets.goals import PEAK, every_hour, pressure_goals, supply_goals
from gasdr.control.offsets.stand_ins import StandIns
from gasdr.solvers.squared_hinge import times_vector

_COPIES_A_SLOPE = 12  # on/off copies for each one that modulates, since those have no noise


class Grid(NamedTuple):
    """What can be sent. A plan is [group, period], in whole increments."""

    groups: int
    increment_k: float
    period: np.ndarray  # of each control step

    @property
    def periods(self) -> int:
        return int(self.period[-1]) + 1

    def dealt(self, mean: np.ndarray) -> np.ndarray:
        """The plan with these means. Groups step in turn, or furnaces would cycle together."""
        total = np.rint(mean * self.groups).astype(np.int64)
        return (total + np.arange(self.groups)[:, None]) // self.groups

    def offsets_k(self, plan: np.ndarray) -> np.ndarray:
        """[group, control step]."""
        return plan[:, self.period] * self.increment_k


class Aims(NamedTuple):
    """Besides the supply limits of a case's conditions, if it has any."""

    lowers_peak: bool
    keeps_pressure: bool


class FlowModel:
    """A case's series as linear functions of each period's mean offset, in increments."""

    def __init__(self, case: Case, grid: Grid, aims: Aims, copies: int, seed: int) -> None:
        self._grid, self.copies = grid, max(copies, 4 * grid.groups)
        random, no_offsets = np.random.default_rng([seed, 2]), np.zeros((1, case.steps))
        self.goals, weights = pressure_goals(case) if aims.keeps_pressure else ([], [])
        by_house = np.array([np.ones(case.fleet.size), *weights])
        self.participants = StandIns(case, case.taking_part, by_house, random)
        others = StandIns(case, ~case.taking_part, by_house, random)
        self.others_flows = others.draw(2 * copies).flows(no_offsets)
        self.flows = self.others_flows + self.participants.draw(2 * copies).flows(no_offsets)
        self.goals += supply_goals(case, self.flows[0])
        usual_peak = every_hour(case, PEAK, 1).shares(self.flows).max()
        if aims.lowers_peak and usual_peak > 0:
            self.goals.append(every_hour(case, PEAK, usual_peak))
        self.slopes = np.zeros((*self.flows.shape, grid.periods))
        self._at = np.zeros(grid.periods)

    def _change(self, move: np.ndarray) -> np.ndarray:
        return np.array([times_vector(slopes, move) for slopes in self.slopes])

    def move_to(self, mean: np.ndarray, weight: float) -> None:
        """`weight` is that of the copies that are simulated now, against all earlier ones."""
        grid, plan = self._grid, self._grid.dealt(mean)
        modulating = self.participants.draw(self.copies // _COPIES_A_SLOPE)
        slopes = modulating.slopes(grid.period, mean * grid.increment_k) * grid.increment_k
        self.slopes += weight * (slopes - self.slopes)
        expected = self.flows + self._change(mean - self._at)
        found = self.others_flows + self.participants.draw(self.copies).flows(grid.offsets_k(plan))
        found += self._change(mean - plan.mean(axis=0))
        self.flows, self._at = expected + weight * (found - expected), mean
