"""Temperatures through time: outdoors, and in one house."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from gasdr.presentation.charts.chart import (
    HOURS,
    INK,
    Band,
    Chart,
    Mark,
    Panel,
    colour_of,
    series_line,
    thinned,
)
from gasdr.presentation.selection import drawn, featured, featured_rule
from gasdr.presentation.view import Comparison, View

_HOUSE_HOURS = 72


def outdoor_temperature(view: View, comparison: Comparison) -> Iterator[Chart]:
    if comparison is not next(each for each in drawn(view) if each.weather == comparison.weather):
        return  # the scenario's other baselines share its weather
    outdoor = view.outdoor(comparison.weather)
    line, start = series_line("", thinned(outdoor), INK), view.start(comparison.weather)
    panel = Panel(HOURS, f"Outdoor temperature ({view.degrees})", [line])
    caption = f"It lies between {outdoor.min():z.1f} and {outdoor.max():z.1f} {view.degrees}."
    if not view.study["weather"][comparison.weather]["synthetic"]:
        caption += f" The run starts at {start.isoformat(' ', 'minutes')}."
    yield Chart("outdoor-temperature", "Outdoor temperature", caption, [panel], start)


def _furnace_strip(trace: pd.DataFrame, colour: str, lowest: float, highest: float) -> Band:
    """Bars while the furnace burns, beneath temperatures that lie between the two given."""
    lit = trace["furnace_on"].to_numpy(float)
    switches = np.union1d(np.flatnonzero(np.diff(lit, prepend=-1)), [len(lit) - 1])
    height = 0.12 * (highest - lowest) or 0.1
    foot = np.full(len(switches), lowest - 1.5 * height)
    hours = trace["hour"].to_numpy()[switches]
    return Band("Furnace on", hours, foot, foot + height * lit[switches], colour, 1, steps=True)


def one_house(view: View, comparison: Comparison) -> Iterator[Chart]:
    shown, number = featured(view, comparison), view.report.example_house
    runs, house = [each["run"] for each in shown], view.houses.iloc[number]
    outdoor = view.outdoor(comparison.weather)
    hours = outdoor.index[-1]
    span = min(hours, _HOUSE_HOURS)
    first = np.clip(outdoor.idxmin() - span / 2, 0, hours - span)
    wanted = ["run", "hour", "temperature_k", "reference_k", "furnace_on"]
    traces = view.results.read("trace", runs, wanted)
    traces = traces[traces["hour"].between(first, first + span)]
    roles = view.by_run("house_results", runs, ["taking_part"])
    left_out = {run for run, own in roles if not own["taking_part"][number]}
    both = view.temperature(traces[["temperature_k", "reference_k"]].to_numpy())
    panels = []
    for setting in shown:
        trace, colour = (
            traces[traces["run"] == setting["run"]],
            colour_of(view, setting["controller"]),
        )
        degrees = view.temperature(trace.set_index("hour")[["temperature_k", "reference_k"]])
        marks: list[Mark | Band] = [
            series_line("Indoor temperature", thinned(degrees["temperature_k"]), colour, width=0.7),
            series_line("Reference course", thinned(degrees["reference_k"]), INK, "dot", width=0.7),
            _furnace_strip(trace, colour, np.nanmin(both), np.nanmax(both)),
        ]
        note = ", this house does not take part" if setting["run"] in left_out else ""
        heading, title = f"Indoor ({view.degrees})", setting["setting"] + note
        panels.append(Panel(HOURS, heading, marks, title=title, x_range=(first, first + span)))
    part = f", in the {span:g} h around the coldest moment" if span < hours else ""
    caption = f"House {number} (id {house['id']}, {house['type']}){part}. {featured_rule(view)}"
    title, start = f"House {number} under each controller", view.start(comparison.weather)
    yield Chart("one-house", title, caption, panels, start, same_y=True, runs=runs)
