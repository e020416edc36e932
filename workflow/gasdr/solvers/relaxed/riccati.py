"""Passes through time that minimise a quadratic in each house's burns, at a cost linear in time.

This is the Riccati recursion. A house's state is its air and mass. `step[:, :, house]` gives the
next state from (air, mass, burn), and `rows[:, :, house]` gives the values that have limits. Other
arrays are [step, row, house].
"""

import numpy as np

from gasdr.base.compiled import kernel


@kernel
def factorise(step: np.ndarray, rows: np.ndarray, weight: np.ndarray, gain: np.ndarray) -> None:
    """For a cost of ½·weight·row²: the burn's feedback on air and mass, and 1 / its curvature."""
    later = np.zeros((3, weight.shape[2]))
    for t in range(len(weight) - 1, -1, -1):
        for h in range(weight.shape[2]):
            aa = am = mm = au = mu = uu = 0.0
            for r in range(len(rows)):
                a, m, u, w = rows[r, 0, h], rows[r, 1, h], rows[r, 2, h], weight[t, r, h]
                aa, am, mm = aa + w * a * a, am + w * a * m, mm + w * m * m
                au, mu, uu = au + w * a * u, mu + w * m * u, uu + w * u * u
            for r in range(2):
                on_air, on_mass = later[r, h], later[r + 1, h]
                a = on_air * step[0, 0, h] + on_mass * step[1, 0, h]
                m = on_air * step[0, 1, h] + on_mass * step[1, 1, h]
                u = on_air * step[0, 2, h] + on_mass * step[1, 2, h]
                aa, am, au = aa + step[r, 0, h] * a, am + step[r, 0, h] * m, au + step[r, 0, h] * u
                mm, mu, uu = mm + step[r, 1, h] * m, mu + step[r, 1, h] * u, uu + step[r, 2, h] * u
            inverse = 1 / uu
            a, m = au * inverse, mu * inverse
            gain[t, 0, h], gain[t, 1, h], gain[t, 2, h] = a, m, inverse
            later[0, h], later[1, h], later[2, h] = aa - a * au, am - a * mu, mm - m * mu


@kernel
def backward(step: np.ndarray, rows: np.ndarray, gain: np.ndarray, cost: np.ndarray) -> np.ndarray:
    """[step, house]: the slope of Σ cost·row in each burn, if later burns follow `gain`."""
    slope, later = np.empty((len(cost), cost.shape[2])), np.zeros((2, cost.shape[2]))
    for t in range(len(cost) - 1, -1, -1):
        for h in range(cost.shape[2]):
            a = step[0, 0, h] * later[0, h] + step[1, 0, h] * later[1, h]
            m = step[0, 1, h] * later[0, h] + step[1, 1, h] * later[1, h]
            u = step[0, 2, h] * later[0, h] + step[1, 2, h] * later[1, h]
            for r in range(len(rows)):
                c = cost[t, r, h]
                a, m, u = a + c * rows[r, 0, h], m + c * rows[r, 1, h], u + c * rows[r, 2, h]
            slope[t, h], later[0, h], later[1, h] = u, a - gain[t, 0, h] * u, m - gain[t, 1, h] * u
    return slope


@kernel
def forward(
    step: np.ndarray, rows: np.ndarray, gain: np.ndarray, burn: np.ndarray, out: np.ndarray
) -> None:
    """What `burn`, less its feedback, adds to the rows."""
    now = np.zeros((2, burn.shape[1]))
    for t in range(len(burn)):
        for h in range(burn.shape[1]):
            a, m = now[0, h], now[1, h]
            u = burn[t, h] - gain[t, 0, h] * a - gain[t, 1, h] * m
            for r in range(len(rows)):
                out[t, r, h] = rows[r, 0, h] * a + rows[r, 1, h] * m + rows[r, 2, h] * u
            now[0, h] = step[0, 0, h] * a + step[0, 1, h] * m + step[0, 2, h] * u
            now[1, h] = step[1, 0, h] * a + step[1, 1, h] * m + step[1, 2, h] * u


@kernel
def price_response(
    step: np.ndarray, gain: np.ndarray, rate: np.ndarray, shares: np.ndarray
) -> np.ndarray:
    """[period, period]: how far the flow in one falls for a unit of price on another.

    `shares` is [step, period]. These are the two passes above, for all periods at once. The matrix
    is symmetric and only its upper triangle is meant, so each step skips the periods that are over.
    """
    steps, periods = shares.shape
    over = np.full(steps + 1, periods)
    for t in range(steps - 1, -1, -1):
        over[t] = 0
        while over[t] < over[t + 1] and not shares[t, over[t]]:
            over[t] += 1
    slope, flow = np.empty((steps, periods)), np.zeros((steps, periods))
    for h in range(rate.size):
        aa, am, au = step[0, 0, h], step[0, 1, h], step[0, 2, h]
        ma, mm, mu = step[1, 0, h], step[1, 1, h], step[1, 2, h]
        air, mass, square = np.zeros(periods), np.zeros(periods), rate[h] * rate[h]
        for t in range(steps - 1, -1, -1):
            on_air, on_mass = gain[t, 0, h], gain[t, 1, h]
            # Unsigned, or the check for a negative index would keep the loop from being vectorised.
            for p in range(np.uint64(over[t]), np.uint64(periods)):
                a, m = air[p], mass[p]
                u = shares[t, p] + au * a + mu * m
                slope[t, p] = u
                air[p], mass[p] = aa * a + ma * m - on_air * u, am * a + mm * m - on_mass * u
        air, mass = np.zeros(periods), np.zeros(periods)
        for t in range(steps):
            on_air, on_mass, inverse = gain[t, 0, h], gain[t, 1, h], gain[t, 2, h]
            for p in range(np.uint64(over[t]), np.uint64(periods)):
                a, m = air[p], mass[p]
                u = slope[t, p] * inverse - on_air * a - on_mass * m
                flow[t, p] += square * u
                air[p], mass[p] = aa * a + am * m + au * u, ma * a + mm * m + mu * u
    response = np.zeros((periods, periods))
    for t in range(steps):
        for p in range(periods):
            share = shares[t, p]
            if share > 0:
                for other in range(periods):
                    response[p, other] += share * flow[t, other]
    return response
