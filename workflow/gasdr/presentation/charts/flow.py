"""The gas that all homes burn together, through time."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.presentation.charts.chart import (
    DANGER,
    HOURS,
    Chart,
    Mark,
    Panel,
    ReferenceLine,
    colour_of,
    series_line,
    thinned,
)
from gasdr.presentation.selection import featured, featured_rule, tightest_caps
from gasdr.presentation.view import Comparison, View


def hourly_mean(view: View, flow: np.ndarray) -> np.ndarray:
    """The centred moving average over an hour, of a value for each control step."""
    steps = min(max(round(1 / view.step_h), 1), len(flow))
    return pd.Series(flow).rolling(steps, center=True).mean().to_numpy()


def step_flow_line(view: View, flow: pd.Series, step_h: float, colour: str) -> Mark:
    """A faint line of the flow in each control step, which is indexed by the step's first hour."""
    # One more point gives the last step its width.
    hours = np.append(flow.index, flow.index[-1] + step_h)
    held = np.append(flow, flow.iloc[-1])
    return Mark(f"{view.step_words} flow", hours, held, colour, "steps", width=0.45, opacity=0.45)


def cap_line(cap: pd.Series) -> Mark:
    return series_line("Cap", cap, DANGER, "dash", width=0.8)


def flow_panel(view: View, comparison: Comparison, setting: pd.Series) -> Panel:
    """One setting's flow and cap, against the baseline's hourly peak."""
    run, colour = setting["run"], colour_of(view, setting["controller"])
    per_kg_s = SECONDS_PER_HOUR * view.gas.scale
    steps = view.results.read("flow", [run], ["hour", "gas_kg_s"])
    hours, flow = steps["hour"].to_numpy(), steps["gas_kg_s"].to_numpy() * per_kg_s
    middles = hours + view.step_h / 2
    peak = view.runs.set_index("run").at[comparison.baseline["run"], "peak_hourly_kg_h"]
    marks: list[Mark | ReferenceLine] = [
        step_flow_line(view, thinned(pd.Series(flow, hours)), view.step_h, colour),
        series_line(
            "Mean over an hour", thinned(pd.Series(hourly_mean(view, flow), middles)), colour
        ),
        ReferenceLine("Baseline's hourly peak", peak * view.gas.scale),
    ]
    if pd.notna(setting["cap_kg_h"]):
        cap = view.results.read("caps", [run], ["cap_kg_s"])["cap_kg_s"].to_numpy() * per_kg_s
        marks.append(cap_line(thinned(pd.Series(cap, middles))))
    whole_run = (0, len(hours) * view.step_h)
    heading = f"Gas ({view.flow_unit})"
    return Panel(HOURS, heading, marks, title=setting["setting"], x_range=whole_run, from_zero=True)


def _flow_chart(
    view: View, comparison: Comparison, shown: list[pd.Series], kind: str, title: str, caption: str
) -> Chart:
    panels = [flow_panel(view, comparison, setting) for setting in shown]
    start, runs = view.start(comparison.weather), [setting["run"] for setting in shown]
    return Chart(kind, title, caption, panels, start, same_y=True, runs=runs)


def total_flow(view: View, comparison: Comparison) -> Iterator[Chart]:
    caption = f"The gas that all homes burn together. {featured_rule(view)}"
    shown = featured(view, comparison)
    yield _flow_chart(view, comparison, shown, "total-flow", "Total gas flow", caption)


def flow_against_cap(view: View, comparison: Comparison) -> Iterator[Chart]:
    if capped := tightest_caps(comparison):
        title, shown = "Total gas flow at the lowest cap", [comparison.baseline, *capped]
        caption = "Each capped controller at its lowest cap and longest look-ahead, safe or not."
        yield _flow_chart(view, comparison, shown, "flow-and-cap", title, caption)


def baseline_flow(view: View, comparison: Comparison) -> Iterator[Chart]:
    """For a scenario in which nothing can be compared."""
    if comparison.settings.empty or not comparison.baseline["gas_kg"]:
        caption, shown = "The gas that all homes burn together.", [comparison.baseline]
        yield _flow_chart(view, comparison, shown, "baseline-flow", "Gas flow", caption)
