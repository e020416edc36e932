"""Joins the jobs' files into one, a piece at a time so that memory does not grow with the study."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import groupby
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from gasdr.base.storage import write_tables
from gasdr.control.capped import Capped
from gasdr.control.run import Run

# Tiny batches are joined up to this size, because every row group costs time and space.
_GROUP_BYTES = 1_000_000
_OPEN_FILES = 64


def _in_order(parts: Sequence[str | Path], runs: Iterable[str]) -> Iterator[tuple[str, pa.Table]]:
    """A job's file may hold several runs, and a run may lie in several files."""
    opened = lru_cache(_OPEN_FILES)(pq.ParquetFile)
    places: dict[str, list[tuple[str | Path, int]]] = {run: [] for run in runs}
    for part in parts:
        for group in range(opened(part).num_row_groups):
            places[run_in(opened(part), group)].append((part, group))
    for run, groups in places.items():
        for part, group in groups:
            yield run, opened(part).read_row_group(group, use_threads=False)


def _row_groups(found: Iterable[tuple[str, pa.Table]]) -> Iterator[pa.Table]:
    """Joins small pieces into Parquet row groups, none of which spans two runs."""
    for _, of_one_run in groupby(found, key=lambda piece: piece[0]):
        held, size = [], 0
        for _, table in of_one_run:
            held.append(table)
            if (size := size + table.nbytes) > _GROUP_BYTES:
                yield pa.concat_tables(held)
                held, size = [], 0
        if held:
            yield pa.concat_tables(held)


def gather(
    parts: Sequence[str | Path], runs: Iterable[str], schema: pa.Schema, destination: str | Path
) -> None:
    """Writes the jobs' files as one: in the order of `runs`, and within a run that of `parts`."""
    groups = _row_groups(_in_order(parts, runs))
    write_tables(destination, schema, (group.cast(schema) for group in groups))


def run_in(file: pq.ParquetFile, group: int) -> str:
    """The run of a row group, without reading its rows."""
    return file.metadata.row_group(group).column(0).statistics.min


def pieces(path: str | Path) -> Iterator[tuple[str, pa.Table]]:
    """The row groups of a gathered file in order, each with the name of its run."""
    with pq.ParquetFile(path) as file:
        for group in range(file.num_row_groups):
            table = file.read_row_group(group, use_threads=False)
            yield table["run"][0].as_py(), table


def with_found_caps(runs: Mapping[str, Run], caps: str | Path) -> dict[str, Run]:
    """Each capped run with its controller set to the cap that it was carried out under."""
    found = dict(runs)
    for name, table in pieces(caps):
        controller, cap = runs[name].controller, table["cap_kg_s"][0].as_py()
        if isinstance(controller, Capped) and cap:
            found[name] = runs[name].but(controller=controller.at_cap(cap))
    return found
