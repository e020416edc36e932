"""Finds each setting's common cap, and solves its runs under that cap."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path

import pyarrow.parquet as pq

from gasdr.base.layout import weather_file
from gasdr.base.progress import Progress
from gasdr.base.storage import table_writer
from gasdr.control.capped import Capped
from gasdr.control.case import Case
from gasdr.control.prepared import read_case
from gasdr.control.proposal import Proposal
from gasdr.control.records import SCHEMAS, tables_of
from gasdr.control.run import Run
from gasdr.jobs.common_cap_task import CommonCapTask
from gasdr.results.cap_search import CapTrials
from gasdr.results.common_cap import highest_common_cap_for_pressure, lowest_common_cap


def _own_caps(files: Sequence[str | Path]) -> dict[str, float | None]:
    """Each run's cap in kg/s, from the `caps` files of the first stage."""
    caps: dict[str, float | None] = {}
    for file in files:
        with pq.ParquetFile(file) as opened:
            for group in range(opened.num_row_groups):
                for row in opened.read_row_group(group, ["run", "cap_kg_s"])[:1].to_pylist():
                    caps[row["run"]] = row["cap_kg_s"]
    return caps


def _find_cap(
    task: CommonCapTask, own_caps: Mapping[str, float | None], judged: Sequence[CapTrials]
) -> float | None:
    """None for a setting that has no cap, but only keeps the supply limits or the pressure."""
    listed = [Run.from_json(text) for text in task.listed]
    first, by_draw = listed[0], dict[int | None, list[float]]()
    assert isinstance(first.controller, Capped)
    if not (first.criteria or first.controller.peak_fraction):
        return None
    for run in listed:
        by_draw.setdefault(run.homes.house_seed, []).append(own_caps[run.name] or 0.0)
    if not (first.criteria and judged):
        return max(map(max, by_draw.values()))
    draws: dict[int | None, list[CapTrials]] = {}
    for trials in judged:
        draws.setdefault(trials.run.homes.house_seed, []).append(trials)
    units = list(draws.values())
    if first.comfort_limits:
        return lowest_common_cap(units, list(map(max, by_draw.values())), task.safe_share)[0]
    return highest_common_cap_for_pressure(units, list(map(min, by_draw.values())), task.safe_share)


def _solve(
    task: CommonCapTask, own_caps: Mapping[str, float | None], folder: Path, threads: int
) -> Iterator[tuple[Run, Case, Proposal]]:
    def trials_of(text: str) -> CapTrials:
        run = Run.from_json(text)
        logging.getLogger("gasdr").debug("solving %s: %s", run.name, text)
        case = read_case(run, folder / "houses.parquet", weather_file(folder, run.weather))
        case.threads = threads
        return CapTrials(run, case)

    judged = list(map(trials_of, task.judged))
    cap = _find_cap(task, own_caps, judged)
    for trials in (*judged, *map(trials_of, task.other_masses)):
        run, controller = trials.run, trials.controller
        proposal = controller.propose(trials.case) if cap is None else trials.proposal(cap)
        if cap is not None and trials.reference_peak:
            proposal.peak_fraction = controller.peak_fraction or cap / trials.reference_peak
        yield run, trials.case, proposal


def solve_common_caps(
    tasks: Sequence[CommonCapTask],
    own_caps_files: Sequence[str | Path],
    folder: Path,
    outputs: Mapping[str, str | Path],
    threads: int = 1,
) -> None:
    """`outputs` has a file for each of `SCHEMAS`, which gets all the tasks' runs."""
    own_caps, progress = _own_caps(own_caps_files), Progress("common cap", len(tasks))
    with ExitStack() as stack:
        writers = {
            kind: stack.enter_context(table_writer(outputs[kind], schema))
            for kind, schema in SCHEMAS.items()
        }
        for task in tasks:
            for solved in _solve(task, own_caps, folder, threads):
                for kind, table in tables_of(*solved).items():
                    if len(table):
                        writers[kind].write_table(table.cast(SCHEMAS[kind]))
            progress.advance()
