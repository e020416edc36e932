"""The one definition of a study, which gives its validation, JSON schema and reference page."""

import itertools
import json
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal

from pydantic import Field, create_model, field_validator

from gasdr.base.fields import Positive, Seed, Settings, Sweep
from gasdr.calibration.settings import Calibrate, StudyBaseline
from gasdr.control import CONTROLLERS, controller_class
from gasdr.control.capped import Capped
from gasdr.control.conditions import (
    BaselineSettings,
    ComfortLimits,
    Enrolment,
    ForecastSettings,
    Overrides,
)
from gasdr.control.controller import Controller
from gasdr.control.controllers.set_points import SetPoints
from gasdr.control.gas_day import GasDay
from gasdr.control.supply import Supply
from gasdr.control.tariff import HourlyFactors
from gasdr.houses.constants import Physics
from gasdr.houses.settings import HouseSource
from gasdr.network.settings import NetworkSource
from gasdr.study.names import check_names
from gasdr.study.reporting import Reporting
from gasdr.study.sections import keys_of, section_of
from gasdr.weather.settings import Scenario

_PROGRAMMES = [kind for kind in map(controller_class, CONTROLLERS) if kind.is_programme]
_LEAST_DRAWS, _MOST_DRAWS = 10, 100


class Audit(Settings):
    """The sample of windows that Pyomo and HiGHS solve again."""

    windows: int = Field(4, ge=1, description="Windows to sample for each optimising controller.")
    seed: Seed = Field(0, description="Seed of the sample.")
    time_limit_s: Positive = Field(2, description="Time that HiGHS gets for each window.")


class _Inputs(Settings):
    based_on: str | None = Field(
        None,
        description="Another study in the same folder, whose top-level keys this one inherits.",
    )
    houses: HouseSource = Field(description="Where the houses come from.")
    weather: dict[str, Scenario] = Field(min_length=1, description="Scenarios, by name.")
    calibrate: Calibrate | None = Field(None, description="A meter that the houses should match.")


def _optional(section: Any, description: str) -> tuple[Any, Any]:
    return section | None, Field(None, description=description)


def _sections(kinds: Iterable[type[Controller]]) -> dict[str, Any]:
    return {
        kind.name(): _optional(section_of(kind, kind.section), f"{kind.action.capitalize()}.")
        for kind in kinds
    }


def _frontier(kinds: Iterable[type[Controller]]) -> tuple[Any, Any]:
    searched: Any = tuple(kind.name() for kind in kinds if issubclass(kind, Capped | SetPoints))
    names = Sweep[Literal[searched]]  # type: ignore[valid-type]
    which = _optional(names, "Whose caps or plans to find. By default, all in the study.")
    section = section_of(ComfortLimits, create_model("Which", __base__=Settings, controllers=which))
    return _optional(section, "Comfort limits, for which the deepest caps and plans are found.")


def _with_sweeps() -> Any:
    """Adds a section for each controller, and the keys of the other settings that a run has."""
    keys: dict[str, Any] = _sections(_PROGRAMMES) | {"frontier": _frontier(_PROGRAMMES)}
    keys["overrides"] = _optional(section_of(Overrides), "People who turn the heat back up.")
    keys |= keys_of(BaselineSettings) | keys_of(Enrolment) | keys_of(ForecastSettings)
    del keys["supply_pressure_bar"]  # it is given under `network`, in any unit
    del keys["house_seed"]  # and this under `houses`
    return create_model("Sweeps", __base__=_Inputs, **keys)


if TYPE_CHECKING:

    class _Sweeps(_Inputs):
        frontier: Any = None
        overrides: Any = None
        forecast_confidence: Any = None
        mass_factor: Any = None
        deadband_k: Any = None
        warm_up_hours: Any = None

else:
    _Sweeps = _with_sweeps()


class Study(_Sweeps):
    """Houses, weather and the controllers to compare with the plain thermostat."""

    # Those of the project's own that it has sections for. See `definition_with`.
    project_controllers: ClassVar[tuple[type[Controller], ...]] = ()

    other_gas_shape: HourlyFactors | None = Field(
        None,
        description="Gas for water and cooking in each of the day's 24 hours; only the ratios "
        "count. By default flat, or the `lived-in` stock's own shape.",
    )
    network: NetworkSource | None = Field(None, description="The pipes that the houses are on.")
    supply: Supply | None = Field(None, description="Limits for any hour and for each gas day.")
    gas_day: GasDay = Field(GasDay(), description="When the gas day starts.")
    safe_share_of_draws: Annotated[float, Field(ge=0.5, le=1)] | None = Field(
        None,
        description="Share of the draws of the houses on which a setting must keep every limit. "
        "By default 0.9 for fitted homes, whose caps and plans are tried on ten draws, and else 1.",
    )
    state_step_s: int = Field(60, gt=0, description="Step of the temperature simulation.")
    control_step_s: int = Field(
        180, gt=0, description="Time for which a furnace is held on or off: whole state steps."
    )
    physics: Physics = Field(Physics(), description="Physical constants.")
    houses_per_job: int | None = Field(
        None,
        ge=1,
        description="Houses that one job solves. By default, enough to make starting a job "
        "worthwhile.",
    )
    audit: Audit = Field(Audit(), description="The check by Pyomo and HiGHS.")
    report: Reporting = Field(Reporting(), description="Prices, units and the safety temperature.")

    @field_validator("weather")
    @classmethod
    def _usable_scenarios(cls, given: dict[str, Scenario]) -> dict[str, Scenario]:
        named = [pair for name, each in given.items() for pair in each.each_winter(name).items()]
        check_names(name for name, _ in named)
        if twice := [
            name for name, count in Counter(name for name, _ in named).items() if count > 1
        ]:
            raise ValueError(f"{twice[0]} is also the name of one of the winters. Rename one")
        return dict(named)

    @cached_property
    def winters(self) -> dict[str, dict[str, int]]:
        """For each name given to winters, the year of each of its scenarios."""
        found: dict[str, dict[str, int]] = {}
        for name, scenario in self.weather.items():
            if scenario.winter:
                found.setdefault(name.removesuffix(f"-{scenario.winter}"), {})[name] = (
                    scenario.winter
                )
        return found

    @property
    def controllers(self) -> list[type[Controller]]:
        """All that it can have a section for."""
        return [*map(controller_class, CONTROLLERS), *self.project_controllers]

    @property
    def safe_share(self) -> float:
        return self.safe_share_of_draws or (0.9 if self.houses.is_fitted else 1)

    @cached_property
    def further_house_seeds(self) -> list[int]:
        """Of the draws of fitted homes on which caps and plans are tried, beside those listed."""
        capped = (kind.name() for kind in self.controllers if issubclass(kind, Capped))
        plans = (set_points := self.section(SetPoints.name())) and not set_points.schedule
        if not (self.houses.is_fitted and (plans or any(map(self.section, capped)))):
            return []
        listed = self.houses.section.seed
        # Enough for the share that may fail to be at least one draw.
        wanted = _LEAST_DRAWS if self.safe_share == 1 else round(1 / (1 - self.safe_share))
        wanted = min(max(wanted, _LEAST_DRAWS), _MOST_DRAWS)
        unused = (seed for seed in itertools.count(min(listed)) if seed not in listed)
        return list(itertools.islice(unused, max(wanted - len(listed), 0)))

    @property
    def house_seeds(self) -> list[int]:
        """Those of the draws that have a file of their own."""
        return self.houses.seeds + self.further_house_seeds

    @property
    def baseline_to_calibrate(self) -> StudyBaseline:
        """Of several dead bands, the first."""
        keys = self.model_dump(include={"state_step_s", "control_step_s", "other_gas_shape"})
        return StudyBaseline(deadband_k=self.deadband_k[0], **keys)

    def seed_to_calibrate(self, seed: int | None) -> int | None:
        """None for the first draw, which is calibrated once though it may have two files."""
        return None if seed in self.houses.seeds[:1] else seed

    def section(self, controller: str) -> Any:
        """None if the study does not run that controller."""
        return getattr(self, controller, None)


def definition_with(project_controllers: Sequence[type[Controller]]) -> type[Study]:
    """`Study`, with a section for each of these controllers of the project's own."""
    if not project_controllers:
        return Study
    keys = _sections(project_controllers)
    keys["frontier"] = _frontier([*_PROGRAMMES, *project_controllers])
    definition = create_model("Study", __base__=Study, **keys)
    definition.project_controllers = tuple(project_controllers)
    return definition


def study_from_json(text: str) -> Study:
    """The reverse of `model_dump_json`, for a study that may use the project's controllers."""
    own = [controller_class(key) for key in json.loads(text) if key not in Study.model_fields]
    return definition_with(own).model_validate_json(text)
