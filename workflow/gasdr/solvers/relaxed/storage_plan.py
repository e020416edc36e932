"""When aggregated houses should store heat and when give it up, to stay under a cap in comfort."""

from typing import NamedTuple

import numpy as np

from gasdr.solvers.relaxed.aggregation import Aggregates
from gasdr.solvers.relaxed.interior_point import minimise
from gasdr.solvers.relaxed.relaxed_houses import RelaxedHouses
from gasdr.solvers.relaxed.shared_supply import SharedSupply

# Against the cost of passing the cap, so small that the cap is kept whenever it can be.
_DISCOMFORT_PER_K2 = 3e-3
_TOLERANCE = 1e-6
_LEAST_PRICE = 1e-3


class StoragePlan(NamedTuple):
    rise: np.ndarray  # [control step, aggregate]: K above the reference course at the step's end
    is_scarce: np.ndarray  # [control step]: whether more gas then would be of use
    excess: float  # the most kg/s by which the flow passes the room, where that is not negative


def plan_storage(
    aggregates: Aggregates, low: np.ndarray, high: np.ndarray, room: np.ndarray, together: int
) -> StoragePlan:
    """The least sum of squared rises and shortfalls, with the flow within `room` or nearest to it.

    `low` and `high` are [control step, aggregate]. A burn is held for `together` control steps.
    """
    steps, rate = room.size, aggregates.fleet.burn_rate / aggregates.fleet.burn_rate.sum()
    substeps, periods = aggregates.reference_burn.shape[1] // steps, -(-steps // together)
    # The last period is filled up with copies of the last step.
    grouped = np.arange(periods * together).clip(max=steps - 1).reshape(periods, together)
    burn = aggregates.reference_burn.reshape(rate.size, steps, substeps)[:, grouped]
    aggregates = aggregates._replace(
        reference_burn=np.ascontiguousarray(burn.reshape(rate.size, -1))
    )
    limits = low[grouped[:, -1:]], high[grouped[:, -1:]]
    houses = RelaxedHouses.of(aggregates, together * substeps, *limits, ends_only=True).attainable()
    # Room for more than every furnace is no limit. A period with no flow keeps the excess ≥ 0.
    room = (room / aggregates.fleet.burn_rate.sum()).clip(0, 2)[grouped].mean(axis=1)
    supply = SharedSupply.of(rate, np.eye(periods, periods + 1), np.append(room, 0), periods)
    best = minimise(
        houses, _TOLERANCE * periods, discomfort=_DISCOMFORT_PER_K2 * rate, supply=supply
    )

    ends = np.vstack([aggregates.air, best.rows[:, 0]])
    period, within = np.divmod(np.arange(steps), together)
    rise = ends[period] + (ends[period + 1] - ends[period]) * ((within + 1) / together)[:, None]
    over = (best.rows[:, -1] * rate).sum(axis=1) - room
    is_scarce = (supply.price[:-1] > _LEAST_PRICE) | (over > 0)
    excess = max(over.max(), 0) * aggregates.fleet.burn_rate.sum()
    return StoragePlan(np.ascontiguousarray(rise), is_scarce[period], excess)
