"""The master problems: the best mix of the schedules found so far, as an LP in HiGHS."""

import highspy
import numpy as np

from gasdr.solvers.decomposition.instance import Instance
from gasdr.solvers.decomposition.pricing import Columns

# Larger fleets enter in groups, so that the LP stays the same size and time grows linearly.
MAX_GROUPS = 150


class Master:
    """Minimises total deviation within the cap or, at weight 0, the relative overload."""

    def __init__(self, instance: Instance, weight: float) -> None:
        self._instance, self._weight = instance, weight
        count, self._rows, cap = len(instance.load), instance.cap.size, instance.cap.ravel()
        self._groups = min(count, MAX_GROUPS)
        # Like houses share a group, since they answer prices alike.
        order = np.argsort(
            instance.load.mean(axis=1) * (1 - instance.decay) / instance.heat, kind="stable"
        )
        self._order, self._group = order, np.empty(count, int)
        self._group[order] = np.arange(count) * self._groups // count
        self._group_starts = np.searchsorted(self._group[order], np.arange(self._groups))
        self._columns: list[np.ndarray] = []
        self._places: list[int] = []
        self._seen: set[tuple[int, float, bytes]] = set()

        self._lp = lp = highspy.Highs()
        lp.silent()
        lp.setOptionValue("simplex_strategy", 4)  # primal: new columns leave the basis feasible
        lp.setOptionValue("presolve", "off")
        lower = np.append(np.full(self._rows, -np.inf), np.ones(self._groups))
        upper, none = np.append(cap, np.ones(self._groups)), np.empty(0, np.int32)
        lp.addRows(lower.size, lower, upper, 0, none, none, np.empty(0))
        rows = np.arange(self._rows, dtype=np.int32)
        cost, least = (1e4 * count, 0.0) if weight else (1.0, -1.0)
        lp.addCol(cost, least, np.inf, self._rows, rows, -cap)

    def _by_group(self, values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values[self._order], self._group_starts)

    def add(self, columns: Columns, limit: float) -> int:
        """Add each group's column if it is new and within the limit. Returns how many were."""
        flows = np.hstack(
            [self._by_group(columns.on * each[:, None]) for each in self._instance.load.T]
        )
        costs = self._weight * self._by_group(columns.deviation)
        too_wide = self._by_group((columns.deviation > limit + 1e-9).astype(int))
        keys = [(g, costs[g], flows[g].tobytes()) for g in np.flatnonzero(too_wide == 0).tolist()]
        new = [key[0] for key in keys if key not in self._seen]
        self._seen.update(keys)
        self._places += [len(self._columns) * self._groups + group for group in new]
        self._columns.append(columns.on.copy())
        matrix = np.hstack([flows, np.eye(self._groups)])[new]
        column, row = np.nonzero(matrix)
        starts = np.searchsorted(column, np.arange(len(new)))
        bounds = np.zeros(len(new)), np.full(len(new), np.inf)
        self._lp.addCols(len(new), costs[new], *bounds, row.size, starts, row, matrix[column, row])
        return len(new)

    def solve(self) -> tuple[float, np.ndarray]:
        """The value and the prices. No bound and no schedule relies on their accuracy."""
        self._lp.run()
        if self._lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            self._lp.clearSolver()  # the LP always has an optimum, so the old basis is at fault
            self._lp.run()
        duals = np.array(self._lp.getSolution().row_dual[: self._rows]).reshape(
            self._instance.cap.shape
        )
        return self._lp.getObjectiveValue(), np.maximum(-duals, 0)

    def draw(self, random: np.random.Generator) -> np.ndarray:
        """A schedule for each house, drawn by its group's shares in the last solve."""
        shares = np.zeros((len(self._columns), self._groups))
        shares.flat[self._places] = np.maximum(self._lp.getSolution().col_value[1:], 0)
        total = np.cumsum(shares, axis=0)[:, self._group]
        picks = (total <= random.random(self._group.size) * total[-1]).sum(axis=0)
        on = self._columns[0].copy()
        for number in np.unique(picks[picks < len(self._columns)]):
            on[picks == number] = self._columns[number][picks == number]
        return on


class PatternMaster:
    """For a handful of houses: each burns no more than a mix of a step's valid patterns allows.

    `lit` is [pattern, house], with patterns numbered by their bits, and `valid` is [step, pattern].
    """

    def __init__(self, lit: np.ndarray, valid: np.ndarray) -> None:
        houses, steps = lit.shape[1], len(valid)
        self._burns = burns = np.arange(houses * steps).reshape(houses, steps)
        self._lp = lp = highspy.Highs()
        lp.silent()
        lp.setOptionValue("simplex_strategy", 4)
        mixes, none = np.ones(houses + steps), np.empty(0, np.int32)
        lower, upper = np.append(np.full(burns.size, -np.inf), mixes), np.append(0 * burns, mixes)
        lp.addRows(lower.size, lower, upper, 0, none, none, np.empty(0))
        with_one_more = np.arange(len(lit))[:, None] | 1 << np.arange(houses)
        fullest = valid & ~(valid[:, with_one_more] & (lit == 0)).any(axis=2)
        for t, pattern in np.argwhere(fullest):
            self._add_column(0, burns[lit[pattern] == 1, t], -1, houses + t)

    def _add_column(self, cost: float, burns: np.ndarray, sign: float, mix: int) -> None:
        rows, factors = np.append(burns, self._burns.size + mix), np.full(burns.size, sign)
        self._lp.addCol(cost, 0, np.inf, rows.size, rows, np.append(factors, 1.0))

    def add(self, h: int, on: np.ndarray, deviation: float) -> None:
        self._add_column(deviation, self._burns[h, on], 1, h)

    def solve(self) -> tuple[float, np.ndarray]:
        """The least sum of deviations, and the prices by house and step."""
        self._lp.run()
        duals = np.array(self._lp.getSolution().row_dual)[self._burns]
        return self._lp.getObjectiveValue(), np.maximum(-duals, 0)
