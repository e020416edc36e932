"""A good schedule for one two-node house at given step costs, by a beam search on the house itself.

The search goes forwards in time with a few partial schedules, and tries both choices for each. It
then sorts the results into cells by their air temperature, and keeps the best of each cell. Every
schedule carries its own air and mass, so nothing is modelled, but a good one may be dropped. No
bound relies on it.

Single precision lets the processor step many schedules at once. The caller judges the result.
"""

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.solvers.decomposition.instance import Instance

_CELLS = 32
# A kept schedule is tried with the furnace off at its cell's place, and on at `_CELLS` further.
_TRIED = 2 * _CELLS
# A score and its schedule's place share one integer, so that one minimum finds both.
_PLACE_BITS, _PLACE_MASK, _HIGHEST_SCORE = 8, 0xFF, 1 << 22
_NONE = (_HIGHEST_SCORE << _PLACE_BITS) + _TRIED
# The rows of a beam: what burns have added to air and mass, the deviation so far, and the cost.
_AIR, _MASS, _DEVIATION, _SPENT = range(4)
# A schedule is taken to stray this share of what is expected later on. To have strayed less than
# that so far earns it only a part of the difference.
_HOPE, _CREDIT = 0.9, 0.3
_ROUNDING_K = 1e-5
# A surcharge on each burn, so that ties go to less gas.
_TIE_BREAK = 1e-4


@kernel
def beam_search(
    instance: Instance,
    h: int,
    cost: np.ndarray,
    weight: float,
    expected: np.ndarray,
    widest: float,
    on: np.ndarray,
) -> None:
    """Write a schedule for house `h` with a low `weight·deviation + cost·on`, if it finds any.

    No cost may be negative. The deviation stays within `widest`. `expected` is [control step]: a
    guess at the largest deviation that is still to come after the step.
    """
    margin, matrix = instance.margin[h % len(instance.margin)], instance.step_matrix[h]
    (steps, substeps), single = margin.shape, np.float32
    air_air, air_mass, heat = single(matrix[0, 0]), single(matrix[0, 1]), single(matrix[0, 2])
    mass_air, mass_mass = single(matrix[1, 0]), single(matrix[1, 1])
    band, burn = single(widest + _ROUNDING_K), matrix[0, 2] * substeps

    total = dearest = 0.0
    for each in cost:
        if each < np.inf:
            total, dearest = total + each + _TIE_BREAK, max(dearest, each)
    highest = total + weight * band + 2 * band * dearest / burn + _TIE_BREAK
    scale, per_k = single(_HIGHEST_SCORE / 2 / highest), single(weight)
    per_width = single(0.49 / band)  # just under a half, so that the warm edge is in the last cell

    # Sizes that the compiler knows let it step many places at once. `places` has each cell's best
    # score at each step. An empty cell points to the place `_TRIED`, which holds no schedule.
    beams, places = np.empty((8, 3 * _CELLS), single), np.empty((steps + 2, _TRIED), np.int32)
    tried, kept, cells, scores = beams[:4], beams[4:], places[steps], places[steps + 1]
    for row in range(4):
        tried[row, _TRIED] = np.inf if row == _DEVIATION else 0.0
        for k in range(_CELLS):
            kept[row, k] = tried[row, _TRIED] if k else 0.0

    for t in range(steps):
        # Try each kept schedule with the furnace off and on.
        price = single(cost[t] + _TIE_BREAK)
        for k in range(_CELLS):
            lit = _CELLS + k
            tried[_AIR, k] = tried[_AIR, lit] = kept[_AIR, k]
            tried[_MASS, k] = tried[_MASS, lit] = kept[_MASS, k]
            tried[_DEVIATION, k] = tried[_DEVIATION, lit] = kept[_DEVIATION, k]
            tried[_SPENT, k], tried[_SPENT, lit] = kept[_SPENT, k], kept[_SPENT, k] + price
        for j in range(substeps):
            free, colder = single(instance.unheated[h, t * substeps + j]), single(margin[t, j])
            for i in range(_TRIED):
                air, mass = tried[_AIR, i], tried[_MASS, i]
                tried[_MASS, i] = mass_air * air + mass_mass * mass
                air = air_air * air + air_mass * mass + (heat if i >= _CELLS else single(0))
                tried[_AIR, i] = air
                tried[_DEVIATION, i] = max(tried[_DEVIATION, i], free + air, colder - (free + air))

        # Warmth is worth what it would cost in the next step.
        worth = single(min(cost[t + 1], dearest) / burn if t + 1 < steps else 0.0)
        guess = min(single(_HOPE * expected[t]), band)
        for i in range(_TRIED):
            deviation, warmth = tried[_DEVIATION, i], max(free + tried[_AIR, i] + band, single(0))
            counted = max(deviation, guess + single(_CREDIT) * (deviation - guess))
            score = tried[_SPENT, i] + per_k * counted + worth * (band + band - warmth)
            valid = (deviation <= band) & (score < single(np.inf))
            # Cells are finer near the cold edge, where cheap schedules run.
            cell = single(_CELLS) * np.sqrt(warmth * per_width)
            cells[i] = np.int32(cell if valid else single(i % _CELLS))
            whole = np.int32(score * scale if valid else single(0))
            scores[i] = np.int32((whole << _PLACE_BITS) + i) if valid else np.int32(_NONE)

        # Keep the best of each cell.
        for k in range(_CELLS):
            places[t, k] = _NONE
        for i in range(_TRIED):
            own = np.uint32(cells[i])
            places[t, own] = min(places[t, own], scores[i])
        for k in range(_CELLS):
            for row in range(4):
                kept[row, k] = tried[row, places[t, k] & _PLACE_MASK]

    best = _NONE
    for k in range(_CELLS):
        best = min(best, places[steps - 1, k])
    if best == _NONE:
        return
    for t in range(steps - 1, -1, -1):
        place = best & _PLACE_MASK
        on[t], best = place >= _CELLS, places[t - 1, place % _CELLS]
