"""The plain thermostat, what it sees of the next step, and the warm-up before a run."""

from typing import NamedTuple

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.physics.fleet import Fleet, free_heat_at, house_of, write_free_heat
from gasdr.physics.house import House
from gasdr.physics.simulator import (
    HouseState,
    Reach,
    State,
    control_step,
    house_state,
    own_set_point,
    state_step,
    store_house_state,
    update_override,
)
from gasdr.physics.timeline import Timeline

_SETTLED_K = 1e-3
_MOST_SETTLING_DAYS = 12


@kernel
def _calls_for_heat(now: HouseState, set_point: float, deadband: float) -> bool:
    """On strictly below the dead band, off at or above its top, and unchanged within it."""
    return now.air < set_point + (deadband / 2 if now.lit else -deadband / 2)


@kernel
def _regulate(
    fleet: Fleet,
    state: State,
    timeline: Timeline,
    deadband: float,
    offset: np.ndarray,
    on: np.ndarray,
) -> None:
    free_heat = np.empty(timeline.outdoor.shape)
    for h in range(len(on)):
        house, now = house_of(fleet, h), house_state(state, h)
        write_free_heat(fleet, h, timeline, free_heat)
        for t in range(on.shape[1]):
            moved = 0.0 if now.overriding_for else offset[t]
            set_point = own_set_point(house, timeline.hour[t]) + moved
            on[h, t] = _calls_for_heat(now, set_point, deadband)
            now = control_step(house, now, timeline, free_heat, t, on[h, t])
        store_house_state(state, h, now)


def regulate(
    fleet: Fleet,
    start: State,
    timeline: Timeline,
    deadband: float,
    offset: np.ndarray | None = None,
) -> tuple[np.ndarray, State]:
    """The thermostats' schedule, and the state at its end.

    `offset[t]` moves every set point in control step `t`, unless its occupants are overriding.
    """
    on, end = np.empty((fleet.size, timeline.steps), bool), start.copy()
    offset = np.zeros(timeline.steps) if offset is None else offset
    _regulate(fleet, end, timeline, float(deadband), offset, on)
    return on, end


class Outlook(NamedTuple):
    """What the next control step would bring. Each field is [house]."""

    calls: np.ndarray  # whether its own thermostat would light the furnace
    shortfall_if_off: np.ndarray  # K below the reference course at the step's end
    rise_if_on: np.ndarray  # the most K above it


@kernel
def _advance_and_look(
    fleet: Fleet,
    state: State,
    timeline: Timeline,
    t: int,
    lit: np.ndarray,
    deadband: float,
    reach: Reach,
    out: Outlook,
) -> None:
    """Carry out the step before `t`, unless `lit` is empty, and try step `t` if there is one."""
    substeps = timeline.outdoor.shape[1]
    for h in range(fleet.house.size):
        house, now = house_of(fleet, h), house_state(state, h)
        if lit.size:
            wanted = own_set_point(house, timeline.hour[t - 1])
            lowest, shortfall, rise = reach.lowest[h], reach.shortfall[h], reach.rise[h]
            for j in range(substeps):
                free = free_heat_at(fleet, h, timeline, t - 1, j)
                now = state_step(house, now, timeline.outdoor[t - 1, j], free, wanted, lit[h])
                lowest, short = min(lowest, now.air), now.reference_air - now.air
                shortfall, rise = max(shortfall, short), max(rise, -short)
            reach.lowest[h], reach.shortfall[h], reach.rise[h] = lowest, shortfall, rise
            now = update_override(house, now)
            store_house_state(state, h, now)
        if t < timeline.hour.size:
            wanted, off, on, rise = own_set_point(house, timeline.hour[t]), now, now, -np.inf
            for j in range(substeps):
                outdoor, free = timeline.outdoor[t, j], free_heat_at(fleet, h, timeline, t, j)
                off = state_step(house, off, outdoor, free, wanted, False)
                on = state_step(house, on, outdoor, free, wanted, True)
                rise = max(rise, on.air - on.reference_air)
            out.calls[h] = _calls_for_heat(now, wanted, deadband)
            out.shortfall_if_off[h], out.rise_if_on[h] = off.reference_air - off.air, rise


def _unfilled(houses: int) -> Outlook:
    return Outlook(np.empty(houses, bool), np.empty(houses), np.empty(houses))


def look(fleet: Fleet, state: State, timeline: Timeline, t: int, deadband: float) -> Outlook:
    """Try control step `t` with each furnace off and on."""
    no_step, unused, outlook = np.empty(0, bool), Reach.at_start(0), _unfilled(fleet.size)
    _advance_and_look(fleet, state, timeline, t, no_step, float(deadband), unused, outlook)
    return outlook


def advance_and_look(
    fleet: Fleet,
    start: State,
    timeline: Timeline,
    t: int,
    lit: np.ndarray,
    deadband: float,
    reach: Reach,
) -> tuple[State, Outlook]:
    """`simulate` control step `t` and `look` at the next, in one pass over the houses.

    `reach` is widened to take in the step. After the run's last step the outlook means nothing.
    """
    end, outlook = start.copy(), _unfilled(fleet.size)
    _advance_and_look(fleet, end, timeline, t + 1, lit, float(deadband), reach, outlook)
    return end, outlook


@kernel
def _a_day_later(
    house: House, air: float, mass: float, day: Timeline, free_heat: np.ndarray
) -> tuple[float, float]:
    """The reference course's air and mass."""
    now = HouseState(air, mass, air, mass, False, 0.0, 0.0)
    for t in range(len(day.hour)):
        now = control_step(house, now, day, free_heat, t, False)
    return now.reference_air, now.reference_mass


@kernel
def _settle(fleet: Fleet, day: Timeline, state: State) -> None:
    """Put each mass where the reference course brings it back every day, by the secant method."""
    free_heat = np.empty(day.outdoor.shape)
    for h in range(fleet.house.size):
        if not fleet.exchange[h]:
            continue
        write_free_heat(fleet, h, day, free_heat)
        house, air, mass, last_mass, last_drift = house_of(fleet, h), 0.0, 0.0, 0.0, 0.0
        for number in range(_MOST_SETTLING_DAYS):
            last_air = air
            air, later = _a_day_later(house, air, mass, day, free_heat)
            drift = later - mass
            if abs(drift) + abs(air - last_air) < _SETTLED_K:
                break
            slope = (drift - last_drift) / (mass - last_mass) if number > 1 else -1.0
            last_mass, last_drift = mass, drift
            mass -= drift / slope if -1.0 <= slope < -0.02 else -drift
        state.air[h] += air
        state.reference_air[h] = state.air[h]
        state.mass[h] = state.reference_mass[h] = mass


def warm_up(fleet: Fleet, timeline: Timeline, steps: int, deadband: float) -> State:
    """The state at the run's start, after `steps` on the thermostat in `Timeline.before`."""
    state = State.at(fleet.initial).copy()
    if not steps:
        return state
    before = timeline.before(steps)
    if fleet.two_node.any():  # a mass can take weeks to forget where it started
        _settle(fleet, before.before(round(24 * SECONDS_PER_HOUR / timeline.step_s)), state)
    patient = fleet._replace(tolerance=np.full(fleet.size, np.inf))
    return regulate(patient, state, before, deadband)[1]
