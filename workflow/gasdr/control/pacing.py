"""Spreads a gas day's quantity through that day."""

import numpy as np

from gasdr.control.case import Case
from gasdr.control.gas_day import GasDay, load_profile


class Pacing:
    """Each step has a share of its day's quantity, and may also use what earlier steps left.

    Shares follow the baseline's flow over an hour, so the morning that ends a day keeps its own.
    """

    def __init__(self, case: Case, quantity_kg: float, gas_day: GasDay) -> None:
        step_s = case.timeline.step_s
        profile = load_profile(case.baseline_flow, step_s)
        self._share, self._used = np.empty(case.steps), np.zeros(case.steps)  # kg/s
        self._day_of_step: list[range] = []
        for day, part in gas_day.days_in_run(case.times, step_s, case.baseline_flow):
            self._share[day] = part * quantity_kg / step_s * profile[day] / profile[day].sum()
            self._day_of_step += [day] * len(day)

    def record(self, first: int, flow: np.ndarray) -> None:
        """Count a flow in kg/s, from control step `first` on, as burnt."""
        self._used[first : first + flow.size] = flow

    def caps(self, first: int, end: int) -> np.ndarray:
        """For the steps of a plan, over which the day's remainder so far is spread."""
        day, caps = self._day_of_step[first], self._share[first:end].copy()
        remainder = (self._share[day.start : first] - self._used[day.start : first]).sum()
        today = caps[: day.stop - first]
        today *= max(1 + remainder / today.sum(), 0)
        return caps
