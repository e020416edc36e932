"""Passes through time that minimise a quadratic in each house's burns, at a cost linear in time.

This is the Riccati recursion. A house's state is its air and mass, `a` and `m`, and its burn is
`u`. `step[:, :, house]` gives the next state from (a, m, u), and `rows[:, :, house]` gives the
values that have limits. Other arrays are [step, row, house]. Houses come in whole blocks of lanes.
"""

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.base.lanes import in_lanes


@kernel
def factorise(step: np.ndarray, rows: np.ndarray, weight: np.ndarray, gain: np.ndarray) -> None:
    """For a cost of ½·weight·row²: the burn's feedback on air and mass, and 1 / its curvature."""
    step, rows, weight, gain = in_lanes((step, rows, weight, gain))
    for h in range(weight.shape[2]):
        later_aa = later_am = later_mm = 0.0
        for t in range(len(weight) - 1, -1, -1):
            aa = am = mm = au = mu = uu = 0.0
            for r in range(len(rows)):
                a, m, u, w = rows[r, 0, h], rows[r, 1, h], rows[r, 2, h], weight[t, r, h]
                aa, am, mm = aa + w * a * a, am + w * a * m, mm + w * m * m
                au, mu, uu = au + w * a * u, mu + w * m * u, uu + w * u * u
            for r in range(2):
                on_air, on_mass = (later_am, later_mm) if r else (later_aa, later_am)
                a = on_air * step[0, 0, h] + on_mass * step[1, 0, h]
                m = on_air * step[0, 1, h] + on_mass * step[1, 1, h]
                u = on_air * step[0, 2, h] + on_mass * step[1, 2, h]
                aa, am, au = aa + step[r, 0, h] * a, am + step[r, 0, h] * m, au + step[r, 0, h] * u
                mm, mu, uu = mm + step[r, 1, h] * m, mu + step[r, 1, h] * u, uu + step[r, 2, h] * u
            inverse = 1 / uu
            a, m = au * inverse, mu * inverse
            gain[t, 0, h], gain[t, 1, h], gain[t, 2, h] = a, m, inverse
            later_aa, later_am, later_mm = aa - a * au, am - a * mu, mm - m * mu


@kernel
def backward(
    step: np.ndarray, rows: np.ndarray, gain: np.ndarray, cost: np.ndarray, burn: np.ndarray
) -> None:
    """Write the best `burn[step, house]` for Σ cost·row, if later burns follow `gain`."""
    step, rows, gain, cost, burn = in_lanes((step, rows, gain, cost, burn))
    for h in range(cost.shape[2]):
        later_a = later_m = 0.0
        for t in range(len(cost) - 1, -1, -1):
            a = step[0, 0, h] * later_a + step[1, 0, h] * later_m
            m = step[0, 1, h] * later_a + step[1, 1, h] * later_m
            u = step[0, 2, h] * later_a + step[1, 2, h] * later_m
            for r in range(len(rows)):
                c = cost[t, r, h]
                a, m, u = a + c * rows[r, 0, h], m + c * rows[r, 1, h], u + c * rows[r, 2, h]
            burn[t, h] = 0 - gain[t, 2, h] * u
            later_a, later_m = a - gain[t, 0, h] * u, m - gain[t, 1, h] * u


@kernel
def forward(
    step: np.ndarray, rows: np.ndarray, gain: np.ndarray, burn: np.ndarray, out: np.ndarray
) -> None:
    """What `burn`, less its feedback, adds to the rows."""
    step, rows, gain, burn, out = in_lanes((step, rows, gain, burn, out))
    for h in range(burn.shape[1]):
        a = m = 0.0
        for t in range(len(burn)):
            u = burn[t, h] - gain[t, 0, h] * a - gain[t, 1, h] * m
            for r in range(len(rows)):
                out[t, r, h] = rows[r, 0, h] * a + rows[r, 1, h] * m + rows[r, 2, h] * u
            next_a = step[0, 0, h] * a + step[0, 1, h] * m + step[0, 2, h] * u
            a, m = next_a, step[1, 0, h] * a + step[1, 1, h] * m + step[1, 2, h] * u
