"""The furnaces' gas of a house table over a meter's whole period, by the one simulator."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.calibration.measurements import Measurements
from gasdr.calibration.modulating import modulating_flow, representative_rows
from gasdr.calibration.settings import StudyBaseline
from gasdr.physics.fleet import Fleet, flow_of
from gasdr.physics.simulator import State
from gasdr.physics.thermostat import regulate
from gasdr.physics.timeline import Timeline

_STEPS_AT_ONCE = 2048  # so that the weather's terms stay in the processor's cache
_SHORTEST_CONTROL_STEP_S = 180
_LONG_STEPS_S = (900, 600, 300, 180, 120, 60)
_MOST_OF_A_TIME_CONSTANT = 0.5  # that a step of forward Euler may be

# Moves the state on through a part of the timeline, and gives the kg/s at each control step.
Advance = Callable[[Fleet, State, Timeline], tuple[np.ndarray, State]]


def _longest_stable_step_s(houses: pd.DataFrame) -> float:
    fleet = Fleet.of(houses, 1)
    return _MOST_OF_A_TIME_CONSTANT / max(
        (1 - fleet.decay + fleet.exchange).max(), fleet.soak.max()
    )


def _timeline(measured: Measurements, step_s: int, substeps: int = 1) -> Timeline:
    weather = measured.weather
    hours = np.arange(len(weather)) * SECONDS_PER_HOUR
    steps = math.ceil(hours[-1] / step_s)
    seconds = np.arange(steps * substeps).reshape(steps, substeps) * (step_s / substeps)
    # At the middle of each step, which may be long enough for the weather to change in.
    series = {
        name: np.interp(seconds + step_s / substeps / 2, hours, weather[name])
        for name in weather.columns.drop("time")
    }
    clock = (weather["time"].dt.hour + weather["time"].dt.minute / 60).to_numpy()
    whole, part = np.divmod(seconds[:, 0], SECONDS_PER_HOUR)
    hour = clock[whole.astype(int)] + part / SECONDS_PER_HOUR
    return Timeline.of(series.pop("temperature_k"), step_s, hour, None, **series)


class Simulation:
    """Gives the mean home's heating gas in each of a meter's intervals, from a sample of homes."""

    def __init__(
        self, measured: Measurements, timeline: Timeline, advance: Advance, sample_size: int
    ) -> None:
        self._measured, self._advance, self._sample_size = measured, advance, sample_size
        self._step_s, self._state_step_s = timeline.step_s, timeline.state_step_s
        firsts = range(0, timeline.steps, _STEPS_AT_ONCE)
        self._parts = [timeline.part(first, first + _STEPS_AT_ONCE) for first in firsts]

    @classmethod
    def with_ideal_thermostats(
        cls, measured: Measurements, houses: pd.DataFrame, baseline: StudyBaseline, sample_size: int
    ) -> "Simulation":
        """Furnaces that modulate. Their gas is smooth in the parameters, and long steps will do."""
        longest = _longest_stable_step_s(houses)
        step_s = next((step for step in _LONG_STEPS_S if step <= longest), baseline.state_step_s)
        return cls(measured, _timeline(measured, step_s), modulating_flow, sample_size)

    @classmethod
    def with_plain_thermostats(
        cls, measured: Measurements, houses: pd.DataFrame, baseline: StudyBaseline, sample_size: int
    ) -> "Simulation":
        """As in the study's baseline, but in steps that are long enough to get through years."""
        control_step_s = max(baseline.control_step_s, _SHORTEST_CONTROL_STEP_S)
        state_step_s = max(baseline.state_step_s, _longest_stable_step_s(houses) / 2)
        substeps = math.ceil(control_step_s / state_step_s)

        def advance(fleet: Fleet, state: State, part: Timeline) -> tuple[np.ndarray, State]:
            on, state = regulate(fleet, state, part, baseline.deadband_k)
            return flow_of(fleet._replace(other_gas=np.zeros(fleet.size)), part, on), state

        return cls(measured, _timeline(measured, control_step_s, substeps), advance, sample_size)

    def sample_of(self, houses: pd.DataFrame) -> tuple[pd.DataFrame, float]:
        """A sample of the houses, and the factor that turns its gas into the mean home's."""
        rows, factor = representative_rows(Fleet.of(houses, self._state_step_s), self._sample_size)
        return houses.iloc[rows], factor / len(houses)

    def flow(self, sample: pd.DataFrame) -> np.ndarray:
        """The sample's heating gas [interval], in kg/s."""
        fleet = Fleet.of(sample, self._state_step_s)
        state, flows = State.at(fleet.initial).copy(), []
        for part in self._parts:
            flow, state = self._advance(fleet, state, part)
            flows.append(flow)
        return self._measured.means(np.concatenate(flows), self._step_s)
