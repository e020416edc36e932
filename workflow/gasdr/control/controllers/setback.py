"""A utility's event: the plain thermostat, with its set point lowered for a period."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from gasdr.control.conditions import Conditions
from gasdr.control.controller import Objection
from gasdr.control.dispatch import Dispatch
from gasdr.control.offsets.programme import OffsetProgramme
from gasdr.control.swept import Degrees, Hours, HoursOrZero, Swept


class Setback(OffsetProgramme):
    """Lower every set point for a period, optionally after raising it."""

    title = "Setback"
    action = "lowering thermostats for a set period"
    samples = ({"drop_k": 1, "start_hour": 0, "event_hours": 0.1},)

    drop_k: Annotated[Degrees, Swept("drop{}K", "down {:g} °{unit}")] = Field(
        description="How far the set point is lowered."
    )
    start_hour: Annotated[HoursOrZero, Swept("from{}h", "from hour {:g}")] = Field(
        description="Start, in hours from the run's start."
    )
    event_hours: Annotated[Hours, Swept("for{}h", "for {:g} h")] = Field(
        description="Length of the event for each home."
    )
    preheat_k: Annotated[Degrees, Swept("preheat{}K", "preheat {:g} °{unit}", 0)] = Field(
        0, description="How far the set point is raised first."
    )
    preheat_hours: Annotated[Hours | None, Swept("over{}h", "over {:g} h", needs="preheat_k")] = (
        Field(2, description="Length of the preheating, if any.")
    )
    stagger_hours: Annotated[HoursOrZero, Swept("stagger{}h", "staggered over {:g} h", 0)] = Field(
        0, description="Homes start, and so end, in turn over this time from `start_hour`."
    )
    ramp_hours: Annotated[HoursOrZero, Swept("ramp{}h", "ramped over {:g} h", 0)] = Field(
        0,
        description="Each change is spread evenly over this time: the fall from `start_hour`, and "
        "the rise from the event's end.",
    )

    @property
    def event_end_hours(self) -> tuple[float, float]:
        end = self.start_hour + self.event_hours
        return end, end + self.stagger_hours + self.ramp_hours

    def objections(self, scenario: str, hours: float) -> Iterator[Objection]:
        if (self.preheat_hours or 0) > self.start_hour:
            cause = "preheating would begin before the run"
            yield Objection("preheat_hours", cause, "Shorten preheat_hours or raise start_hour")
        if self.ramp_hours > self.event_hours:
            cause = "the event would end before the set point is all the way down"
            yield Objection("ramp_hours", cause, "Shorten ramp_hours or lengthen event_hours")
        if (end := self.event_end_hours[1]) > hours + 1e-9:
            cause = f"the event ends at hour {end:g}, but {scenario} lasts {hours:g} h"
            remedy = "Move the event, or list the longer scenarios under setback.weather"
            yield Objection("start_hour", cause, remedy)

    def dispatch(self, run: Conditions, steps: int, plan: Dispatch | None) -> Dispatch:
        """A group for each step of the stagger."""
        offset = np.zeros(steps)
        first = run.steps(self.start_hour)
        offset[first : first + run.steps(self.event_hours)] = -self.drop_k
        offset[first - run.steps(self.preheat_hours or 0) : first] = self.preheat_k
        if ramp := run.steps(self.ramp_hours):
            sums = np.cumsum(np.pad(offset, (ramp, 0)))
            offset = ((sums[ramp:] - sums[:-ramp]) / ramp).round(9)  # a moving average
        delays = range(run.steps(self.stagger_hours) + 1)
        return Dispatch.of(np.array([np.pad(offset, (delay, 0))[:steps] for delay in delays]))


CONTROLLER = Setback
