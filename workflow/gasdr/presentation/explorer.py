"""The explorer's charts: each programme beside its baseline, within a fixed size."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.presentation.answer.phrases import limits_broken
from gasdr.presentation.charts.chart import (
    DANGER,
    GREY,
    HOURS,
    INK,
    AnyMark,
    Band,
    Chart,
    Map,
    Mark,
    Panel,
    ReferenceLine,
    colour_of,
    series_line,
)
from gasdr.presentation.charts.flow import cap_line, hourly_mean, step_flow_line
from gasdr.presentation.charts.network_map import NetworkMaps
from gasdr.presentation.charts.over_time import PRICES, pressure_panel, price_of_cap, price_panel
from gasdr.presentation.page_data import ChartStore
from gasdr.presentation.selection import answered, drawn, evenly, featured, named_programme
from gasdr.presentation.view import Comparison, View
from gasdr.results.labels import BASELINE_SETTINGS

# A value takes 2.7 bytes of the page, and a run has up to eleven series.
MOST_RUNS = 400
MOST_STEPS = 55_000  # over all runs
MOST_STEPS_A_RUN = 3000
MOST_MAP_VALUES = 450_000
_LEAST_MOMENTS = 12
_FLOW = [
    *("gas_kg_s", "indoor_mean_k", "indoor_coldest_k", "indoor_warmest_k", "indoor_sd_k"),
    "shortfall_max_k",
]
TimeSeries = dict[str, np.ndarray]  # by name, each with a value for each of its "hours"


def offered(view: View) -> list[str]:
    """The settings that the explorer holds, by their first runs, those of the answers first."""
    first = [each["run"] for comparison in drawn(view) for each in featured(view, comparison)]
    baselines = [each.baseline["run"] for each in [*answered(view), *view.comparisons]]
    baselines = list(dict.fromkeys(baselines))[: MOST_RUNS // 2]
    kept = list(dict.fromkeys(first + baselines))
    settings = view.settings
    rest = settings["run"][settings["baseline_run"].isin(baselines) & ~settings["run"].isin(kept)]
    return kept + rest.iloc[evenly(len(rest), max(MOST_RUNS - len(kept), 0))].tolist()


def _mean(values: np.ndarray, starts: np.ndarray) -> np.ndarray:
    return np.add.reduceat(values, starts) / np.diff(starts, append=len(values))


def _steps_joined(steps: int, most: int) -> int:
    return -(-steps // most)


def _time_series(view: View, runs: list[str]) -> tuple[dict[str, TimeSeries], dict[str, int]]:
    """Each run's series, in the reader's units, and the steps that one of its points stands for.

    Where steps must be joined, each series keeps the extreme that a reader looks for.
    """
    most = min(MOST_STEPS // len(runs), MOST_STEPS_A_RUN)
    per_kg_s = SECONDS_PER_HOUR * view.charted_gas.scale
    highest, lowest = np.fmax.reduceat, np.fmin.reduceat
    values, starts_of, joined = {}, {}, {}
    for run, flow in view.by_run("flow", runs, _FLOW):
        gas = flow["gas_kg_s"] * per_kg_s
        joined[run] = _steps_joined(len(gas), most)
        starts = starts_of[run] = np.arange(0, len(gas), joined[run])
        values[run] = {
            "hours": starts * view.step_h,
            "gas": highest(gas, starts),
            "hourly": highest(hourly_mean(view, gas), starts),
            "mean": view.temperature(_mean(flow["indoor_mean_k"], starts)),
            "coldest": view.temperature(lowest(flow["indoor_coldest_k"], starts)),
            "warmest": view.temperature(highest(flow["indoor_warmest_k"], starts)),
            "sd": _mean(flow["indoor_sd_k"], starts) * view.per_kelvin,
            "shortfall": highest(flow["shortfall_max_k"], starts) * view.per_kelvin,
        }
    for run, caps in view.by_run("caps", runs, ["cap_kg_s", *PRICES]):
        capped = {"cap": caps["cap_kg_s"] * per_kg_s, "price": price_of_cap(view, caps)}
        for key, each in capped.items():
            if np.isfinite(each).any():
                values[run][key] = highest(each, starts_of[run])
    for run, steps in view.by_run("pressures", runs, ["lowest_bar"]) if view.has_network else ():
        values[run]["pressure"] = lowest(steps["lowest_bar"], starts_of[run]) * view.pressure.scale
    return values, joined


def _indoor_bands(own: TimeSeries, colour: str) -> list[Band]:
    hours, coldest, warmest = own["hours"], own["coldest"], own["warmest"]
    low, high = np.fmax(own["mean"] - own["sd"], coldest), np.fmin(own["mean"] + own["sd"], warmest)
    return [
        Band(
            "All homes",
            hours,
            coldest,
            warmest,
            colour,
            edge_names=("Coldest home", "Warmest home"),
        ),
        Band("Within one standard deviation", hours, low, high, colour, opacity=0.3),
    ]


def _panels(
    view: View,
    own: TimeSeries,
    baseline: TimeSeries,
    outdoor: pd.Series,
    colour: str,
    step_h: float,
) -> list[Panel]:
    """A programme's series beside its baseline's. A point stands for `step_h` hours."""
    hours = own["hours"]

    def compared(key: str, detail: str = "") -> list[Mark]:
        if own is baseline:
            return [Mark("Plain thermostat", hours, own[key], colour, "solid", detail=detail)]
        return [
            Mark("Plain thermostat", hours, baseline[key], GREY, "solid", detail=detail),
            Mark("Programme", hours, own[key], colour, "solid", detail=detail),
        ]

    gas = [
        step_flow_line(view, hours, own["gas"], step_h, colour),
        *compared("hourly", "hourly mean"),
    ]
    if "cap" in own:
        gas.append(cap_line(hours, own["cap"]))
    safety = ReferenceLine(f"Safety limit, {view.safety_words}", view.safety, DANGER)
    indoors: list[AnyMark] = [*_indoor_bands(own, colour), *compared("mean", "mean"), safety]
    weather = series_line("", outdoor, INK, detail="Outdoors")
    panels = [
        Panel(HOURS, f"Gas ({view.flow_unit})", gas, size=1.25, from_zero=True),
        Panel(HOURS, f"Indoors ({view.degrees})", indoors, size=1.25),
        Panel(HOURS, f"Worst shortfall ({view.degrees})", compared("shortfall"), size=0.65),
        Panel(HOURS, f"Outdoors ({view.degrees})", [weather], size=0.55),
    ]
    if "price" in own:
        price = Mark("Programme", hours, own["price"], colour, "solid", detail="price")
        panels.insert(1, price_panel(view, [price], size=0.65))
    if view.has_network:
        panels.append(pressure_panel(view, compared("pressure"), size=0.9))
    return panels


def _maps(view: View, runs: list[str], store: ChartStore) -> dict[str, Any]:
    """A pressure map holds all of its run's moments, one after another, and the page picks one."""

    def stored(mark: Map) -> list[int]:
        return store.add(Chart("map", "", "", [Panel("", "", [mark])]))

    maps, by_run = NetworkMaps(view), {}
    moments = MOST_MAP_VALUES // max(len(maps.nodes), 1)
    runs = runs[: moments // _LEAST_MOMENTS] if len(maps.nodes) else []
    for run in runs:
        hours, pressures, worst = maps.pressures(run, moments // len(runs) - 1)
        by_run[run] = {
            "hours": hours.tolist(),
            "worst": worst,
            "pressure": stored(maps.pressure_map(pressures, pressures.max())),
            "shortfall": stored(maps.shortfall_map(run)),
        }
    return {"note": maps.note, "maps": by_run}


def _facts(view: View, setting: dict[str, Any]) -> str:
    cut, saved = setting["peak_hourly_cut_pct"], setting["gas_saved_net_pct"]
    parts = [f"Peak hour {view.charted_gas.words(setting['peak_hourly_kg_h'])}"]
    if setting["run"] != setting["baseline_run"] and pd.notna(cut):
        parts += [f"peak cut {cut:z.1f} %", f"real saving {saved:z.1f} %"]
    parts += [
        f"worst shortfall {setting['shortfall_max_deg_max']:.1f} {view.degrees}",
        f"coldest home {setting['coldest_indoor_deg_min']:z.1f} {view.degrees}",
    ]
    seeds = f" Over {setting['seeds']} seeds; the first is drawn." if setting["seeds"] > 1 else ""
    fault = (
        f" It breaks a limit: {limits_broken(broken)}." if (broken := setting["violations"]) else ""
    )
    return f"{', '.join(parts)}.{seeds}{fault}"


def _notes(view: View, setting: dict[str, Any], start: pd.Timestamp, joined: int) -> str:
    notes = [f"In the paper's terms: {setting['setting']}."]
    if view.study["weather"][setting["weather"]]["synthetic"]:
        notes.append("The weather is synthetic, so its dates are nominal.")
    if start.tzinfo:
        notes.append(f"Times are UTC{start:%z} throughout.")
    if joined > 1:
        notes.append(f"A point stands for {joined} steps, and keeps their extreme.")
    return " ".join(notes)


def _first_shown(view: View, comparison: Comparison) -> str | None:
    if comparison not in drawn(view):
        return None
    named = named_programme(view, comparison)
    return (featured(view, comparison)[-1] if named is None else named)["run"]


def explorer_data(view: View, store: ChartStore) -> dict[str, Any]:
    """What the choosers offer. The charts themselves are added to `store`."""
    runs = offered(view)
    series, joined = _time_series(view, runs)
    unused = [key for key in view.settings if key.endswith("_sd")]
    settings = view.settings[view.settings["run"].isin(runs)].drop(columns=unused)
    by_baseline: dict[str, list[dict[str, Any]]] = {}
    for values in settings.to_numpy(object):
        setting = dict(zip(settings.columns, values, strict=True))
        by_baseline.setdefault(setting["baseline_run"], []).append(setting)
    scenarios = []
    for comparison in dict.fromkeys([*answered(view), *view.comparisons]):
        if (baseline := comparison.baseline["run"]) not in by_baseline:
            continue
        outdoor, start = view.outdoor(comparison.weather), view.start(comparison.weather)
        whole_run = (0.0, float(outdoor.index[-1]))
        outdoor = outdoor.iloc[:: _steps_joined(len(outdoor) * len(runs), MOST_STEPS)]
        programmes = []
        for setting in by_baseline[baseline]:
            run, colour = setting["run"], colour_of(view, setting["controller"])
            step_h = joined[run] * view.step_h
            panels = _panels(view, series[run], series[baseline], outdoor, colour, step_h)
            panels[-1] = replace(panels[-1], x_range=whole_run)
            programmes.append(
                {
                    "run": run,
                    "name": view.programme(setting, BASELINE_SETTINGS),
                    "facts": _facts(view, setting),
                    "notes": _notes(view, setting, start, joined[run]),
                    "chart": store.add(Chart("explorer", "", "", panels, start)),
                }
            )
        first = _first_shown(view, comparison)
        scenarios.append({"title": comparison.title, "first": first, "programmes": programmes})
    return {"scenarios": scenarios, "town": _maps(view, runs, store) if view.has_network else None}
