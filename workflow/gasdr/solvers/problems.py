"""The two optimisation problems of a window, and what an engine returns for them."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.physics.fleet import Fleet, house_of, write_free_heat
from gasdr.physics.simulator import State, Trace, aim, control_step, house_state, trace
from gasdr.physics.timeline import Timeline

# A total flow may pass the cap by this share, which covers the rounding of a sum.
CAP_ROUNDING = 1e-12
# A house this close to its band is inside it.
BAND_ROUNDING_K = 1e-9
# An objective this close to its bound is optimal.
OPTIMAL_WITHIN = 1e-6
# Starts a status that is proven for the planning model, and not for the two-node house itself.
PLANNING = "planning_"


@dataclass(frozen=True)
class Window:
    """The houses and the stretch of time that one plan covers."""

    fleet: Fleet
    start: State
    timeline: Timeline  # as forecast
    # [house, control step, state step in it]: how much colder than planned to allow for.
    margin: np.ndarray | None = None

    @property
    def steps(self) -> int:
        return self.timeline.steps

    @property
    def margins(self) -> np.ndarray:
        """`margin`, or one row of zeros that stands for every house."""
        none = np.zeros((1, *self.timeline.outdoor.shape))
        return none if self.margin is None else np.ascontiguousarray(self.margin)

    def take(self, rows: Any, steps: int | None = None) -> "Window":
        """Some of the houses, for the first steps."""
        steps = steps or self.steps
        margin = None if self.margin is None else self.margin[rows, :steps]
        return Window(
            self.fleet.take(rows), self.start.take(rows), self.timeline.part(0, steps), margin
        )

    def trace(self, on: np.ndarray) -> Trace:
        return trace(self.fleet, self.start, self.timeline, on)

    def step_deviations(self, on: np.ndarray) -> np.ndarray:
        """[house, control step]: the largest deviation under a schedule, by the simulator."""
        course = self.trace(on)
        above = course.air - course.aim
        return np.maximum(above, self.margins - above).max(axis=2)

    def deviations(self, on: np.ndarray) -> np.ndarray:
        return self.step_deviations(on).max(axis=1)


@kernel
def _return_to_band(
    fleet: Fleet, start: State, timeline: Timeline, band: float, margin: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    steps, lit = np.zeros(fleet.house.size, np.int64), np.zeros(fleet.house.size, np.bool_)
    free_heat = np.empty(timeline.outdoor.shape)
    for h in range(steps.size):
        house, now = house_of(fleet, h), house_state(start, h)
        above = now.air - aim(house, now)
        lit[h], beyond = above < 0, abs(above)
        if beyond > band + BAND_ROUNDING_K:
            write_free_heat(fleet, h, timeline, free_heat)
        while beyond > band + BAND_ROUNDING_K and steps[h] < len(timeline.hour):
            now = control_step(house, now, timeline, free_heat, steps[h], lit[h])
            above = now.air - aim(house, now)
            beyond = margin[h % len(margin), steps[h], -1] - above if lit[h] else above
            steps[h] += 1
    return steps, lit


@dataclass(frozen=True)
class OwnProblem:
    """Type 1: for each house alone, the least `weight·deviation + price·(tariff·on)`.

    With a `band`, the weight is 0 and the deviation is held to it, or to the least possible.
    """

    window: Window
    weight: np.ndarray
    price: np.ndarray
    tariff: np.ndarray  # a factor for each control step
    band: float | None = None

    @classmethod
    def weighted(cls, window: Window, weight: np.ndarray, gas_scale: float) -> "OwnProblem":
        """The paper's objective, in which gas is the window's mean burn rate in kg/h."""
        rate = window.fleet.burn_rate * SECONDS_PER_HOUR / window.steps
        return cls(window, weight, (1 - weight) * gas_scale * rate, np.ones(window.steps))

    @classmethod
    def banded(cls, window: Window, band: float) -> "OwnProblem":
        """The objective is gas in kg."""
        price = window.fleet.burn_rate * window.timeline.step_s
        return cls(window, np.zeros(price.size), price, np.ones(window.steps), float(band))

    def one(self, row: int) -> "OwnProblem":
        """The problem of one of the houses."""
        window, rows = self.window.take([row]), [row]
        return replace(self, window=window, weight=self.weight[rows], price=self.price[rows])

    @cached_property
    def forced(self) -> tuple[np.ndarray, np.ndarray]:
        """A house outside its band goes straight back: for how many steps, and whether lit."""
        window, band = self.window, np.inf if self.band is None else self.band
        return _return_to_band(window.fleet, window.start, window.timeline, band, window.margins)

    def deviations(self, on: np.ndarray) -> np.ndarray:
        """[house]: the largest deviation, once the house is back in its band."""
        counted = np.arange(self.window.steps) >= self.forced[0][:, None]
        return (self.window.step_deviations(on) * counted).max(axis=1)

    def value(self, on: np.ndarray) -> float:
        gas = self.price * (self.tariff * on).sum(axis=1)
        return float((self.weight * self.deviations(on) + gas).sum())


@dataclass(frozen=True)
class CappedProblem:
    """Type 2: all houses together, under linear limits on their furnaces' flow.

    For each limit l and control step t, Σ weights[l, h]·burn_rate[h]·on[h, t] ≤ cap[l, t].
    """

    window: Window
    cap: np.ndarray  # kg/s, [step] or [limit, step]; infinite where there is no limit
    objective: str  # mean, max or fair
    weights: np.ndarray | None = None  # [limit, house], none negative; by default all 1

    @property
    def caps(self) -> np.ndarray:
        """[limit, step], however `cap` was given."""
        return np.atleast_2d(self.cap)

    @property
    def loads(self) -> np.ndarray:
        """[limit, house]: what a lit furnace counts, in kg/s."""
        weights = np.ones((len(self.caps), 1)) if self.weights is None else self.weights
        return weights * self.window.fleet.burn_rate

    def cut_down(self, rows: Any, steps: int) -> "CappedProblem":
        """Some of the houses for the first steps, with their share of each limit."""
        theirs, total = self.loads[:, rows].sum(axis=1), self.loads.sum(axis=1)
        share = np.divide(theirs, total, out=np.ones(total.size), where=theirs > 0)
        cap = (self.caps * share[:, None]).reshape(self.cap.shape)[..., :steps]
        weights = None if self.weights is None else self.weights[:, rows]
        return CappedProblem(self.window.take(rows, steps), cap, self.objective, weights)

    def value_of(self, deviations: np.ndarray) -> float:
        return float(deviations.mean() if self.objective == "mean" else deviations.max())

    def value(self, on: np.ndarray) -> float:
        return self.value_of(self.window.deviations(on))

    def passed(self, on: np.ndarray) -> np.ndarray:
        """[limit, step]: whether the schedule's flow is over the limit."""
        flows = np.array([(load[:, None] * on).sum(axis=0) for load in self.loads])
        return flows > self.caps * (1 + CAP_ROUNDING)

    def overload(self, on: np.ndarray) -> np.ndarray:
        """[step]: whether the flow is over any limit."""
        return np.asarray(self.passed(on).any(axis=0))

    def solution(
        self,
        on: np.ndarray,
        deviations: np.ndarray,
        bounds: tuple[float, float],
        effort: "Effort",
        timed_out: bool,
        seconds: float,
    ) -> "Solution":
        """`bounds` are on the objective and, for `fair`, on the mean deviation."""
        value, second_stage = self.value_of(deviations), (np.nan, np.nan)
        gap = relative_gap(value, bounds[0])
        if self.objective == "fair":
            second_stage = (deviations.mean(), bounds[1])
            gap = max(gap, relative_gap(*second_stage))
        entries = (value, bounds[0], status_of(gap, effort, timed_out), seconds)
        values, lower, status, took = (np.array([entry]) for entry in entries)
        return Solution(on, values, lower, status, took, second_stage)


Problem = OwnProblem | CappedProblem


@dataclass(frozen=True)
class Effort:
    """How hard an engine tries."""

    gap: float = 0.0
    time_limit_s: float | None = None
    threads: int = 1
    solver: str = "highs"


def _nothing() -> np.ndarray:
    return np.empty(0)


@dataclass
class Solution:
    """A schedule, and one entry for each optimisation behind it. What does not apply is empty."""

    on: np.ndarray
    objective_value: np.ndarray
    bound: np.ndarray  # proven, for the model that the status names
    status: np.ndarray
    seconds: np.ndarray
    # For `fair`: the mean deviation, and its bound among schedules within the largest deviation.
    second_stage: tuple[float, float] = (np.nan, np.nan)
    # [stage, control step]: the prices that each bound was proven with, in K a kg. With
    # several limits, their sum as a house of mean weights sees it.
    prices: np.ndarray = field(default_factory=_nothing)
    # The objective on both nodes, where `objective_value` is the planning model's, and else NaN.
    two_node_value: np.ndarray = field(default_factory=_nothing)
    # [house, control step, state step in it]: the planning model's temperature less the house's.
    model_error: np.ndarray = field(default_factory=_nothing)

    def of_planning_model(
        self, inexact: np.ndarray, two_node_value: np.ndarray, model_error: np.ndarray
    ) -> "Solution":
        """Marks the optimisations that were of a model other than the houses."""
        if not inexact.any():
            return self
        status = np.where(inexact, np.char.add(PLANNING, self.status), self.status)
        value = np.where(inexact, two_node_value, np.nan)
        return replace(self, status=status, two_node_value=value, model_error=model_error)


def relative_gap(value: float, bound: float) -> float:
    return 0.0 if value - bound <= OPTIMAL_WITHIN else (value - bound) / value


def status_of(gap: float, effort: Effort, timed_out: bool) -> str:
    """A status says what was proven, whatever the engine believes."""
    if timed_out and gap > 0:
        return "time_limit"
    if gap == 0:
        return "optimal"
    # A solver that stops exactly at its target must not miss it by rounding.
    return "within_gap" if gap <= effort.gap * (1 + 1e-6) + 1e-9 else "feasible"
