"""What an answer rests on."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from gasdr.base.units import to_kelvin
from gasdr.presentation.answer.phrases import (
    change,
    difference,
    joined,
    limits_broken,
    temperature,
    what_it_breaks,
)
from gasdr.presentation.view import View
from gasdr.results.answer.choice import LEAST_GAIN_PCT
from gasdr.results.answer.standing import Answer, Standing
from gasdr.results.cautions import MUCH_DEFERRED_PCT
from gasdr.results.labels import counted, listed

# Fits are trusted this far below the coldest weather that they were made on.
_FAR_COLDER_K = 10


def _times(factor: float) -> str:
    return {0.5: "half", 2: "twice"}.get(factor, f"{factor:g} times")


def _at_other_mass(view: View, answer: Answer, setting: Standing) -> str:
    # "Twice the mass" would be read as twice that of the answer.
    whose = "the" if answer.baseline.mass_factor == 1 else "their own"
    mass = f"{_times(setting.mass_factor)} {whose}"
    peak = f"with {mass} mass, the peak hour {change(setting.peak_hourly_cut_pct or 0)}"
    if setting.violations:
        link = "but" if (setting.peak_hourly_cut_pct or 0) > 0 else "and"
        return f"{peak}, {link} {what_it_breaks(view, setting)}"
    return f"{peak} and homes fall up to {difference(view, setting.shortfall_max_k)} short"


def _mass(view: View, answer: Answer) -> Iterator[str]:
    if (factor := answer.baseline.mass_factor) != 1:
        yield f"This is for homes with {_times(factor)} their own mass (mass_factor {factor:g})."
    if answer.named and (others := answer.other_masses):
        shown = [each for each in others if each.violations or each in (others[0], others[-1])]
        same = "programme" if answer.named.cap_kg_s is None else "cap"
        outcomes = "; ".join(_at_other_mass(view, answer, each) for each in shown)
        yield f"It rests on how much heat the homes store. Under the same {same}, {outcomes}."


def _measurements(view: View, answer: Answer) -> Iterator[str]:
    facts = view.study["houses"].get("facts", {})
    yield from facts.get("caveats", [])
    if measured := facts.get("coldest_measured_k"):
        coldest = view.results.weather(answer.worst_scenario)["temperature_k"].min()
        if coldest < measured - _FAR_COLDER_K:
            yield (
                f"The weather falls to {temperature(view, coldest)}, but the homes were measured "
                f"only down to {temperature(view, measured)}; data from colder days would help."
            )


def _overrides(view: View, named: Standing) -> Iterator[str]:
    given = (view.run(name)["tolerance_k"] for name in named.runs)
    if tolerances := sorted(set(filter(pd.notna, given))):
        at = " or ".join(f"{each * view.per_kelvin:g}" for each in tolerances)
        homes = {0: "none of the homes does", 1: "1 of the homes does"}.get(
            named.homes_overriding, f"{named.homes_overriding:,} of the homes do"
        )
        up_to = "up to " if len(named.runs) > 1 and named.homes_overriding else ""
        yield (
            f"That people turn the heat back up at {at} {view.degrees} too cold is your "
            f"assumption, and is counted; {up_to}{homes}."
        )


def passed_over(view: View, answer: Answer) -> Iterator[str]:
    if not (other := answer.passed_over):
        return
    what = f"A {'deeper cut' if answer.named else 'cut'} of {other.peak_hourly_cut_pct or 0:.1f} %"
    if "pressure" in answer.baseline.violations:
        what = "A programme that keeps the pressure"
        if answer.named and answer.named.is_acceptable:
            what = "A gentler programme that also keeps the pressure"
    text = f"{what} was passed over, because {what_it_breaks(view, other)}."
    if (
        view.years(answer.weather)
        and (least := other.peak_hourly_cut_any_winter_pct or 0) < -LEAST_GAIN_PCT
    ):
        text += f" In one winter it raises the peak by {-least:.1f} %."
    yield text


def _weighty(view: View, answer: Answer) -> Iterator[str]:
    named, usual = answer.named, answer.baseline
    if named:
        yield from _overrides(view, named)
    yield from passed_over(view, answer)
    if named and (named.gas_deferred_pct or 0) > MUCH_DEFERRED_PCT:
        yield "The peak of reheating the homes comes after the run, and is not counted."
    if left_out := view.study.get("winters", {}).get(answer.weather, {}).get("left_out"):
        yield f"Winters with too little data are left out: {listed(left_out, 5)}."
    if lacking := view.study["weather"][answer.worst_scenario].get("usual"):
        yield (
            f"The weather gives no {' or '.join(lacking)}, so homes get their usual; a windy or "
            "overcast snap takes more gas."
        )
    if usual.homes_cold_anyway:
        yield (
            f"Even with no programme, {counted(usual.homes_cold_anyway, 'home')} would fall below "
            f"{view.safety_words}, down to {temperature(view, usual.coldest_indoor_k)}; a "
            "programme answers only for making that worse."
        )


def _of_plan(runs: list[dict[str, Any]]) -> Iterator[str]:
    """How a plan of offsets was made, so that a reader can tell what it had not seen."""
    errors = {run["forecast_error"] for run in runs if pd.notna(run["forecast_error"])}
    if runs[0]["controller"] != "set_points" or not errors:  # a schedule has no forecast
        return
    text = (
        "The plan was shaped on varied copies of the homes, and is judged on the homes themselves"
    )
    yield (
        f"{text}, which only set how far it may go and its margin from any limit. Each scenario "
        "has one plan for all its masses, draws and assumptions."
    )
    if errors != {"none"}:
        perfect = " A perfect forecast has a plan of its own." if "none" in errors else ""
        yield f"Under forecast error it never saw the weather that it is judged in.{perfect}"


def _of_programme(view: View, named: Standing) -> Iterator[str]:
    runs = [view.run(name) for name in named.runs]
    if pd.notna(spared := runs[0]["exempt_below_c"]):
        yield f"It leaves alone any home set below {temperature(view, to_kelvin(spared, 'C'))}."
    if all(pd.isna(run["tolerance_k"]) for run in runs):
        yield "It assumes that nobody turns the heat back up."
    levels = dict.fromkeys(run["forecast_error"] for run in runs if pd.notna(run["forecast_error"]))
    if errors := [level for level in levels if level != "none"]:
        yield f"It allows for {joined(errors)} error in the weather forecast."
    elif levels:
        yield "It assumes a perfect weather forecast."
    yield from _of_plan(runs)
    if limits := runs[0]["cap_limited_by"]:
        yield f"Under a cap half a point lower, {limits_broken(limits)}."
    if pd.isna(runs[0]["max_shortfall_k"]):
        yield "It is the best of the settings that were tried; others may do better."
    if any(run["windows_unproven"] for run in runs):
        yield "Its plans are not proven to be the best possible."


def _standing(view: View, answer: Answer) -> Iterator[str]:
    if made_up := view.synthetic([answer.worst_scenario]):
        yield f"This rests on {made_up}, so your own may give another answer."
    if answer.named:
        yield from _of_programme(view, answer.named)
    if view.dwellings:
        houses = counted(view.house_count, "simulated home")
        charts = "So are the charts." if view.calibration else "Charts are not scaled."
        yield f"The answer's totals are scaled up from {houses}. {charts}"
    yield "These are simulated homes, not a field trial."


def caveats(view: View, answer: Answer) -> tuple[list[str], list[str], list[str]]:
    """Those that must never be left out, those that change how it is read, and standing ones."""
    essential = [*_mass(view, answer), *_measurements(view, answer)]
    return essential, list(_weighty(view, answer)), list(_standing(view, answer))
