"""Offsets for groups of thermostats: planned on the forecast, or given in a file."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from gasdr.base.fields import Sweep
from gasdr.base.units import FAHRENHEIT_PER_KELVIN
from gasdr.control.conditions import Conditions
from gasdr.control.controller import Objection
from gasdr.control.dispatch import LARGEST_OFFSET_K, Dispatch
from gasdr.control.offsets.programme import OffsetProgramme
from gasdr.control.swept import Hours, Swept

_FAHRENHEIT_K = 1 / FAHRENHEIT_PER_KELVIN
_MOST_PERIODS = 400  # the planner's time grows as the cube of their number
Offset = Annotated[float, Field(ge=0, le=LARGEST_OFFSET_K)]
_OF_A_SCHEDULE = ("schedule", "schedule_run", "schedule_groups")


class SetPoints(OffsetProgramme):
    """Send each group of thermostats an offset from its own set points, for each period."""

    title = "Set points"
    action = "sending offsets to groups of thermostats"
    uses_forecast = True
    samples = ({"max_drop_k": 1, "period_hours": 0.1},)

    max_drop_k: Annotated[Offset | None, Swept("drop{}K", "down by at most {:.1f} °{unit}")] = (
        Field(
            None,
            description="The furthest that a set point is lowered. It may be left out where "
            "`frontier` finds it.",
        )
    )
    max_preheat_k: Annotated[Offset | None, Swept("preheat{}K", "up by at most {:.1f} °{unit}")] = (
        Field(
            None,
            description="The furthest that a set point is raised. By default it is not raised, "
            "except that the frontier's runs raise it as far as `max_rise_k` allows.",
        )
    )
    groups: Annotated[
        Annotated[int, Field(ge=1, le=100)] | None,
        Swept("groups{}", "groups: {:.0f}", 8, column="Int64"),
    ] = Field(
        8,
        description="The number of groups into which homes are divided. The groups take each step "
        "of the offset in turn.",
    )
    increment_k: Annotated[
        Annotated[float, Field(ge=0.05, le=5)] | None, Swept("by{}K", "in steps of {:.3g} °{unit}")
    ] = Field(None, description="Offsets are whole multiples of this. By default, 1 °F.")
    period_hours: Annotated[Hours | None, Swept("every{}h", "changed every {:g} h", 1)] = Field(
        1, description="Offsets change only this often, counted from the run's start."
    )
    keep_pressure: Annotated[
        bool | None, Swept("keep-pressure", "keeping the pressure", False, column="boolean")
    ] = Field(None, description="Keep the `network`'s pressure, with the least discomfort.")
    replan_at_hours: Sweep[Hours] | None = Field(
        None,
        description="Under `forecast_error`, the rest is planned again on a new forecast at each "
        "of these times, in hours from the run's start.",
    )
    schedule: str | None = Field(
        None, min_length=1, description="In place of a plan: a table of events to carry out."
    )
    schedule_run: str | None = Field(
        None, description="The `run` whose rows to take, if that table has several."
    )
    schedule_groups: str | None = Field(
        None,
        min_length=1,
        description="A table of each home's `id` and `group`. By default, homes are dealt evenly.",
    )

    @model_validator(mode="after")
    def _has_its_schedule(self) -> Self:
        if not self.schedule and (self.schedule_run or self.schedule_groups):
            raise ValueError("schedule_run and schedule_groups need a schedule")
        return self

    @property
    def step_k(self) -> float:
        """The increment. A number such as 0.5556 is taken to mean exactly 1 °F."""
        if self.increment_k is None:
            return _FAHRENHEIT_K
        half_degrees = round(2 * self.increment_k / _FAHRENHEIT_K)
        exact = half_degrees * _FAHRENHEIT_K / 2
        return exact if math.isclose(exact, self.increment_k, rel_tol=1e-3) else self.increment_k

    def increments(self, kelvin: float) -> int:
        """How many fit in so many kelvin, loosely enough for 2.22 K to hold 4 °F."""
        return math.floor(kelvin / self.step_k * 1.0015)

    def without_planning_keys(self) -> Self:
        return self.model_copy(update=dict.fromkeys(self._planning_keys()))

    @classmethod
    def _planning_keys(cls) -> list[str]:
        return [key for key in cls.model_fields if key not in _OF_A_SCHEDULE]

    @property
    def plan_source(self) -> Literal["planned", "given"]:
        return "given" if self.schedule else "planned"

    @property
    def needs_network(self) -> bool:
        return bool(self.keep_pressure)

    def objections(self, scenario: str, hours: float) -> Iterator[Objection]:
        if not self.period_hours:  # as with a schedule
            return
        for key in ("max_drop_k", "max_preheat_k"):
            if (most := getattr(self, key)) and not self.increments(most):
                cause = f"{most:g} K is less than one increment of {self.step_k:.4g} K"
                yield Objection(key, cause, "Raise it, or lower increment_k")
        if self.max_drop_k == 0 and self.max_preheat_k == 0:
            yield Objection("max_drop_k", "no offset is allowed", "Raise it, or max_preheat_k")
        if self.period_hours >= hours:
            cause = (
                f"{scenario} lasts {hours:g} h, and its last period is left for homes to recover"
            )
            yield Objection("period_hours", cause, "Shorten it, or lengthen the scenario")
        if hours / self.period_hours > _MOST_PERIODS:
            cause = f"{scenario} would have more than {_MOST_PERIODS} periods to plan"
            yield Objection("period_hours", cause, "Lengthen it, or shorten the scenario")
        for hour in self.replan_at_hours or []:
            periods = hour / self.period_hours
            if hour >= hours or not math.isclose(periods, round(periods), rel_tol=2e-4):
                cause = f"no period of {scenario} starts at hour {hour:g}"
                remedy = f"Use multiples of {self.period_hours:g} below {hours:g}"
                yield Objection("replan_at_hours", cause, remedy)

    def idle_keys(self, conditions: Conditions) -> dict[str, str]:
        if self.schedule:
            return dict.fromkeys(self._planning_keys(), "the schedule takes the place of a plan")
        if not (conditions.forecast and conditions.forecast.level):
            return {"replan_at_hours": "forecast_error is none"}
        return {}

    def dispatch(self, run: Conditions, steps: int, plan: Dispatch | None) -> Dispatch:
        assert plan, "a run of set points is solved only once its plan is made"
        return plan


CONTROLLER = SetPoints
