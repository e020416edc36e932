"""The search for a plan of offsets that the one verdict accepts.

The planner shapes a plan on copies of the homes. Replaying it on the study's own homes, in the
forecast weather, only decides how far it may go and how much margin it keeps from a limit.
"""

import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from gasdr.control.case import Case
from gasdr.control.conditions import Criteria
from gasdr.control.controllers.set_points import SetPoints
from gasdr.control.dispatch import LARGEST_OFFSET_K, Dispatch
from gasdr.control.offsets.beliefs import believed_cases, most_varied
from gasdr.control.offsets.flow_model import Aims, Grid
from gasdr.control.offsets.goals import PRESSURE, SUPPLY
from gasdr.control.offsets.planner import OffsetPlanner
from gasdr.control.offsets.programme import carry_out
from gasdr.results.cap_search import evidence_of, judge_of
from gasdr.results.verdict import Evidence, Judge, hourly_peak

_COMFORT_KEYS = ("max_shortfall_k", "max_rise_k")
_MOST_CASES_PLANNED = 9
_FEW_GROUPS = 3  # up to which a local search follows the planner
_RECOVERY_HOURS = 1  # at the run's end, at first, in which no set point is lowered
_MOST_MARGINS = 6  # times that the margin from the supply's or the pressure's limit is widened
_LEAST_MARGIN, _PRESSURE_MARGIN = 0.004, 0.01  # shares of the limit
_HOMES_FOR_A_LOOK = 5000  # where no limit hangs on every single home


@dataclass(frozen=True)
class _Leeway:
    """What the planner may do."""

    drop: int  # increments
    preheat: int
    recovery_periods: int
    targets: dict[str, float] = field(default_factory=lambda: {SUPPLY: 1.0, PRESSURE: 1.0})
    margins: int = 0  # times that a target has been lowered


class _Trial:
    """A case on which plans are replayed and judged."""

    def __init__(self, case: Case, criteria: Criteria, own_mass: float) -> None:
        self.case, self._criteria, run = case, criteria, case.conditions
        self._has_other_homes = run.homes.mass_factor != own_mass or run.is_further_draw

    @cached_property
    def judge(self) -> Judge:
        """Other homes do not hold a plan to a comfort limit that their plain thermostats break."""
        judge = judge_of(self.case, self._criteria)
        if not self._has_other_homes:
            return judge
        beyond = zip(_COMFORT_KEYS, _beyond_comfort(judge, judge.baseline), strict=True)
        waived = {key: None for key, kelvin in beyond if kelvin > 0}
        return replace(judge, criteria=self._criteria.model_copy(update=waived))

    def replay(self, dispatch: Dispatch) -> Evidence:
        return evidence_of(self.case, carry_out(self.case, dispatch))


def _criteria(case: Case, settings: SetPoints) -> Criteria:
    """A plan whose depth is listed, and not searched for, is not made shallower for comfort."""
    return case.conditions.criteria or Criteria(
        max_shortfall_k=None,
        max_rise_k=None,
        safety_k=0,
        contract=case.conditions.contract,
        has_network=bool(settings.keep_pressure),
    )


class _Search:
    """For the plan from one moment on. `sent` is the plan of the periods before it."""

    def __init__(
        self, settings: SetPoints, cases: Sequence[Case], grid: Grid, sent: np.ndarray
    ) -> None:
        self._settings, self._grid, self._sent = settings, grid, sent
        self._past = sent.shape[1]
        self._conditions = run = cases[0].conditions
        criteria = _criteria(cases[0], settings)
        has_limit = bool(criteria.contract or criteria.has_network)
        self._aims = Aims(bool(run.comfort_limits) or not has_limit, criteria.has_network)
        believed = believed_cases(cases, int(np.searchsorted(grid.period, self._past)))
        self._planned_on = most_varied(believed, _MOST_CASES_PLANNED)
        if not (run.comfort_limits or has_limit):
            believed = [_thinned(case) for case in believed]
        self._trials = [_Trial(case, criteria, run.homes.mass_factor) for case in believed]

    @cached_property
    def _planner(self) -> OffsetPlanner:
        return OffsetPlanner(self._planned_on, self._grid, self._aims)

    def _bounds(self, leeway: _Leeway) -> tuple[np.ndarray, np.ndarray]:
        shape, past = (self._grid.groups, self._grid.periods), self._past
        lower, upper = np.full(shape, -leeway.drop), np.full(shape, leeway.preheat)
        lower[:, -leeway.recovery_periods :] = 0
        lower[:, :past] = upper[:, :past] = self._sent
        return lower, upper

    def _plan(self, leeway: _Leeway) -> np.ndarray:
        lower, upper = self._bounds(leeway)
        return upper if (lower == upper).all() else self._planner.plan(lower, upper, leeway.targets)

    def _first_leeway(self) -> _Leeway:
        settings, limits = self._settings, self._conditions.comfort_limits
        drop_k, preheat_k = settings.max_drop_k, settings.max_preheat_k
        if limits:
            swing = self._conditions.homes.deadband_k / 2
            drop_k = _within(drop_k, limits.max_shortfall_k - swing)
            preheat_k = _within(preheat_k, limits.max_rise_k - swing)
        steps = self._grid.period.size
        last = self._grid.period[
            max(steps - max(self._conditions.steps(_RECOVERY_HOURS), 1), steps // 2)
        ]
        drop, preheat = (settings.increments(each or 0) for each in (drop_k, preheat_k))
        return _Leeway(drop, preheat, self._grid.periods - int(last))

    def _first_plan(self) -> tuple[_Leeway, np.ndarray]:
        """Slopes know nothing of people who override, so then every depth is tried in turn."""
        deepest = self._first_leeway()
        if not (deepest.drop and any(case.may_override for case in self._planned_on)):
            return deepest, self._plan(deepest)
        leeways = (replace(deepest, drop=drop) for drop in range(deepest.drop + 1))
        tried = [(leeway, self._plan(leeway)) for leeway in leeways]
        scorer = self._planner.scorer(deepest.targets)
        return min(tried, key=lambda each: scorer.score(each[1]))

    def _tightened(self, leeway: _Leeway, plan: np.ndarray) -> _Leeway | None:
        """After the first trial that the plan fails. None if it fails none that can be mended."""
        dispatch = Dispatch.of(self._grid.offsets_k(plan))
        for position, trial in enumerate(self._trials):
            evidence = trial.replay(dispatch)
            broken = trial.judge.violations(evidence)
            logging.getLogger("gasdr").debug(
                "a plan with %s breaks: %s", leeway, broken or "nothing"
            )
            mended = self._mended(leeway, plan[:, self._past :], trial.judge, evidence, broken)
            if mended:
                self._trials.insert(0, self._trials.pop(position))  # it is likely to fail again
                return mended
        return None

    def _mended(
        self, leeway: _Leeway, plan: np.ndarray, judge: Judge, run: Evidence, broken: list[str]
    ) -> _Leeway | None:
        drop, preheat = -int(plan.min(initial=0)), int(plan.max(initial=0))
        if ("comfort" in broken or "safety" in broken) and (drop or preheat):
            too_cold, too_warm = (k / self._grid.increment_k for k in _beyond_comfort(judge, run))
            if preheat and (too_warm > 0 or not drop):
                leeway = replace(leeway, preheat=max(preheat - max(int(too_warm), 1), 0))
            if drop and (too_cold > 0 or "safety" in broken or not preheat):
                leeway = replace(leeway, drop=max(drop - max(int(too_cold), 1), 0))
            return leeway
        if "recovery" in broken and drop:
            return replace(leeway, recovery_periods=2 * leeway.recovery_periods)
        if leeway.margins == _MOST_MARGINS or not {SUPPLY, PRESSURE} & set(broken):
            return None
        targets = dict(leeway.targets)
        if SUPPLY in broken:
            targets[SUPPLY] -= np.nanmax(judge.supply_used(run.flow)) - 1 + _LEAST_MARGIN
        if PRESSURE in broken:
            targets[PRESSURE] -= _PRESSURE_MARGIN * (leeway.margins + 1)
        return replace(leeway, targets=targets, margins=leeway.margins + 1)

    def _is_needed(self) -> bool:
        """Not if it is only to keep limits that plain thermostats keep, or if nobody takes part."""
        if not any(trial.case.taking_part.any() for trial in self._trials):
            return False
        if self._aims.lowers_peak or self._sent.any():
            return True
        return any(trial.judge.violations(trial.judge.baseline) for trial in self._trials)

    def _raises_peak(self, plan: np.ndarray) -> bool:
        """A plan for many homes can do so among a few, whose peak is a matter of chance."""
        dispatch, step_s = Dispatch.of(self._grid.offsets_k(plan)), self._conditions.control_step_s
        return all(
            hourly_peak(trial.replay(dispatch).flow, step_s)
            > hourly_peak(trial.judge.baseline.flow, step_s)
            for trial in self._trials
        )

    def _polished(self, leeway: _Leeway, plan: np.ndarray) -> np.ndarray:
        if self._grid.groups > _FEW_GROUPS or not (leeway.drop or leeway.preheat):
            return plan
        moved = self._planner.scorer(leeway.targets).improved(plan, *self._bounds(leeway))
        return plan if self._tightened(replace(leeway, margins=0), moved) else moved

    def best(self) -> np.ndarray:
        """[group, period], in increments."""
        nothing_more = np.pad(self._sent, ((0, 0), (0, self._grid.periods - self._past)))
        if not self._is_needed():
            return nothing_more
        leeway, plan = self._first_plan()
        while tighter := self._tightened(leeway, plan):
            leeway, plan = tighter, self._plan(tighter)
        plan = self._polished(leeway, plan)
        is_for_peak_alone = self._aims == Aims(True, False) and not self._past
        return nothing_more if is_for_peak_alone and self._raises_peak(plan) else plan


def _within(given_k: float | None, room_k: float) -> float:
    return max(min(LARGEST_OFFSET_K if given_k is None else given_k, room_k), 0)


def _thinned(case: Case) -> Case:
    every = math.ceil(case.fleet.size / _HOMES_FOR_A_LOOK)
    return case.take(slice(None, None, every)) if every > 1 else case


def _beyond_comfort(judge: Judge, run: Evidence) -> list[float]:
    """By how many kelvin the worst participants pass the limits on shortfall and on rise."""
    homes, limits = run.homes, (getattr(judge.criteria, key) for key in _COMFORT_KEYS)
    worst = (each[homes.taking_part].max(initial=0) for each in (homes.shortfall, homes.rise))
    return [0 if limit is None else k - limit for k, limit in zip(worst, limits, strict=True)]


def find_plan(settings: SetPoints, cases: Sequence[Case]) -> Dispatch:
    """One plan for all the cases: a setting's runs in one scenario, those of its own mass first."""
    run = cases[0].conditions
    assert settings.groups and settings.period_hours
    period = np.arange(cases[0].steps) // run.steps(settings.period_hours)
    grid, plan = Grid(settings.groups, settings.step_k, period), np.zeros((settings.groups, 0), int)
    again = settings.replan_at_hours if run.forecast and run.forecast.level else None
    for hour in (0, *sorted(again or [])):
        plan = _Search(settings, cases, grid, plan[:, : period[run.steps(hour)]]).best()
    return Dispatch.of(grid.offsets_k(plan))
