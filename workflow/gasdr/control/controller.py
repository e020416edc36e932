"""What a controller is: its settings for one run, and its method."""

from collections.abc import Iterator
from typing import ClassVar, Literal, NamedTuple

import numpy as np
from pydantic import Field

from gasdr.base.fields import Settings, Sweep
from gasdr.control.case import Case
from gasdr.control.conditions import Conditions
from gasdr.control.proposal import Proposal
from gasdr.control.swept import Choices


class Section(Settings):
    """Keys of a controller's section that decide no schedule, so changing them solves nothing."""

    weather: Sweep[str] | None = Field(None, description="Scenarios to run in. By default, all.")


class Objection(NamedTuple):
    """Why a key of a controller's section cannot be run, as the user is told it."""

    key: str
    cause: str
    remedy: str


class Work(NamedTuple):
    """What a job is expected to cost, beyond its start."""

    seconds: float
    megabytes: float = 0
    threads: int = 1


class Controller(Choices):
    """A subclass's fields are the keys of its section, and its docstring describes that section."""

    title: ClassVar[str]  # in reports
    action: ClassVar[str]  # what it does, in plain words
    section: ClassVar[type[Section]] = Section
    is_programme: ClassVar[bool] = True
    uses_forecast: ClassVar[bool] = False
    couples_houses: ClassVar[bool] = False  # so its run cannot be split into batches
    needs_only_set_points: ClassVar[bool] = False  # and no direct control of furnaces
    # Example sections of a study. Running them on a few houses compiles the controller's kernels.
    samples: ClassVar[tuple[dict, ...]] = ()

    @classmethod
    def name(cls) -> str:
        return cls.__module__.rpartition(".")[2]

    def propose(self, case: Case) -> Proposal:
        raise NotImplementedError

    def objections(self, scenario: str, hours: float) -> Iterator[Objection]:
        """Yields a fault for each setting that conflicts with another, or with a run of `hours`."""
        yield from ()

    def idle_keys(self, conditions: Conditions) -> dict[str, str]:
        """Keys of its section that have no effect in this run, each with why."""
        return {}

    def modules(self) -> list[str]:
        """The code that decides its schedules, with all that this imports."""
        return [type(self).__module__]

    def earlier_runs(self) -> list[str]:
        """The runs whose caps and prices it is given."""
        return []

    def price_factors(self, case: Case) -> np.ndarray | None:
        """What participants pay for gas at each control step, against the flat price."""
        return None

    def planned_steps(self, steps: int, step_s: int) -> int:
        """Control steps that are decided for each house, those decided again included."""
        return steps

    def work(self, houses: int, steps: int, step_s: int) -> Work:
        return Work(houses * self.planned_steps(steps, step_s) * 2e-7)

    @property
    def plan_source(self) -> Literal["planned", "given"] | None:
        """Where its offsets come from, if a step before the solves has to provide them."""
        return None

    @property
    def needs_network(self) -> bool:
        return False

    @property
    def event_end_hours(self) -> tuple[float, float] | None:
        """When its event ends for the first home and for the last, if it has one."""
        return None
