"""Charts through time: the lowest pressure, the cap's prices and the tariffs."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np
import pandas as pd

from gasdr.control.tariff import CapPrices
from gasdr.presentation.charts.chart import (
    DANGER,
    HOURS,
    PALETTE,
    Chart,
    Mark,
    Panel,
    ReferenceLine,
    colour_of,
    series_line,
    thinned,
)
from gasdr.presentation.selection import featured, named_programmes
from gasdr.presentation.view import Comparison, View

PRICES = ["price_k_kg", "fair_price_k_kg"]
_MOST_POINTS = 1500


def _thinned_line(name: str, hours: np.ndarray, values: np.ndarray, colour: str, line: str) -> Mark:
    return series_line(name, thinned(pd.Series(values, hours), _MOST_POINTS), colour, line)


def pressure_panel(view: View, lines: list[Mark], size: float = 1.0) -> Panel:
    """Lines of the network's lowest pressure, against its minimum."""
    minimum, unit = view.minimum_bar * view.pressure.scale, view.pressure.name
    limit = ReferenceLine(f"The minimum, {minimum:g} {unit}", minimum, DANGER, "dash")
    return Panel(HOURS, f"Lowest pressure ({unit})", [*lines, limit], size=size)


def lowest_pressure(view: View, comparison: Comparison) -> Iterator[Chart]:
    if not view.has_network:
        return
    named, unit = named_programmes(view, comparison), view.pressure
    shown = [comparison.baseline, *named] if named else featured(view, comparison)
    steps = dict(view.by_run("pressures", (each["run"] for each in shown), ["hour", "lowest_bar"]))
    marks = []
    for setting in shown:
        hours, bar = steps[setting["run"]].values()
        name, colour = (
            view.words.action(setting["controller"]),
            colour_of(view, setting["controller"]),
        )
        marks.append(_thinned_line(name, hours, bar * unit.scale, colour, "solid"))
    yield Chart(
        "pressure",
        "The lowest pressure in the network",
        "The gauge pressure at whichever node is lowest at each moment.",
        [pressure_panel(view, marks)],
        view.start(comparison.weather),
    )


def price_of_cap(view: View, caps: dict[str, np.ndarray]) -> np.ndarray:
    """In the reader's units. For `fair` it is the second stage's, which decides the plan."""
    first, second = (caps[key].astype(float) for key in PRICES)
    return np.where(np.isnan(second), first, second) * view.per_kelvin / view.charted_gas.scale


def price_panel(view: View, lines: list[Mark], size: float = 1.0) -> Panel:
    unit = f"{view.degrees} per {view.gas.name.removesuffix('s')}"
    return Panel(HOURS, f"Price of the cap ({unit})", lines, size=size)


def cap_prices(view: View, comparison: Comparison) -> Iterator[Chart]:
    shown = {
        each["run"]: each["programme"]
        for each in featured(view, comparison)
        if pd.notna(each["cap_kg_h"]) and each["windows"]
    }
    steps = dict(view.by_run("caps", shown, ["hour", *PRICES]))
    marks = [
        _thinned_line(shown[run], steps[run]["hour"], price, colour, "steps")
        for run, colour in zip(shown, cycle(PALETTE[2:]))
        if np.isfinite(price := price_of_cap(view, steps[run])).any()
    ]
    caption = (
        "What a little more gas under the cap would be worth at each step, in degrees of the "
        "homes' summed deviation. These are the prices with which the plans' bounds were proven; "
        "for a plan that shares fairly, those of its second stage."
    )
    if marks:
        panel, start = price_panel(view, marks), view.start(comparison.weather)
        yield Chart("cap-prices", "The price of the cap", caption, [panel], start)


def tariffs(view: View, comparison: Comparison) -> Iterator[Chart]:
    marks = []
    for name, colour in zip(comparison.settings["tariff"].dropna().unique(), cycle(PALETTE)):
        factors = view.study["settings"]["decentralized"]["tariff"][name]
        if isinstance(factors, dict):
            source = CapPrices(**factors)
            factors = source.factors(view.results.read("caps", [source.prices_of]))
        relative = np.append(factors, factors[-1]) / np.mean(factors)
        marks.append(Mark(name, np.arange(25), relative, colour, "steps"))
    if marks:
        caption = "The price of gas in each hour of the day, as a multiple of its daily mean."
        panel = Panel("Hour of the day", "Relative price", marks, whole_x=True)
        yield Chart("tariffs", "Tariffs", caption, [panel])
