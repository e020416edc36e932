"""What a reader should know before trusting a run's figures."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from gasdr.results.labels import BASELINE_SETTINGS, listed
from gasdr.results.verdict import FLOW_ROUNDING
from gasdr.results.vocabulary import Vocabulary

# Deferring this much of the baseline's gas leaves a recovery that could set a new peak.
MUCH_DEFERRED_PCT = 5.0

Cautions = Iterator[tuple[pd.DataFrame, str]]  # some runs, and what is said of them


def _named(rows: pd.DataFrame, every: pd.DataFrame, unit: str, words: Vocabulary) -> str:
    """A programme by what it does, with whatever singles these of its runs out."""
    first = rows.iloc[0]
    homes = {key: first[key] for key in BASELINE_SETTINGS if pd.notna(first[key])}
    shared = {
        key: value
        for key, value in (words.chosen(first, words.seeds) | homes).items()
        if rows[key].nunique(dropna=False) == 1 < every[key].nunique(dropna=False)
    }
    name = words.in_plain_words(first["controller"], shared, unit)
    if rows["weather"].nunique() < every["weather"].nunique():
        name += f" in {listed(rows['weather'].unique())}"
        every = every[every["weather"].isin(rows["weather"])]
    if len(rows) < len(every) and (len(rows) > 1 or not shared):
        name += f", {len(rows):,} of {len(every):,} runs"
    return name


def _about_solves(summary: pd.DataFrame) -> Cautions:
    if len(rows := summary[summary["windows_timed_out"] > 0]):
        text = (
            f"{rows['windows_timed_out'].sum():,} of {rows['windows'].sum():,} windows hit the "
            "time limit. Their schedules are valid but not proven optimal, and may differ on "
            "another run."
        )
        yield rows, text
    gapped = summary[["gap_max_pct", "fair_gap_max_pct"]].max(axis=1)
    modelled = summary["windows_of_planning_model"] > 0
    if len(rows := summary[(summary["windows_unproven"] > 0) & ~modelled]):
        text = (
            f"{rows['windows_unproven'].sum():,} of {rows['windows'].sum():,} windows are not "
            f"proven optimal. The largest proven gap is {gapped[rows.index].max():.2f} %."
        )
        yield rows, text
    if len(rows := summary[modelled]):
        text = (
            "two-node homes are planned on a one-node model, so plans are not proven optimal. On "
            f"that model a run's mean gap is up to {rows['gap_mean_pct'].max():.2f} %; the audit "
            "measures the rest."
        )
        yield rows, text


def _about_caps(summary: pd.DataFrame) -> Cautions:
    if len(rows := summary[summary["other_gas_over_cap_hours"] > 0]):
        text = (
            "gas for water and cooking passes the cap on its own, for up to "
            f"{rows['other_gas_over_cap_hours'].max():.3g} h."
        )
        yield rows, text
    passed = summary["cap_passed_hours"] > summary["other_gas_over_cap_hours"]
    for overriding, rows in summary[passed].groupby(summary["homes_overriding"] > 0):
        who = "that override or do not take part" if overriding else "that do not take part"
        text = (
            f"the houses {who} exceed the cap on their own, first at hour "
            f"{rows['cap_passed_first_hour'].min():.4g}, by up to "
            f"{rows['cap_passed_pct'].max():.1f} % and for up to "
            f"{rows['cap_passed_hours'].max():.3g} h."
        )
        yield rows, text
    if len(rows := summary[~summary["within_limits"].fillna(True)]):
        text = (
            "no cap that was tried holds with every home in its limits. The run is shown at the "
            "whole peak. Widen the limits or shorten control_step_s."
        )
        yield rows, text
    if len(rows := summary[summary["within_limits"].fillna(False) & ~summary["recovered"]]):
        text = (
            "homes have not recovered by the end of the run, so this cap is not given as an "
            "answer. Lengthen the run."
        )
        yield rows, text


def _about_supply(words: Vocabulary, summary: pd.DataFrame) -> Cautions:
    capped = words.controllers[summary["controller"].iloc[0]].is_capped
    why = " Those who do not take part, override or use other gas pass it on their own." * capped
    for limit, period in (("hourly", "an hour"), ("gas_day", "a gas day")):
        used = summary.get(f"{limit}_limit_used_pct")
        if used is not None and len(rows := summary[used > 100 * FLOW_ROUNDING]):
            yield (
                rows,
                f"the supply limit for {period} is passed by up to {used.max() - 100:.1f} %.{why}",
            )


def _about_pressure(summary: pd.DataFrame) -> Cautions:
    if "homes_below_minimum_pressure" not in summary:
        return
    keeping = summary[["keep_pressure", "cap_for_pressure"]].fillna(False).any(axis=1)
    if len(rows := summary[keeping & (summary["homes_below_minimum_pressure"] > 0)]):
        text = (
            f"up to {rows['homes_below_minimum_pressure'].max():,.0f} of the homes fall below the "
            f"minimum pressure, for up to {rows['hours_below_minimum_pressure'].max():.3g} h. "
            "Those who do not take part, override or use other gas break it on their own."
        )
        yield rows, text
    if len(rows := summary[summary["homes_unserved"] > 0]):
        text = (
            f"the pipes cannot deliver the gas of up to {rows['homes_unserved'].max():,.0f} of "
            "the homes. Their temperatures assume that it arrives."
        )
        yield rows, text


def _about_outcomes(summary: pd.DataFrame) -> Cautions:
    started_cold = (summary["warm_up_hours"] == 0) & (summary["peak_hour"] < 0.5)
    if len(rows := summary[(summary["controller"] == "baseline") & started_cold]):
        text = (
            "the peak falls in the first half hour, so it may come from the initial temperatures "
            "and not from the weather. Set warm_up_hours."
        )
        yield rows, text
    if len(rows := summary[summary["gas_deferred_pct"] > MUCH_DEFERRED_PCT]):
        weighted = (rows["controller"] == "decentralized") & rows["comfort_band_k"].isna()
        cliff = " With λ, heavy houses may never heat: use comfort_band_k." * bool(weighted.any())
        text = (
            "homes end the run much colder than the baseline's. Reheating them comes after the "
            f"run, so its peak is not counted. Lengthen the run.{cliff}"
        )
        yield rows, text
    if len(rows := summary[summary["homes_outside_band"] > 0]):
        text = (
            f"up to {rows['homes_outside_band'].max():,.0f} of the homes left the comfort band. "
            "Each is brought back as fast as its furnace can."
        )
        yield rows, text


def run_warnings(
    summary: pd.DataFrame, unit: str = "F", words: Vocabulary | None = None
) -> list[str]:
    """`unit` is that of the temperatures in programmes' names."""
    words = words or Vocabulary()
    topics = (
        _about_pressure,
        partial(_about_supply, words),
        _about_outcomes,
        _about_caps,
        _about_solves,
    )
    programmes = [own for _, own in summary.groupby("controller", sort=False)]
    return [
        f"{_named(rows, own, unit, words)}: {text}"
        for topic in topics
        for own in programmes
        for rows, text in topic(own)
    ]
