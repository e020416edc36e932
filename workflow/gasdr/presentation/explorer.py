"""The data that the report's charts and explorer draw, within a fixed size."""

import base64
from typing import Any

import numpy as np
import pandas as pd

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.presentation.answer.caveats import why_unsound
from gasdr.presentation.charts.chart import COLOURS, Chart
from gasdr.presentation.charts.over_time import PRICES, price_of_cap, price_unit
from gasdr.presentation.network_map import Town
from gasdr.presentation.selection import answered, drawn, evenly, featured, named_programme
from gasdr.presentation.view import View
from gasdr.results.labels import BASELINE_SETTINGS

# A value takes 2.7 bytes of the page, and a run has up to ten courses.
MOST_RUNS = 400
MOST_STEPS = 55_000  # over all runs
MOST_STEPS_A_RUN = 3000
MOST_MAP_VALUES = 450_000
_LEAST_MOMENTS = 12
_LEVELS = 65_534  # the one above stands for no value
_FLOW = [
    *("gas_kg_s", "indoor_mean_k", "indoor_coldest_k", "indoor_warmest_k", "indoor_sd_k"),
    "shortfall_max_k",
]


def packed(values: Any) -> dict[str, Any]:
    """Numbers as 16-bit steps between their extremes."""
    values = np.asarray(values, float).ravel()
    known = np.isfinite(values)
    low, high = (values[known].min(), values[known].max()) if known.any() else (0.0, 0.0)
    step = (high - low) / _LEVELS or 1.0
    levels = np.where(known, np.round((values - low) / step), _LEVELS + 1).astype("<u2")
    return {"low": low, "step": step, "levels": base64.b64encode(levels.tobytes()).decode()}


def _clock(start: pd.Timestamp) -> str:
    return start.tz_localize(None).isoformat()


def chart_data(chart: Chart) -> dict[str, Any]:
    def plain(values: Any) -> list[float | None]:
        return [float(f"{each:.6g}") if np.isfinite(each) else None for each in values]

    marks = [vars(mark) | {"x": plain(mark.x), "y": plain(mark.y)} for mark in chart.marks]
    return vars(chart) | {"marks": marks, "start": chart.start and _clock(chart.start)}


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


def _courses(view: View, runs: list[str]) -> dict[str, dict[str, Any]]:
    """Where steps must be joined, each course keeps the extreme that a reader looks for."""
    most = min(MOST_STEPS // len(runs), MOST_STEPS_A_RUN)
    per_kg_s, degrees = SECONDS_PER_HOUR * view.gas.scale, view.per_kelvin
    highest, lowest = np.fmax.reduceat, np.fmin.reduceat
    courses: dict[str, dict[str, Any]] = {}
    starts_of = {}
    for run, flow in view.by_run("flow", runs, _FLOW):
        gas = flow["gas_kg_s"] * per_kg_s
        joined = -(-len(gas) // most)
        starts = starts_of[run] = np.arange(0, len(gas), joined)
        hourly = pd.Series(gas).rolling(min(max(round(1 / view.step_h), 1), len(gas)), center=True)
        values = {
            "gas": highest(gas, starts),
            "hourly": highest(hourly.mean().to_numpy(), starts),
            "mean": view.temperature(_mean(flow["indoor_mean_k"], starts)),
            "coldest": view.temperature(lowest(flow["indoor_coldest_k"], starts)),
            "warmest": view.temperature(highest(flow["indoor_warmest_k"], starts)),
            "spread": _mean(flow["indoor_sd_k"], starts) * degrees,
            "shortfall": highest(flow["shortfall_max_k"], starts) * degrees,
        }
        courses[run] = {key: packed(each) for key, each in values.items()}
        courses[run] |= {"stepHours": joined * view.step_h, "joined": joined}
    for run, caps in view.by_run("caps", runs, ["cap_kg_s", *PRICES]):
        values = {"cap": caps["cap_kg_s"] * per_kg_s, "price": price_of_cap(view, caps)}
        for key, each in values.items():
            if np.isfinite(each).any():
                courses[run][key] = packed(highest(each, starts_of[run]))
    for run, steps in view.by_run("pressures", runs, ["lowest_bar"]) if view.has_network else ():
        bar = lowest(steps["lowest_bar"], starts_of[run])
        courses[run]["pressure"] = packed(bar * view.pressure.scale)
    return courses


def _town(view: View, runs: list[str]) -> dict[str, Any]:
    town = Town(view)
    network, nodes = town.network, town.nodes
    frames = MOST_MAP_VALUES // max(len(nodes), 1)
    runs, maps = runs[: frames // _LEAST_MOMENTS] if len(nodes) else [], {}
    for run in runs:
        hours, pressure, worst = town.pressures(run, frames // len(runs) - 1)
        maps[run] = {"hours": hours.tolist(), "worst": worst, "pressure": packed(pressure)}
        maps[run]["shortfall"] = packed(town.shortfall(run))
    return {
        "note": town.note,
        "unit": view.pressure.name,
        "minimum": view.minimum_bar * view.pressure.scale,
        "names": [str(name)[:40] for name in network.node[nodes]],
        "x": packed(network.x[nodes]),
        "y": packed(network.y[nodes]),
        "pipes": town.pipes.tolist(),
        "maps": maps,
    }


def _facts(view: View, setting: dict[str, Any]) -> str:
    cut, saved = setting["peak_hourly_cut_pct"], setting["gas_saved_net_pct"]
    parts = [f"Peak hour {view.gas.words(setting['peak_hourly_kg_h'])}"]
    if setting["run"] != setting["baseline_run"] and pd.notna(cut):
        parts += [f"peak cut {cut:z.1f} %", f"real saving {saved:z.1f} %"]
    parts += [
        f"worst shortfall {setting['shortfall_max_deg_max']:.1f} {view.degrees}",
        f"coldest home {setting['coldest_indoor_deg_min']:z.1f} {view.degrees}",
    ]
    seeds = f" Over {setting['seeds']} seeds; the first is drawn." * (setting["seeds"] > 1)
    fault = "" if setting["sound"] else f" Not an answer: {why_unsound(view, setting)}."
    return f"{', '.join(parts)}.{seeds}{fault}"


def explorer_data(view: View) -> dict[str, Any]:
    runs = offered(view)
    courses, scenarios, weather = _courses(view, runs), [], {}
    unused = [key for key in view.settings if key.endswith("_sd")]
    settings = view.settings[view.settings["run"].isin(runs)].drop(columns=unused)
    programmes: dict[str, list[dict[str, Any]]] = {}
    for values in settings.to_numpy(object):
        each = dict(zip(settings.columns, values, strict=True))
        programmes.setdefault(each["baseline_run"], []).append(
            {
                "run": each["run"],
                "name": view.programme(each, BASELINE_SETTINGS),
                "label": each["setting"],
                "colour": COLOURS[each["controller"]],
                "facts": _facts(view, each),
                "course": courses[each["run"]],
            }
        )
    for comparison in dict.fromkeys([*answered(view), *view.comparisons]):
        if (baseline := comparison.baseline["run"]) not in programmes:
            continue
        name, first = comparison.weather, None
        if comparison in drawn(view):
            named = named_programme(view, comparison)
            first = (featured(view, comparison)[-1] if named is None else named)["run"]
        scenarios.append(
            {
                "title": comparison.title,
                "weather": name,
                "first": first,
                "programmes": programmes[baseline],
            }
        )
        if name not in weather:
            outdoor, start = view.outdoor(name), view.start(name)
            kept = outdoor.iloc[:: -(-len(outdoor) * len(runs) // MOST_STEPS)]
            weather[name] = {
                "start": _clock(start),
                "zone": start.strftime("UTC%z") if start.tzinfo else "",
                "synthetic": view.study["weather"][name]["synthetic"],
                "hours": outdoor.index[-1],
                "stepHours": kept.index[:2][-1],
                "outdoor": packed(kept),
            }
    return {
        "scenarios": scenarios,
        "weather": weather,
        "town": _town(view, runs) if view.has_network else None,
        "safety": view.safety,
        "degrees": view.degrees,
        "flowUnit": view.flow_unit,
        "priceUnit": price_unit(view),
        "stepWords": view.step_words,
    }
