"""Writes `frontier.parquet`: each controller's best run within each limit, beside the ceiling."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from gasdr.base.storage import write_parquet
from gasdr.control.run import Run
from gasdr.results.best_runs import best_runs, read_ceilings


def choose_best_runs(runs: Mapping[str, Run], ceilings: Iterable[Path], folder: Path) -> None:
    """`ceilings` are the files of `write_ceiling`."""
    summary = pd.read_parquet(folder / "summary.parquet")
    write_parquet(folder / "frontier.parquet", best_runs(runs, summary, read_ceilings(ceilings)))
