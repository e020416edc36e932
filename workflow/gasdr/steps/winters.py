"""Writes `winters.parquet`: the caps that are safe over many winters."""

from collections.abc import Mapping
from pathlib import Path

from gasdr.base.storage import write_parquet
from gasdr.control.run import Run
from gasdr.results.winters import over_winters


def compare_winters(
    winters: Mapping[str, Mapping[str, int]], runs: Mapping[str, Run], folder: Path
) -> None:
    write_parquet(folder / "winters.parquet", over_winters(runs, folder, winters))
