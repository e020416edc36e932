"""The answer in two or three plain sentences."""

import pandas as pd

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.presentation.measures import rounded
from gasdr.presentation.selection import (
    LOW_PRESSURE,
    PEAK_CUT,
    SAVING,
    Answer,
    Winters,
    answers,
    winters_of,
)
from gasdr.presentation.view import Comparison, View
from gasdr.results.labels import counted

_UNSEEN_DEG = 0.1


def change(cut_pct: float) -> str:
    if round(cut_pct, 1) == 0:
        return "is unchanged"
    return f"{'falls' if cut_pct > 0 else 'rises'} by {abs(cut_pct):.1f} %"


def _range(view: View, setting: pd.Series, as_cut: str = "") -> str:
    """Of the cut in the peak, where the houses are drawn several times."""
    if view.draw_count == 1:
        return ""
    low, high = setting[f"{PEAK_CUT}_min"], setting[f"{PEAK_CUT}_max"]
    others = " and the other seeds" * bool(setting["seeds"] > view.draw_count)
    draws = f"{view.draw_count} draws of the homes{others}"
    return f" ({as_cut}{low:z.1f} to {high:z.1f} % over {draws})"


def _flow(view: View, kg_h: float) -> str:
    whose = f" over {view.dwellings:,.0f} dwellings" if view.dwellings else ""
    return f"{view.gas.words(kg_h * view.multiple)} an hour{whose}"


def _subject(view: View, setting: pd.Series) -> str:
    share = setting["participation"]
    who = f", with {100 * share:g} % of homes taking part," if share < 1 else ""
    if pd.notna(setting["keep_pressure"]) and setting["keep_pressure"]:
        who = f", with a check on the pressure at every step{who or ','}"
    return view.words.action(setting["controller"]) + who


def _comfort(view: View, setting: pd.Series) -> str:
    hours = setting["recovery_hours_max"]
    recovery = f", and homes recover in {hours:.1f} h" if setting["recovered"] and hours > 0 else ""
    as_usual = abs(setting["coldest_indoor_change_deg_min"]) < _UNSEEN_DEG
    anyway = " with or without it" * bool(as_usual and setting["homes_cold_anyway"])
    return (
        f"No home gets more than {setting['shortfall_max_deg_max']:.1f} {view.degrees} colder than "
        f"its own thermostat would keep it; the coldest reaches "
        f"{setting['coldest_indoor_deg_min']:z.1f} {view.degrees}{anyway}{recovery}."
    )


def _gas(setting: pd.Series) -> str:
    day = setting["peak_gas_day_cut_pct"]
    peak_day = f", and on the peak gas day it {change(day)}" if pd.notna(day) else ""
    return f"Gas use over the whole run {change(setting[SAVING])}{peak_day}."


def _no_cut(view: View, answer: Answer) -> list[str]:
    rows = answer.candidates
    searched = rows[rows["max_shortfall_k"].notna()]
    if not rows["safe"].any():
        first = f"No programme that was tried keeps every home above {view.safety_words}."
    elif len(searched) and not (searched["safe"] & searched["within_limits"]).any():
        first = "No cap is safe within the comfort limits, and nothing else safely cuts the peak."
    elif (other := answer.passed_over) is not None and other["safe"] and not other["recovered"]:
        first = "No programme that was tried safely cuts the peak and lets homes recover."
    else:
        first = "No programme that was tried safely cuts the gas burnt in the peak hour."
    if (saver := answer.best(SAVING)) is None:
        return [first, f"The peak stays at {_flow(view, answer.baseline['peak_hourly_kg_h'])}."]
    saving = (
        f"{_subject(view, saver)} does save {saver[SAVING]:.1f} % of the gas over the whole run."
    )
    return [first, saving, _comfort(view, saver)]


def _peak(view: View, baseline: pd.Series, named: pd.Series) -> list[str]:
    before = rounded(baseline["peak_hourly_kg_h"] * view.multiple * view.gas.scale)
    cut = (
        f"{_subject(view, named)} cuts the gas burnt in the peak hour by {named[PEAK_CUT]:.1f} %"
        f"{_range(view, named)}, from {before} to {_flow(view, named['peak_hourly_kg_h'])}."
    )
    return [cut, _comfort(view, named), _gas(named)]


def _pressure(view: View, setting: pd.Series) -> str:
    lowest = view.pressure.words(setting["lowest_pressure_bar_min"])
    minimum = f"the minimum of {view.minimum_bar * view.pressure.scale:g} {view.pressure.name}"
    if not setting[LOW_PRESSURE]:
        return f"every home stays above {minimum} (the lowest pressure is {lowest})"
    return (
        f"pressure falls to {lowest}, with {counted(setting[LOW_PRESSURE], 'home')} below "
        f"{minimum} for up to {setting['hours_below_minimum_pressure_max']:.1f} h"
    )


def _network(view: View, baseline: pd.Series, named: pd.Series | None) -> list[str]:
    usual = f"With plain thermostats, {_pressure(view, baseline)}."
    if named is None:
        gain = "raises it" if baseline[LOW_PRESSURE] else "keeps it and cuts the peak"
        return [usual, f"No programme that was tried safely {gain}."]
    lowest = view.pressure.words(named["lowest_pressure_bar_min"])
    effect = "keeps every home above the minimum"
    if named[LOW_PRESSURE]:
        effect = f"does best, but leaves {counted(named[LOW_PRESSURE], 'home')} below the minimum"
    second = (
        f"{_subject(view, named)} {effect} ({lowest} at the lowest), "
        "and the gas burnt in the peak hour "
        f"{change(named[PEAK_CUT])}{_range(view, named, 'a cut of ')}."
    )
    return [usual, second, _comfort(view, named)]


def _winters(view: View, winters: Winters, named: pd.Series | None) -> list[str]:
    peak = max(each.baseline["peak_hourly_kg_h_max"] for each in winters.years)
    usual = f"plain thermostats peak at up to {_flow(view, peak)}"
    worst = f"The worst winter is {winters.years[winters.worst]}"
    if winters.pick is None or named is None:
        most = winters.caps.loc[winters.caps["winters_with_safe_cap"].idxmax()]
        every = counted(most["winters_counted"], "winter")
        first = (
            f"No cap is shown to be safe, with homes recovered, in all {every}; at best, one keeps "
            f"the comfort limits in {most['winters_with_safe_cap']:.0f} of them."
        )
        return [first, f"{worst}, and {usual}."]
    every, usually = (
        winters.pick[f"cap_{key}_kg_s"] * SECONDS_PER_HOUR
        for key in ("every_winter", "nine_in_ten")
    )
    first = (
        f"{_subject(view, named)} holds the gas to {_flow(view, every)} in all "
        f"{counted(winters.pick['winters_counted'], 'winter')}"
    )
    if usually < every:
        first += f", and to {rounded(usually * view.multiple * view.gas.scale)} in nine of ten"
    limit = f"{named['max_shortfall_k'] * view.per_kelvin:g} {view.degrees}"
    return [
        f"{first}; {usual}.",
        f"No home that takes part gets more than {limit} colder than its own thermostat would "
        "keep it.",
        f"{worst}, when the peak hour's gas {change(named[PEAK_CUT])}"
        f"{_range(view, named, 'a cut of ')} and the coldest home reaches "
        f"{named['coldest_indoor_deg_min']:z.1f} {view.degrees}.",
    ]


def sentences(view: View, comparison: Comparison, named: pd.Series | None) -> list[str]:
    baseline, winters = comparison.baseline, winters_of(view, comparison)
    pressure = [f"With plain thermostats, {_pressure(view, baseline)}."] if view.has_network else []
    if not baseline["gas_kg"]:
        return ["The homes burn no gas in this weather, so there is nothing to cut or save."]
    if comparison.settings.empty:
        usual = (
            f"Plain thermostats peak at {_flow(view, baseline['peak_hourly_kg_h'])}, and the "
            f"coldest home reaches {baseline['coldest_indoor_deg_min']:z.1f} {view.degrees}."
        )
        return [*pressure, usual, "No programme was run in this scenario."]
    if winters and len(winters.caps):
        return [*pressure, *_winters(view, winters, named)]
    if view.has_network:
        said = _network(view, baseline, named)
    elif named is None:
        said = _no_cut(view, answers(comparison)[0])
    else:
        said = _peak(view, baseline, named)
    if winters:
        every = counted(len(winters.years), "winter")
        said[0] = f"In {winters.years[comparison]}, the worst of {every}: {said[0]}"
    return said
