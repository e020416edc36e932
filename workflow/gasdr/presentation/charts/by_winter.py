"""Many winters on one chart."""

from collections.abc import Iterator

import numpy as np

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.presentation.charts.chart import DANGER, INK, Chart, Mark, Panel, colour_of, marker_of
from gasdr.presentation.selection import featured, named_programme, winters_of
from gasdr.presentation.view import Comparison, View


def caps_by_winter(view: View, comparison: Comparison) -> Iterator[Chart]:
    if not (winters := winters_of(view, comparison)):
        return
    named, scale = named_programme(view, comparison), view.gas.scale
    shown = featured(view, comparison) if named is None else [comparison.baseline, named]
    years = {each.baseline["run"]: year for each, year in winters.years.items()}
    every = view.settings[view.settings["baseline_run"].isin(years)]
    marks = []
    for setting in shown:
        controller, rows = setting["controller"], every[every["programme"] == setting["programme"]]
        for sound, part in rows.groupby("sound"):
            year = part["baseline_run"].map(years)
            flow = part["cap_kg_h"].fillna(part["peak_hourly_kg_h"])
            notes = [
                f"{setting['programme']}\nWinter {when}: {view.gas.words(kg_h)} an hour"
                + ("" if sound else "\nUnsafe, or not recovered")
                for when, kg_h in zip(year, flow, strict=True)
            ]
            style = colour_of(view, controller), "", marker_of(view, controller), not sound
            runs = part["run"].tolist()
            marks.append(
                Mark(view.words.action(controller), year, flow * scale, *style, notes, runs)
            )
    span = [min(years.values()) - 0.25, max(years.values()) + 0.25]
    lines = {"every_winter": ("every winter", DANGER), "nine_in_ten": ("nine of ten", INK)}
    for (key, (words, colour)), dashes in zip(lines.items(), ("dash", "dot"), strict=True):
        if winters.pick is not None and np.isfinite(cap := winters.pick[f"cap_{key}_kg_s"]):
            level = [cap * SECONDS_PER_HOUR * scale] * 2
            marks.append(Mark(f"Cap that holds in {words}", span, level, colour, dashes))
    caption = (
        "Each winter's coldest stretch: the hourly peak or, for a capped programme, its cap. A "
        "hollow point is unsafe, or homes have not recovered from it."
    )
    heading = f"Gas flow ({view.flow_unit})"
    panel = Panel("Winter", heading, marks, whole_x=True)
    yield Chart("winters", "Winter by winter", caption, [panel])
