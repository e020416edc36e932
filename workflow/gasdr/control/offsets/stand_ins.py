"""The homes that a plan is made on: varied copies of a study's, never its own."""

from typing import NamedTuple

import numpy as np

from gasdr.control.case import Case
from gasdr.control.dispatch import follow_offsets
from gasdr.control.offsets.slopes import flow_slopes
from gasdr.physics.fleet import Fleet, flow_of
from gasdr.physics.simulator import State
from gasdr.physics.timeline import Timeline

_MOST_ORIGINALS = 6000
_MASS_SPREAD = 0.1  # a copy is up to this share lighter or heavier than its original
_AIR_SPREAD_K = 0.3  # and starts up to this much colder or warmer, so it cycles on its own


class Copies(NamedTuple):
    """A series is a weighted sum of the gas, in kg/s, of all the homes that these stand for."""

    fleet: Fleet
    start: State
    timeline: Timeline
    deadband: float
    weights: np.ndarray  # [series, copy]

    def flows(self, offsets_k: np.ndarray) -> np.ndarray:
        """[series, control step], under [group, control step] offsets."""
        fleet = self.fleet
        groups = np.arange(fleet.size) * len(offsets_k) // max(fleet.size, 1)
        on = follow_offsets(fleet, self.start, self.timeline, self.deadband, offsets_k, groups)
        counted = (
            fleet._replace(burn_rate=fleet.burn_rate * weight, other_gas=fleet.other_gas * weight)
            for weight in self.weights
        )
        return np.array([flow_of(each, self.timeline, on) for each in counted])

    def slopes(self, period: np.ndarray, offset_k: np.ndarray) -> np.ndarray:
        """[series, control step, period], as `flow_slopes` gives them."""
        gas = np.ascontiguousarray(self.weights * self.fleet.burn_rate)
        return flow_slopes(self.fleet, self.start, self.timeline, period, offset_k, gas)


def _heavier(fleet: Fleet, factor: np.ndarray) -> Fleet:
    rates = {key: getattr(fleet, key) / factor for key in ("heat", "exchange", "soak", "gain")}
    term_heat = fleet.term_heat / factor[:, None]
    return fleet._replace(decay=1 - (1 - fleet.decay) / factor, term_heat=term_heat, **rates)


class StandIns:
    """A source of copies of some of a case's homes. `weights` is [series, house of the case]."""

    def __init__(
        self, case: Case, homes: np.ndarray, weights: np.ndarray, random: np.random.Generator
    ) -> None:
        self._random, rows = random, np.flatnonzero(homes)
        self._all_burners = case.fleet.burn_rate[rows].sum()
        rows = rows[np.sort(random.permutation(rows.size)[:_MOST_ORIGINALS])]
        self._originals, self._weights = case.take(rows), weights[:, rows]

    def draw(self, count: int) -> Copies:
        """Fresh ones at every call, so that a plan cannot fit the chance of their cycling."""
        case, random = self._originals, self._random
        rows = np.resize(random.permutation(case.fleet.size), count if case.fleet.size else 0)
        fleet, start = case.fleet.take(rows), case.start.take(rows)
        mass, air = 2 * random.random((2, rows.size)) - 1
        return Copies(
            _heavier(fleet, 1 + _MASS_SPREAD * mass),
            start._replace(air=start.air + _AIR_SPREAD_K * air),
            case.timeline,
            case.deadband,
            self._weights[:, rows] * (self._all_burners / (fleet.burn_rate.sum() or 1)),
        )
