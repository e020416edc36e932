"""Prices and schedules by the method of multipliers. No bound relies on these heuristics.

Soft penalties settle on prices at which the houses meet the cap on average. Penalties that stiffen
round by round then pack the schedules under it at every step. In a round, houses may plan afresh
against the others, and annealing moves single steps.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from gasdr.solvers.decomposition.annealing import Courses, anneal
from gasdr.solvers.decomposition.instance import Instance, deviations_of, excess_of, within_cap
from gasdr.solvers.decomposition.penalties import Penalty, SearchTolerances, replan
from gasdr.solvers.decomposition.pricing import Goal
from gasdr.solvers.decomposition.relaxation import price_scale

# Searches for a house's band: near its present one or anywhere, and rough or fine.
_ANYWHERE = 1e6
_ROUGH = SearchTolerances(0.05, 0.1, _ANYWHERE)
_LOCAL = SearchTolerances(0.02, 0.03, 0.1)
_LOCAL_FINE = SearchTolerances(0.02, 0.012, 0.04)
_WIDE_FINE = SearchTolerances(0.015, 0.012, 0.25)
_GLOBAL_FINE = SearchTolerances(0.015, 0.012, _ANYWHERE)

# Finding prices. Stiffness is the rise in price, over `price_scale`, if all houses burnt more.
_FIRST_STIFFNESS, _MOST_STIFFNESS, _LAST_STIFFNESS = 60.0, 100.0, 0.5
_SOFTENING = 3.3
_STEADY = 0.05  # share by which the level of prices may still move as the penalties soften
_MOST_SWEEPS = 14

# Packing. Stiffness, temperature and fine are in units of the mean price.
_PRICE_STEP = 0.5
_STIFFNESS = (0.03, 1.0)
_TEMPERATURE = (0.01, 0.001)
_FINE = 0.9
_NO_STIFFNESS, _PROHIBITIVE = 1e-3, 1e3  # in K
# Few houses gain by planning afresh while packing, so only a sample does, every few rounds.
_REPLAN_EVERY, _REPLANNED_SHARE, _FEWEST_REPLANNED = 4, 0.25, 32


class PackingEffort(NamedTuple):
    """The length of one try at packing."""

    rounds: int
    sweeps: float  # of annealing in a round, each over every house and step
    spare_rounds: int = 12  # while the cap is not met
    first_round: int = 0  # a later one loosens a packed schedule only a little


QUICK = PackingEffort(8, 5)


def _geometric(first: float, last: float, count: int) -> list[float]:
    """In decimal arithmetic: NumPy's powers differ in the last digit between processors."""
    ratio = (Decimal(last) / Decimal(first)) ** (1 / Decimal(count - 1))
    return [float(Decimal(first) * ratio**k) for k in range(count)]


@cache
def _stiffening(rounds: int, spare_rounds: int, houses: int) -> list[tuple[float, float, float]]:
    """Stiffness, temperature and fine for each round, then for the spare rounds of a hard case."""
    # The first imbalance grows as the root of the fleet's size, and must not swamp the prices.
    softest = _STIFFNESS[0] * min(1.0, math.sqrt(140 / houses))
    stiffness = _geometric(softest, _STIFFNESS[1], rounds)
    fine = _FINE * np.square(np.maximum(np.linspace(-1, 1, rounds), 0))
    plan = list(zip(stiffness, _geometric(*_TEMPERATURE, rounds), fine.tolist(), strict=True))
    for _ in range(spare_rounds):
        plan.append((1.5 * plan[-1][0], plan[-1][1], 1.3 * plan[-1][2]))
    return plan


@dataclass
class Packing:
    """Changes `on` in place, and keeps the real houses' deviations under it."""

    instance: Instance
    goal: Goal
    on: np.ndarray
    random: np.random.Generator
    out_of_time: Callable[[], bool]
    thorough: bool  # as in `SearchTolerances`

    def __post_init__(self) -> None:
        self.deviation = deviations_of(self.instance, self.on)

    def _scale(self, prices: np.ndarray) -> float:
        """The mean price, or a small one if gas is nearly free."""
        step_heat = float(self.instance.heat.mean()) * self.instance.free.shape[2]
        return max(float(prices.sum(axis=0).mean()), 0.01 * step_heat)

    def _changing(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """What a kernel changes in place: the schedule, its deviations and its excess."""
        return self.on, self.deviation, excess_of(self.instance, self.on)

    def _replan(
        self, penalty: Penalty, tolerances: SearchTolerances, order: np.ndarray | None = None
    ) -> None:
        order = self.random.permutation(len(self.on)) if order is None else order
        tolerances = tolerances._replace(thorough=self.thorough)
        replan(self.instance, self.goal, penalty, order, tolerances, *self._changing())

    @cached_property
    def _courses(self) -> Courses:
        return Courses.unheated(self.instance)

    def _anneal(self, penalty: Penalty, temperature: float, sweeps: float) -> None:
        draws = float(sweeps), int(self.random.integers(2**31))
        given = self.instance, self._courses, self.goal, penalty, temperature
        anneal(*given, *draws, *self._changing())

    def repair(self, order: np.ndarray | None = None, prices: np.ndarray | None = None) -> None:
        """Houses leave overloaded steps and take up free ones. Only the limit can make it fail."""
        prices = 0 * self.instance.cap if prices is None else prices
        self._replan(Penalty(prices, 1.0, np.inf), _GLOBAL_FINE, order)

    def exchange_within_cap(self, prices: np.ndarray) -> None:
        """Annealing from a schedule that meets the cap, with too high a fine to leave it."""
        penalty, scale = Penalty(prices, _NO_STIFFNESS, _PROHIBITIVE), self._scale(prices)
        for temperature in _geometric(*_TEMPERATURE, QUICK.rounds):
            self._anneal(penalty, scale * temperature, 2 * QUICK.sweeps)

    def find_prices(
        self, prices: np.ndarray | None = None, sweeps: int = _MOST_SWEEPS
    ) -> np.ndarray:
        """The method of multipliers. Given `prices` from an earlier call, it refines them.

        Stiff penalties find the level of prices, and soft ones their fine shape. Each house sees
        the answers of those before it, so this takes far fewer rounds than column generation.
        """
        cap, refining = self.instance.cap, prices is not None
        unit = price_scale(self.instance, np.ones_like(cap)) * len(cap) / len(self.on)
        stiffness = _FIRST_STIFFNESS / 4 if refining else _FIRST_STIFFNESS
        prices, drift = 0 * cap if prices is None else prices, 0.0
        for _ in range(sweeps):
            if stiffness < _LAST_STIFFNESS or self.out_of_time():
                break
            penalty = Penalty(prices, unit * stiffness, 0.0)
            tolerances = _ROUGH if stiffness > _FIRST_STIFFNESS / 6 else _LOCAL
            tolerances = (
                _LOCAL_FINE
                if refining or stiffness < _LAST_STIFFNESS * _SOFTENING**2
                else tolerances
            )
            self._replan(penalty, tolerances)
            prices = np.maximum(prices + penalty.stiffness * excess_of(self.instance, self.on), 0)
            before, drift = drift, prices.sum() - penalty.prices.sum()
            moving = drift * before >= 0 and abs(drift) > _STEADY * (prices.sum() + unit)
            stiffness = min(2 * stiffness, _MOST_STIFFNESS) if moving else stiffness / _SOFTENING
        return prices

    def pack(
        self, prices: np.ndarray, effort: PackingEffort, fallback: np.ndarray
    ) -> Iterator[None]:
        """Pauses each time that `on` meets the cap.

        A house that cannot get within the limit takes its row of `fallback`, if that is.
        """
        instance, limit, rounds = self.instance, self.goal.limit + 1e-9, effort.rounds
        scale = self._scale(prices)
        plan = _stiffening(rounds, effort.spare_rounds, len(self.on))
        sample = max(round(_REPLANNED_SHARE * len(self.on)), _FEWEST_REPLANNED)
        for number, (stiffness, temperature, fine) in list(enumerate(plan))[effort.first_round :]:
            if self.out_of_time() or (number >= rounds and within_cap(instance, self.on)):
                break
            penalty = Penalty(prices, scale * stiffness, scale * fine)
            if not self.goal.weight:
                self._replan(penalty, _GLOBAL_FINE)
            elif number >= rounds:
                self._replan(penalty, _LOCAL_FINE if effort == QUICK else _WIDE_FINE)
            elif effort == QUICK and number % _REPLAN_EVERY == 1:
                self._replan(penalty, _LOCAL_FINE)
            elif effort != QUICK and number % _REPLAN_EVERY == _REPLAN_EVERY - 1:
                self._replan(penalty, _WIDE_FINE, self.random.permutation(len(self.on))[:sample])
            self._anneal(penalty, scale * temperature, effort.sweeps)
            if number == 1 and self.deviation.max() > limit:
                safe = deviations_of(instance, fallback)
                stuck = (self.deviation > limit) & (safe < self.deviation)
                self.on[stuck], self.deviation[stuck] = fallback[stuck], safe[stuck]
            excess = excess_of(instance, self.on)
            prices = np.maximum(prices + _PRICE_STEP * scale * min(stiffness, 1) * excess, 0)
            if number >= rounds - 1:
                # A step that stays overloaded grows dearer than its neighbours, so load moves on.
                prices = prices + (excess > 0) * (scale + prices) / 4
            if excess.max() <= 0:
                yield
        if not within_cap(instance, self.on):
            self.repair(prices=prices / 100)
            if within_cap(instance, self.on):
                yield
