"""A run as replayed, with what is needed to value it."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np
import pandas as pd

from gasdr.base.units import JOULES_PER_THERM
from gasdr.control.gas_day import DayInRun
from gasdr.control.run import Run
from gasdr.results.verdict import Evidence, Extremes, Judge, hourly_peak
from gasdr.study.criteria import criteria_of
from gasdr.study.schema import Study

Values = Mapping[str, float | str]


def share_pct(part: float, whole: float) -> float:
    return 100 * part / whole if whole else np.nan


@dataclass(frozen=True)
class Outcome:
    run: Run
    by_house: pd.DataFrame  # its rows of house_results
    by_step: pd.DataFrame  # its rows of flow
    caps: pd.DataFrame | None  # its rows of caps, if it has a cap
    houses: pd.DataFrame
    study: Study
    times: list[datetime]  # when each control step starts
    scale: float  # the dwellings that a simulated home stands for
    event_end_hours: tuple[float, float] | None  # where a rebound would begin, first and last
    loses_pressure: bool

    @cached_property
    def flow(self) -> np.ndarray:
        return self.by_step["gas_kg_s"].to_numpy()

    @cached_property
    def cap(self) -> np.ndarray | None:
        """In kg/s at each control step. NaN where there is none."""
        return None if self.caps is None else self.caps["cap_kg_s"].to_numpy()

    @cached_property
    def hourly_peak(self) -> float:
        return hourly_peak(self.flow, self.run.control_step_s)

    @cached_property
    def evidence(self) -> Evidence:
        columns = ("taking_part", "shortfall_k", "rise_k", "coldest_k")
        homes = Extremes(*(self.by_house[key].to_numpy() for key in columns))
        by_step = self.by_step[["shortfall_mean_k", "shortfall_max_k"]].to_numpy()
        return Evidence(homes, self.flow, self.cap, by_step, lambda: self.loses_pressure)

    def judge(self, baseline: "Outcome") -> Judge:
        criteria, step_s = criteria_of(self.study, self.run), self.run.control_step_s
        return Judge(criteria, baseline.evidence, self.times, step_s, self.scale)

    @cached_property
    def gas_days(self) -> list[DayInRun]:
        """The gas days in the run. Use the baseline's, as a part day is weighed by this flow."""
        return self.study.gas_day.days_in_run(self.times, self.run.control_step_s, self.flow)

    @property
    def therms_per_kg(self) -> float:
        return self.study.physics.higher_heating_value_j_kg / JOULES_PER_THERM

    def whole_house_k(self, when: str) -> np.ndarray:
        """At the `start` or `end`: the mean of air and mass, weighted by their capacitances."""
        air, mass = (self.by_house[key].to_numpy() for key in (f"{when}_k", f"mass_{when}_k"))
        return air + (1 - self.houses["air_share"].to_numpy()) * (mass - air)

    def deferred_kg(self, baseline: "Outcome") -> np.ndarray:
        """The gas that would warm each house's air and mass to the baseline's at the end."""
        colder = baseline.whole_house_k("end") - self.whole_house_k("end")
        return colder / self.houses["beta"].to_numpy() * self.run.homes.mass_factor
