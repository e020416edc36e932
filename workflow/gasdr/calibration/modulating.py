"""The gas that ideal thermostats would burn, and a sample of houses that stands for a fleet."""

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.physics.fleet import Fleet, house_of, write_free_heat
from gasdr.physics.house import euler_step
from gasdr.physics.simulator import (
    State,
    house_state,
    own_set_point,
    state_step,
    store_house_state,
)
from gasdr.physics.timeline import Timeline


@kernel
def _add_reference_gas(fleet: Fleet, state: State, timeline: Timeline, flow: np.ndarray) -> None:
    free_heat, substeps = np.empty(timeline.outdoor.shape), timeline.outdoor.shape[1]
    for h in range(fleet.house.size):
        house, now = house_of(fleet, h), house_state(state, h)
        write_free_heat(fleet, h, timeline, free_heat)
        kg_s_per_kelvin = fleet.burn_rate[h] / house.heat / substeps
        for t in range(flow.size):
            wanted = own_set_point(house, timeline.hour[t])
            for j in range(substeps):
                outdoor, free = timeline.outdoor[t, j], free_heat[t, j]
                unheated, _ = euler_step(
                    house, now.reference_air, now.reference_mass, outdoor, free, 0.0
                )
                now = state_step(house, now, outdoor, free, wanted, False)
                flow[t] += (now.reference_air - unheated) * kg_s_per_kelvin
        store_house_state(state, h, now)


def modulating_flow(fleet: Fleet, start: State, timeline: Timeline) -> tuple[np.ndarray, State]:
    """The furnaces' kg/s at each control step of the reference course, and that course's end."""
    flow, end = np.zeros(timeline.steps), start.copy()
    _add_reference_gas(fleet, end, timeline, flow)
    return flow, end


def representative_rows(fleet: Fleet, most: int) -> tuple[np.ndarray, float]:
    """The rows of a systematic sample, and the factor that turns its gas into the fleet's.

    Houses are put in order of their setbacks, which shape the day, so the sample has its share.
    """
    if fleet.size <= most:
        return np.arange(fleet.size), 1.0
    slope = (1 - fleet.decay) / fleet.heat * fleet.burn_rate
    order = np.lexsort((fleet.set_point, fleet.night_until, np.rint(fleet.night_drop)))
    rows = np.sort(order[(2 * np.arange(most) + 1) * fleet.size // (2 * most)])
    return rows, float(slope.sum() / slope[rows].sum())
