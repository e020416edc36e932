"""One run: a controller with one value for each of its settings, in one weather scenario."""

import json
from collections.abc import Iterable
from functools import cached_property
from typing import Any, Self

from pydantic import SerializeAsAny

from gasdr.base.fields import Settings
from gasdr.base.units import steps_in
from gasdr.control import controller_class
from gasdr.control.conditions import (
    BaselineSettings,
    ComfortLimits,
    Enrolment,
    ForecastSettings,
    Overrides,
)
from gasdr.control.controller import Controller
from gasdr.control.supply import Contract
from gasdr.control.swept import Choices


class Run(Settings):
    """All that decides its schedules. A group of settings that does not apply to it is None."""

    weather: str
    state_step_s: int
    control_step_s: int
    other_gas_shape: list[float] | None = None
    contract: Contract | None = None
    controller: SerializeAsAny[Controller]
    comfort_limits: ComfortLimits | None = None
    enrolment: Enrolment | None = None
    overrides: Overrides | None = None
    foresight: ForecastSettings | None = None
    homes: BaselineSettings = BaselineSettings()

    @property
    def groups(self) -> list[Choices]:
        values = (getattr(self, key) for key in Run.model_fields)
        return [group for group in values if isinstance(group, Choices)]

    @cached_property
    def name(self) -> str:
        """Made from the settings, so that it stays the same when a sweep grows."""
        parts = [part for group in self.groups for part in group.name_parts()]
        return "_".join([self.weather, self.controller.name(), *parts])

    @property
    def baseline_name(self) -> str:
        return "_".join([self.weather, "baseline", *self.homes.name_parts()])

    def with_settings(self, **changes: Any) -> Self:
        """The same run under the same name, with some of its controller's settings changed."""
        assert self.name  # cached, and so copied
        return self.model_copy(update={"controller": self.controller.model_copy(update=changes)})

    def but(self, **groups: Choices | None) -> "Run":
        """Another run, with these groups of settings."""
        return Run(**{key: getattr(self, key) for key in Run.model_fields} | groups)

    def steps(self, hours: float) -> int:
        """A duration in control steps."""
        return steps_in(hours, self.control_step_s)

    def to_json(self) -> str:
        return json.dumps([self.controller.name(), self.model_dump(mode="json")], sort_keys=True)

    @classmethod
    def from_json(cls, text: str) -> "Run":
        name, fields = json.loads(text)
        return cls(**fields | {"controller": controller_class(name)(**fields["controller"])})


def runs_from_json(texts: Iterable[str]) -> dict[str, Run]:
    return {run.name: run for run in map(Run.from_json, texts)}
