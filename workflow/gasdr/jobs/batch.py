"""One job: a run's controller on a batch of houses, from input files to result files."""

import hashlib
import logging
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa

from gasdr.base.storage import read_whole, write_tables
from gasdr.control.case import Case
from gasdr.control.prepared import read_case
from gasdr.control.records import tables_of
from gasdr.control.run import Run
from gasdr.results.cap_search import propose

_ROWS_A_PIECE = 200_000  # later jobs hold one piece at a time


def _journal(root: Path, run: Run, case: Case, code: str) -> Path:
    """Named after all that decides the windows, so that only the same job resumes from it."""
    arrays = [*case.fleet, case.timeline.weather, case.timeline.hour]
    if case.network:
        pipes = (each for each in vars(case.network).values() if isinstance(each, np.ndarray))
        arrays += [each for each in pipes if not each.dtype.hasobject]
        code += f"{case.network.gas} {case.network.minimum_pa}"
    parts = [run.to_json().encode(), code.encode(), *(array.tobytes() for array in arrays)]
    return root / hashlib.sha256(b"".join(parts)).hexdigest()[:16]


def solve_batch(
    run: Run,
    rows: slice,
    houses: str | Path,
    weather: str | Path,
    outputs: Mapping[str, str | Path],
    earlier: Sequence[str | Path] = (),
    threads: int = 1,
    code: str = "",
) -> None:
    """`earlier` holds the caps of the controller's earlier runs.

    `code` identifies the solver's source: windows that other code finished are not resumed.
    """
    logging.getLogger("gasdr").debug("solving %s: %s", run.name, run.to_json())
    case, resume = (
        read_case(run, houses, weather).take(rows),
        Path(outputs["schedules"]).parent / "resume",
    )
    case.threads = threads
    case.journal = _journal(resume, run, case, code) if run.controller.couples_houses else None
    tables = map(read_whole, earlier)
    case.earlier_caps = dict(zip(run.controller.earlier_runs(), tables, strict=True))
    # The schedules come last, so that they exist only once the batch is done.
    for name, table in reversed(tables_of(run, case, propose(run, case)).items()):
        write_tables(outputs[name], table.schema, map(pa.table, table.to_batches(_ROWS_A_PIECE)))
    shutil.rmtree(resume, ignore_errors=True)
