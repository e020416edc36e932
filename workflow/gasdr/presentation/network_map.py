"""What the maps of a network show, for as many of its nodes as can be drawn."""

from functools import cached_property

import numpy as np

from gasdr.network.graph import read_network
from gasdr.presentation.selection import evenly
from gasdr.presentation.view import View

MOST_NODES = 5000


class Town:
    def __init__(self, view: View) -> None:
        self.view = view
        self.network = read_network(view.results.folder / "network.parquet")

    @cached_property
    def nodes(self) -> np.ndarray:
        """Those that have a place. Of too many, an even sample and each run's lowest."""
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

    def shortfall(self, run: str) -> np.ndarray:
        """At each node, that of its worst home; NaN where there is none."""
        homes = self.view.results.read("house_results", [run], ["house", "shortfall_k"])
        worst = np.full(self.network.size, np.nan)
        np.fmax.at(worst, self.network.house_node[homes["house"]], homes["shortfall_k"].to_numpy())
        return worst[self.nodes] * self.view.per_kelvin
