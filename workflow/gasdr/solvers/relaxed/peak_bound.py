"""A proven lower bound on the hourly peak of any schedule that keeps houses within limits.

A peak is at least any weighted mean of the hours' flows, which is the gas's cost at some prices,
which is at least the sum of what each house must pay at those prices. `least_costs` proves that for
every house. Aggregation and the interior-point method only choose prices and multipliers: if they
choose badly the bound is weak, but still true.
"""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.physics.fleet import Fleet
from gasdr.physics.simulator import State
from gasdr.physics.timeline import Timeline
from gasdr.solvers.problems import BAND_ROUNDING_K
from gasdr.solvers.relaxed.aggregation import Aggregates, aggregates_of, similar_houses
from gasdr.solvers.relaxed.interior_point import minimise
from gasdr.solvers.relaxed.relaxed_houses import RelaxedHouses
from gasdr.solvers.relaxed.shared_supply import SharedSupply

_AGGREGATES = 32
_MOST_HOURS_PRICED = 450
_HOUSES_AT_ONCE = 8
_TOLERANCE = 2e-4  # of the flow with every furnace on


def hour_shares(usual_flow: np.ndarray, step_s: float) -> np.ndarray:
    """[step, hour]: each step's share of hours that begin or end with a step.

    If those are too many, they are thinned as far as one an hour, and then kept around the peak.
    """
    edges = np.arange(usual_flow.size + 1) * step_s
    span = min(SECONDS_PER_HOUR, edges[-1])
    starts = np.unique(np.append(edges, edges - span).clip(0, edges[-1] - span))
    an_hour = int((starts < span).sum())
    starts = starts[:: min(math.ceil(starts.size / _MOST_HOURS_PRICED), an_hour)]
    distance = np.abs(starts - edges[usual_flow.argmax()])
    starts = np.sort(starts[np.argsort(distance, kind="stable")[:_MOST_HOURS_PRICED]])
    return np.diff((edges[:, None] - starts).clip(0, span), axis=0) / span


def least_costs(houses: RelaxedHouses, price: np.ndarray, multipliers: np.ndarray) -> np.ndarray:
    """No burns that keep a house within its limits cost less than this, whatever the multipliers.

    Within the limits, a multiplier times (rise − the limit on its side) is never positive. Adding
    those terms leaves a cost that is linear in the burns, and least with each at 0 or 1.
    """
    cost = multipliers.copy()
    cost[:, -1] = price[:, None]
    constant = cost * (houses.unheated - np.where(cost > 0, houses.high, houses.low))
    return constant[:, :-1].sum(axis=(0, 1)) + np.minimum(houses.slope(cost), 0).sum(axis=0)


def _prices(
    aggregates: Aggregates, houses: RelaxedHouses, fixed: np.ndarray, step_s: float
) -> np.ndarray:
    """For each step, with a mean of one: a weighted mean of hours."""
    rate, steps = aggregates.fleet.burn_rate, fixed.size
    shares = hour_shares(fixed + (houses.usual_burn * rate).sum(axis=1), step_s)
    room = -(shares * fixed[:, None]).sum(axis=0)
    for limited in (houses, houses.attainable()):
        supply = SharedSupply.of(rate / rate.sum(), shares, room / rate.sum(), steps)
        if minimise(limited, _TOLERANCE * steps, supply=supply).is_solved:
            break
    return (shares * supply.price).sum(axis=1) * (steps / supply.price.sum())


def lowest_peak(
    fleet: Fleet,
    start: State,
    timeline: Timeline,
    fixed: np.ndarray,
    shortfall_k: float,
    rise_k: float,
    threads: int = 1,
) -> float:
    """In kg/s, with `fixed` flowing besides. Infinite if it is proven that no schedule exists."""
    steps, substeps = timeline.outdoor.shape
    limits = -shortfall_k - BAND_ROUNDING_K, rise_k + BAND_ROUNDING_K
    if not fleet.size:
        return (hour_shares(fixed, timeline.step_s) * fixed[:, None]).sum(axis=0).max()
    aggregates = aggregates_of(fleet, start, timeline, similar_houses(fleet, _AGGREGATES))
    price = _prices(
        aggregates, RelaxedHouses.of(aggregates, substeps, *limits), fixed, timeline.step_s
    )

    def cost_of(first: int) -> float:
        rows = slice(first, first + _HOUSES_AT_ONCE)
        some = fleet.take(rows)
        each = aggregates_of(some, start.take(rows), timeline, np.arange(some.size))
        houses = RelaxedHouses.of(each, substeps, *limits)
        optimum = minimise(houses, _TOLERANCE * steps * some.size, price[:, None])
        costs = least_costs(houses, price, optimum.multipliers)
        # A house that must pay more than for burning all the time cannot keep its limits.
        if (costs > steps * (1 + 1e-6)).any():
            return math.inf
        return (np.fmax(costs, 0) * some.burn_rate).sum()

    with ThreadPoolExecutor(threads) as workers:
        costs = list(workers.map(cost_of, range(0, fleet.size, _HOUSES_AT_ONCE)))
    return (math.fsum(costs) + (price * fixed).sum()) / steps
