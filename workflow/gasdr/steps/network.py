"""Reads the pipe network, places the houses on its nodes, and writes `network.parquet`."""

from pathlib import Path

import pandas as pd

from gasdr.network.build import build_network, place_houses
from gasdr.network.graph import write_network
from gasdr.network.settings import NetworkSource


def prepare_network(
    source: NetworkSource, downloaded: Path | None, houses_label: str, folder: Path
) -> None:
    """`houses_label` is the file that an error about a house's node names."""
    paths = [downloaded] if downloaded else [Path(file).expanduser() for file in source.files]
    houses = pd.read_parquet(folder / "houses.parquet", columns=["id", "node"])
    placed = place_houses(build_network(source, paths), houses, houses_label)
    write_network(folder / "network.parquet", placed)
