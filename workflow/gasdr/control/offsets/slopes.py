"""How the gas flow answers to each period's offset.

An on/off furnace has no derivative. Many of them together behave like one that modulates, closes
the gap to its set point within some minutes, and is at times flat out or off. These are the
derivatives of such homes, by forward-mode differentiation.
"""

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.physics.fleet import Fleet, house_of, write_free_heat
from gasdr.physics.house import euler_step, step_matrix
from gasdr.physics.simulator import State, own_set_point
from gasdr.physics.timeline import Timeline

_RESPONSE_S = 600


@kernel
def _add_slopes(
    fleet: Fleet,
    start: State,
    timeline: Timeline,
    period: np.ndarray,
    offset_k: np.ndarray,
    closing: float,
    gas: np.ndarray,
    slopes: np.ndarray,
) -> None:
    free_heat, substeps = np.empty(timeline.outdoor.shape), timeline.outdoor.shape[1]
    d_air, d_mass, d_heat = np.empty((3, offset_k.size))  # each by every period's offset
    for h in range(fleet.house.size):
        house, air, mass = house_of(fleet, h), start.reference_air[h], start.reference_mass[h]
        write_free_heat(fleet, h, timeline, free_heat)
        (air_air, air_mass), (mass_air, mass_mass), _ = step_matrix(house)
        d_air[:], d_mass[:] = 0.0, 0.0
        for t in range(period.size):
            now = period[t]
            wanted = own_set_point(house, timeline.hour[t]) + offset_k[now]
            for j in range(substeps):
                outdoor, target = timeline.outdoor[t, j], air + closing * (wanted - air)
                air, mass = euler_step(house, air, mass, outdoor, free_heat[t, j], 0.0)
                modulates = 1.0 if 0 < target - air < house.heat else 0.0
                air += min(max(target - air, 0.0), house.heat)
                for p in range(now + 1):
                    unheated = air_air * d_air[p] + mass_air * d_mass[p]
                    d_mass[p] = air_mass * d_air[p] + mass_mass * d_mass[p]
                    d_heat[p] = modulates * ((1 - closing) * d_air[p] - unheated)
                    d_air[p] = unheated + d_heat[p]
                if modulates:
                    d_heat[now] += closing
                    d_air[now] += closing
                    for series in range(len(gas)):
                        per_k = gas[series, h] / (house.heat * substeps)
                        for p in range(now + 1):
                            slopes[series, t, p] += per_k * d_heat[p]


def flow_slopes(
    fleet: Fleet,
    start: State,
    timeline: Timeline,
    period: np.ndarray,
    offset_k: np.ndarray,
    gas: np.ndarray,
) -> np.ndarray:
    """[series, control step, period], in kg/s for a kelvin.

    `period` is that of each control step, and `offset_k` has each period's. `gas` is
    [series, house]: what each lit furnace adds to each series, in kg/s.
    """
    slopes = np.zeros((len(gas), timeline.steps, offset_k.size))
    closing = min(timeline.state_step_s / _RESPONSE_S, 1.0)
    _add_slopes(fleet, start, timeline, period, offset_k, closing, gas, slopes)
    return slopes
