"""The homes that a plan is made on: varied copies of a study's, never its own."""

from typing import NamedTuple

import numpy as np

from gasdr.control.case import Case
from gasdr.control.offsets.dispatch import follow_offsets
from gasdr.control.offsets.slopes import flow_slopes
from gasdr.physics.fleet import Fleet, flow_of
from gasdr.physics.simulator import State

_MOST_ORIGINALS = 6000
_MASS_SPREAD = 0.1  # a copy is up to this share lighter or heavier than its original
_AIR_SPREAD_K = 0.3  # and starts up to this much colder or warmer, so it cycles on its own
_HOMES_FOR_SLOPES = 200


class _Copies(NamedTuple):
    fleet: Fleet
    start: State
    shares: np.ndarray  # [series, copy]: how much of its gas counts in each series


def _heavier(fleet: Fleet, factor: np.ndarray) -> Fleet:
    rates = {key: getattr(fleet, key) / factor for key in ("heat", "exchange", "soak", "gain")}
    term_heat = fleet.term_heat / factor[:, None]
    return fleet._replace(decay=1 - (1 - fleet.decay) / factor, term_heat=term_heat, **rates)


class StandIns:
    """Stand for some of a case's homes. Every call draws fresh copies, so no plan can fit them.

    A series is a weighted sum of the homes' gas, in kg/s. `weights` is [series, house of the case].
    """

    def __init__(
        self, case: Case, homes: np.ndarray, weights: np.ndarray, random: np.random.Generator
    ) -> None:
        self._random, rows = random, np.flatnonzero(homes)
        self._all_burners = case.fleet.burn_rate[rows].sum()
        rows = rows[np.sort(random.permutation(rows.size)[:_MOST_ORIGINALS])]
        self._originals, self._weights = case.take(rows), weights[:, rows]

    def _copies(self, count: int) -> _Copies:
        originals, random = self._originals, self._random
        rows = np.resize(random.permutation(originals.fleet.size), count)
        fleet, start = originals.fleet.take(rows), originals.start.take(rows)
        mass, air = 2 * random.random((2, count)) - 1
        start = start._replace(air=start.air + _AIR_SPREAD_K * air)
        scale = self._all_burners / fleet.burn_rate.sum()
        return _Copies(
            _heavier(fleet, 1 + _MASS_SPREAD * mass), start, self._weights[:, rows] * scale
        )

    def flows(self, offsets_k: np.ndarray, count: int) -> np.ndarray:
        """[series, control step], on `count` copies that follow [group, control step] offsets."""
        case = self._originals
        if not case.fleet.size:
            return np.zeros((len(self._weights), case.steps))
        fleet, start, shares = self._copies(count)
        groups = np.arange(count) * len(offsets_k) // count
        on = follow_offsets(fleet, start, case.timeline, case.deadband, offsets_k, groups)
        counted = (
            fleet._replace(burn_rate=fleet.burn_rate * share, other_gas=fleet.other_gas * share)
            for share in shares
        )
        return np.array([flow_of(each, case.timeline, on) for each in counted])

    def slopes(self, period: np.ndarray, offset_k: np.ndarray) -> np.ndarray:
        """[series, control step, period], as `flow_slopes` gives them."""
        case = self._originals
        if not case.fleet.size:
            return np.zeros((len(self._weights), case.steps, offset_k.size))
        fleet, start, shares = self._copies(_HOMES_FOR_SLOPES)
        gas = np.ascontiguousarray(shares * fleet.burn_rate)
        return flow_slopes(fleet, start, case.timeline, period, offset_k, gas)
