"""Short runs that share a job, since starting one takes longer than solving them.

Snakemake redoes the whole job when any of its runs changes. So each run's files are also kept
under a name made from all that decides them, and a run that has such files is not solved again.
"""

import hashlib
import os
import shutil
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from gasdr.base.checksums import file_checksum
from gasdr.base.errors import GasdrError
from gasdr.base.logbook import FORCED_VARIABLE, cause_of
from gasdr.base.progress import Progress
from gasdr.base.storage import read_whole, write_tables
from gasdr.control.prepared import houses_of
from gasdr.control.records import SCHEMAS
from gasdr.control.run import Run
from gasdr.jobs.batch import solve_batch


def _cached_files(run: Run, code: str, inputs: Iterable[Path], cache: Path) -> dict[str, Path]:
    decided_by = " ".join([run.to_json(), code, *map(file_checksum, inputs)])
    key = hashlib.sha256(decided_by.encode()).hexdigest()[:16]
    return {kind: cache / run.name / f"{key}.{kind}.parquet" for kind in SCHEMAS}


def solve_pool(
    runs: Sequence[Run],
    codes: Sequence[str],
    houses: Path,
    weather: Mapping[str, Path],
    outputs: Mapping[str, str | Path],
    cache: Path,
) -> None:
    """Solves the runs that have no files in `cache`, and joins all runs' files into `outputs`.

    `codes` has a checksum of each run's code. A run that fails does not stop the others.
    """

    def inputs(run: Run) -> list[Path]:
        plan = [houses.parent / run.plan_file] if run.plan_file else []
        return [houses_of(run, houses), weather[run.weather], *plan]

    parts = [
        _cached_files(run, code, inputs(run), cache) for run, code in zip(runs, codes, strict=True)
    ]
    out_of_date = [
        (run, files)
        for run, files in zip(runs, parts, strict=True)
        if FORCED_VARIABLE in os.environ or not all(map(Path.exists, files.values()))
    ]
    progress = Progress("run", len(out_of_date))
    failed: dict[str, list[str]] = {}
    for run, files in out_of_date:
        try:
            shutil.rmtree(cache / run.name, ignore_errors=True)
            solve_batch(run, slice(None), houses, weather[run.weather], files)
        except Exception as error:
            failed.setdefault(cause_of(error), []).append(run.name)
        progress.advance()
    if failed:
        causes = (
            f"{first}{f' and {len(others)} more' if others else ''}: {cause}"
            for cause, (first, *others) in failed.items()
        )
        raise GasdrError("\n  ".join(causes))
    for kind, schema in SCHEMAS.items():
        tables = (read_whole(files[kind]) for files in parts)
        write_tables(outputs[kind], schema, (table.cast(schema) for table in tables if len(table)))
