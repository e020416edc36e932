"""The weather that a plan is made on. Under forecast error it is never the real weather."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from gasdr.control.case import Case
from gasdr.control.conditions import ErrorLevel
from gasdr.control.forecast_error import drawn_error, error_spread, issued_error

_LEAST_BELIEFS = 6


def _doubted(case: Case, level: ErrorLevel, first: int, number: int) -> Case:
    """The case on its forecast of control step `first`, plus one more draw of the forecast's error.

    Draws come in pairs of opposite sign. The past is known, so it is left as it was.
    """
    ahead, settings = case.timeline.part(first, case.steps), case.conditions.forecast
    assert settings
    doubt = drawn_error(level, ahead, np.random.default_rng([number // 2, first, 3]))
    quantile = round(NormalDist().inv_cdf(settings.forecast_confidence or 0.5), 9)
    error = np.zeros(case.timeline.outdoor.shape)
    error[first:] = issued_error(case, first, case.steps) + (-doubt if number % 2 else doubt)
    error[first:] -= quantile * error_spread(level, ahead)
    return replace(case, timeline=case.timeline.warmer_by(error))


def believed_cases(cases: Sequence[Case], first: int) -> list[Case]:
    """The cases as a planner at control step `first` believes that they may turn out."""
    forecast = cases[0].conditions.forecast
    if not (forecast and forecast.level):
        return list(cases)
    each = -(-_LEAST_BELIEFS // len(cases))
    repeated = (case for case in cases for _ in range(each))
    return [_doubted(case, forecast.level, first, n) for n, case in enumerate(repeated)]


def _assumptions(case: Case) -> set[tuple[str, object]]:
    run = case.conditions
    groups = filter(None, (run.homes, run.enrolment, run.overrides, run.forecast))
    values: Mapping[str, object] = {key: value for group in groups for key, value in group}
    return {("overrides", bool(run.overrides)), *values.items()}


def most_varied(cases: Sequence[Case], count: int) -> list[Case]:
    """Up to `count` of them, chosen greedily to cover the most masses, seeds and so on."""
    left = dict(enumerate(map(_assumptions, cases)))
    chosen: list[int] = []
    covered: set[tuple[str, object]] = set()
    while left and len(chosen) < count:
        if all(each <= covered for each in left.values()):
            covered = set()
        chosen.append(best := max(left, key=lambda number: len(left[number] - covered)))
        covered |= left.pop(best)
    return [cases[number] for number in sorted(chosen)]
