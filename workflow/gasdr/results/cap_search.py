"""The searches for a cap. Each trial is a whole run, replayed and judged by the one verdict."""

import logging
from collections.abc import Callable, Collection, Sequence
from copy import copy
from functools import cache

import numpy as np

from gasdr.control.capped import Capped
from gasdr.control.case import Case
from gasdr.control.conditions import Criteria
from gasdr.control.pressure import PressureGuard
from gasdr.control.proposal import Proposal
from gasdr.control.run import Run
from gasdr.physics.fleet import flow_of
from gasdr.physics.simulator import Course, Reach, Tally, simulate
from gasdr.results.verdict import LIMITS, Evidence, Extremes, Judge

# Caps are whole numbers of these parts of the reference peak.
PARTS = 200
# A lower cap can be safe where a higher one is not, so the search ends only when this many caps
# just below the best have failed, and looks this far apart if the whole peak fails.
_FAILURES_BELOW = 3
_STRIDE = 10
# The limits that a cap breaks by being too low: while it lasts, and also by the run's end.
WHILE_IT_LASTS = ("comfort", "safety", "cap")
TOO_LOW = (*WHILE_IT_LASTS, "recovery")


class _Hopeless(Exception):
    """Ends a trial that has already broken the limits that it names."""


def _extremes(case: Case, course: Course | Reach) -> Extremes:
    coldest = case.fleet.set_point + course.lowest
    return Extremes(case.taking_part, course.shortfall, course.rise, coldest)


def evidence_of(case: Case, proposal: Proposal) -> Evidence:
    """By replaying a proposal for all of a study's houses."""
    on, tally = proposal.on, Tally.empty(case.steps)
    course, _ = simulate(case.fleet, case.start, case.timeline, on, tally)
    by_step = np.column_stack([tally.shortfall_sum / case.fleet.size, tally.shortfall_max])
    flow = flow_of(case.fleet, case.timeline, on)

    @cache
    def loses_pressure() -> bool:
        guard = PressureGuard(case)
        return not all(guard.holds(t, on[:, t]) for t in np.argsort(-flow, kind="stable"))

    # With no network nobody asks, and the schedules need not stay in memory.
    pressure = loses_pressure if case.network else lambda: False
    return Evidence(_extremes(case, course), flow, proposal.cap, by_step, pressure)


def judge_of(case: Case, criteria: Criteria) -> Judge:
    baseline = evidence_of(case, Proposal(case.thermostat_schedule()))
    return Judge(criteria, baseline, list(case.times), case.conditions.control_step_s, case.scale)


class CapTrials:
    """One run's controller under different caps, in kg/s. No cap is tried twice."""

    def __init__(self, run: Run, case: Case) -> None:
        assert isinstance(run.controller, Capped) and run.criteria
        self.run, self.controller, self.case = run, run.controller, case
        self._ends_early = run.comfort_limits is not None  # else only the pressure is judged
        self.reference_peak = run.controller.reference_peak(case)
        self.judge = judge_of(case, run.criteria)
        # The evidence of each trial or, if it ended early, the limits that it had broken.
        self._tried: dict[float, Evidence | list[str]] = {}
        self._latest: dict[float, Proposal] = {}
        self._passed: dict[float, Proposal] = {}

    def _end_if_hopeless(self, course: Course | Reach) -> None:
        if broken := self.judge.broken_by(_extremes(self.case, course)):
            raise _Hopeless(*broken)

    def _propose(self, cap: float, may_end_early: bool) -> Proposal:
        case = copy(self.case)  # which keeps the warm-up
        case.watch = self._end_if_hopeless if may_end_early else None
        case.journal = case.journal and case.journal / repr(cap)
        return self.controller.at_cap(cap).propose(case)

    def violations(self, cap: float, among: Collection[str]) -> list[str]:
        if cap not in self._tried:
            try:
                self._latest = {cap: self._propose(cap, self._ends_early)}
                self._tried[cap] = evidence_of(self.case, self._latest[cap])
            except _Hopeless as ending:
                self._tried[cap] = list(ending.args)
        found = self._tried[cap]
        broken = found if isinstance(found, list) else self.judge.violations(found, among)
        if not broken and cap in self._latest:
            self._passed = self._latest
        logging.getLogger("gasdr").debug("a cap of %g kg/s breaks: %s", cap, broken or "nothing")
        return broken

    def proposal(self, cap: float) -> Proposal:
        """The whole run under this cap, whatever it breaks."""
        return (self._latest | self._passed).get(cap) or self._propose(cap, may_end_early=False)


def _passing_near(guess: int, passes: Callable[[int], bool]) -> int | None:
    """By exponential search: down from a guess that passes, and up from one that fails."""
    parts, step = min(max(guess, 1), PARTS), 1
    if passes(parts):
        while parts > step and passes(parts - step):
            parts, step = parts - step, 2 * step
        return parts
    while parts < PARTS:
        parts, step = min(parts + step, PARTS), 2 * step
        if passes(parts):
            return parts
    return None


def _lowest_passing(passes: Callable[[int], bool], guess: int | None) -> int | None:
    """In parts of the peak, by bisection that does not take `passes` to be monotone."""
    failed: set[int] = set()

    def is_good(parts: int) -> bool:
        if parts in failed or not passes(parts):
            failed.add(parts)
        return parts not in failed

    # Failures end early and are cheap, so start near the usual answer and not at the top.
    usual = 3 * PARTS // 4
    starts = [usual, *range(usual + 2 * _STRIDE, PARTS, 2 * _STRIDE), *range(PARTS, 0, -_STRIDE)]
    best = (guess and _passing_near(guess, is_good)) or next(filter(is_good, starts), None)
    while best is not None:
        low = max((parts for parts in failed if parts < best), default=0)
        if best - low > 1:
            middle = max((low + best) // 2, best - 3 * _STRIDE)
            best = middle if is_good(middle) else best
        elif lower := next(filter(is_good, range(best - 1, 0, -1)[:_FAILURES_BELOW]), None):
            best = lower
        else:
            break
    return best


def deepest_cap(trials: CapTrials) -> Proposal:
    """The lowest cap that breaks no limit.

    The limits are taken on in stages, so that if no cap keeps them all, the result is the lowest
    that keeps homes comfortable and safe. If there is none, it is the run at the whole peak.
    """

    def cap(parts: int) -> float:
        return parts / PARTS * trials.reference_peak

    likely = trials.controller.likely_deepest_cap(trials.case)
    guess = round(likely / cap(1)) if likely and trials.reference_peak else None

    def lowest_keeping(limits: Sequence[str]) -> int | None:
        return _lowest_passing(lambda parts: not trials.violations(cap(parts), limits), guess)

    # What plain thermostats break too, a higher cap would not mend.
    broken_anyway = trials.judge.violations(trials.judge.baseline, ["supply", "pressure"])
    every_limit = [limit for limit in LIMITS if limit not in broken_anyway]
    best, limited_by = None, []
    for limits in (WHILE_IT_LASTS, TOO_LOW, every_limit):
        if best and not trials.violations(cap(best), limits):
            continue
        if not (found := lowest_keeping(limits)):
            break
        best, limited_by = found, trials.violations(cap(found - 1), limits) if found > 1 else []
    proposal = trials.proposal(cap(best or PARTS))
    proposal.peak_fraction, proposal.limited_by = (best or PARTS) / PARTS, limited_by
    return proposal


def highest_cap_for_pressure(trials: CapTrials) -> Proposal:
    """By bisection. If no cap keeps the pressure, this is the lowest that was tried."""
    keeps, loses, parts = 0, PARTS + 1, PARTS
    while loses - keeps > 1:
        if trials.violations(parts / PARTS * trials.reference_peak, ["pressure"]):
            loses = parts
        else:
            keeps = parts
        parts = (keeps + loses) // 2
    fraction = max(keeps, 1) / PARTS
    proposal = trials.proposal(fraction * trials.reference_peak)
    proposal.peak_fraction = fraction
    return proposal


def propose(run: Run, case: Case) -> Proposal:
    """A run's schedules: its controller's, under the cap that is listed or else searched for."""
    if not (run.criteria and isinstance(run.controller, Capped)):
        return run.controller.propose(case)
    search = deepest_cap if run.comfort_limits else highest_cap_for_pressure
    case = copy(case)
    case.shared_by_trials = {}
    return search(CapTrials(run, case))
