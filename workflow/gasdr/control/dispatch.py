"""What is sent to thermostats, and the one way in which homes carry it out."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gasdr.physics.fleet import Fleet
from gasdr.physics.simulator import State
from gasdr.physics.thermostat import regulate
from gasdr.physics.timeline import Timeline

NO_GROUP = -1
LARGEST_OFFSET_K = 15
# Its multiples fall evenly in [0, 1) however many are taken, so groups need not know the fleet.
_GOLDEN_RATIO = 0.6180339887498949


class Event(NamedTuple):
    """One group's offset, from control step `first` up to `end`."""

    group: int
    first: int
    end: int
    offset_k: float


class Dispatch(NamedTuple):
    """An offset for each group at each control step."""

    offsets_k: np.ndarray  # [group, control step]
    numbers: np.ndarray  # [group]: what each is called in the result files
    # [house of the study]: its row of `offsets_k`, or NO_GROUP. If None, homes are dealt evenly.
    members: np.ndarray | None = None

    @classmethod
    def of(cls, offsets_k: np.ndarray) -> "Dispatch":
        """With groups numbered from 1."""
        return cls(offsets_k, np.arange(1, len(offsets_k) + 1))

    def rows_of(self, house: np.ndarray, taking_part: np.ndarray) -> np.ndarray:
        """Each home's row of `offsets_k`, or NO_GROUP. `house` is its row in the house table."""
        if self.members is None:
            rows = (house * _GOLDEN_RATIO % 1 * len(self.offsets_k)).astype(np.int64)
        else:
            rows = self.members[house]
        return np.where(taking_part, rows, NO_GROUP)

    def events(self) -> Iterator[Event]:
        """By group and time. A group that is sent nothing has one event, with an offset of 0."""
        for number, offsets in zip(self.numbers.tolist(), self.offsets_k, strict=True):
            edges = [0, *(np.flatnonzero(np.diff(offsets)) + 1).tolist(), offsets.size]
            for first, end in pairwise(edges):
                if offsets[first] or len(edges) == 2:
                    yield Event(number, first, end, float(offsets[first]) + 0.0)


def follow_offsets(
    fleet: Fleet,
    start: State,
    timeline: Timeline,
    deadband: float,
    offsets_k: np.ndarray,
    rows: np.ndarray,
) -> np.ndarray:
    """[house, control step]: the schedules of thermostats that each follow their row of offsets."""
    on = np.empty((fleet.size, timeline.steps), bool)
    for row in np.unique(rows).tolist():
        homes = np.flatnonzero(rows == row)
        offset = None if row == NO_GROUP else np.ascontiguousarray(offsets_k[row])
        on[homes] = regulate(fleet.take(homes), start.take(homes), timeline, deadband, offset)[0]
    return on
