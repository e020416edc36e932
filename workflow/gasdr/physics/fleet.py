"""Houses as the arrays that the simulator and the solvers work on."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from gasdr.base.compiled import inline_kernel, kernel
from gasdr.physics.columns import Columns
from gasdr.physics.house import House, rates_of
from gasdr.physics.timeline import Timeline
from gasdr.physics.weather_terms import coefficients_of


class Fleet(NamedTuple):
    """The coefficients of `house.euler_step` and the occupants' habits, with one row a house.

    Heat is given as the kelvin that it adds to the air in one state step.
    """

    house: np.ndarray  # row in the study's house table
    decay: np.ndarray  # share of the air's distance from outdoors that is left after a state step
    heat: np.ndarray  # of the lit furnace
    set_point: np.ndarray  # K
    initial: np.ndarray  # deviation from the set point, K
    burn_rate: np.ndarray  # kg/s
    comfort_weight: np.ndarray  # the table's own λ, or NaN
    exchange: np.ndarray  # as in `house.Rates`; 0 for a house of one node
    soak: np.ndarray
    gain: np.ndarray  # steady free heat
    term_heat: np.ndarray  # [house, weather term] for a unit of its driver, up to the last in use
    night_drop: np.ndarray  # K
    night_from: np.ndarray  # clock hour
    night_until: np.ndarray
    other_gas: np.ndarray  # kg/s, daily mean
    # Occupants override once their shortfall has passed `tolerance` for `patience` control steps.
    tolerance: np.ndarray
    patience: np.ndarray
    override_steps: np.ndarray

    @classmethod
    def build(cls, **given: np.ndarray) -> "Fleet":
        """From the fields that the houses have. The others are a plain house's."""
        count = given["decay"].size
        plain = {name: np.zeros(count) for name in cls._fields}
        plain |= {"house": np.arange(count), "tolerance": np.full(count, np.inf)}
        return cls(**plain | {"term_heat": np.zeros((count, 0))} | given)

    @classmethod
    def of(cls, houses: Mapping[str, Any], state_step_s: float, mass_factor: float = 1) -> "Fleet":
        """From the columns of a house table, as a data frame or an Arrow table."""
        table = Columns(houses)
        nodes = table["capacitance_j_k"], table["air_share"], table.optional("coupling_w_k")
        rates = rates_of(state_step_s, table["alpha"], *nodes, table["beta"], mass_factor)
        return cls.build(
            house=np.asarray(houses["house"]).astype(np.int64),
            decay=1 - rates.loss,
            heat=rates.per_kg_s * table["furnace_burn_rate"],
            set_point=table["set_point"],
            initial=table["initial_temperature"] - table["set_point"],
            burn_rate=table["furnace_burn_rate"],
            comfort_weight=table["comfort_weight"],
            exchange=rates.exchange,
            soak=rates.soak,
            gain=rates.per_watt * table.optional("gain_w"),
            term_heat=rates.per_watt[:, None] * coefficients_of(table),
            night_drop=table.optional("night_drop_k"),
            night_from=table.optional("night_from_hour"),
            night_until=table.optional("night_until_hour"),
            other_gas=table.optional("other_gas_kg_s"),
        )

    @property
    def size(self) -> int:
        return self.house.size

    @property
    def two_node(self) -> np.ndarray:
        return self.exchange > 0

    def take(self, rows: Any) -> "Fleet":
        return Fleet(*(np.ascontiguousarray(values[rows]) for values in self))


@inline_kernel
def house_of(fleet: Fleet, h: int) -> House:
    plain = (fleet.exchange[h] == 0) & (fleet.gain[h] == 0) & (fleet.night_drop[h] == 0)
    for term in range(fleet.term_heat.shape[1]):
        plain &= fleet.term_heat[h, term] == 0
    return House(
        fleet.decay[h],
        fleet.heat[h],
        fleet.set_point[h],
        fleet.exchange[h],
        fleet.soak[h],
        fleet.gain[h],
        fleet.night_drop[h],
        fleet.night_from[h],
        fleet.night_until[h],
        fleet.tolerance[h],
        fleet.patience[h],
        fleet.override_steps[h],
        plain,
    )


@inline_kernel
def free_heat_at(fleet: Fleet, h: int, timeline: Timeline, t: int, j: int) -> float:
    """House `h`'s gain plus its weather terms, in state step `j` of control step `t`."""
    heat = fleet.gain[h]
    for term in range(fleet.term_heat.shape[1]):
        heat += fleet.term_heat[h, term] * timeline.drivers[term, t, j]
    return heat


@inline_kernel
def write_free_heat(fleet: Fleet, h: int, timeline: Timeline, free_heat: np.ndarray) -> None:
    """`free_heat_at` every [control step, state step in it], which is quicker in one pass."""
    gain, size = fleet.gain[h], free_heat.size
    for k in range(size):
        free_heat.flat[k] = gain
    for term in range(fleet.term_heat.shape[1]):
        coefficient = fleet.term_heat[h, term]
        for k in range(size):
            free_heat.flat[k] += coefficient * timeline.drivers.flat[term * size + k]


@kernel
def add_flow(fleet: Fleet, other_gas: np.ndarray, on: np.ndarray, flow: np.ndarray) -> None:
    """House by house, so that the rounding does not depend on how houses are batched."""
    for h in range(on.shape[0]):
        for t in range(on.shape[1]):
            flow[t] += fleet.burn_rate[h] * on[h, t] + fleet.other_gas[h] * other_gas[t]


def flow_of(fleet: Fleet, timeline: Timeline, on: np.ndarray) -> np.ndarray:
    """All the gas that the fleet takes at each control step, in kg/s."""
    flow = np.zeros(timeline.steps)
    add_flow(fleet, timeline.other_gas, np.ascontiguousarray(on), flow)
    return flow
