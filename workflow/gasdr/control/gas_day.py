"""The gas day: the 24 hours by which pipelines nominate and bill."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from itertools import groupby
from typing import NamedTuple

import numpy as np
from pydantic import Field, field_validator

from gasdr.base.fields import Settings
from gasdr.base.units import steps_in
from gasdr.files.times.zones import parse_zone


class DayInRun(NamedTuple):
    """A gas day, or the part of one that lies in a run."""

    steps: range  # control steps
    share: float  # of the whole day's gas that falls in those steps: 1 unless the run cuts the day

    def gas_kg(self, flow: np.ndarray, step_s: float) -> float:
        """From a flow in kg/s at each control step of the run."""
        return float(flow[self.steps.start : self.steps.stop].sum() * step_s)


def load_profile(flow: np.ndarray, step_s: float) -> np.ndarray:
    """A flow's moving mean over an hour, raised a little so that no step has none."""
    steps, reach = np.arange(flow.size), max(steps_in(1, step_s), 1) // 2
    burnt = np.append(0, np.cumsum(flow))
    low, high = np.maximum(steps - reach, 0), np.minimum(steps + reach + 1, flow.size)
    profile = (burnt[high] - burnt[low]) / (high - low)
    return profile + (profile.mean() / 100 or 1)


def _share_of_day(part: range, profile: np.ndarray, day_steps: int) -> float:
    """By its share of the gas in the 24 h beside it, or of the time if the run is shorter."""
    if profile.size < day_steps:
        return len(part) / day_steps
    first = min(part.start, profile.size - day_steps)
    return min(profile[part].sum() / profile[first : first + day_steps].sum(), 1)


class GasDay(Settings):
    """By default North America's. Weather that has no time zone is taken to be on this clock."""

    start_hour: int = Field(9, ge=0, le=23, description="Clock hour at which the gas day starts.")
    timezone: str = Field(
        "America/Chicago", description="The clock of that hour, summer time included."
    )

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, value: str) -> str:
        parse_zone(value)
        return value

    def dates(self, times: Sequence[datetime]) -> list[date]:
        """The gas day of each moment, named after the date on which it starts."""
        zone, offset = parse_zone(self.timezone), timedelta(hours=self.start_hour)
        clock = (time.astimezone(zone) if time.tzinfo else time for time in times)
        return [(time.replace(tzinfo=None) - offset).date() for time in clock]

    def days_in_run(
        self, times: Sequence[datetime], step_s: float, baseline_flow: np.ndarray
    ) -> list[DayInRun]:
        """Every gas day that a run touches, from when each of its control steps starts."""
        step, profile = timedelta(seconds=step_s), load_profile(baseline_flow, step_s)
        before, *dates, after = self.dates([times[0] - step, *times, times[-1] + step])
        days, first = [], 0
        for day, own in groupby(dates):
            steps = range(first, first := first + len(list(own)))
            is_cut = day in (before, after)
            share = _share_of_day(steps, profile, steps_in(24, step_s)) if is_cut else 1
            days.append(DayInRun(steps, share))
        return days
