"""The offsets that are sent to thermostats, over the gas flow that they bring about."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.presentation.charts.chart import (
    GREY,
    HOURS,
    AnyMark,
    Band,
    Chart,
    Mark,
    Panel,
    ReferenceLine,
    colour_of,
    series_line,
    thinned,
)
from gasdr.presentation.charts.flow import hourly_mean
from gasdr.presentation.events import events_of
from gasdr.presentation.selection import answers_for, candidates
from gasdr.presentation.view import Comparison, View


def _offsets_panel(view: View, offsets_k: np.ndarray, colour: str) -> Panel:
    steps = offsets_k.shape[1]
    changes = np.flatnonzero(np.diff(offsets_k, axis=1).any(axis=0)) + 1
    hours = np.array([0, *changes, steps]) * view.step_h
    offsets = offsets_k[:, [0, *changes, steps - 1]] * view.per_kelvin
    marks: list[AnyMark] = [ReferenceLine("", 0, GREY, "solid")]
    if len(offsets) > 1:
        lowest, highest = offsets.min(axis=0), offsets.max(axis=0)
        marks.append(
            Band("Range of the groups' offsets", hours, lowest, highest, colour, steps=True)
        )
    name = "Mean offset" if len(offsets) > 1 else "Offset"
    marks.append(Mark(name, hours, offsets.mean(axis=0), colour, "steps", width=0.7))
    return Panel(HOURS, f"Offset ({view.degrees})", marks, size=0.6)


def _flow_panel(view: View, run: str, colour: str) -> Panel:
    lines = {
        view.run(run)["baseline_run"]: ("Gas with plain thermostats", colour_of(view, "baseline")),
        run: ("Gas with the offsets", colour),
    }
    flows, marks = dict(view.by_run("flow", lines, ["hour", "gas_kg_s"])), []
    for name, (words, own_colour) in lines.items():
        flow = flows[name]["gas_kg_s"] * SECONDS_PER_HOUR * view.charted_gas.scale
        hourly = pd.Series(hourly_mean(view, flow), flows[name]["hour"] + view.step_h / 2)
        marks.append(series_line(words, thinned(hourly), own_colour))
    whole_run = (0, flow.size * view.step_h)
    return Panel(HOURS, f"Gas ({view.flow_unit})", marks, x_range=whole_run, from_zero=True)


def _plan(view: View, comparison: Comparison) -> Iterator[Chart]:
    """Of the programme that is named or, failing that, of the one with the deepest cut."""
    answer = next((a for a in answers_for(view, comparison) if a.kind == "set_points"), None)
    if not (answer and comparison.baseline["gas_kg"]):
        return
    shown = answer.named or max(answer.candidates, key=lambda each: each.peak_hourly_cut_pct or 0)
    if not (events := events_of(view, shown.run)):
        return
    run = view.run(shown.run)
    colour = colour_of(view, run["controller"])
    caption = (
        f"{view.programme(run)}. An offset is added to the occupants' own set point. Gas is the "
        "mean over an hour."
    )
    if not answer.named:
        caption += " The answer does not name this programme."
    panels = [_offsets_panel(view, events.offsets_k, colour), _flow_panel(view, shown.run, colour)]
    title, start = "The offsets, and the gas that homes burn", view.start(run["weather"])
    yield Chart("offsets", title, caption, panels, start, runs=[run["baseline_run"], shown.run])


def _leads(view: View, comparison: Comparison) -> bool:
    """If the answer opens with offsets to send, unless they are one of many to be compared."""
    first, *others = answers_for(view, comparison)
    is_to_send = first.kind == "set_points" and first.named is not None
    return is_to_send and (bool(others) or len(candidates(view, comparison)) == 1)


def leading_plan(view: View, comparison: Comparison) -> Iterator[Chart]:
    if _leads(view, comparison):
        yield from _plan(view, comparison)


def further_plan(view: View, comparison: Comparison) -> Iterator[Chart]:
    if not _leads(view, comparison):
        yield from _plan(view, comparison)
