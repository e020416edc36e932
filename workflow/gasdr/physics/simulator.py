"""The one simulator: where houses go under a schedule.

`on` is [house, control step], and temperatures are deviations from the set point. Beside each
house runs its reference course: the same house under an ideal, modulating thermostat.
"""

from typing import Any, NamedTuple

import numpy as np

from gasdr.base.compiled import inline_kernel, kernel
from gasdr.physics.fleet import Fleet, house_of, write_free_heat
from gasdr.physics.house import House, euler_step
from gasdr.physics.timeline import Timeline


class State(NamedTuple):
    """The state of every house between two control steps. Each field is [house]."""

    air: np.ndarray
    mass: np.ndarray
    reference_air: np.ndarray
    reference_mass: np.ndarray
    lit: np.ndarray  # whether the furnace was on in the step before
    cold_for: np.ndarray  # control steps for which the occupants' tolerance has been passed
    overriding_for: np.ndarray  # control steps that are left of an override

    @classmethod
    def at(cls, air: np.ndarray) -> "State":
        """With the mass and the reference course at the air's temperature."""
        return cls(air, air, air, air, air < 0, np.zeros(air.size), np.zeros(air.size))

    def take(self, rows: Any) -> "State":
        return State(*(np.ascontiguousarray(values[rows]) for values in self))

    def copy(self) -> "State":
        return State._make(map(np.ndarray.copy, self))


class HouseState(NamedTuple):
    """One house's row of a `State`."""

    air: float
    mass: float
    reference_air: float
    reference_mass: float
    lit: bool
    cold_for: float
    overriding_for: float


@inline_kernel
def house_state(state: State, h: int) -> HouseState:
    return HouseState(
        state.air[h],
        state.mass[h],
        state.reference_air[h],
        state.reference_mass[h],
        state.lit[h],
        state.cold_for[h],
        state.overriding_for[h],
    )


@inline_kernel
def store_house_state(state: State, h: int, now: HouseState) -> None:
    state.air[h], state.mass[h], state.lit[h] = now.air, now.mass, now.lit
    state.reference_air[h], state.reference_mass[h] = now.reference_air, now.reference_mass
    state.cold_for[h], state.overriding_for[h] = now.cold_for, now.overriding_for


@kernel
def own_set_point(house: House, hour: float) -> float:
    """The occupants' own set point at this clock hour, as a deviation from the day's."""
    begun, ended = hour >= house.night_from, hour >= house.night_until
    night = (begun or not ended) if house.night_from > house.night_until else (begun and not ended)
    return -house.night_drop if night else 0.0


@inline_kernel
def state_step(
    house: House, now: HouseState, outdoor: float, free_heat: float, wanted: float, lit: bool
) -> HouseState:
    """One state step, in which the occupants' own set point is `wanted`."""
    air, mass = euler_step(house, now.air, now.mass, outdoor, free_heat, house.heat * lit)
    unheated, reference_mass = euler_step(
        house, now.reference_air, now.reference_mass, outdoor, free_heat, 0.0
    )
    reference_air = min(max(unheated, wanted), unheated + house.heat)
    return HouseState(
        air, mass, reference_air, reference_mass, lit, now.cold_for, now.overriding_for
    )


@kernel
def update_override(house: House, now: HouseState) -> HouseState:
    """At the end of a control step, occupants who have been cold for long enough override."""
    left = max(now.overriding_for - 1, 0.0)
    cold = left == 0 and now.reference_air - now.air > house.tolerance
    cold_for = now.cold_for + 1 if cold else 0.0
    if cold_for > house.patience:
        left, cold_for = house.override_steps, 0.0
    return HouseState(
        now.air, now.mass, now.reference_air, now.reference_mass, now.lit, cold_for, left
    )


@inline_kernel
def control_step(
    house: House, now: HouseState, timeline: Timeline, free_heat: np.ndarray, t: int, lit: bool
) -> HouseState:
    """Control step `t`. `free_heat` is the house's own, from `write_free_heat`."""
    wanted = own_set_point(house, timeline.hour[t])
    for j in range(timeline.outdoor.shape[1]):
        now = state_step(house, now, timeline.outdoor[t, j], free_heat[t, j], wanted, lit)
    return update_override(house, now)


@kernel
def aim(house: House, now: HouseState) -> float:
    """What deviation is measured from: the reference course or, as in the paper, the set point."""
    return 0.0 if house.plain else now.reference_air


class Reach(NamedTuple):
    """The fields of a `Course` that have limits."""

    lowest: np.ndarray
    shortfall: np.ndarray
    rise: np.ndarray

    @classmethod
    def at_start(cls, houses: int) -> "Reach":
        return cls(np.full(houses, np.inf), np.zeros(houses), np.zeros(houses))


class Course(NamedTuple):
    """Each house's extremes and sums over a run, without its first instant. Fields are [house]."""

    deviation: np.ndarray  # the largest distance from the aim
    lowest: np.ndarray  # the coldest air
    shortfall: np.ndarray  # the furthest below the reference course
    rise: np.ndarray  # the furthest above it
    below_sum: np.ndarray  # K below the aim, summed over state steps
    above_outdoors_sum: np.ndarray  # K above outdoors at the start of each state step, summed
    overridden_steps: np.ndarray


class Tally(NamedTuple):
    """Sums and extremes over houses at the end of each control step. Fields are [control step].

    Batches of houses add to it in turn.
    """

    indoor_sum: np.ndarray
    square_sum: np.ndarray
    coldest: np.ndarray
    warmest: np.ndarray
    shortfall_sum: np.ndarray
    shortfall_max: np.ndarray
    overriding: np.ndarray  # during the step

    @classmethod
    def empty(cls, steps: int) -> "Tally":
        tally = cls(*np.zeros((len(cls._fields), steps)))
        tally.coldest[:] = np.inf
        return tally


@kernel
def _simulate(
    fleet: Fleet, state: State, timeline: Timeline, on: np.ndarray, course: Course, tally: Tally
) -> None:
    free_heat = np.empty(timeline.outdoor.shape)
    for h in range(len(on)):
        house, now = house_of(fleet, h), house_state(state, h)
        write_free_heat(fleet, h, timeline, free_heat)
        deviation = shortfall = rise = below = above_outdoors = 0.0
        lowest, overridden = np.inf, 0
        for t in range(on.shape[1]):
            wanted = own_set_point(house, timeline.hour[t])
            overridden += now.overriding_for > 0
            tally.overriding[t] += now.overriding_for > 0
            for j in range(timeline.outdoor.shape[1]):
                outdoor = timeline.outdoor[t, j]
                above_outdoors += now.air + house.set_point - outdoor
                now = state_step(house, now, outdoor, free_heat[t, j], wanted, on[h, t])
                off_aim, short = now.air - aim(house, now), now.reference_air - now.air
                deviation, below = max(deviation, abs(off_aim)), below - min(off_aim, 0.0)
                shortfall, rise = max(shortfall, short), max(rise, -short)
                lowest = min(lowest, now.air)
            now = update_override(house, now)
            indoor, short = now.air + house.set_point, max(now.reference_air - now.air, 0.0)
            tally.indoor_sum[t] += indoor
            tally.square_sum[t] += indoor * indoor
            tally.coldest[t] = min(tally.coldest[t], indoor)
            tally.warmest[t] = max(tally.warmest[t], indoor)
            tally.shortfall_sum[t] += short
            tally.shortfall_max[t] = max(tally.shortfall_max[t], short)
        store_house_state(state, h, now)
        course.deviation[h], course.lowest[h] = deviation, lowest
        course.shortfall[h], course.rise[h] = shortfall, rise
        course.below_sum[h], course.above_outdoors_sum[h] = below, above_outdoors
        course.overridden_steps[h] = overridden


def simulate(
    fleet: Fleet, start: State, timeline: Timeline, on: np.ndarray, tally: Tally | None = None
) -> tuple[Course, State]:
    """Each house's course under a schedule, and the state at its end."""
    course, end = Course(*np.empty((len(Course._fields), fleet.size))), start.copy()
    tally = tally or Tally.empty(timeline.steps)
    _simulate(fleet, end, timeline, np.ascontiguousarray(on), course, tally)
    return course, end


class Trace(NamedTuple):
    """Temperatures after every state step: [house, control step, state step in it]."""

    air: np.ndarray
    mass: np.ndarray
    reference: np.ndarray
    aim: np.ndarray


@kernel
def _trace(fleet: Fleet, start: State, timeline: Timeline, on: np.ndarray, out: Trace) -> None:
    free_heat = np.empty(timeline.outdoor.shape)
    for h in range(len(on)):
        house, now = house_of(fleet, h), house_state(start, h)
        write_free_heat(fleet, h, timeline, free_heat)
        for t in range(on.shape[1]):
            wanted = own_set_point(house, timeline.hour[t])
            for j in range(timeline.outdoor.shape[1]):
                now = state_step(
                    house, now, timeline.outdoor[t, j], free_heat[t, j], wanted, on[h, t]
                )
                out.air[h, t, j], out.mass[h, t, j] = now.air, now.mass
                out.reference[h, t, j], out.aim[h, t, j] = now.reference_air, aim(house, now)


def trace(fleet: Fleet, start: State, timeline: Timeline, on: np.ndarray) -> Trace:
    """Each house's temperatures under a schedule. Occupants do not override in it."""
    out = Trace(*np.empty((len(Trace._fields), fleet.size, *timeline.outdoor.shape)))
    _trace(fleet, start, timeline, np.ascontiguousarray(on), out)
    return out
