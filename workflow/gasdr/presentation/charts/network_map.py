"""Maps of a network's pressures and of who gets cold, for as many of its nodes as can be drawn."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from gasdr.network.graph import read_network
from gasdr.presentation.charts.chart import Chart, Map, Panel
from gasdr.presentation.selection import evenly, featured, named_programme
from gasdr.presentation.view import Comparison, View

MOST_NODES = 5000
_LONGEST_NAME = 40
_PRESSURE_COLOURS = ("#c9dd8a", "#3f9b94", "#2c3172")
_SHORTFALL_COLOURS = ("#f3d9b1", "#d9586a", "#4b2362")


class NetworkMaps:
    def __init__(self, view: View) -> None:
        self.view = view
        self.network = read_network(view.results.folder / "network.parquet")

    @cached_property
    def nodes(self) -> np.ndarray:
        """The nodes that have coordinates. Of too many, an even sample and each run's lowest."""
        network = self.network
        placed = np.flatnonzero(np.isfinite(network.x + network.y))
        lowest = set(self.view.runs["lowest_pressure_node"])
        kept = [node for node in placed if str(network.node[node]) in lowest]
        return np.union1d(placed[evenly(len(placed), MOST_NODES)], kept).astype(int)

    @cached_property
    def pipes(self) -> np.ndarray:
        """[pipe, end], as positions in `nodes`."""
        ends = np.column_stack([self.network.pipe_from, self.network.pipe_to])
        return np.searchsorted(self.nodes, ends[np.isin(ends, self.nodes).all(axis=1)])

    @property
    def note(self) -> str:
        drawn, size = len(self.nodes), self.network.size
        if not drawn:
            return "The network has no coordinates, so there is no map."
        return f"{drawn:,} of {size:,} nodes are drawn." if drawn < size else ""

    def pressures(self, run: str, most: int = 1) -> tuple[np.ndarray, np.ndarray, int]:
        """The hours of at most `most` moments, [moment, node], and which moment is the worst."""
        maps = self.view.results.read("pressure_maps", [run])
        worst = int(maps["is_worst"].argmax())
        kept = sorted({*evenly(len(maps), most - 1), worst})
        bar = np.stack(maps["pressure_bar"].iloc[kept])[:, self.nodes]
        return maps["hour"].to_numpy()[kept], bar * self.view.pressure.scale, kept.index(worst)

    @cached_property
    def _geometry(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        network, nodes = self.network, self.nodes
        names = np.array([str(name)[:_LONGEST_NAME] for name in network.node[nodes]])
        return names, network.x[nodes], network.y[nodes], self.pipes

    def pressure_map(self, pressures: np.ndarray, highest: float) -> Map:
        """In the reader's unit. Maps with the same `highest` have the same colours."""
        unit = self.view.pressure
        minimum = self.view.minimum_bar * unit.scale
        limits = minimum, max(highest, 1.01 * minimum)
        return Map("Pressure", unit.name, *self._geometry, pressures, _PRESSURE_COLOURS, *limits)

    def shortfall_map(self, run: str) -> Map:
        """At each node that has homes, the largest shortfall of any of them during the run."""
        homes = self.view.results.read("house_results", [run], ["house", "shortfall_k"])
        worst = np.full(self.network.size, np.nan)
        np.fmax.at(worst, self.network.house_node[homes["house"]], homes["shortfall_k"].to_numpy())
        degrees = worst[self.nodes] * self.view.per_kelvin
        return Map(
            "Worst shortfall", self.view.degrees, *self._geometry, degrees, _SHORTFALL_COLOURS
        )


def worst_moment(view: View, comparison: Comparison) -> Iterator[Chart]:
    if not view.has_network or not len((maps := NetworkMaps(view)).nodes):
        return
    named = named_programme(view, comparison)
    named = featured(view, comparison)[-1] if named is None else named
    shown = {comparison.baseline["run"]: "Baseline", named["run"]: named["setting"]}
    moments = {run: maps.pressures(run) for run in shown}
    highest = max(pressures.max() for _, pressures, _ in moments.values())
    titled = [
        (f"{shown[run]}, at hour {hours[0]:.3g}", maps.pressure_map(pressures[0], highest))
        for run, (hours, pressures, _) in moments.items()
    ]
    titled.append(("Who gets cold", maps.shortfall_map(named["run"])))
    panels = [Panel("", "", [each], title=title) for title, each in titled]
    caption = (
        "Each run at its own moment of lowest pressure. The last map has the largest shortfall of "
        f"each node's homes over the whole run, under {named['setting']}. {maps.note}"
    )
    title = "The town at its worst moment"
    yield Chart("map", title, caption.strip(), panels, side_by_side=True, runs=list(shown))
