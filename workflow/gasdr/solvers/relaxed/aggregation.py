"""Similar houses aggregated into one, measured from their reference courses.

Measured so, the weather, free heat and schedules leave a house's equations, all but the share of
each state step for which its reference course burns. An aggregate of one house is exact.
"""

from typing import NamedTuple

import numpy as np

from gasdr.physics.fleet import Fleet
from gasdr.physics.reference_course import reference_flow
from gasdr.physics.simulator import State
from gasdr.physics.timeline import Timeline


class Aggregates(NamedTuple):
    """Groups of similar houses, each as one large house."""

    fleet: Fleet  # one entry an aggregate, with the burn rate of all its houses
    air: np.ndarray  # K above the reference course at the start
    mass: np.ndarray
    reference_burn: np.ndarray  # [aggregate, state step]


def _air_capacity(fleet: Fleet) -> np.ndarray:
    """The air's heat capacity, as the kg/s that warm it by a kelvin in a state step."""
    return fleet.burn_rate / fleet.heat


def _mass_capacity(fleet: Fleet) -> np.ndarray:
    return _air_capacity(fleet) * fleet.exchange / np.where(fleet.two_node, fleet.soak, 1)


def similar_houses(fleet: Fleet, most: int) -> np.ndarray:
    """Each house's aggregate, found by halving the most varied aggregate until there are enough."""
    if fleet.size <= most:
        return np.arange(fleet.size)
    loss, air = 1 - fleet.decay, _air_capacity(fleet)
    air_share = air / (air + _mass_capacity(fleet))
    physical = np.stack([loss * air_share, loss, fleet.exchange, fleet.heat / loss])
    physical /= np.maximum(physical.mean(axis=1, keepdims=True), 1e-300)
    sets_back = np.minimum(fleet.night_drop, 3) / 3
    traits = np.vstack([physical, sets_back / 2, sets_back * (fleet.night_until - 7) / 8])

    def varied(houses: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
        offset = traits[:, houses] - traits[:, houses].mean(axis=1, keepdims=True)
        spread = (offset * offset * fleet.burn_rate[houses]).sum(axis=1)
        upper = offset[spread.argmax()] > 0
        return spread.max() * (upper.any() and not upper.all()), houses[~upper], houses[upper]

    aggregate, splits = np.zeros(fleet.size, np.int64), [varied(np.arange(fleet.size))]
    while len(splits) < most:
        widest = int(np.argmax([split[0] for split in splits]))
        spread, lower, upper = splits[widest]
        if not spread:
            break
        aggregate[upper], splits[widest] = len(splits), varied(lower)
        splits.append(varied(upper))
    return aggregate


def _mean(values: np.ndarray, weight: np.ndarray, aggregate: np.ndarray) -> np.ndarray:
    total = np.bincount(aggregate, weight)
    return np.bincount(aggregate, weight * values) / np.where(total > 0, total, 1)


def aggregate_fleet(fleet: Fleet, aggregate: np.ndarray) -> Fleet:
    """Each aggregate stores, loses and burns what its houses do together."""
    air = _air_capacity(fleet)
    term_heat = np.empty((aggregate.max() + 1, fleet.term_heat.shape[1]))
    for term, heat in enumerate(fleet.term_heat.T):
        term_heat[:, term] = _mean(heat, air, aggregate)
    return Fleet.build(
        decay=_mean(fleet.decay, air, aggregate),
        heat=_mean(fleet.heat, air, aggregate),
        exchange=_mean(fleet.exchange, air, aggregate),
        soak=_mean(fleet.soak, _mass_capacity(fleet), aggregate),
        term_heat=term_heat,
        burn_rate=np.bincount(aggregate, fleet.burn_rate),
    )


def distances(fleet: Fleet, state: State, aggregate: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """How far each aggregate's air and mass are above its reference course, in K."""
    air = _mean(state.air - state.reference_air, _air_capacity(fleet), aggregate)
    return air, _mean(state.mass - state.reference_mass, _mass_capacity(fleet), aggregate)


def aggregates_of(
    fleet: Fleet, start: State, timeline: Timeline, aggregate: np.ndarray
) -> Aggregates:
    """`aggregate[house]` says which one each house goes into, as from `similar_houses`."""
    aggregated = aggregate_fleet(fleet, aggregate)
    burn = reference_flow(fleet, start, timeline, aggregate)[0] / aggregated.burn_rate[:, None]
    return Aggregates(aggregated, *distances(fleet, start, aggregate), burn)
