"""Charts with a point for each setting: what it gains against what it costs in comfort."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from gasdr.presentation.answer.findings import name_of
from gasdr.presentation.charts.chart import (
    DANGER,
    GREY,
    AnyMark,
    Chart,
    Mark,
    Panel,
    ReferenceLine,
    Shade,
    colour_of,
    marker_of,
)
from gasdr.presentation.selection import PEAK_CUT, SAVING, answers_for, row_of
from gasdr.presentation.view import Comparison, View

# Shape says what colour says, and also tells Type 2's objectives apart.
_OBJECTIVES = {"mean": "triangle-left", "max": "triangle-right"}


def _settings(view: View, comparison: Comparison) -> pd.DataFrame:
    return view.settings[view.settings["baseline_run"] == comparison.baseline["run"]]


def _without_cold_anyway(view: View, comparison: Comparison) -> pd.DataFrame:
    """The settings, with the coldest of the homes that the plain thermostat keeps safe."""
    settings, baseline_of = _settings(view, comparison), view.runs.set_index("run")["baseline_run"]
    runs = view.setting_of.index[view.setting_of.isin(settings.index)]
    usual = view.by_run("house_results", baseline_of[runs].unique(), ["coldest_k"])
    warm = {run: own["coldest_k"] >= view.report.safety_temperature_k for run, own in usual}
    kelvin = {
        run: pd.Series(own["coldest_k"][warm[baseline_of[run]]]).min()
        for run, own in view.by_run("house_results", runs, ["coldest_k"])
    }
    coldest = view.temperature(pd.Series(kelvin))
    seeds = coldest.groupby(view.setting_of[coldest.index])
    return settings.assign(coldest_indoor_deg_min=seeds.min(), coldest_indoor_deg_max=seeds.max())


def _seed_ranges(rows: pd.DataFrame, x: str, y: str, placed_at: str, colour: str) -> Mark:
    """A cross through each point, from the least to the most over its seeds."""
    rows = rows.assign(gap=np.nan)
    xs = rows[[f"{x}_min", f"{x}_max", "gap", placed_at, placed_at, "gap"]].to_numpy().ravel()
    ys = rows[[y, y, "gap", f"{y}_min", f"{y}_max", "gap"]].to_numpy().ravel()
    return Mark("Range over seeds", xs, ys, colour, "solid", width=0.6)


def _points(
    view: View, settings: pd.DataFrame, x: str, y: str, statistic: str = ""
) -> list[AnyMark]:
    """Each setting, with its range over seeds.

    A point lies at the mean of `x`, or at the `statistic` of it, such as `_min`.
    """
    keys = ["family", "controller", "objective", "forecast_error", "seeds"]
    keys += [measure + suffix for measure in (x, y) for suffix in ("", "_min", "_max")]
    settings = settings[keys]
    has_error = settings["forecast_error"].notna() & (settings["forecast_error"] != "none")
    points, ranges = [], []
    for name, rows in settings.groupby("family", sort=False):
        controller, objective = rows.iloc[0][["controller", "objective"]]
        colour, marker = (
            colour_of(view, controller),
            _OBJECTIVES.get(objective, marker_of(view, controller)),
        )
        if len(seeded := rows[rows["seeds"] > 1]):
            ranges.append(_seed_ranges(seeded, x, y, x + statistic, colour))
        for hollow, part in rows.groupby(has_error):
            style = colour, "", marker, bool(hollow)
            points.append(Mark(str(name), part[x + statistic], part[y], *style, opacity=0.85))
    if has_error.any():
        points.append(Mark("With forecast error", [], [], GREY, marker="circle", hollow=True))
    return [ReferenceLine("", 0, GREY, "solid"), *points, *ranges]


def _best_setting(
    view: View, comparison: Comparison, measure: str, x: pd.Series
) -> tuple[list[Mark], str]:
    """A ring round the best setting that the answer names for this measure, and a title for it."""
    answers = answers_for(view, comparison)
    named = filter(None, (each.named if measure == PEAK_CUT else each.saving for each in answers))
    if not (best := max(named, key=lambda each: getattr(each, measure) or 0, default=None)):
        return [], "No safe gain"
    row, gain = row_of(view, best), getattr(best, measure) or 0
    ring = Mark("The answer's setting", [x.get(row.name, np.nan)], [row[measure]], marker="ring")
    return [ring], f"{gain:z.1f} %\n{name_of(view, best)}"


def trade_off(view: View, comparison: Comparison) -> Iterator[Chart]:
    if comparison.settings.empty or not comparison.baseline["gas_kg"]:
        return
    measures = {PEAK_CUT: "Cut of the hourly peak (%)", SAVING: "Real gas saving (%)"}
    settings, whose = _settings(view, comparison), "home"
    if 0 < comparison.baseline["homes_cold_anyway"] < view.house_count:
        settings, whose = _without_cold_anyway(view, comparison), "home that is not cold anyway"
    coldest = settings["coldest_indoor_deg_min"]
    ends = pd.Series([view.safety, coldest.min(), settings["coldest_indoor_deg_max"].max()])
    margin = 0.08 * (ends.max() - ends.min()) or 1
    x_range, x_title = (
        (ends.min() - margin, ends.max() + margin),
        f"Coldest {whose} ({view.degrees})",
    )
    unsafe: list[AnyMark] = [
        Shade("", x_range[0], view.safety, DANGER),
        ReferenceLine(
            f"Safety limit, {view.safety_words}", view.safety, DANGER, "dash", upright=True
        ),
    ]
    panels = []
    for measure, y_title in measures.items():
        rings, title = _best_setting(view, comparison, measure, coldest)
        marks = [*_points(view, settings, "coldest_indoor_deg", measure, "_min"), *unsafe, *rings]
        panels.append(Panel(x_title, y_title, marks, title=title, x_range=x_range))
    caption = (
        "A point for each setting, against the baseline. Higher and further right is better, and "
        f"in the shaded part a home falls below {view.safety_words}. A real saving leaves out "
        "deferred gas. Over seeds, "
        "a point is the mean gain at the coldest home of the worst seed."
    )
    title, runs = "Gain against the coldest home", comparison.settings["run"]
    yield Chart("trade-off", title, caption, panels, side_by_side=True, runs=runs)


def peak_against_discomfort(view: View, comparison: Comparison) -> Iterator[Chart]:
    if comparison.settings.empty or not comparison.baseline["gas_kg"]:
        return
    measures = {"deviation_mean_deg": "Mean", "deviation_max_deg": "Worst home's"}
    settings, y_title = _settings(view, comparison), f"Cut of the {view.step_words} peak (%)"
    panels = [
        Panel(
            f"{whose} deviation ({view.degrees})",
            y_title,
            _points(view, settings, x, "peak_cut_pct"),
        )
        for x, whose in measures.items()
    ]
    caption = (
        "A point for each setting, at its mean over seeds. This is the peak that Type 2 caps. "
        "Higher and further left is better, and a negative cut is a peak above the baseline's."
    )
    title, runs = "Peak cut against discomfort", comparison.settings["run"]
    yield Chart(
        "peak-and-discomfort", title, caption, panels, side_by_side=True, same_y=True, runs=runs
    )
