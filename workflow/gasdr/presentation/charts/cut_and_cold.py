"""The main chart: how far the peak is cut against how cold homes get."""

from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from gasdr.presentation.answer.phrases import limits_broken
from gasdr.presentation.charts.chart import GREY, INK, Chart, Mark, Panel, colour_of, marker_of
from gasdr.presentation.selection import PEAK_CUT, candidates, named_programmes
from gasdr.presentation.view import Comparison, View

_SHORTFALL = "shortfall_max_deg_max"
_COLUMNS = [
    *("run", "controller", "programme", "max_shortfall_k"),
    *("violations", "is_acceptable", PEAK_CUT, _SHORTFALL),
]


def _points(view: View, name: str, rows: pd.DataFrame, **style: Any) -> Mark:
    notes = [
        f"{row['programme']}\nPeak cut {row[PEAK_CUT]:z.1f} %, worst shortfall "
        f"{row[_SHORTFALL]:.1f} {view.degrees}"
        + (f"\nIt breaks a limit: {limits_broken(row['violations'])}" if row["violations"] else "")
        for row in rows.to_dict("records")
    ]
    return Mark(name, rows["x"], rows[PEAK_CUT], notes=notes, runs=rows["run"].tolist(), **style)


def _ceiling(view: View, comparison: Comparison) -> Iterator[Mark]:
    if (rows := view.frontier) is None:
        return
    own = rows["baseline_run"].map(view.setting_of) == comparison.baseline.name
    by_draw = rows[own & (rows["controller"] == "ceiling")].pivot_table(
        PEAK_CUT, "max_shortfall_k", "baseline_run", "max", dropna=False
    )
    cuts = by_draw.max(axis=1).dropna()
    limits = cuts.index * view.per_kelvin
    notes = [
        f"The ceiling\nNo programme can cut more than {cut:.1f} % within {limit:g} {view.degrees}"
        + (", on the draw that allows most" if len(by_draw.columns) > 1 else "")
        for limit, cut in zip(limits, cuts, strict=True)
    ]
    if notes:
        yield Mark("The physical limit (the ceiling)", limits, cuts, INK, "dash", "x", notes=notes)


def _kinds(view: View, controllers: Iterable[str]) -> str:
    words = [view.words.controllers[name] for name in controllers]
    simple = [each.action for each in words if each.needs_only_set_points]
    if len(simple) in (0, len(words)):
        return ""
    return f"Set points are enough for {' and for '.join(simple)}; the rest need direct control. "


def cut_against_shortfall(view: View, comparison: Comparison) -> Iterator[Chart]:
    if comparison.settings.empty or not comparison.baseline["gas_kg"]:
        return
    rows = pd.concat([view.settings.loc[[comparison.baseline.name]], candidates(view, comparison)])[
        _COLUMNS
    ]
    rows["searched"] = rows["max_shortfall_k"].notna() & (
        rows["is_acceptable"] | ~rows["violations"].str.contains("comfort")
    )
    rows["x"] = rows[_SHORTFALL].mask(rows["searched"], rows["max_shortfall_k"] * view.per_kelvin)
    marks = list(_ceiling(view, comparison))
    caption = "Higher and further left is better. "
    caption += "Within the comfort limits, nothing can pass the dashed line. " if marks else ""
    for controller, own in rows.groupby("controller", sort=False):
        name, colour = view.words.action(controller), colour_of(view, controller)
        if len(found := own[own["searched"]]):
            best = found.sort_values(["x", "is_acceptable", PEAK_CUT]).drop_duplicates(
                "x", keep="last"
            )
            marks.append(_points(view, name, best, colour=colour, line="solid"))
        for is_acceptable, part in own.groupby("is_acceptable"):
            style = {
                "colour": colour,
                "marker": marker_of(view, controller),
                "hollow": not is_acceptable,
            }
            marks.append(_points(view, name, part, **style))
    if not rows["is_acceptable"].all():
        marks.append(Mark("Breaks a limit", [], [], GREY, marker="circle", hollow=True))
    if named := [each.name for each in named_programmes(view, comparison)]:
        marks.append(_points(view, "The answer", rows.loc[named], marker="ring"))
    if rows["searched"].any():
        caption += "A line joins a programme's deepest cuts, each drawn at its comfort limit. "
    caption += _kinds(view, rows["controller"].iloc[1:].unique())
    shortfall = f"Shortfall: how much colder the worst home gets ({view.degrees})"
    yield Chart(
        "frontier",
        "Peak cut against how cold homes get",
        f"{caption}A point is one setting, at its least cut and its worst shortfall.",
        [Panel(shortfall, "Cut in the peak hour's gas (%)", marks)],
    )
