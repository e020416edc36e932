"""A utility's event: the plain thermostat, with its set point lowered for a period."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from gasdr.control.case import Case
from gasdr.control.controller import Controller, Objection
from gasdr.control.proposal import Proposal
from gasdr.control.swept import Degrees, Hours, HoursOrZero, Swept
from gasdr.physics.thermostat import regulate

# Its multiples fall evenly in [0, 1) however many are taken, so turns need not know the fleet.
_GOLDEN_RATIO = 0.6180339887498949


class Setback(Controller):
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

    @property
    def event_end_hours(self) -> tuple[float, float]:
        end = self.start_hour + self.event_hours
        return end, end + self.stagger_hours

    def objections(self, scenario: str, hours: float) -> Iterator[Objection]:
        if (self.preheat_hours or 0) > self.start_hour:
            cause = "preheating would begin before the run"
            yield Objection("preheat_hours", cause, "Shorten preheat_hours or raise start_hour")
        if (end := self.event_end_hours[1]) > hours + 1e-9:
            cause = f"the event ends at hour {end:g}, but {scenario} lasts {hours:g} h"
            remedy = "Move the event, or list the longer scenarios under setback.weather"
            yield Objection("start_hour", cause, remedy)

    def propose(self, case: Case) -> Proposal:
        run, offset = case.conditions, np.zeros(case.steps)
        first = run.steps(self.start_hour)
        offset[first : first + run.steps(self.event_hours)] = -self.drop_k
        offset[first - run.steps(self.preheat_hours or 0) : first] = self.preheat_k
        turn = case.fleet.house * _GOLDEN_RATIO % 1
        delay = (turn * (run.steps(self.stagger_hours) + 1)).astype(np.int64)
        delay[~case.taking_part] = case.steps
        return Proposal(
            regulate(case.fleet, case.start, case.timeline, case.deadband, offset, delay)[0]
        )


CONTROLLER = Setback
