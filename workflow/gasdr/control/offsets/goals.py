"""What a plan is to keep low: means of the gas flow over windows of time, against their limits."""

from typing import NamedTuple

import numpy as np

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.control.case import Case
from gasdr.control.pressure import PressureGuard

PEAK, SUPPLY, PRESSURE = "peak", "supply", "pressure"
_MOST_TANGENTS = 3


class Goal(NamedTuple):
    kind: str
    series: int  # 0 is all the gas
    first: np.ndarray  # [window], in control steps
    end: np.ndarray
    limit_kg_s: np.ndarray | float  # on a window's mean
    windows_an_hour: int  # how finely the windows cover the run

    def shares(self, series: np.ndarray) -> np.ndarray:
        """[window, ...]: each mean as a share of its limit, from [series, step, ...]."""
        own = series[self.series]
        sums = np.concatenate([np.zeros_like(own[:1]), np.cumsum(own, axis=0)])
        allowed = (self.end - self.first) * self.limit_kg_s
        return ((sums[self.end] - sums[self.first]).T / allowed).T


def every_hour(case: Case, kind: str, limit_kg_s: float) -> Goal:
    length = min(case.timeline.steps_an_hour, case.steps)
    first = np.arange(case.steps - length + 1)
    return Goal(kind, 0, first, first + length, limit_kg_s, length)


def supply_goals(case: Case, usual_flow: np.ndarray) -> list[Goal]:
    if not case.conditions.contract:
        return []
    contract, goals = case.conditions.contract.for_simulated_homes(case.scale), []
    if contract.hourly_kg:
        goals.append(every_hour(case, SUPPLY, contract.hourly_kg / SECONDS_PER_HOUR))
    if contract.gas_day_kg:
        step_s = case.timeline.step_s
        days = contract.gas_day.days_in_run(case.times, step_s, usual_flow)
        first, end = np.array([(day.steps.start, day.steps.stop) for day in days]).T
        allowed_kg = contract.gas_day_kg * np.array([day.share for day in days])
        goals.append(Goal(SUPPLY, 0, first, end, allowed_kg / ((end - first) * step_s), 0))
    return goals


def pressure_goals(case: Case) -> tuple[list[Goal], list[np.ndarray]]:
    """One for each tangent that stands for the network, and its series' weights by house."""
    tangents = [each for each in PressureGuard(case).tangents if each.limit > 0][:_MOST_TANGENTS]
    steps, an_hour = np.arange(case.steps), case.timeline.steps_an_hour
    goals = [
        Goal(PRESSURE, series, steps, steps + 1, tangent.limit, an_hour)
        for series, tangent in enumerate(tangents, 1)
    ]
    return goals, [tangent.weights for tangent in tangents]
