"""A house's equations. Every simulation, solver, fit and balance derives from this file.

A house is air at T and, if its `air_share` is under 1, a mass at M:

    air_share · C · dT/dt       = UA · (outdoor − T) + coupling · (M − T) + free heat + furnace
    (1 − air_share) · C · dM/dt = coupling · (T − M)

Free heat is a steady gain plus the terms of `weather_terms.py`, of which some are losses. None of
it depends on T or M, so a house is linear. Only the Pyomo model states these equations again, in
order to check them.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.physics.columns import Columns
from gasdr.physics.timeline import Timeline
from gasdr.physics.weather_terms import TERMS, coefficients_of


class Rates(NamedTuple):
    """The equations' coefficients, times the length of a step. Each is a number or an array."""

    loss: Any  # share of (outdoor − T) that the air gains
    exchange: Any  # share of (M − T) that the air gains
    soak: Any  # share of (T − M) that the mass gains
    per_watt: Any  # K that the air gains from a watt
    per_kg_s: Any  # K that the air gains from a furnace that burns 1 kg/s


def rates_of(
    step_s: float,
    alpha: Any,
    capacitance: Any,
    air_share: Any,
    coupling: Any,
    beta: Any = 0.0,
    mass_factor: float = 1,
) -> Rates:
    """`alpha` is UA / C and `beta` is efficiency · heating value / C, as in the paper.

    Any consistent units will do, such as a log's hours and ratios to UA.
    """
    capacitance, has_mass = capacitance * mass_factor, air_share < 1
    air_step_s = step_s / (air_share * mass_factor)
    per_watt = step_s / (air_share * capacitance)
    coupling = np.where(has_mass, coupling, 0)
    soak = step_s * coupling / (np.where(has_mass, 1 - air_share, 1) * capacitance)
    return Rates(air_step_s * alpha, per_watt * coupling, soak, per_watt, air_step_s * beta)


class House(NamedTuple):
    """One house of a `Fleet`, which explains the fields."""

    decay: float
    heat: float
    set_point: float
    exchange: float
    soak: float
    gain: float
    night_drop: float
    night_from: float
    night_until: float
    tolerance: float
    patience: float
    override_steps: float
    plain: bool  # the paper's kind: no mass, free heat or schedule


@kernel
def euler_step(
    house: House, air: float, mass: float, outdoor: float, free_heat: float, heat: float
) -> tuple[float, float]:
    """Air and mass after one state step of forward Euler, as deviations from the set point.

    `outdoor` is in kelvin. `free_heat` and the furnace's `heat` are in K that the air gains.
    """
    after = house.decay * air + ((1 - house.decay) * (outdoor - house.set_point) + heat)
    if house.plain:
        return after, mass
    return after + (house.exchange * (mass - air) + free_heat), mass + house.soak * (air - mass)


@kernel
def response_step(
    house: House, air: float, mass: float, outdoor: float, heat: float
) -> tuple[float, float]:
    """`euler_step` for the difference between two courses of a house. So is every argument."""
    # The gain cancels. It goes in and out again so that schedules keep their last digits.
    return euler_step(house, air, mass, house.set_point + outdoor, house.gain, heat - house.gain)


@kernel
def step_matrix(house: House) -> tuple[tuple[float, float], ...]:
    """A state step's matrix by columns: (air, mass) after a unit of air, of mass and of fire."""
    return (
        euler_step(house, 1.0, 0.0, house.set_point, 0.0, 0.0),
        euler_step(house, 0.0, 1.0, house.set_point, 0.0, 0.0),
        euler_step(house, 0.0, 0.0, house.set_point, 0.0, house.heat),
    )


def trapezoid_rule(rates: Rates) -> Callable[[Any, Any, Any], tuple[Any, Any]]:
    """A function that steps (air, mass, balance) to the next (air, mass), for a log's long steps.

    `balance` is the step's mean of outdoor + (free heat + furnace) / UA, in the air's unit.
    """
    loss, to_air, to_mass = (float(rate) / 2 for rate in rates[:3])
    exchange, follows = to_air / (1 + to_mass), to_mass / (1 + to_mass)
    scale = 2 / (1 + loss + exchange)

    def step(air: Any, mass: Any, balance: Any) -> tuple[Any, Any]:
        apart = mass - air
        rise = (scale * loss) * (balance - air) + (scale * exchange) * apart
        return air + rise, mass + follows * (rise - 2 * apart)

    return step


class HeatBalance(NamedTuple):
    """The heat that enters and leaves whole houses, in watts. One row a house."""

    ua_w_k: np.ndarray
    gain_w: np.ndarray
    furnace_w: np.ndarray  # the output at full fire
    coefficients: np.ndarray  # [house, weather term]

    @classmethod
    def of(cls, houses: Mapping[str, Any]) -> "HeatBalance":
        table = Columns(houses)
        output = table["furnace_burn_rate"] * table["heating_value_j_kg"] * table["efficiency"]
        return cls(table["ua_w_k"], table.optional("gain_w"), output, coefficients_of(table))

    def take(self, rows: Any) -> "HeatBalance":
        return HeatBalance(*(values[rows] for values in self))

    @property
    def has_weather_losses(self) -> np.ndarray:
        """Whether each house loses heat by more than UA · (T − outdoor)."""
        losses = [term.is_loss for term in TERMS[: self.coefficients.shape[1]]]
        return np.asarray(self.coefficients[:, np.flatnonzero(losses)].any(axis=1))

    def steady_need_w(
        self, indoor_k: np.ndarray, outdoor_k: np.ndarray, drivers: np.ndarray
    ) -> np.ndarray:
        """[house, moment]: the furnace's output that holds each house at its `indoor_k`.

        `outdoor_k` is [moment], and `drivers` is [weather term, moment].
        """
        need = self.ua_w_k[:, None] * (indoor_k[:, None] - outdoor_k) - self.gain_w[:, None]
        for coefficient, driver in zip(self.coefficients.T, drivers, strict=False):
            need -= coefficient[:, None] * driver
        return need

    def free_and_lost_j(
        self, timeline: Timeline, above_outdoors_sum: np.ndarray, state_step_s: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """Over a run, given each house's T − outdoor summed over its state steps."""
        free, lost = self.gain_w * timeline.outdoor.size, self.ua_w_k * above_outdoors_sum
        terms = zip(TERMS, self.coefficients.T, timeline.drivers, strict=False)
        for term, coefficient, driver in terms:
            if term.is_loss:
                lost -= coefficient * driver.sum()
            else:
                free += coefficient * driver.sum()
        return free * state_step_s, lost * state_step_s
