"""What a controller is given: one batch of houses, the real weather and the conditions."""

import pickle
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from gasdr.base.units import to_kelvin
from gasdr.control.conditions import Conditions
from gasdr.control.dispatch import NO_GROUP, Dispatch
from gasdr.physics.fleet import Fleet, flow_of
from gasdr.physics.simulator import Course, Reach, State, simulate
from gasdr.physics.thermostat import regulate, warm_up
from gasdr.physics.timeline import Timeline
from gasdr.solvers.problems import BAND_ROUNDING_K

if TYPE_CHECKING:
    from gasdr.network.graph import Network
    from gasdr.physics.pressures import Hydraulics

Result = TypeVar("Result")
_MOST_HOUSES_KEPT = 5000
_MOST_SHARED = 100  # or the forecasts of a whole winter's plans would fill the memory


def participants(conditions: Conditions, fleet: Fleet) -> np.ndarray:
    """Which of the study's houses take part. A larger share contains every smaller one."""
    taking_part, enrolment = np.ones(fleet.size, bool), conditions.enrolment
    if enrolment and enrolment.participation < 1:
        rank = np.random.default_rng(enrolment.participation_seed).permutation(fleet.size)
        taking_part = rank < round(enrolment.participation * fleet.size)
    if enrolment and enrolment.exempt_below_c is not None:
        lowest = to_kelvin(enrolment.exempt_below_c, "C") - BAND_ROUNDING_K
        taking_part &= fleet.set_point - fleet.night_drop >= lowest
    return taking_part


def _with_overrides(conditions: Conditions, fleet: Fleet, taking_part: np.ndarray) -> Fleet:
    people = conditions.overrides
    if not people:
        return fleet
    draws = np.random.default_rng([people.tolerance_seed or 0, 1]).standard_normal(fleet.size)
    tolerance = np.maximum(float(people.tolerance_k) + (people.spread_k or 0) * draws, 0)
    return fleet._replace(
        tolerance=np.where(taking_part, tolerance, np.inf),
        patience=np.full(fleet.size, float(conditions.steps(people.patience_hours or 0))),
        override_steps=np.full(fleet.size, float(conditions.steps(people.duration_hours or 0))),
    )


@lru_cache(maxsize=16)
def _kept_warm_up(pickled_arguments: bytes) -> State:
    """Most of a study's runs have the same warm-up as some other."""
    return warm_up(*pickle.loads(pickled_arguments))


@dataclass
class Case:
    conditions: Conditions
    fleet: Fleet
    taking_part: np.ndarray
    timeline: Timeline
    times: Sequence[datetime] = ()  # of each control step's start, on the scenario's clock
    threads: int = 1
    journal: Path | None = None  # folder for finished windows, to resume from
    earlier_caps: Mapping[str, Any] = field(default_factory=dict)  # other runs' rows of `caps`
    network: "Network | None" = None  # where the controller or the replay needs it
    # [control step]: the part of `timeline.other_gas` that is not homes', if calibration found any.
    non_residential: np.ndarray | None = None
    scale: float = 1  # the dwellings that a simulated home stands for
    plan: Dispatch | None = None  # the offsets that a step before the solves has provided
    # Is shown homes' extremes as the run is carried out, and may raise to end a hopeless trial.
    watch: Callable[[Course | Reach], None] | None = None
    # What the trials of one search have worked out, for `in_every_trial`.
    shared_by_trials: dict[Hashable, Any] | None = field(default=None, init=False)

    @classmethod
    def of(
        cls,
        conditions: Conditions,
        houses: Mapping[str, Any],
        timeline: Timeline,
        times: Sequence[datetime],
    ) -> "Case":
        """For all of a study's houses."""
        fleet = Fleet.of(houses, conditions.state_step_s, conditions.homes.mass_factor)
        taking_part = participants(conditions, fleet)
        return cls(
            conditions,
            _with_overrides(conditions, fleet, taking_part),
            taking_part,
            timeline,
            times,
        )

    def with_plan(self, plan: Dispatch | None) -> "Case":
        """A home that the plan puts in no group does not take part."""
        if plan is None:
            return self
        in_group = plan.rows_of(self.fleet.house, self.taking_part) != NO_GROUP
        return replace(self, plan=plan, taking_part=in_group)

    def take(self, rows: Any) -> "Case":
        return replace(self, fleet=self.fleet.take(rows), taking_part=self.taking_part[rows])

    @property
    def steps(self) -> int:
        return self.timeline.steps

    @property
    def deadband(self) -> float:
        return self.conditions.homes.deadband_k

    @cached_property
    def may_override(self) -> bool:
        return bool(np.isfinite(self.fleet.tolerance).any())

    @cached_property
    def start(self) -> State:
        steps = self.conditions.steps(self.conditions.homes.warm_up_hours)
        arguments = self.fleet, self.timeline.part(0, 1), steps, self.deadband
        if self.fleet.size > _MOST_HOUSES_KEPT:
            return warm_up(*arguments)
        return _kept_warm_up(pickle.dumps(arguments)).copy()

    @cached_property
    def hydraulics(self) -> "Hydraulics":
        from gasdr.physics.pressures import Hydraulics  # slow to import, and seldom needed

        assert self.network
        return Hydraulics(self.network, self.conditions.homes.supply_pressure_bar)

    def thermostat_schedule(self) -> np.ndarray:
        """Every house on the plain thermostat."""
        return regulate(self.fleet, self.start, self.timeline, self.deadband)[0]

    @cached_property
    def baseline_flow(self) -> np.ndarray:
        return flow_of(self.fleet, self.timeline, self.thermostat_schedule())

    def in_every_trial(self, name: Hashable, work_out: Callable[[], Result]) -> Result:
        """Something that owes nothing to the cap, so that a search works it out only once."""
        shared = self.shared_by_trials
        if shared is None or (name not in shared and len(shared) >= _MOST_SHARED):
            return work_out()
        if name not in shared:
            shared[name] = work_out()
        return shared[name]

    def advance(self, state: State, on: np.ndarray, first: int, end: int) -> State:
        """The state at control step `end`, from that at `first`."""
        course, state = simulate(
            self.fleet, state, self.timeline.part(first, end), on[:, first:end]
        )
        if self.watch:
            self.watch(course)
        return state
