"""The findings behind an answer, in the paper's terms and with what is proven of them."""

from dataclasses import dataclass

import pandas as pd

from gasdr.control.conditions import Enrolment, Overrides
from gasdr.presentation.answer.phrases import change, difference, temperature, what_it_breaks
from gasdr.presentation.view import View
from gasdr.results.answer.choice import LEAST_GAIN_PCT
from gasdr.results.answer.standing import Answer, Candidate, Standing
from gasdr.results.labels import counted


@dataclass(frozen=True)
class Finding:
    claim: str
    detail: str = ""
    caveat: str = ""


def _not_chosen(view: View) -> list[str]:
    """The settings of a run that are assumptions, over which an answer is reduced."""
    return [*view.words.seeds, *Overrides.swept(), "forecast_error"]


def name_of(view: View, setting: Candidate) -> str:
    """In the paper's terms."""
    return view.label(view.run(setting.run), _not_chosen(view))


def description_of(view: View, setting: Candidate) -> str:
    """By what it does."""
    return view.programme(view.run(setting.run), _not_chosen(view))


def _least_of(setting: Standing) -> str:
    return f" (the least over {len(setting.runs)} runs)" if len(setting.runs) > 1 else ""


def _comfort(view: View, setting: Standing, baseline: Standing) -> str:
    return (
        f"The coldest home reaches {temperature(view, setting.coldest_indoor_k)}, and the worst "
        f"shortfall is {difference(view, setting.shortfall_max_k)} against the baseline's "
        f"{difference(view, baseline.shortfall_max_k)}."
    )


def _caveat(view: View, setting: Standing) -> str:
    """The limits that it breaks, and how far its plans are from proven."""
    runs, parts = pd.DataFrame([view.run(name) for name in setting.runs]), []
    if setting.violations:
        parts.append(f"It breaks a limit: {what_it_breaks(view, setting)}.")
    windows, unproven, timed_out = runs[["windows", "windows_unproven", "windows_timed_out"]].sum()
    if unproven:
        gap = f"largest gap {runs[['gap_max_pct', 'fair_gap_max_pct']].max(axis=None):.2f} %"
        if runs["windows_of_planning_model"].any():
            gap += ", which may be for the one-node model on which two-node homes are planned"
        if timed_out:
            gap += f"; {timed_out:,} hit the time limit"
        parts.append(f"Not proven optimal in {unproven:,} of {counted(windows, 'window')} ({gap}).")
    return " ".join(parts)


def _against_ceiling(view: View, setting: Standing) -> str:
    run, rows = view.run(setting.run), view.frontier
    if rows is None or pd.isna(run["max_shortfall_k"]):
        return ""
    same = rows["controller"] == "ceiling"
    for key in ("baseline_run", "max_shortfall_k", "max_rise_k", *Enrolment.swept()):
        same &= rows[key].isna() if pd.isna(run[key]) else (rows[key] == run[key]).fillna(False)
    possible = rows.loc[same, "peak_hourly_cut_pct"].max()
    if setting.violations or not possible > 0:
        return ""
    share = 100 * run["peak_hourly_cut_pct"] / possible
    return f" That is {share:.0f} % of the ceiling, the cut that no controller can pass."


def _peak_finding(view: View, answer: Answer) -> Finding:
    if not (named := answer.named):
        return Finding("No setting is named: none gains anything within every limit.")
    run = view.run(named.run)
    return Finding(
        f"The answer's cut of the hourly peak: {named.peak_hourly_cut_pct or 0:z.1f} %"
        f"{_least_of(named)}, by {name_of(view, named)}.{_against_ceiling(view, named)}",
        f"The {view.step_words} peak {change(run['peak_cut_pct'])}. Gas use, with deferred gas "
        f"counted as used, {change(run['gas_saved_net_pct'])}. "
        f"{_comfort(view, named, answer.baseline)}",
        _caveat(view, named),
    )


def _saving_finding(view: View, answer: Answer) -> Finding:
    if not (saver := answer.saving):
        return Finding(f"No safe setting really saves even {LEAST_GAIN_PCT} % of the gas.")
    run = view.run(saver.least_saving_run)
    deferred, net, cost, co2 = (
        run[key] * view.scale
        for key in ("gas_deferred_kg", "gas_saved_net_kg", "cost_saved_net", "co2_saved_net_kg")
    )
    end = (
        f"A further {view.gas.words(deferred)} is only deferred, as homes end the run colder."
        if deferred >= 0
        else f"It includes {view.gas.words(-deferred)} left as heat in homes that end warmer."
    )
    return Finding(
        f"Largest safe real saving: {saver.gas_saved_net_pct:.1f} %{_least_of(saver)}, "
        f"by {name_of(view, saver)}.",
        f"That is {view.gas.words(net)} of gas ({cost:,.2f} {view.report.currency}, {co2:,.1f} kg "
        f"of CO₂). {end} The hourly peak {change(saver.peak_hourly_cut_pct or 0)}. "
        f"{_comfort(view, saver, answer.baseline)}",
        _caveat(view, saver),
    )


def findings(view: View, answer: Answer) -> list[Finding]:
    if not (answer.candidates and answer.baseline.peak_hourly_kg_s):
        return []
    return [_peak_finding(view, answer), _saving_finding(view, answer)]
