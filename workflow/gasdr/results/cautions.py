"""What a reader should know of a study's runs: warnings to act on, and standing notes on method.

Each cause is said once, for all the programmes that it applies to.
"""

import math
from collections.abc import Iterator

import pandas as pd

from gasdr.results.labels import BASELINE_SETTINGS, listed
from gasdr.results.vocabulary import Vocabulary

# Deferring this much of the baseline's gas leaves a recovery that could set a new peak.
MUCH_DEFERRED_PCT = 5.0

Cautions = Iterator[tuple[pd.DataFrame, str]]  # some runs, and what is said of them


def _programme(rows: pd.DataFrame, every: pd.DataFrame, unit: str, words: Vocabulary) -> str:
    """One controller by what it does, with whatever singles these of its runs out."""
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


def _worded(cautions: Cautions, summary: pd.DataFrame, unit: str, words: Vocabulary) -> list[str]:
    texts = []
    for rows, text in cautions:
        names = [
            _programme(own, summary[summary["controller"] == controller], unit, words)
            for controller, own in rows.groupby("controller", sort=False)
        ]
        texts.append(f"{'; '.join(names)}: {text}")
    return texts


def _breaks(summary: pd.DataFrame, limit: str) -> pd.Series:
    return summary["violations"].str.contains(limit)


def _by_choice(summary: pd.DataFrame) -> pd.Series:
    """Runs in which the study lets homes take gas whatever the cap."""
    return (summary["homes_overriding"] > 0) | summary["release_at_shortfall_k"].notna()


def _cap_passed(rows: pd.DataFrame) -> str:
    return (
        f"first at hour {rows['cap_passed_first_hour'].min():.4g}, by up to "
        f"{rows['cap_passed_pct'].max():.1f} % and for up to {rows['cap_passed_hours'].max():.3g} h"
    )


def _about_pressure(summary: pd.DataFrame) -> Cautions:
    if "homes_below_minimum_pressure" not in summary:
        return
    keeping = summary[["keep_pressure", "cap_for_pressure"]].fillna(False).any(axis=1)
    keeping &= summary["controller"] != "set_points"
    if len(rows := summary[keeping & _breaks(summary, "pressure")]):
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


def _about_caps(summary: pd.DataFrame, words: Vocabulary) -> Cautions:
    capped = summary["controller"].map(lambda name: words.controllers[name].is_capped)
    unplanned = capped & ~_by_choice(summary)
    if len(rows := summary[unplanned & _breaks(summary, "supply")]):
        used = rows[["hourly_limit_used_pct", "gas_day_limit_used_pct"]].max(axis=None)
        text = (
            f"a supply limit is passed by up to {used - 100:.1f} %, by other gas and the homes "
            "that do not take part. Raise the limit or the participation."
        )
        yield rows, text
    if len(rows := summary[unplanned & _breaks(summary, "cap") & ~_breaks(summary, "supply")]):
        text = (
            "other gas and the homes that do not take part pass the cap on their own, "
            f"{_cap_passed(rows)}. Raise the cap or the participation."
        )
        yield rows, text
    searched = capped & summary["max_shortfall_k"].notna()
    if len(rows := summary[searched & _breaks(summary, "comfort|safety|cap")]):
        text = (
            "no cap that was tried holds with every home safe and in its limits. The run is shown "
            "at the whole peak. Widen the limits or shorten control_step_s."
        )
        yield rows, text


def _about_set_points(summary: pd.DataFrame) -> Cautions:
    """Under forecast error a plan may miss its limit with no fault in the study."""
    planned = summary[
        (summary["controller"] == "set_points") & (summary["forecast_error"] == "none")
    ]
    searched = planned["max_shortfall_k"].notna()
    own_mass = min(summary["mass_factor"].unique(), key=lambda factor: abs(math.log(factor)))
    sends_nothing = (planned["gas_saved_kg"] == 0) & (planned["mass_factor"] == own_mass)
    limited = _breaks(planned, "supply")
    limited |= _breaks(planned, "pressure") & planned["keep_pressure"].fillna(False)
    if len(rows := planned[limited & ~searched]):
        text = (
            "no plan that was found keeps the supply limits or the pressure. Allow a larger "
            "max_drop_k or max_preheat_k, or raise the participation."
        )
        yield rows, text
    if len(rows := planned[searched & _breaks(planned, "comfort") & sends_nothing]):
        text = (
            "plain thermostats already leave the comfort limits, so no offset is sent. Widen the "
            "limits or shorten control_step_s."
        )
        yield rows, text


def _about_the_run(summary: pd.DataFrame) -> Cautions:
    started_cold = (summary["warm_up_hours"] == 0) & (summary["peak_hour"] < 0.5)
    if len(rows := summary[(summary["controller"] == "baseline") & started_cold]):
        text = (
            "the peak falls in the first half hour, so it may come from the initial temperatures "
            "and not from the weather. Set warm_up_hours."
        )
        yield rows, text
    # Type 1 keeps homes cool throughout, so no length of run would let them recover.
    is_type_1 = summary["controller"] == "decentralized"
    cut_short = (summary["violations"] == "recovery") | (summary["cap_limited_by"] == "recovery")
    has_band = summary["comfort_band_k"].notna()
    deferring = (summary["gas_deferred_pct"] > MUCH_DEFERRED_PCT) & ~has_band
    deferring &= is_type_1 | summary["violations"].isin(["", "recovery"])
    if len(rows := summary[(cut_short & ~is_type_1) | deferring]):
        text = (
            "the run ends too soon for homes to recover, which hides the peak of reheating them "
            "or holds a cap up. Lengthen the run."
        )
        if is_type_1[rows.index].any():
            text += " With λ, heavy houses may never heat: use comfort_band_k."
        yield rows, text
    if len(rows := summary[summary["windows_timed_out"] > 0]):
        text = (
            f"{rows['windows_timed_out'].sum():,} of {rows['windows'].sum():,} windows hit the "
            "time limit. Their schedules are valid but not proven optimal, and may differ on "
            "another run. Raise time_limit_s or gap."
        )
        yield rows, text


def _about_method(summary: pd.DataFrame) -> Cautions:
    modelled = summary["windows_of_planning_model"] > 0
    if len(rows := summary[(summary["windows_unproven"] > 0) & ~modelled]):
        text = (
            f"{rows['windows_unproven'].sum():,} of {rows['windows'].sum():,} windows are not "
            "proven optimal. The largest proven gap is "
            f"{rows[['gap_max_pct', 'fair_gap_max_pct']].max(axis=None):.2f} %."
        )
        yield rows, text
    if len(rows := summary[modelled]):
        text = (
            "two-node homes are planned on a one-node model, so plans are not proven optimal. A "
            f"run's mean gap is up to {rows['gap_mean_pct'].max():.2f} %, and gaps may be that "
            "model's; the audit measures the rest."
        )
        yield rows, text
    if len(rows := summary[summary["homes_outside_band"] > 0]):
        text = (
            f"up to {rows['homes_outside_band'].max():,.0f} of the homes left the comfort band. "
            "Each is brought back as fast as its furnace can."
        )
        yield rows, text
    if len(rows := summary[_by_choice(summary) & _breaks(summary, "cap")]):
        yield rows, f"homes that override or are released pass the cap, {_cap_passed(rows)}."


def run_warnings(
    summary: pd.DataFrame, unit: str = "F", words: Vocabulary | None = None
) -> list[str]:
    """`unit` is that of the temperatures in programmes' names."""
    words = words or Vocabulary()
    # What a common cap breaks is for the answer to say, and no fault in the study.
    listed_runs = summary[summary["common_cap"].isna()]
    if (summary["controller"] != "baseline").any() and not summary["homes_taking_part"].any():
        # That is also the cause of every limit that a programme then fails to keep.
        return ["No home takes part in any programme. Raise participation or lower exempt_below_c."]
    topics = (
        *_about_pressure(listed_runs),
        *_about_the_run(listed_runs),
        *_about_caps(listed_runs, words),
        *_about_set_points(listed_runs),
    )
    return _worded(iter(topics), listed_runs, unit, words)


def method_notes(summary: pd.DataFrame, unit: str, words: Vocabulary) -> list[str]:
    return _worded(_about_method(summary), summary, unit, words)
