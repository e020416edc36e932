"""Discomfort along a Type 1 sweep, and over the houses."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from gasdr.presentation.charts.chart import INK, Box, Chart, Mark, Panel, ReferenceLine, colour_of
from gasdr.presentation.selection import evenly
from gasdr.presentation.view import Comparison, View

# Shades of Type 1's blue, each with its own dashes and marker.
_LINE_STYLES = [
    ("#0173b2", "solid", "circle"),
    ("#6cbde9", "dash", "square"),
    ("#01456b", "dashdot", "triangle-up"),
    ("#3a9ad0", "dot", "triangle-down"),
]
_MOST_BOXES = 20
_LOG_ABOVE = 8  # ratio of the worst house to the baseline's median


def _sweep_panel(
    lines: list[tuple[str, pd.DataFrame]],
    baseline: pd.Series,
    x: str,
    y: str,
    titles: dict[str, str],
) -> Panel:
    """Column `y` against column `x` along each named line, with the baseline's level."""
    marks: list[Mark | ReferenceLine] = [ReferenceLine("Baseline", baseline[y])]
    for (name, rows), style in zip(lines, _LINE_STYLES, strict=False):
        marks.append(Mark(name, rows[x], rows[y], *style, sizes=rows["size"]))
    if x == "swept":
        return Panel(titles[x], titles[y], marks)
    marks.append(Mark("Baseline", [baseline[x]], [baseline[y]], INK, marker="diamond"))
    return Panel(titles[x], titles[y], marks, size=1.5)


def gas_against_discomfort(view: View, comparison: Comparison) -> Iterator[Chart]:
    sweeps = {
        "comfort_weight": ("lambda", "λ", "Comfort weight λ", 1.0),
        "comfort_band_k": ("band", "the band", f"Band ({view.degrees})", view.per_kelvin),
    }
    deviation, gas = "deviation_mean_deg", "gas"
    baseline = comparison.baseline[[deviation, "gas_kg"]]
    baseline[gas] = baseline["gas_kg"] * view.charted_gas.scale
    for key, (variant, words, heading, scale) in sweeps.items():
        rows = comparison.settings.dropna(subset=key)
        if rows.empty:
            continue
        names = [view.label(row, [key]) for row in rows[view.words.setting_keys].to_dict("records")]
        rows = rows[["run", deviation]].assign(
            line=names, swept=rows[key] * scale, gas=rows["gas_kg"] * view.charted_gas.scale
        )
        rows["size"] = 0.6 + 0.65 * rows["swept"].rank(method="dense", pct=True)
        lines = [
            (str(name), own.sort_values("swept")) for name, own in rows.groupby("line", sort=False)
        ]
        shown = [lines[index] for index in evenly(len(lines), len(_LINE_STYLES))]
        titles = {
            deviation: f"Mean deviation ({view.degrees})",
            gas: f"Gas ({view.gas.name})",
            "swept": heading,
        }
        pairs = [(deviation, gas), ("swept", gas), ("swept", deviation)]
        panels = [_sweep_panel(shown, baseline, x, y, titles) for x, y in pairs]
        caption = (
            f"Type 1; markers grow with {words}. Gas is as burnt, so part of a fall may only be "
            "deferred. Over seeds, a point is the mean."
        )
        if len(shown) < len(lines):
            caption += f" {len(shown)} of {len(lines)} lines are drawn, evenly through the sweep."
        title = f"Gas against discomfort over {words}"
        yield Chart(
            "gas-and-discomfort",
            title,
            caption,
            panels,
            side_by_side=True,
            variant=variant,
            runs=rows["run"],
        )


def tukey_box(label: str, values: np.ndarray, colour: str) -> Box:
    """Whiskers end at the last values within 1.5 interquartile ranges of the box."""
    lower, median, upper = np.percentile(values, [25, 50, 75])
    reach = 1.5 * (upper - lower)
    within = (values >= lower - reach) & (values <= upper + reach)
    whiskers = values[within].min(initial=lower), values[within].max(initial=upper)
    # Outliers closer than this would hide each other, and a large stock has thousands.
    outliers = np.unique(values[~within].round(2))
    return Box(label, (lower, median, upper), whiskers, outliers, colour)


def _box_panel(view: View, boxes: list[Box]) -> Panel:
    """The first box is the baseline's."""
    median = boxes[0].quartiles[1]
    ends = [value for box in boxes for value in (*box.whiskers, *box.outliers)]
    log_x = bool(min(ends) > 0 and max(ends) > _LOG_ABOVE * median)
    heading = f"Each home's largest deviation ({view.degrees}){', log scale' if log_x else ''}"
    return Panel(heading, "", [*boxes, ReferenceLine("", median, upright=True)], log_x=log_x)


def deviation_boxes(view: View, comparison: Comparison) -> Iterator[Chart]:
    settings = comparison.settings
    groups = list(settings.groupby("controller", sort=False)) or [("baseline", settings)]
    for controller, rows in groups:
        rows = rows.sort_values("objective", kind="stable")
        shown = rows.iloc[evenly(len(rows), _MOST_BOXES)]
        runs = [comparison.baseline["run"], *shown["run"]]
        homes = view.by_run("house_results", runs, ["deviation_f"])
        deviations = {run: view.difference(own["deviation_f"]) for run, own in homes}
        labels, owners = ["Baseline", *shown["setting"]], ["baseline", *shown["controller"]]
        boxes = [
            tukey_box(label, deviations[run], colour_of(view, owner))
            for run, label, owner in zip(runs, labels, owners, strict=True)
        ]
        panel = _box_panel(view, boxes)
        caption = (
            "A box holds the middle half of the homes, whiskers reach up to 1.5 times its length, "
            "and circles are the homes beyond. The dotted line is the baseline's median."
        )
        if len(shown) < len(rows):
            caption += f" {len(shown)} of {len(rows)} settings are drawn, evenly through the sweep."
        if (shown["seeds"] > 1).any():
            caption += " Each setting is shown on its first seed."
        title = f"Deviation over homes, {view.words.title(controller)}"
        yield Chart("deviation", title, caption, [panel], variant=controller, runs=shown["run"])
