"""How far each period's gas flow falls when the price of gas rises in any period.

The interior-point method needs this matrix, the Schur complement of its Newton system, to find the
prices that keep houses under a shared limit.

Inverting each house's part of that system would be slow. But the inverse equals the covariance of
burns that follow the feedback of `riccati.py` plus noise, and one pass through time finds that.
"""

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.base.lanes import LANES, in_lanes
from gasdr.solvers.relaxed.shared_supply import SharedSupply


@kernel
def _closed_loop(step: np.ndarray, gain: np.ndarray) -> np.ndarray:
    """[step, 2, 2, house]: the next air and mass from the last, if the burn follows `gain`."""
    matrices = np.empty((len(gain), 2, 2, gain.shape[2]))
    step, gain, out = in_lanes((step, gain, matrices))
    for t in range(len(gain)):
        for h in range(gain.shape[2]):
            for r in range(2):
                out[t, r, 0, h] = step[r, 0, h] - step[r, 2, h] * gain[t, 0, h]
                out[t, r, 1, h] = step[r, 1, h] - step[r, 2, h] * gain[t, 1, h]
    return matrices


@kernel
def _covariances(step: np.ndarray, gain: np.ndarray, rate: np.ndarray) -> np.ndarray:
    """[step, 3, house]: of the step's burn with the next air, the next mass and itself.

    Each is times the rate squared, which turns burns into flows.
    """
    covariances = np.empty(gain.shape)
    step, gain, rate, out = in_lanes((step, gain, rate, covariances))
    for h in range(len(rate)):
        aa = am = mm = 0.0
        for t in range(len(gain)):
            on_air, on_mass = gain[t, 0, h], gain[t, 1, h]
            au, mu = 0 - (aa * on_air + am * on_mass), 0 - (am * on_air + mm * on_mass)
            uu = gain[t, 2, h] - au * on_air - mu * on_mass
            air_a = step[0, 0, h] * aa + step[0, 1, h] * am + step[0, 2, h] * au
            air_m = step[0, 0, h] * am + step[0, 1, h] * mm + step[0, 2, h] * mu
            air_u = step[0, 0, h] * au + step[0, 1, h] * mu + step[0, 2, h] * uu
            mass_a = step[1, 0, h] * aa + step[1, 1, h] * am + step[1, 2, h] * au
            mass_m = step[1, 0, h] * am + step[1, 1, h] * mm + step[1, 2, h] * mu
            mass_u = step[1, 0, h] * au + step[1, 1, h] * mu + step[1, 2, h] * uu
            aa = air_a * step[0, 0, h] + air_m * step[0, 1, h] + air_u * step[0, 2, h]
            am = air_a * step[1, 0, h] + air_m * step[1, 1, h] + air_u * step[1, 2, h]
            mm = mass_a * step[1, 0, h] + mass_m * step[1, 1, h] + mass_u * step[1, 2, h]
            square = rate[h] * rate[h]
            out[t, 0, h], out[t, 1, h], out[t, 2, h] = square * air_u, square * mass_u, square * uu
    return covariances


@kernel
def price_response(supply: SharedSupply, step: np.ndarray, gain: np.ndarray) -> np.ndarray:
    """[period, period], upper triangle: how far one's flow falls for a unit of price on another.

    The slacks' own answer is included.
    """
    houses, periods, terms = len(supply.rate), len(supply.room), len(supply.step)
    loop, with_burn = _closed_loop(step, gain), _covariances(step, gain, supply.rate)
    # [period, priced period]: the part of the answer that comes after the price.
    later = np.zeros((periods, periods + -periods % LANES))
    for block in range(later.shape[1] // LANES):  # a lane for each priced period
        state, flow = np.zeros((houses, 2, LANES)), np.empty(LANES)
        states, flows, laters = in_lanes((state, flow, later))
        has_begun, end = False, 0  # `end` is that of the terms which have been used
        for t in range(len(gain)):
            first, fall = end, 0.0
            for h in range(houses if has_begun else 0):
                a, m = states[h, 0, 0], states[h, 1, 0]
                fall = fall - (gain[t, 0, h] * a + gain[t, 1, h] * m)
                next_a = loop[t, 0, 0, h] * a + loop[t, 0, 1, h] * m
                states[h, 1, 0] = loop[t, 1, 0, h] * a + loop[t, 1, 1, h] * m
                states[h, 0, 0] = next_a
            flows[0] = fall
            while end < terms and supply.step[end] == t:
                share, lane = supply.share[end], supply.period[end] - block * LANES
                if 0 <= lane < LANES:
                    has_begun = True
                    for h in range(houses):
                        state[h, 0, lane] += share * with_burn[t, 0, h]
                        state[h, 1, lane] += share * with_burn[t, 1, h]
                        flow[lane] += share * with_burn[t, 2, h] / 2  # half before and half after
                end += 1
            for term in range(first, end):
                laters[supply.period[term], block] += supply.share[term] * flows[0]
    response = np.empty((periods, periods))
    for p in range(periods):
        for other in range(p, periods):
            response[p, other] = later[p, other] + later[other, p]
        response[p, p] += supply.slack[p] / supply.price[p]
    return response
