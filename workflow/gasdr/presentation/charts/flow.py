"""The gas that all homes burn together, through time."""

from collections.abc import Iterable, Iterator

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


def step_flow_line(
    view: View, hours: np.ndarray, flow: np.ndarray, step_h: float, colour: str
) -> Mark:
    """A faint line of the flow in each step, which starts at its hour and lasts `step_h`."""
    # One more point gives the last step its width.
    x, y = np.append(hours, hours[-1] + step_h), np.append(flow, flow[-1])
    return Mark(f"{view.step_words} flow", x, y, colour, "steps", width=0.45, opacity=0.45)


def cap_line(hours: Iterable[float], cap: Iterable[float]) -> Mark:
    return Mark("Cap", hours, cap, DANGER, "dash", width=0.8)


def flow_panels(view: View, comparison: Comparison, settings: list[pd.Series]) -> list[Panel]:
    """For each setting, its flow and cap against the baseline's hourly peak."""
    per_kg_s, heading = SECONDS_PER_HOUR * view.charted_gas.scale, f"Gas ({view.flow_unit})"
    flows = dict(view.by_run("flow", [each["run"] for each in settings], ["hour", "gas_kg_s"]))
    capped = [each["run"] for each in settings if pd.notna(each["cap_kg_h"])]
    caps = dict(view.by_run("caps", capped, ["cap_kg_s"]))
    # Of the first seed, which is the one drawn.
    peak = view.runs["peak_hourly_kg_h"][view.runs["run"] == comparison.baseline["run"]].item()
    panels = []
    for setting in settings:
        run, colour = setting["run"], colour_of(view, setting["controller"])
        hours, flow = flows[run]["hour"], flows[run]["gas_kg_s"] * per_kg_s
        middles = hours + view.step_h / 2
        steps = thinned(pd.Series(flow, hours))
        hourly = pd.Series(hourly_mean(view, flow), middles)
        marks: list[Mark | ReferenceLine] = [
            step_flow_line(view, steps.index.to_numpy(), steps.to_numpy(), view.step_h, colour),
            series_line("Mean over an hour", thinned(hourly), colour),
            ReferenceLine("Baseline's hourly peak", peak * view.charted_gas.scale),
        ]
        if run in caps:
            cap = thinned(pd.Series(caps[run]["cap_kg_s"] * per_kg_s, middles))
            marks.append(cap_line(cap.index, cap))
        title, whole_run = setting["setting"], (0, len(hours) * view.step_h)
        panels.append(Panel(HOURS, heading, marks, title=title, x_range=whole_run, from_zero=True))
    return panels


def _flow_chart(
    view: View, comparison: Comparison, shown: list[pd.Series], kind: str, title: str, caption: str
) -> Chart:
    panels = flow_panels(view, comparison, shown)
    start, runs = view.start(comparison.weather), [setting["run"] for setting in shown]
    return Chart(kind, title, caption, panels, start, same_y=True, runs=runs)


def total_flow(view: View, comparison: Comparison) -> Iterator[Chart]:
    caption = f"The gas that all homes burn together. {featured_rule(view)}"
    shown = featured(view, comparison)
    yield _flow_chart(view, comparison, shown, "total-flow", "Total gas flow", caption)


def flow_against_cap(view: View, comparison: Comparison) -> Iterator[Chart]:
    if capped := tightest_caps(view, comparison):
        title, shown = "Total gas flow at the lowest cap", [comparison.baseline, *capped]
        caption = "Each capped controller at its lowest cap and longest look-ahead, safe or not."
        yield _flow_chart(view, comparison, shown, "flow-and-cap", title, caption)


def baseline_flow(view: View, comparison: Comparison) -> Iterator[Chart]:
    """For a scenario in which nothing can be compared."""
    if comparison.settings.empty or not comparison.baseline["gas_kg"]:
        caption, shown = "The gas that all homes burn together.", [comparison.baseline]
        yield _flow_chart(view, comparison, shown, "baseline-flow", "Gas flow", caption)
