"""Joins the solve jobs' files into `schedules`, `windows` and `caps.parquet`."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from gasdr.control.records import SCHEMAS
from gasdr.results.gather import gather

_FILES = {"schedules": "schedules", "windows": "windows", "caps": "caps.parquet"}


def gather_runs(runs: Collection[str], parts: Mapping[str, Sequence[Path]], folder: Path) -> None:
    """`parts` has the jobs' files of each kind, with a run's batches in house order."""
    for kind, schema in SCHEMAS.items():
        gather(parts[kind], runs, schema, folder / _FILES[kind])
