"""Column generation: the prices at which the houses' own answers, mixed, just meet the cap."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from gasdr.solvers.decomposition.instance import Instance, deviations_of, excess_of
from gasdr.solvers.decomposition.master import Master
from gasdr.solvers.decomposition.pricing import Columns, Goal, columns_at, columns_on_grid

_MAX_ROUNDS = 60
_MAX_WIDENINGS = 12
# Prices are kept this close to the best so far, or they swing between extremes.
_SMOOTHING = 0.7
# Share of a house's deviation by which its answer may miss, while only prices are sought.
_ROUGH = 0.01
# The grid is asked for this part of that, since its paths also stray from the bands they are for.
_ON_GRID = 0.7
# Far above the rounding of a Lagrangian.
_PROOF_MARGIN = 1e-7


def price_scale(instance: Instance, prices: np.ndarray) -> float:
    """The factor on prices that makes a kelvin of band worth about 1 to each house."""
    prices = prices.sum(axis=0)
    upkeep = prices.sum() * (1 - instance.decay) + prices.max() / instance.free.shape[2]
    return 1 / max(float((instance.load.mean(axis=1) * upkeep / instance.heat).mean()), 1e-12)


class Relaxation:
    """The Dantzig–Wolfe relaxation, in which each house may run a mix of schedules.

    `goal.limit` may be widened between calls, since earlier columns stay valid.
    """

    def __init__(
        self,
        instance: Instance,
        goal: Goal,
        seeds: list[Columns],
        prices: np.ndarray,
        threads: int,
        out_of_time: Callable[[], bool],
    ) -> None:
        self.instance, self.goal = instance, goal
        self._threads, self._out_of_time = threads, out_of_time
        self._seeds, self._last, self.prices = seeds, seeds[0], prices
        # Proven: of the mean deviation or, at weight 0, of the largest.
        self.bound = float(instance.floor.mean() if goal.weight else instance.floor.max())
        self.proving_prices = 0 * prices

    @cached_property
    def _master(self) -> Master:
        master = Master(self.instance, self.goal.weight)
        for columns in self._seeds:
            master.add(columns, self.goal.limit)
        return master

    def lagrangian(self, prices: np.ndarray, precision: float, limit: float | None = None) -> float:
        """The Lagrangian as the houses' answers put it. What is proven of it goes to `bound`."""
        instance, last = self.instance, self._last
        goal = self.goal if limit is None else Goal(self.goal.weight, limit)
        workers = self._threads, self._out_of_time
        if goal.weight:
            given = instance, goal.limit, prices, _ON_GRID * precision, last.on
            columns = columns_on_grid(*given, *workers, improve=True)
        else:
            tolerance = precision * (last.deviation + last.deviation.mean())
            columns = columns_at(instance, goal, prices, tolerance, last, *workers)
        self._last = columns
        proven = float(columns.bound.sum() - (prices * instance.cap).sum())
        # At weight 0, a positive sum says that holding this band takes more than the cap allows.
        bound = proven / len(columns.on) if goal.weight else goal.limit * (proven > _PROOF_MARGIN)
        self._note(bound, prices)
        unused = -excess_of(instance, columns.on)
        return float(goal.weight * columns.deviation.sum() - (prices * unused).sum())

    def prove(self, precision: float, known: np.ndarray) -> None:
        """Bound the mean deviation at the present prices. `known` is within the limit."""
        given = self.instance, self.goal.limit, self.prices, precision, known
        least = columns_on_grid(*given, self._threads, self._out_of_time, improve=False).bound
        self._note_least(least)

    def prove_without_grid(self, precision: float, known: np.ndarray) -> None:
        """`prove` by the exact programme, which has few pieces if few steps have a price."""
        instance, workers = self.instance, (self._threads, self._out_of_time)
        start = Columns(known, deviations_of(instance, known), instance.floor)
        tolerance = precision * (start.deviation + start.deviation.mean())
        self._note_least(
            columns_at(instance, self.goal, self.prices, tolerance, start, *workers).bound
        )

    def _note_least(self, least: np.ndarray) -> None:
        """Note what these bounds on each house's `deviation + prices·flow` prove of the mean."""
        proven = least.sum() - (self.prices * self.instance.cap).sum()
        self._note(proven / len(least), self.prices)

    def reprice(self, prices: np.ndarray) -> None:
        """Take these prices, rescaled. For weight 0, where only their shape counts."""
        if prices.any():
            self.prices = prices * price_scale(self.instance, prices)

    def _note(self, bound: float, prices: np.ndarray) -> None:
        if bound > self.bound:
            self.bound, self.proving_prices = float(bound), prices

    def converge(self, accuracy: float) -> float:
        """Add columns until the Lagrangian is within a share `accuracy` of the LP's value.

        That value is returned. At weight 0 it is about the band that is lacking, summed over
        houses, and it is enough to know its sign.
        """
        feasibility, prices, best = self.goal.weight == 0, self.prices, -np.inf
        # Rough answers overrate their prices, so a fine accuracy needs finer ones.
        precision = _ROUGH if feasibility else min(_ROUGH, 12 * accuracy)
        for _ in range(_MAX_ROUNDS):
            estimate = self.lagrangian(prices, precision)
            added = self._master.add(self._last, self.goal.limit)
            if estimate > best or not added:
                best, self.prices = estimate, prices
            value, duals = self._master.solve()
            enough = accuracy * value
            if feasibility:
                factor = price_scale(self.instance, duals)
                value, duals = value * factor, duals * factor
                enough = max(accuracy * self.goal.limit * len(self._last.on), abs(value) / 4)
            if value - best <= enough or self._out_of_time():
                break
            prices = _SMOOTHING * self.prices + (1 - _SMOOTHING) * duals
        return value

    def _bracket_band(self, widest: float, accuracy: float) -> tuple[float, float] | None:
        """At weight 0: two close bands, of which the current prices refute only the narrower.

        None if they do not refute the current band. `widest` is known to be held.
        """
        low, high = self.goal.limit, widest
        lacking = self.lagrangian(self.prices, accuracy)
        if lacking <= 0:
            return None
        # The Lagrangian falls by about 1 a house for each kelvin of band.
        step = max(lacking / len(self._last.on), accuracy * low / 2)
        while high - low > accuracy * high and not self._out_of_time():
            band = min(low + step, (low + high) / 2)
            if self.lagrangian(self.prices, 10 * accuracy, band) > 0:
                low, step = band, 2 * step
            else:
                high = band
        return low, high

    def widen(self, widest: float, accuracy: float, convergence: float | None = None) -> None:
        """At weight 0: widen the band until a mix meets the cap, and refute the narrower ones.

        Prices are sought to the accuracy `convergence`. With none, it widens only as far as the
        present ones refute.
        """
        band, prices = 0.0, self.prices
        for _ in range(_MAX_WIDENINGS if convergence else 1):
            if convergence:
                self.converge(convergence)
            bracket = self._bracket_band(widest, accuracy / 10)
            if bracket is None or self._out_of_time():
                break
            band, prices, self.goal = bracket[0], self.prices, Goal(0.0, bracket[1])
        step = accuracy / 20
        while band > self.bound and not self._out_of_time():
            self.lagrangian(prices, accuracy / 20, band)
            band, step = band * (1 - step), 2 * step

    def draw(self, random: np.random.Generator) -> np.ndarray:
        return self._master.draw(random)
