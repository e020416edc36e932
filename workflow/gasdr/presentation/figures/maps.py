"""The town at its worst moment, with and without the programme, and who gets cold."""

import textwrap
from collections.abc import Iterator

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from gasdr.presentation.charts.chart import DANGER
from gasdr.presentation.figures.style import Drawing, legend_below, panels
from gasdr.presentation.network_map import Town
from gasdr.presentation.selection import featured, named_programme
from gasdr.presentation.view import Comparison, View


def worst_moment(view: View, comparison: Comparison) -> Iterator[Drawing]:
    if not view.has_network or not len((town := Town(view)).nodes):
        return
    named = named_programme(view, comparison)
    named = featured(view, comparison)[-1] if named is None else named
    shown = {comparison.baseline["run"]: "Baseline", named["run"]: named["setting"]}
    places = np.column_stack([town.network.x, town.network.y])[town.nodes]
    moments = {run: town.pressures(run) for run in shown}
    minimum = view.minimum_bar * view.pressure.scale
    highest = max(pressure.max() for _, pressure, _ in moments.values())
    layers = [
        (f"{shown[run]}, at hour {hours[0]:.3g}", pressure[0], f"Pressure ({view.pressure.name})")
        for run, (hours, pressure, _) in moments.items()
    ]
    cold = town.shortfall(named["run"])
    layers.append(("Who gets cold", cold, f"Worst shortfall ({view.degrees})"))
    figure, grid = panels(1, len(layers), 4.2)
    size = np.clip(4000 / len(places), 3, 40)
    for axes, (title, values, heading) in zip(grid, layers, strict=True):
        axes.add_collection(LineCollection(list(places[town.pipes]), colors="#cccccc", lw=0.5))
        low = np.zeros(len(values), bool) if values is cold else values < minimum
        limits = (None, None) if values is cold else (minimum, max(highest, 1.01 * minimum))
        dots = axes.scatter(*places.T, size, values, lw=0, zorder=2)
        dots.set(cmap="flare" if values is cold else "crest", clim=limits)
        axes.scatter(*places[low].T, size, color=DANGER, marker="s", lw=0, zorder=3)
        axes.set(title=textwrap.fill(title, 105 // len(layers)), xticks=[], yticks=[])
        axes.set_aspect("equal", "datalim")
        bar = axes.inset_axes((0.1, -0.05, 0.8, 0.025))
        figure.colorbar(dots, bar, orientation="horizontal", label=heading)
    key = f"Below the minimum of {minimum:g} {view.pressure.name}"
    legend_below(figure, [Line2D([], [], color=DANGER, marker="s", ls="", label=key)])
    caption = (
        "Each run at its own moment of lowest pressure. The last map has the largest shortfall of "
        f"each node's homes over the whole run, under {named['setting']}. {town.note}"
    )
    yield Drawing("map", "The town at its worst moment", caption.strip(), figure, list(shown))
