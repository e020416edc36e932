"""The `fast` engine for Type 2: prices on the cap give the bound, and packing the schedule.

Schedules are planned and judged on the real houses. Bounds are proven on the planning model, which
in the end is made exact for the schedule returned.
"""

from dataclasses import replace
from time import perf_counter
from typing import NamedTuple

import numpy as np

from gasdr.solvers.decomposition.annealing import warm_with_leftovers
from gasdr.solvers.decomposition.branching import MOST_DECISIONS, MOST_HOUSES, branch
from gasdr.solvers.decomposition.instance import (
    Instance,
    deviations_of,
    excess_of,
    units_of,
    within_cap,
)
from gasdr.solvers.decomposition.joint_bands import JointBands
from gasdr.solvers.decomposition.packing import QUICK, Packing, PackingEffort
from gasdr.solvers.decomposition.pricing import Columns, Goal, own_optima
from gasdr.solvers.decomposition.relaxation import Relaxation, price_scale
from gasdr.solvers.exact.one_house import NO_LIMIT_K
from gasdr.solvers.priority import neediest_first
from gasdr.solvers.problems import CappedProblem, Effort, Solution, relative_gap

# Effort is counted and not timed, so that results repeat.
_TRIES = [
    PackingEffort(12, 10),
    PackingEffort(24, 16),
    PackingEffort(32, 24),
    PackingEffort(32, 24),
]
# For the mean: one try from the relaxation's mix, and then many short ones from the best so far.
_FROM_MIX, _REHEAT = PackingEffort(24, 8), PackingEffort(24, 8, first_round=13)
_REHEATS = 6
# With two nodes, a wider gap than this is worth new prices for the final model.
_WIDE_GAP = 0.1
# Up to this many steps with a price, the exact programme gives a proof sooner than the grid.
_FEW_PRICED = 12
# For a two-node fleet's band: the sweeps that find the shape of its prices, one try, and how many.
_SHAPING_SWEEPS, _BAND_TRY, _BAND_TRIES = 5, PackingEffort(8, 3, spare_rounds=0), 12
# The beam search alone serves two-node fleets this large, in windows this short, for such a gap.
_BEAM_HOUSES, _BEAM_STEPS, _BEAM_GAP = 100, 24, 0.01
_NODES = 50
# A target gap under this buys another try, and more branching, in proportion.
_USUAL_GAP = 0.005
# The bounds are worked out to a part of the target gap, but to no finer a gap than this.
_FINEST_GAP = 0.001


class _Proof(NamedTuple):
    """A lower bound on the objective, and the prices that prove it."""

    bound: float
    prices: np.ndarray
    real_bound: float = 0.0  # for two-node houses themselves, which only branching gives


class _Search:
    """One window's search. `on` meets the cap from the start, so it can be stopped at any time."""

    def __init__(self, problem: CappedProblem, effort: Effort, branching: bool) -> None:
        self.began, self.timed_out, self.effort = perf_counter(), False, effort
        self.accuracy = max(effort.gap, _FINEST_GAP)
        self.random = np.random.default_rng(0)
        self.instance = Instance.of(problem)
        self.two_node = bool(self.instance.two_node.any())
        houses, steps = self.instance.free.shape[:2]
        self.branching = branching and houses <= MOST_HOUSES and houses * steps <= MOST_DECISIONS
        self.thorough = houses < _BEAM_HOUSES or steps > _BEAM_STEPS or effort.gap < _BEAM_GAP
        self.no_prices = 0 * self.instance.cap
        self.tries = _TRIES[: 1 if self.branching or self.two_node else None]
        self.effort_factor = max(_USUAL_GAP / self.accuracy, 1)
        if self.effort_factor > 1 and self.tries == _TRIES:
            self.tries.append(
                PackingEffort(round(_TRIES[-1].rounds * self.effort_factor), _TRIES[-1].sweeps * 2)
            )

        rule = neediest_first(problem) if self.two_node else None
        self.centre(rule)
        first = self.packing(Goal(1.0, NO_LIMIT_K), self.own_optima.on)
        self.binds = not within_cap(self.instance, first.on)
        if self.binds or self.two_node:
            first.repair(np.argsort(first.deviation, kind="stable"))
        self.on, self.deviation = first.on, deviations_of(self.instance, first.on)
        if self.binds:
            rule = neediest_first(problem) if rule is None else rule
            self.keep_if_better(rule, Goal(float(problem.objective == "mean"), NO_LIMIT_K))

    def centre(self, on: np.ndarray | None) -> None:
        """Make the planning model exact for `on`, if given. Earlier bounds then no longer hold."""
        instance = self.instance if on is None else self.instance.centred(on)
        self.own_optima = own_optima(instance, self.effort.threads)
        self.instance = instance._replace(floor=self.own_optima.bound)

    def out_of_time(self) -> bool:
        limit = self.effort.time_limit_s
        self.timed_out = limit is not None and perf_counter() - self.began > limit
        return self.timed_out

    def done(self, value: float, bound: float) -> bool:
        return relative_gap(value, bound) <= self.effort.gap or self.out_of_time()

    def value(self, goal: Goal) -> float:
        return float(self.deviation.mean() if goal.weight else self.deviation.max())

    def gap(self, goals: list[Goal], bounds: list[float]) -> float:
        return max(map(relative_gap, map(self.value, goals), bounds))

    def keep_if_better(self, on: np.ndarray, goal: Goal) -> None:
        """Keep `on` if it lowers the mean deviation within the limit or, at weight 0, the max."""
        deviation = deviations_of(self.instance, on)
        if goal.weight:
            better = deviation.mean() < self.deviation.mean()
            better &= deviation.max() <= goal.limit + 1e-9
        else:
            better = deviation.max() < self.deviation.max()
        if better:
            self.on, self.deviation = on.copy(), deviation

    def packing(self, goal: Goal, on: np.ndarray) -> Packing:
        return Packing(self.instance, goal, on.copy(), self.random, self.out_of_time, self.thorough)

    def relax(self, goal: Goal, prices: np.ndarray) -> Relaxation:
        known = Columns(self.on, self.deviation, self.own_optima.bound)
        threads = self.effort.threads
        return Relaxation(
            self.instance, goal, [self.own_optima, known], prices, threads, self.out_of_time
        )

    def _lower_mean(
        self, packing: Packing, prices: np.ndarray, effort: PackingEffort, aim: float
    ) -> None:
        for _ in packing.pack(prices, effort, self.on):
            self.keep_if_better(packing.on, packing.goal)
            if self.done(self.deviation.mean(), aim):
                break

    def least_mean(self, limit: float) -> _Proof:
        """Lower the mean deviation, with none over `limit`."""
        goal, proof = Goal(1.0, limit), _Proof(float(self.own_optima.bound.mean()), self.no_prices)
        if limit < NO_LIMIT_K and not self.done(self.deviation.mean(), proof.bound):
            spread = self.packing(goal, self.on)
            spread.repair(np.argsort(-self.deviation, kind="stable"))
            self.keep_if_better(spread.on, goal)
        if self.done(self.deviation.mean(), proof.bound):
            return proof
        packing, aim = self.packing(goal, self.on), proof.bound * (1 - self.accuracy / 2)
        prices = packing.find_prices() if self.binds else self.no_prices
        self._lower_mean(packing, prices, QUICK, aim)
        if self.two_node:
            # Within a tight limit, a try can end just over the cap, and all its gain would be lost.
            lost = not self.done(self.deviation.mean(), packing.deviation.mean())
            if lost or len(self.on) <= MOST_HOUSES:
                self._improve_best(goal, prices, aim)
            return _Proof(proof.bound, prices)

        relaxation = self.relax(goal, prices)
        # The worth of the gas left unused is part of any gap that these prices prove.
        unused = -float((prices * excess_of(self.instance, self.on)).sum())
        if unused <= self.accuracy * self.deviation.sum():
            self._prove_cheaply(relaxation, packing)
        if not self.done(self.deviation.mean(), relaxation.bound):
            self._close_gap(relaxation)
        return _Proof(relaxation.bound, relaxation.proving_prices)

    def _improve_best(self, goal: Goal, prices: np.ndarray, aim: float) -> None:
        """A short try from the best schedule, and then exchanges that never pass the cap."""
        self._lower_mean(self.packing(goal, self.on), prices, _REHEAT, aim)
        packing = self.packing(goal, self.on)
        packing.exchange_within_cap(prices)
        if within_cap(self.instance, packing.on):
            self.keep_if_better(packing.on, goal)

    def _prove_cheaply(self, relaxation: Relaxation, packing: Packing) -> None:
        """With the multipliers as prices, refined once if they nearly do."""
        if self.done(self.deviation.mean(), relaxation.bound):
            return
        relaxation.prove(self.accuracy / 8, self.on)
        gap = relative_gap(self.deviation.mean(), relaxation.bound)
        if self.accuracy < gap < 2 * self.accuracy:
            relaxation.prices = packing.find_prices(relaxation.prices)
            self._lower_mean(packing, relaxation.prices, _TRIES[0], relaxation.bound)
            if not self.done(self.deviation.mean(), relaxation.bound):
                relaxation.prove(self.accuracy / 8, self.on)

    def _close_gap(self, relaxation: Relaxation) -> None:
        """Better prices by column generation, and an iterated local search from its mix."""
        mixed = relaxation.converge(self.accuracy / 5) / len(self.on)
        goal, prices, aim = relaxation.goal, relaxation.prices, mixed * (1 - self.accuracy / 2)
        if not self.done(self.deviation.mean(), aim):
            packing = self.packing(goal, relaxation.draw(self.random))
            self._lower_mean(packing, prices, _FROM_MIX, aim)
        # A proof costs more the finer it is, so it is no finer than the schedule deserves.
        unpacked = min(relative_gap(self.deviation.mean(), mixed), 3 * self.accuracy)
        relaxation.prove(max(self.accuracy, unpacked) / 10, self.on)
        reheats = 0 if self.branching else round(_REHEATS * self.effort_factor)
        for _ in range(reheats):
            if not self.done(self.deviation.mean(), relaxation.bound):
                self._lower_mean(self.packing(goal, self.on), prices, _REHEAT, relaxation.bound)

    def _try_band(
        self, band: float, prices: np.ndarray, on: np.ndarray, effort: PackingEffort
    ) -> np.ndarray:
        """Pack from `on`, to get every house within `band`. Returns where packing ended."""
        packing = self.packing(Goal(0.0, band), on)
        for _ in packing.pack(prices, effort, self.on):
            self.keep_if_better(packing.on, packing.goal)
            break
        return packing.on

    def _holds(self, band: float) -> bool:
        return bool(self.deviation.max() <= band + 1e-9)

    def least_largest(self) -> _Proof:
        """Lower the largest deviation."""
        bound, floor = float(self.own_optima.bound.max()), float(self.own_optima.deviation.max())
        if self.done(self.deviation.max(), bound):
            return _Proof(bound, self.no_prices)
        flat = np.ones_like(self.instance.cap)
        relaxation = self.relax(Goal(0.0, floor), flat * price_scale(self.instance, flat))

        def aim() -> float:
            """The houses' own optimum if it is not refuted, and else just inside the target gap."""
            unrefuted = relaxation.goal.limit
            inside = relaxation.bound * (1 + 0.85 * self.accuracy)
            return floor if unrefuted == floor else max(inside, unrefuted)

        # Where the cap binds throughout, flat prices are nearly the best.
        relaxation.widen(float(self.deviation.max()), self.accuracy)
        if self.two_node:
            if self.deviation.max() > aim() > floor:
                packing = self.packing(Goal(0.0, aim()), self.on)
                relaxation.reprice(packing.find_prices(sweeps=_SHAPING_SWEEPS))
                relaxation.widen(float(self.deviation.max()), self.accuracy)
            self._climb_to_band(aim(), relaxation.prices)
            return _Proof(relaxation.bound, relaxation.proving_prices)
        near = aim() == floor or self.deviation.max() < aim() * 1.1
        if self.deviation.max() > aim() and near:
            self._try_band(aim(), relaxation.prices, self.on, QUICK)
        # A shortage in one or two steps hardly shows in the fleet's sum, and takes finer prices.
        for convergence in (self.accuracy / 6, self.accuracy / 300):
            if not self._holds(aim()):
                relaxation.widen(float(self.deviation.max()), self.accuracy, convergence)
                self._try_band(aim(), relaxation.prices, relaxation.draw(self.random), QUICK)
        if not self._holds(aim()):
            self._back_off(relaxation, aim())
        return _Proof(relaxation.bound, relaxation.proving_prices)

    def _climb_to_band(self, band: float, prices: np.ndarray) -> None:
        """For two-node houses, whose model only hints at the band that can be held.

        The band widens in growing steps, and then by bisection. A try that failed nearly meets
        the cap, so the next one starts from it.
        """
        failed, step, start = band * (1 - self.accuracy), band * self.accuracy / 2, self.on
        effort = QUICK._replace(spare_rounds=2) if self.thorough else _BAND_TRY
        for _ in range(_BAND_TRIES):
            if self.deviation.max() - failed <= 1.5 * self.accuracy * self.deviation.max():
                break
            start = self._try_band(band, prices, start, effort)
            if not self._holds(band):
                failed = band
            band, step = min(failed + step, (failed + self.deviation.max()) / 2), 2 * step

    def _back_off(self, relaxation: Relaxation, band: float) -> None:
        """Aim at `band`, widen it while packing fails, and then close in again."""
        bound, failed = relaxation.bound, relaxation.goal.limit
        step, tries = 0.85 * self.accuracy * bound, self.tries
        while not self.done(self.deviation.max(), bound):
            band = min(band, float(self.deviation.max()))
            hopeful = tries if band > failed else tries[:1]
            for effort in hopeful:
                self._try_band(band, relaxation.prices, relaxation.draw(self.random), effort)
                if self._holds(band):
                    break
            else:
                failed = band
            if self.deviation.max() - failed <= self.accuracy * self.deviation.max():
                break
            band = min(failed + step, (failed + self.deviation.max()) / 2)
            if len(hopeful) > 1:
                step, tries = 2 * max(step, self.accuracy * band), [QUICK, tries[0]]

    def stage(self, goal: Goal) -> _Proof:
        """Minimise one objective: by prices, and then by branching if the fleet is small."""
        proof = self.least_mean(goal.limit) if goal.weight else self.least_largest()
        if not (self.branching and self.binds) or self.done(self.value(goal), proof.bound):
            return proof
        if not self.two_node:
            joint = JointBands(
                self.instance, goal, self.on, self.effort.gap, self.effort_factor, self.out_of_time
            )
            proof = proof._replace(bound=joint.prove(proof.bound, proof.prices))
            if within_cap(self.instance, joint.on):
                self.keep_if_better(joint.on, goal)
            # HiGHS can add to that for the largest deviation, but hardly for the mean.
            if goal.weight or self.done(self.value(goal), proof.bound):
                return proof
        start = self.on, 0.0 if self.two_node else proof.bound, proof.prices
        effort = self.effort.gap, _NODES * self.effort_factor, self.out_of_time
        on, bound = branch(self.instance, goal, *start, *effort)
        if within_cap(self.instance, on):
            self.keep_if_better(on, goal)
        return proof._replace(real_bound=bound) if self.two_node else proof._replace(bound=bound)

    def prove_again(self, goal: Goal, prices: np.ndarray) -> _Proof:
        """A bound for the planning model as it is now centred, from an earlier model's prices."""
        if goal.weight:
            relaxation = self.relax(goal, prices)
            priced_steps = prices.any(axis=0).sum()
            if priced_steps > _FEW_PRICED:
                relaxation.prove(self.accuracy / 3, self.on)
            elif priced_steps:
                relaxation.prove_without_grid(self.accuracy / 60, self.on)
            if self.binds and relative_gap(self.value(goal), relaxation.bound) > _WIDE_GAP:
                relaxation.converge(_WIDE_GAP / 10)
        else:
            relaxation = self.relax(Goal(0.0, float(self.own_optima.deviation.max())), prices)
            if prices.any():
                relaxation.widen(float(self.deviation.max()), self.accuracy)
        return _Proof(relaxation.bound, relaxation.proving_prices)


def solve(problem: CappedProblem, effort: Effort, branching: bool = True) -> Solution:
    """Without `branching`, a small fleet is solved as a large one is."""
    search = _Search(problem, effort, branching)
    goals = [Goal(float(problem.objective == "mean"), NO_LIMIT_K)]
    proofs = [search.stage(goals[0])]
    if problem.objective == "fair":
        goals.append(Goal(1.0, float(search.deviation.max())))
        proofs.append(search.stage(goals[1]))
        warm_with_leftovers(search.instance, search.on)
        search.deviation = deviations_of(search.instance, search.on)

    bounds, planned = [proof.bound for proof in proofs], False
    if search.two_node:
        real = [proof.real_bound for proof in proofs]
        search.centre(search.on)
        proofs = [search.prove_again(g, old.prices) for g, old in zip(goals, proofs, strict=True)]
        bounds = [proof.bound for proof in proofs]
        planned = search.gap(goals, real) > max(search.gap(goals, bounds), effort.gap)
        bounds = bounds if planned else real

    ending = effort, search.timed_out, perf_counter() - search.began
    solution = problem.solution(search.on, search.deviation, (bounds[0], bounds[-1]), *ending)
    weight = (problem.loads / problem.window.fleet.burn_rate).mean(axis=1)
    a_kg = weight / (units_of(problem) * problem.window.timeline.step_s)
    prices = np.array([(proof.prices * a_kg[:, None]).sum(axis=0) for proof in proofs])
    on_both_nodes = np.full(int(search.two_node), np.nan)  # a run's windows all have it, or none
    return replace(solution, prices=prices, two_node_value=on_both_nodes).of_planning_model(
        np.array([planned]), solution.objective_value, np.empty(0)
    )
