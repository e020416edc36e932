"""What all houses meet at each step of a run: the weather and the time of day."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gasdr.base.units import SECONDS_PER_HOUR, steps_in
from gasdr.physics.sun import sun_curve
from gasdr.physics.weather_terms import Outdoors, Past, driver_changes, drivers_of

# Long enough for the sun's lag to forget how it began. The temperature's lags begin settled.
_PAST_HOURS, _PAST_STEP_S = 48, 300


def by_hour(factors: Sequence[float], hour: np.ndarray) -> np.ndarray:
    """24 factors, scaled to a mean of 1, at each of these clock hours."""
    if len(set(factors)) == 1:
        return np.ones(hour.size)
    return np.array(factors)[hour.astype(int)] / (math.fsum(factors) / 24)


def _past(outdoors: Outdoors, first_hour: float) -> Past:
    """What lags have met before a run. It is the weather of `Timeline.before`."""
    steps = np.arange(-steps_in(_PAST_HOURS, _PAST_STEP_S), 1)
    sun = sun_curve(first_hour + steps * _PAST_STEP_S / SECONDS_PER_HOUR)
    held = np.full(steps.size, outdoors.temperature_k[0, 0])
    return Past(Outdoors.of(held, sun, outdoors.wind_m_s[0, 0]), _PAST_STEP_S)


class Timeline(NamedTuple):
    """Each value is the one at the start of its step."""

    outdoor: np.ndarray  # K, [control step, state step in it]
    drivers: np.ndarray  # of the weather terms, [term, control step, state step in it]
    weather: np.ndarray  # `outdoors` as one array, which a kernel can be given
    hour: np.ndarray  # [control step], on the scenario's clock
    other_gas: np.ndarray  # [control step], share of its daily mean
    step_s: float  # of a control step

    @classmethod
    def of(
        cls,
        outdoor: np.ndarray,
        step_s: float,
        hour: np.ndarray | float = 0.0,
        other_gas_shape: Sequence[float] | None = None,
        **measured: np.ndarray | float,
    ) -> "Timeline":
        """`hour` is given for each control step, or for the first if the clock never changes.

        `measured` may hold `wind_m_s` and `ghi_w_m2`, each a number or shaped like `outdoor`.
        """
        steps, substeps = outdoor.shape
        if not isinstance(hour, np.ndarray):
            hour = hour + np.arange(steps) * step_s / SECONDS_PER_HOUR
        hour = hour.round(9) % 24
        within = np.arange(substeps) * step_s / substeps / SECONDS_PER_HOUR
        sun = sun_curve(hour[:, None] + within)
        outdoors = Outdoors.of(outdoor, sun, **measured)
        drivers = drivers_of(outdoors, step_s / substeps, _past(outdoors, hour[0]))
        other_gas = by_hour(other_gas_shape or [1], hour)
        weather = np.array(outdoors)
        return cls(weather[0], drivers, weather, hour, other_gas, float(step_s))

    @property
    def outdoors(self) -> Outdoors:
        return Outdoors(*self.weather)

    @property
    def steps(self) -> int:
        return len(self.outdoor)

    @property
    def state_step_s(self) -> float:
        return self.step_s / self.outdoor.shape[1]

    @property
    def steps_an_hour(self) -> int:
        return max(round(SECONDS_PER_HOUR / self.step_s), 1)

    def part(self, first: int, end: int) -> "Timeline":
        """From control step `first` up to `end`. Lags remember what came before."""
        span = slice(first, end)
        # Contiguous, or every kernel would be compiled a second time.
        drivers = np.ascontiguousarray(self.drivers[:, span])
        weather = np.ascontiguousarray(self.weather[:, span])
        clock = self.hour[span], self.other_gas[span], self.step_s
        return Timeline(self.outdoor[span], drivers, weather, *clock)

    def warmer_by(self, error_k: np.ndarray) -> "Timeline":
        """With an error, shaped like `outdoor`, in the temperature and all that follows from it."""
        drivers = self.drivers + driver_changes(self.outdoors, error_k, self.state_step_s)
        weather = np.array(self.outdoors._replace(temperature_k=self.outdoor + error_k))
        return self._replace(outdoor=weather[0], drivers=drivers, weather=weather)

    def before(self, steps: int) -> "Timeline":
        """The time that leads up to this: at its first temperature and wind, in the usual sun."""
        held = np.full((steps, self.outdoor.shape[1]), self.outdoor[0, 0])
        hour = self.hour[0] - steps * self.step_s / SECONDS_PER_HOUR
        return Timeline.of(held, self.step_s, hour, wind_m_s=self.outdoors.wind_m_s[0, 0])
