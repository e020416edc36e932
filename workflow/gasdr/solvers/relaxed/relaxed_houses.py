"""Houses' distances from their reference courses, as linear functions of their burns."""

from dataclasses import dataclass, replace

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.base.lanes import padded
from gasdr.physics.fleet import Fleet, house_of
from gasdr.physics.house import step_matrix
from gasdr.solvers.relaxed.aggregation import Aggregates
from gasdr.solvers.relaxed.riccati import backward, forward

_WIDENING_K = 0.01


@kernel
def _step_matrices(fleet: Fleet) -> np.ndarray:
    """[2, 3, house]: each house's `step_matrix`."""
    matrices = np.empty((2, 3, fleet.house.size))
    for h in range(fleet.house.size):
        for column, (air, mass) in enumerate(step_matrix(house_of(fleet, h))):
            matrices[0, column, h], matrices[1, column, h] = air, mass
    return matrices


@kernel
def _unheated(one: np.ndarray, air: np.ndarray, mass: np.ndarray, burn: np.ndarray) -> np.ndarray:
    """[state step, house]: with no burn of its own, a house lacks that of its reference course."""
    course = np.empty((burn.shape[1], len(burn)))
    for h in range(len(burn)):
        a, m = air[h], mass[h]
        for k in range(burn.shape[1]):
            after = one[0, 0, h] * a + one[0, 1, h] * m - one[0, 2, h] * burn[h, k]
            a, m = after, one[1, 0, h] * a + one[1, 1, h] * m
            course[k, h] = a
    return course


@dataclass(frozen=True)
class RelaxedHouses:
    """Houses whose furnaces may burn any share of a step, which makes a linear programme.

    A step's rows are its limited values: the air's rise at some state steps, and lastly the burn.
    """

    step: np.ndarray  # as in `riccati`
    rows: np.ndarray
    unheated: np.ndarray  # [step, row, house], as are the limits
    low: np.ndarray
    high: np.ndarray
    usual_burn: np.ndarray  # [step, house]: the reference course's

    @classmethod
    def of(
        cls,
        aggregates: Aggregates,
        substeps: int,
        low: np.ndarray | float,
        high: np.ndarray | float,
        ends_only: bool = False,
    ) -> "RelaxedHouses":
        """With one burn for every `substeps` state steps, and the air between `low` and `high`."""
        fleet, zero, checked = (
            aggregates.fleet,
            np.zeros(aggregates.fleet.size),
            -1 if ends_only else 0,
        )
        one, burn = _step_matrices(fleet), [zero, zero, zero + 1]
        after = [one]
        for _ in range(substeps - 1):
            after.append(one[:, :1] * after[-1][0] + one[:, 1:2] * after[-1][1] + one[:, 2:] * burn)
        rows = np.array([*(each[0] for each in after[checked:]), burn])
        course = _unheated(one, aggregates.air, aggregates.mass, aggregates.reference_burn)
        course = course.reshape(-1, substeps, fleet.size)[:, checked:]
        unheated, lows, highs = np.zeros((3, len(course), len(rows), fleet.size))
        unheated[:, :-1], lows[:, :-1], highs[:, :-1], highs[:, -1] = course, low, high, 1
        usual = aggregates.reference_burn.T.reshape(-1, substeps, fleet.size).mean(axis=1)
        return cls(after[-1], rows, unheated, lows, highs, np.ascontiguousarray(usual))

    def _open_loop(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The first arguments of a pass of `riccati`, with no feedback and a curvature of one."""
        step, rows = padded(self.step), padded(self.rows)
        gain = np.zeros((len(self.low), 3, step.shape[2]))
        gain[:, 2] = 1
        return step, rows, gain

    def under(self, burn: np.ndarray) -> np.ndarray:
        """[step, row, house]: the rows under `burn[step, house]`."""
        added = padded(np.empty(self.low.shape))
        forward(*self._open_loop(), padded(burn), added)
        return self.unheated + added[..., : burn.shape[1]]

    def slope(self, cost: np.ndarray) -> np.ndarray:
        """[step, house]: the gradient of Σ cost·row in the burns."""
        descent = padded(np.empty(self.usual_burn.shape))
        backward(*self._open_loop(), padded(cost), descent)
        return -descent[:, : cost.shape[2]]

    def attainable(self) -> "RelaxedHouses":
        """With the limits widened wherever burning as the reference course does would pass them."""
        usual, low, high = self.under(self.usual_burn)[:, :-1], self.low.copy(), self.high.copy()
        low[:, :-1] = np.minimum(low[:, :-1], usual - _WIDENING_K)
        high[:, :-1] = np.maximum(high[:, :-1], usual + _WIDENING_K)
        return replace(self, low=low, high=high)
