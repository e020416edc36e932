"""A capped problem as arrays: the houses' real response to heat, and their planning model."""

from typing import NamedTuple

import numpy as np

from gasdr.base.compiled import inline_kernel, kernel
from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.physics.fleet import Fleet, house_of
from gasdr.physics.house import response_step, step_matrix
from gasdr.physics.timeline import Timeline
from gasdr.solvers.exact.programme import OneNodeModel, one_node_model
from gasdr.solvers.problems import CAP_ROUNDING, CappedProblem

# A two-node house's planning model is fitted to what a burn does over this long, at most.
_FITTED_S = 3 * SECONDS_PER_HOUR


class Instance(NamedTuple):
    """A `CappedProblem` as kernels take it. Each limit is in units of its mean load."""

    # The houses are linear: a course is `unheated` plus one shifted `pulse` for each burn.
    unheated: np.ndarray  # [house, state step]: deviation with the furnace off
    pulse: np.ndarray  # [house, state step]: what a burn in the first control step adds
    margin: np.ndarray  # [house, control step, state step in it], or one row for all houses
    two_node: np.ndarray
    step_matrix: np.ndarray  # [house, 2, 3]: air and mass after a state step, from them and fire
    # The planning model, on which bounds are proven. With one node it is the house itself.
    decay: np.ndarray
    heat: np.ndarray
    free: np.ndarray  # [house, control step, state step in it]: deviation with the furnace off
    floor: np.ndarray  # proven least deviation of each house
    load: np.ndarray  # [house, limit]
    cap: np.ndarray  # [limit, control step], like prices and excesses

    @classmethod
    def of(cls, problem: CappedProblem) -> "Instance":
        window, fleet = problem.window, problem.window.fleet
        loads, unit = problem.loads, units_of(problem)[:, None]
        cap = np.array([_reachable_cap(*each) for each in zip(loads, problem.caps, strict=True)])
        off = window.trace(np.zeros((fleet.size, window.steps), bool))
        free, (pulse, matrix) = off.air - off.aim, _responses(fleet, *window.timeline.outdoor.shape)
        real = free.reshape(fleet.size, -1), pulse, window.margins, fleet.two_node, matrix
        model = *_planning_model(fleet, window.timeline, pulse), free, np.zeros(fleet.size)
        return cls(*real, *model, np.ascontiguousarray((loads / unit).T), cap / unit)

    def centred(self, on: np.ndarray) -> "Instance":
        """With a planning model that is exact for this schedule."""
        free, share = courses_of(self, on)[0].reshape(self.free.shape), np.zeros(len(on))
        for t, j in np.ndindex(free.shape[1:]):
            share = self.decay * share + self.heat * on[:, t]
            free[:, t, j] -= share
        return self._replace(free=np.where(self.two_node[:, None, None], free, self.free))


def units_of(problem: CappedProblem) -> np.ndarray:
    """Each limit's mean load in kg/s."""
    mean = problem.loads.mean(axis=1)
    return np.where(mean > 0, mean, 1.0)


def _reachable_cap(rates: np.ndarray, cap: np.ndarray) -> np.ndarray:
    """Rounded down to the burn rates' common unit, if they have one: it tightens every bound."""
    cap = np.minimum(cap, rates.sum()) * (1 + CAP_ROUNDING / 2)
    sizes = np.unique(rates[rates > 0])
    units = sizes[:1] / np.arange(1, 101) if sizes.size else sizes
    for size in sizes:
        units = units[np.abs(np.round(size / units) * units - size) <= size * CAP_ROUNDING / 100]
        if not units.size:
            break
    return np.floor(cap / units[0]) * units[0] * (1 + CAP_ROUNDING / 4) if units.size else cap


@kernel
def _responses(fleet: Fleet, steps: int, substeps: int) -> tuple[np.ndarray, np.ndarray]:
    """The fields `pulse` and `step_matrix` of an `Instance`."""
    count = fleet.house.size
    pulse, matrix = np.empty((count, steps * substeps)), np.empty((count, 2, 3))
    for h in range(count):
        house, air, mass = house_of(fleet, h), 0.0, 0.0
        for k in range(steps * substeps):
            air, mass = response_step(house, air, mass, 0.0, house.heat * (k < substeps))
            pulse[h, k] = air
        columns = step_matrix(house)
        for j in range(3):
            matrix[h, 0, j], matrix[h, 1, j] = columns[j]
    return pulse, matrix


def _planning_model(
    fleet: Fleet, timeline: Timeline, pulse: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The fields `decay` and `heat` of an `Instance`.

    With two nodes, a burn has its real effect at the end of its own step. That effect then fades
    at the mean rate of the real one.
    """
    substeps = timeline.outdoor.shape[1]
    fading = pulse[:, substeps - 1 :][:, : max(round(_FITTED_S / timeline.state_step_s), 2)]
    if not fleet.two_node.any():
        return fleet.decay, fleet.heat
    decay = fleet.decay  # in a window of one step, nothing is seen to fade
    if fading.shape[1] > 1:
        decay = np.clip(fading[:, 1:].sum(axis=1) / fading[:, :-1].sum(axis=1), 1e-9, 1 - 1e-9)
    gained = np.zeros(fleet.size)
    for _ in range(substeps):
        gained = decay * gained + 1
    heat = fading[:, 0] / gained
    return np.where(fleet.two_node, decay, fleet.decay), np.where(fleet.two_node, heat, fleet.heat)


@inline_kernel
def add_burn(course: np.ndarray, pulse: np.ndarray, first: int) -> None:
    """Add a burn that starts at state step `first` to a house's course."""
    for k in range(course.size - first):
        course[np.uint64(first + k)] += pulse[k]


@kernel
def follow(instance: Instance, h: int, on: np.ndarray, course: np.ndarray) -> float:
    """Write the real course of house `h` under its schedule, and return its largest deviation."""
    margin, pulse = instance.margin[h % len(instance.margin)], instance.pulse[h]
    substeps, largest = margin.shape[1], 0.0
    for k in range(course.size):
        course[k] = instance.unheated[h, k]
    for t in range(on.size):
        if on[t]:
            add_burn(course, pulse, t * substeps)
    for k in range(course.size):
        largest = max(largest, max(course[k], margin.flat[k] - course[k]))
    return largest


@kernel
def courses_of(instance: Instance, on: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The real houses' courses, [house, state step], and their largest deviations."""
    course, deviation = np.empty(instance.pulse.shape), np.empty(len(on))
    for h in range(len(on)):
        deviation[h] = follow(instance, h, on[h], course[h])
    return course, deviation


def deviations_of(instance: Instance, on: np.ndarray) -> np.ndarray:
    return courses_of(instance, on)[1]


@kernel
def centre(instance: Instance, h: int, on: np.ndarray, free: np.ndarray) -> float:
    """Write the `free` that makes house `h`'s model exact for `on`. Returns the real deviation."""
    deviation, share = follow(instance, h, on, free.reshape(-1)), 0.0
    for t in range(on.size):
        for j in range(free.shape[1]):
            share = instance.decay[h] * share + instance.heat[h] * on[t]
            free[t, j] -= share
    return deviation


@kernel
def model_of(instance: Instance, h: int, free: np.ndarray) -> OneNodeModel:
    """House `h`'s planning model, with this free response."""
    margin = instance.margin[h % len(instance.margin)]
    return one_node_model(instance.decay[h], instance.heat[h], free, margin)


@kernel
def excess_of(instance: Instance, on: np.ndarray) -> np.ndarray:
    """[limit, control step]: the load less the cap."""
    excess = np.zeros(instance.cap.shape)
    for limit in range(len(excess)):
        for h in range(len(on)):
            for t in range(on.shape[1]):
                excess[limit, t] += instance.load[h, limit] * on[h, t]
        for t in range(on.shape[1]):
            excess[limit, t] -= instance.cap[limit, t]
    return excess


def within_cap(instance: Instance, on: np.ndarray) -> bool:
    return bool(excess_of(instance, on).max() <= 0)
