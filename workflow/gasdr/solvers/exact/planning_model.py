"""For Type 1: any house as the one-node house that the programme solves.

With one node the model is the house itself. With two, it is exact for a guessed schedule, and a
change from the guess acts through one node fitted to the house's response over its first hour.
"""

import math

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.physics.house import House, response_step
from gasdr.physics.simulator import HouseState, aim, own_set_point, state_step
from gasdr.physics.timeline import Timeline

_FITTED_S = 3600


@kernel
def fit_one_node(house: House, timeline: Timeline) -> tuple[float, float]:
    """The decay and heat that give the house's step response after `n` and `2n` state steps."""
    if not house.exchange:
        return house.decay, house.heat
    state_step_s, halvings = timeline.step_s / timeline.outdoor.shape[1], 0
    while (4 << halvings) <= min(_FITTED_S / state_step_s, timeline.outdoor.size):
        halvings += 1
    n, air, mass, halfway = 1 << halvings, 0.0, 0.0, 0.0
    for k in range(2 * n):
        halfway = air if k == n else halfway
        air, mass = response_step(house, air, mass, 0.0, house.heat)
    decay = kept = min(max(air / halfway - 1, 1e-9), 1 - 1e-9)
    for _ in range(halvings):  # unlike a power, a square root is the same on every processor
        decay = math.sqrt(decay)
    return decay, halfway * (1 - decay) / (1 - kept)


@kernel
def unheated_course(
    house: House,
    now: HouseState,
    timeline: Timeline,
    free_heat: np.ndarray,
    decay: float,
    heat: float,
    guess: np.ndarray,
    free: np.ndarray,
) -> None:
    """Write the model's free response: the deviation under `guess`, less the furnace's share.

    `free` and `free_heat` are [control step, state step in it].
    """
    share = 0.0
    for t in range(len(free)):
        wanted, lit = own_set_point(house, timeline.hour[t]), guess[t] and house.exchange > 0
        for j in range(free.shape[1]):
            now = state_step(house, now, timeline.outdoor[t, j], free_heat[t, j], wanted, lit)
            share = decay * share + heat * lit
            free[t, j] = now.air - aim(house, now) - share
