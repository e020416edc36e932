"""The gas that houses burn on their reference courses, under an ideal, modulating thermostat."""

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
def _add_reference_flow(
    fleet: Fleet, state: State, timeline: Timeline, group: np.ndarray, flow: np.ndarray
) -> None:
    substeps, free_heat = timeline.outdoor.shape[1], np.empty(timeline.outdoor.shape)
    for h in range(group.size):
        house, now = house_of(fleet, h), house_state(state, h)
        write_free_heat(fleet, h, timeline, free_heat)
        per_kelvin = fleet.burn_rate[h] / house.heat
        for t in range(len(timeline.hour)):
            wanted = own_set_point(house, timeline.hour[t])
            for j in range(substeps):
                outdoor, free = timeline.outdoor[t, j], free_heat[t, j]
                unheated, _ = euler_step(
                    house, now.reference_air, now.reference_mass, outdoor, free, 0.0
                )
                now = state_step(house, now, outdoor, free, wanted, False)
                flow[group[h], t * substeps + j] += per_kelvin * (now.reference_air - unheated)
        store_house_state(state, h, now)


def reference_flow(
    fleet: Fleet, start: State, timeline: Timeline, group: np.ndarray
) -> tuple[np.ndarray, State]:
    """The furnaces' kg/s as [group, state step], and a state with the reference courses' end.

    `group[house]` is the row that each house adds to.
    """
    flow, end = np.zeros((group.max(initial=0) + 1, timeline.outdoor.size)), start.copy()
    _add_reference_flow(fleet, end, timeline, group, flow)
    return flow, end
