"""Running studies from Python, with no Snakemake."""

import shutil
import weakref
from collections.abc import Mapping
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.layout import weather_file
from gasdr.base.project_code import blaming_project_code
from gasdr.control.prepared import read_case
from gasdr.houses.bills.customers import customers_of
from gasdr.results.replay import trace_table
from gasdr.results.store import Results
from gasdr.runner.inputs import prepared_study
from gasdr.runner.output_folder import OutputFolder
from gasdr.runner.results import make_results, present_results
from gasdr.study.load import load_study, study_from_keys
from gasdr.study.python_keys import KEYS_LABEL
from gasdr.study.schema import Study

__all__ = ["Results", "customers_of", "run_study", "solve_house"]

StudyOrKeys = str | Path | Mapping[str, Any]


@blaming_project_code()
def run_study(
    study: StudyOrKeys,
    folder: str | Path | None = None,
    *,
    audit: bool = False,
    report: bool = False,
) -> Results:
    """Runs a whole study, given as the path of its file or as its keys.

    `folder` gets the files that the workflow puts in `results/NAME`, in place of those of an
    earlier call. No other file in it is touched. By default it is a temporary folder, which lasts
    as long as the returned object.

    `audit` has HiGHS solve a sample of windows again. `report` adds the tables, figures and
    `report.html`, and also the audit, whose outcome they state.
    """
    if folder is None:
        temporary = Path(mkdtemp(prefix="gasdr-"))
        try:
            results = run_study(study, temporary, audit=audit, report=report)
        except BaseException:
            shutil.rmtree(temporary, ignore_errors=True)
            raise
        weakref.finalize(results, shutil.rmtree, temporary, ignore_errors=True)
        return results

    settings, study_file = _load(study)
    name = "study" if isinstance(study, Mapping) else Path(study).stem
    output = OutputFolder(Path(folder).expanduser().absolute())
    with prepared_study(settings, study_file, within=output.path) as prepared:
        make_results(name, prepared, audit=audit or report)
        output.replace_with(prepared.folder)
        if report:
            present_results(output.path, prepared.work / "presented")
            output.add(prepared.work / "presented")
    return Results(output.path)


@blaming_project_code()
def solve_house(study: StudyOrKeys, house: int = 0) -> pd.DataFrame:
    """One house of a study, given as a file or its keys, in each run that needs no other house.

    One row a run and state step, with the columns of `trace.parquet`.
    """
    settings, study_file = _load(study)
    # The report's own example house plays no part here.
    report = settings.report.model_copy(update={"example_house": 0})
    with prepared_study(settings.model_copy(update={"report": report}), study_file) as prepared:
        folder, count, traces = prepared.folder, prepared.checked.houses, []
        if not 0 <= house < count:
            raise InputError(study_file, "", f"there is no house {house}", f"Use 0 to {count - 1}")
        for run in prepared.runs.values():
            controller = run.controller
            is_planned = controller.plan_source == "planned"
            if not (controller.couples_houses or controller.earlier_runs() or is_planned):
                weather = weather_file(folder, run.weather)
                case = read_case(run, folder / "houses.parquet", weather).take([house])
                traces.append(trace_table(run, case, run.controller.propose(case).on).to_pandas())
    return pd.concat(traces, ignore_index=True)


def _load(study: StudyOrKeys) -> tuple[Study, str]:
    """The study, and what errors call it."""
    if isinstance(study, Mapping):
        return study_from_keys(study), KEYS_LABEL
    return load_study(Path(study).expanduser()), str(study)
