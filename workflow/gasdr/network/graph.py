"""A checked pipe network in SI units, and the result file that holds it."""

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from gasdr.base.storage import read_about, write_parquet
from gasdr.network.settings import Gas

MAX_NODES = 200_000
MAX_LOOPS = 10_000


@dataclass(frozen=True, eq=False)
class Network:
    """Arrays over nodes, over pipes, over sinks and over houses, in those four groups.

    Nodes are referred to by their position in `node`. Pressures are gauge.
    """

    node: np.ndarray  # names
    x: np.ndarray  # for maps only; NaN where unknown
    y: np.ndarray
    height_m: np.ndarray
    load_kg_s: np.ndarray  # drawn whatever the houses do; negative where gas is fed in
    supply_pa: np.ndarray  # NaN at all other nodes

    pipe_from: np.ndarray
    pipe_to: np.ndarray
    length_m: np.ndarray
    diameter_m: np.ndarray
    roughness_m: np.ndarray
    loss_coefficient: np.ndarray

    sink_node: np.ndarray  # where houses that name no node go, in order
    sink_kg_s: np.ndarray  # drawn until a house takes the sink's place

    gas: Gas
    minimum_pa: float
    house_node: np.ndarray = field(default_factory=lambda: np.zeros(0, np.int64))
    # The names of nodes that are out of service or cut off. The result file does not hold them.
    left_out_node: np.ndarray = field(default_factory=lambda: np.zeros(0, object))

    @property
    def size(self) -> int:
        """The number of nodes."""
        return len(self.node)

    @property
    def supplies(self) -> np.ndarray:
        """The positions of the nodes whose pressure is held."""
        return np.flatnonzero(~np.isnan(self.supply_pa))

    @property
    def loops(self) -> int:
        """Independent loops. A path from one supply to another counts as one."""
        return len(self.pipe_from) - self.size + len(self.supplies)

    @property
    def fixed_kg_s(self) -> np.ndarray:
        """Each node's load without the houses."""
        return self.load_kg_s + np.bincount(self.sink_node, self.sink_kg_s, self.size)

    def loads(self, house_kg_s: np.ndarray) -> np.ndarray:
        """The houses' flows, [house] or [step, house], summed to [node] or [step, node]."""
        if house_kg_s.ndim == 1:
            return np.bincount(self.house_node, house_kg_s, self.size)
        return np.array([self.loads(step) for step in house_kg_s]).reshape(-1, self.size)


class NetworkReading(NamedTuple):
    network: Network
    notes: list[str]  # warnings
    understood: str  # what was read, and as what, in a sentence or two


_ARRAYS = [entry.name for entry in fields(Network) if entry.type is np.ndarray]
_ARRAYS.remove("left_out_node")


def write_network(path: str | Path, reading: NetworkReading) -> None:
    """One row, with each array as a list. `read_about` gives the notes and `understood`."""
    network = reading.network
    arrays = {name: pa.array(getattr(network, name)) for name in _ARRAYS}
    row = {name: pa.ListArray.from_arrays([0, len(array)], array) for name, array in arrays.items()}
    about = {
        "gas": network.gas.model_dump(),
        "minimum_pa": network.minimum_pa,
        "notes": reading.notes,
        "understood": reading.understood,
    }
    write_parquet(path, pa.table(row), about)


def read_network(path: str | Path) -> Network:
    about = read_about(path)
    with pq.ParquetFile(path) as file:
        row = file.read(use_threads=False)
    arrays: dict[str, Any] = {
        name: row[name][0].values.to_numpy(zero_copy_only=False, writable=True) for name in _ARRAYS
    }
    return Network(**arrays, gas=Gas(**about["gas"]), minimum_pa=about["minimum_pa"])
