"""One run: a controller with one value for each of its settings, under one set of conditions."""

import json
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from pydantic import SerializeAsAny

from gasdr.base.layout import PLANS, schedule_name
from gasdr.control import controller_class
from gasdr.control.conditions import Conditions
from gasdr.control.controller import Controller
from gasdr.control.swept import Choices


class Run(Conditions):
    """A controller and its conditions, which together decide the schedules."""

    controller: SerializeAsAny[Controller]

    @property
    def groups(self) -> list[Choices]:
        """The groups of settings that apply to it, in the order of its name."""
        values = (getattr(self, key) for key in ("controller", *Conditions.model_fields))
        return [group for group in values if isinstance(group, Choices)]

    @cached_property
    def name(self) -> str:
        """Made from the settings, so that it stays the same when a sweep grows."""
        parts = [part for group in self.groups for part in group.name_parts()]
        return "_".join([self.weather, self.controller.name(), *parts])

    @property
    def baseline_name(self) -> str:
        return "_".join([self.weather, "baseline", *self.homes.name_parts()])

    @property
    def is_on_frontier(self) -> bool:
        """Not the runs that are only added to judge a setting, which get no ceiling."""
        return bool(self.comfort_limits) and not (self.common_cap or self.is_further_draw)

    @property
    def needs_network(self) -> bool:
        """Whether its controller, or the search for its cap, works out pressures."""
        return self.controller.needs_network or bool(self.criteria and self.criteria.has_network)

    def but(self, **changes: Any) -> "Run":
        """Another run, with some fields replaced."""
        return Run(**{key: getattr(self, key) for key in Run.model_fields} | changes)

    def but_in(self, group: str, **changes: Any) -> "Run":
        """With some settings of one group replaced, if it has that group."""
        settings = getattr(self, group)
        return self.but(**{group: settings.model_copy(update=changes)}) if settings else self

    def without_uncertainties(self) -> "Run":
        """Less the draws, masses and overrides, which a utility cannot choose between."""
        run = self.but_in("homes", house_seed=None, mass_factor=1).but(overrides=None)
        return run.but_in("enrolment", participation_seed=None).but_in(
            "forecast", forecast_seed=None
        )

    @cached_property
    def plan_file(self) -> str | None:
        """The result file with the offsets that it carries out, which many runs may share."""
        if self.controller.plan_source == "planned":
            return f"{PLANS}/{self.without_uncertainties().name}.parquet"
        return schedule_name(self.weather) if self.controller.plan_source else None

    def to_json(self) -> str:
        return json.dumps([self.controller.name(), self.model_dump(mode="json")], sort_keys=True)

    @classmethod
    def from_json(cls, text: str) -> "Run":
        name, fields = json.loads(text)
        return cls(**fields | {"controller": controller_class(name)(**fields["controller"])})


def runs_from_json(texts: Iterable[str]) -> dict[str, Run]:
    return {run.name: run for run in map(Run.from_json, texts)}
