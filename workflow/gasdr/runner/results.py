"""The steps from checked inputs to the result files, and those that present the results."""

import os
from collections.abc import Iterable
from pathlib import Path

from gasdr.base.layout import weather_file
from gasdr.control.records import SCHEMAS
from gasdr.control.run import Run
from gasdr.jobs.batch import solve_batch
from gasdr.jobs.batching import jobs_of
from gasdr.jobs.ceilings import ceiling_needs, ceiling_runs
from gasdr.jobs.common_caps import common_cap_jobs, first_stage
from gasdr.jobs.resources import Needs, solve_needs
from gasdr.results.ceiling import write_ceiling
from gasdr.results.pipes import replay_pressures
from gasdr.runner.inputs import PreparedStudy
from gasdr.steps.best_runs import choose_best_runs
from gasdr.steps.bills import work_out_bills
from gasdr.steps.common_caps import solve_common_caps
from gasdr.steps.dispatch import write_dispatch
from gasdr.steps.gather import gather_runs
from gasdr.steps.plan import plan_offsets
from gasdr.steps.replay import replay_schedules
from gasdr.steps.summary import summarise_runs
from gasdr.steps.winters import compare_winters
from gasdr.study.products import optional_results
from gasdr.study.scopes import runs_by_plan


def make_results(name: str, prepared: PreparedStudy, audit: bool) -> None:
    study, runs, folder = prepared.study, prepared.runs, prepared.folder
    wanted = optional_results(study)
    for suited in runs_by_plan(study, runs.values()).values():
        plan_offsets(suited, folder)
    parts = solve_runs(prepared, first_stage(runs.values()))
    _add_common_caps(prepared, parts)
    gather_runs(runs, parts, folder)
    replay_schedules(runs, study.report.example_house, folder)
    if study.network:
        replay_pressures(runs, folder)
    summarise_runs(name, study, runs, folder)
    if wanted["dispatch.csv"]:
        write_dispatch(runs, folder)
    if wanted["bills.parquet"]:
        work_out_bills(study, runs, folder)
    if wanted["frontier.parquet"]:
        choose_best_runs(runs, _prove_ceilings(prepared), folder)
    if wanted["winters.parquet"]:
        compare_winters(study.winters, runs, folder)
    if audit:
        from gasdr.steps.audit import audit_windows  # Pyomo is slow to import

        audit_windows(study.audit, runs, folder)


def present_results(folder: Path, destination: Path) -> None:
    """Writes the tables, figures and report of the finished results in `folder`."""
    # The drawing libraries take seconds to import.
    from gasdr.presentation.figures import write_figures
    from gasdr.presentation.tables import write_tables
    from gasdr.presentation.view import View
    from gasdr.steps.report import write_report

    view = View(folder)
    write_tables(view, destination / "tables")
    write_figures(view, destination / "figures")
    write_report(view, destination)


def solve_runs(prepared: PreparedStudy, runs: Iterable[Run]) -> dict[str, list[Path]]:
    """Solves the runs in the workflow's batches, and returns the batches' files of each kind."""
    study, count, houses = (
        prepared.study,
        prepared.checked.houses,
        prepared.folder / "houses.parquet",
    )
    parts: dict[str, list[Path]] = {kind: [] for kind in SCHEMAS}

    def file_of(run: str, first_house: int, kind: str) -> Path:
        return prepared.work / "runs" / run / f"{first_house}.{kind}.parquet"

    # A run that is given other runs' prices comes after them.
    for run in sorted(runs, key=lambda run: len(run.controller.earlier_runs())):
        earlier = [file_of(other, 0, "caps") for other in run.controller.earlier_runs()]
        weather = weather_file(prepared.folder, run.weather)
        for job in jobs_of(study, run, count):
            outputs = {kind: file_of(run.name, job.first, kind) for kind in SCHEMAS}
            rows, threads = slice(job.first, job.last + 1), _threads(solve_needs(study, job, count))
            solve_batch(run, rows, houses, weather, outputs, earlier, threads)
            for kind, path in outputs.items():
                parts[kind].append(path)
    return parts


def _add_common_caps(prepared: PreparedStudy, parts: dict[str, list[Path]]) -> None:
    """Solves the second stage, and adds its files to those of the first."""
    study, count, own_caps = prepared.study, prepared.checked.houses, list(parts["caps"])
    for name, job in common_cap_jobs(study, prepared.runs.values(), count).items():
        outputs = {kind: prepared.work / "common-caps" / f"{name}.{kind}" for kind in SCHEMAS}
        threads = max(_threads(solve_needs(study, solve, count)) for solve in job.solves)
        solve_common_caps(job.tasks, own_caps, prepared.folder, outputs, threads)
        for kind, path in outputs.items():
            parts[kind].append(path)


def _prove_ceilings(prepared: PreparedStudy) -> list[Path]:
    folder, files = prepared.folder, []
    for name, run in ceiling_runs(prepared.runs.values()).items():
        output = prepared.work / "ceilings" / f"{name}.parquet"
        threads = _threads(ceiling_needs(prepared.study, run, prepared.checked.houses))
        weather = weather_file(folder, run.weather)
        write_ceiling(run, folder / "houses.parquet", weather, output, threads)
        files.append(output)
    return files


def _threads(needs: Needs) -> int:
    return min(needs.threads, os.cpu_count() or 1)
