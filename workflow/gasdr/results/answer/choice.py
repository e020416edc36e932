"""The rules that choose which setting an answer names."""

from collections.abc import Collection, Mapping, Sequence
from typing import get_args

import pandas as pd

from gasdr.control.run import Run
from gasdr.results.answer.reduction import Row, reduce_runs
from gasdr.results.answer.standing import Answer, Kind, Standing
from gasdr.study.schema import Study
from gasdr.study.scopes import Scope, scopes_of

# A smaller gain would be printed as 0.0 %.
LEAST_GAIN_PCT = 0.05


def _cut(setting: Standing) -> float:
    return setting.peak_hourly_cut_pct or 0


def _best(settings: Sequence[Standing], baseline: Standing) -> Standing | None:
    """The deepest cut or, where plain thermostats lose pressure, the gentlest way to keep it."""
    if "pressure" not in baseline.violations:
        return max(
            (each for each in settings if _cut(each) >= LEAST_GAIN_PCT), key=_cut, default=None
        )
    keeping = [each for each in settings if each.is_acceptable or "pressure" not in each.violations]
    return min(keeping, key=lambda each: each.shortfall_max_k, default=None)


def _nearest_to_keeping_pressure(
    settings: Sequence[Standing], baseline: Standing
) -> Standing | None:
    """Among those that break nothing else, the one that raises the lowest pressure most."""

    def lowest(setting: Standing) -> float:
        return setting.lowest_pressure_bar or 0

    helping = [s for s in settings if s.violations == ["pressure"] and lowest(s) > lowest(baseline)]
    return max(helping, key=lowest, default=None)


def _largest_saving(settings: Sequence[Standing]) -> Standing | None:
    """Homes need not have recovered, since a real saving leaves out the gas that is deferred."""

    def saved(setting: Standing) -> float:
        return setting.gas_saved_net_pct or 0

    allowed = (each for each in settings if each.is_acceptable or each.violations == ["recovery"])
    return max((each for each in allowed if saved(each) >= LEAST_GAIN_PCT), key=saved, default=None)


def _kind(scope: Scope) -> Kind:
    return "set_points" if scope.runs[0].controller.needs_only_set_points else "direct_control"


def _answer(
    study: Study, usual: Scope, programmes: Sequence[Scope], rows: Mapping[str, Row]
) -> Answer:
    """Among programmes of one kind."""
    worst = max(usual.runs, key=lambda run: rows[run.name]["peak_hourly_kg_s"]).weather

    def reduced(runs: Sequence[Run]) -> Standing:
        return reduce_runs(study, runs, rows, worst)

    settings = [reduced(scope.judged) for scope in programmes]
    baseline = reduced(usual.runs)
    named = _best([each for each in settings if each.is_acceptable], baseline)
    if not named and "pressure" in baseline.violations:
        named = _nearest_to_keeping_pressure(settings, baseline)
    regardless = _best(settings, baseline)
    by_mass: dict[float, list[Run]] = {}
    for run in programmes[settings.index(named)].unchanged_at_other_masses if named else []:
        by_mass.setdefault(run.homes.mass_factor, []).append(run)
    return Answer(
        weather=usual.weather,
        kind=_kind(programmes[0]) if programmes else None,
        worst_scenario=worst,
        scale=rows[baseline.run]["scale"],
        baseline=baseline,
        named=named,
        other_masses=[reduced(by_mass[factor]) for factor in sorted(by_mass)],
        passed_over=regardless if regardless and not regardless.is_acceptable else None,
        saving=_largest_saving(settings),
        candidates=list(settings),
    )


def _of_each_kind(study: Study, scopes: Sequence[Scope], rows: Mapping[str, Row]) -> list[Answer]:
    """`scopes` starts with the baseline. Set points lead, unless only the others name one."""
    usual, *programmes = scopes
    by_kind = ([each for each in programmes if _kind(each) == kind] for kind in get_args(Kind))
    answers = [_answer(study, usual, own, rows) for own in list(filter(None, by_kind)) or [[]]]
    return sorted(answers, key=lambda answer: not answer.named)


def choose_answers(study: Study, runs: Collection[Run], summary: pd.DataFrame) -> list[Answer]:
    """The hardest first: where programmes were run, the lowest pressure, then the highest peak."""
    records = summary.astype(object).where(summary.notna(), None).to_dict("records")
    rows = {row["run"]: row for row in records}
    headlines: dict[tuple[str, str], list[Scope]] = {}
    for scope in scopes_of(study, runs):
        thermostats = scope.runs[0].homes.model_dump_json(exclude={"house_seed"})
        headlines.setdefault((scope.weather, thermostats), []).append(scope)

    def ease(answers: list[Answer]) -> tuple[bool, float, float]:
        usual = answers[0].baseline
        return not answers[0].candidates, usual.lowest_pressure_bar or 0, -usual.peak_hourly_kg_s

    ordered = sorted((_of_each_kind(study, own, rows) for own in headlines.values()), key=ease)
    return [answer for answers in ordered for answer in answers]
