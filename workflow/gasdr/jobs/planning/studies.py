"""A study as the rules see it: its settings, its runs, and what its checked inputs came to."""

import hashlib
import os
from collections.abc import Callable, Collection
from functools import cached_property
from operator import attrgetter
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from gasdr import BUNDLE
from gasdr.base.checksums import code_checksum
from gasdr.base.errors import GasdrError, InputError
from gasdr.base.layout import NOTEBOOK_RECORD, Checked, read_checked
from gasdr.base.logbook import FORCED_VARIABLE
from gasdr.control.run import Run
from gasdr.jobs.batching import Job, check_job_count, pools_of
from gasdr.jobs.ceilings import ceiling_runs
from gasdr.jobs.common_caps import CommonCapJob, common_cap_jobs, first_stage
from gasdr.jobs.resources import Needs, result_needs, shared_out
from gasdr.study.folder import STUDY_FOLDER, study_path
from gasdr.study.input_requirements import InputRequirements
from gasdr.study.load import load_study
from gasdr.study.products import optional_results
from gasdr.study.scopes import runs_by_plan, runs_to_make
from gasdr.study.sweeps import expand_runs

Wildcards = Any  # Snakemake's: an attribute for each wildcard of the job
SCRIPTS = BUNDLE / "scripts"
# A study's target asks for these, and they for all the rest.
FINAL_RESULTS = (
    "study.json",
    "answer.json",
    "audit.parquet",
    "tables",
    "figures",
    "report.html",
    "headline.txt",
)

_RULES_THAT_KEEP_WORK = {"solve_batch", "audit_windows", "draw_figures"}


class Fanout:
    """The runs and jobs of a study, which depend on what the check of its inputs found."""

    def __init__(self, plan: "StudyPlan", checked: Checked) -> None:
        self._study = plan.study
        self.checked = checked
        self.house_count = checked.houses
        self.runs = runs_to_make(plan.study, plan.listed_runs, checked.left_out)

    @cached_property
    def pools(self) -> dict[str, list[Job]]:
        return pools_of(self._study, first_stage(self.runs.values()), self.house_count)

    @cached_property
    def common_caps(self) -> dict[str, CommonCapJob]:
        return common_cap_jobs(self._study, self.runs.values(), self.house_count)

    @cached_property
    def offset_plans(self) -> dict[str, list[Run]]:
        return runs_by_plan(self._study, self.runs.values())

    @cached_property
    def ceilings(self) -> dict[str, Run]:
        return ceiling_runs(self.runs.values())


class StudyPlan:
    """One study of the project, by name."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.file = str(study_path(name))
        self.study = load_study(Path(self.file))
        self.listed_runs = expand_runs(self.study, self.file)
        self.results, self.work = f"results/{name}", f"work/{name}"
        self._fanout: Fanout | None = None

    @property
    def fanout(self) -> Fanout:
        """With no houses until the inputs are checked. Snakemake asks again before a job starts."""
        try:
            checked = read_checked(Path(self.results))
        except FileNotFoundError:
            checked = Checked(houses=0, warnings=[], left_out=[])
        if self._fanout is None or self._fanout.checked != checked:
            self._fanout = Fanout(self, checked)
        return self._fanout


class Session:
    """One call of Snakemake: its own objects, and the studies that it has read so far."""

    def start(self, workflow: Any, checkpoints: Any) -> None:
        self.workflow, self.checkpoints = workflow, checkpoints
        self.plans: dict[str, StudyPlan] = {}
        self.rule_names: set[str] = set()  # which no study can have
        self.refusals: dict[str, str] = {}  # each message, by the key in its job's file name


SESSION = Session()


def _tell_jobs_if_forced() -> None:
    """Otherwise those that keep their earlier work would skip the parts that are up to date."""
    asked = SESSION.workflow.dag_settings
    if asked and (asked.forceall or _RULES_THAT_KEEP_WORK & set(map(str, asked.forcerun))):
        os.environ[FORCED_VARIABLE] = "1"
        SESSION.workflow.register_envvars(FORCED_VARIABLE)


def plan_named(name: str) -> StudyPlan:
    """A study is read only when it is asked for, so that a faulty file stops no other."""
    if name not in SESSION.plans:
        _tell_jobs_if_forced()
        SESSION.plans[name] = StudyPlan(name)
    return SESSION.plans[name]


def plan_of(wildcards: Wildcards) -> StudyPlan:
    return plan_named(wildcards.study)


def checked_plan_of(wildcards: Wildcards) -> StudyPlan:
    """For an input function that must wait: Snakemake calls it again after `check_inputs`."""
    plan = plan_of(wildcards)
    SESSION.checkpoints.check_inputs.get(study=plan.name)
    return plan


def refusal(error: GasdrError) -> list[str]:
    """A file whose job fails with this error, so that other studies still run.

    A dry run starts no job, so there the error is raised.
    """
    if SESSION.workflow.dryrun:
        raise error
    key = hashlib.sha256(str(error).encode(errors="replace")).hexdigest()[:8]
    SESSION.refusals[key] = str(error)
    return [f"work/_refused/{key}"]


def refusal_message(wildcards: Wildcards) -> str:
    return SESSION.refusals[wildcards.key]


def name_taken(name: str) -> InputError:
    cause = f"the study {name!r} has the name of one of the workflow's rules"
    return InputError(STUDY_FOLDER, "", cause, "Rename its file")


def targets(names: Collection[str]) -> Callable[[Wildcards], list[str]]:
    """An input with all that these studies make."""
    return lambda wildcards: [file for name in names for file in _final_files(name)]


def _final_files(name: str) -> list[str]:
    """The files that finish a study, or the one that refuses it."""
    try:
        plan = plan_named(name)
        if name in SESSION.rule_names:
            raise name_taken(name)
        if Path(plan.results, NOTEBOOK_RECORD).exists():
            cause = "run_study wrote this folder, so Snakemake cannot tell what is up to date"
            raise InputError(plan.results, "", cause, "Move or delete it")
        if generate := plan.study.houses.generate:
            check_job_count(plan.study, plan.fanout.runs.values(), generate.count, plan.file)
    except GasdrError as error:
        return refusal(error)
    return [f"{plan.results}/{file}" for file in FINAL_RESULTS]


def optional_files(wildcards: Wildcards) -> list[str]:
    plan = plan_of(wildcards)
    files = optional_results(plan.study)
    return [f"{plan.results}/{file}" for file, wanted in files.items() if wanted]


def study_file(wildcards: Wildcards) -> str:
    return plan_of(wildcards).file


def setting(key: str) -> Callable[[Wildcards], Any]:
    """A param with one part of the study, so that only a change to that part redoes the job."""

    def value(wildcards: Wildcards) -> Any:
        found = attrgetter(key)(plan_of(wildcards).study)
        return found.model_dump_json() if isinstance(found, BaseModel) else found

    return value


def all_settings(without: Collection[str] = ()) -> Callable[[Wildcards], str]:
    """A param with the whole study, less some top-level keys."""
    return lambda wildcards: plan_of(wildcards).study.model_dump_json(exclude=set(without))


def code(script: str, *extras: str | Path) -> Callable[[Wildcards], str]:
    """A param that changes with the script and with the library code that it imports."""
    return lambda wildcards: code_checksum(SCRIPTS / script, *extras)


def input_requirements(wildcards: Wildcards) -> str:
    plan = plan_of(wildcards)
    return InputRequirements.of(plan.study, plan.listed_runs.values()).model_dump_json()


def run_names(wildcards: Wildcards) -> list[str]:
    return list(plan_of(wildcards).fanout.runs)


def runs_as_json(wildcards: Wildcards) -> list[str]:
    return [run.to_json() for run in plan_of(wildcards).fanout.runs.values()]


def needs(wildcards: Wildcards) -> Needs:
    """Of a job that goes through all of a study's results."""
    plan = plan_of(wildcards)
    return result_needs(plan.study, plan.fanout.runs.values(), plan.fanout.house_count)


def shared_needs(wildcards: Wildcards) -> Needs:
    """Of such a job if it shares its work among processes."""
    return shared_out(needs(wildcards))


def memory(needs_of: Callable[[Wildcards], Needs]) -> Callable[..., int]:
    """The resource `mem_mb`, which grows with each attempt."""
    return lambda wildcards, attempt: needs_of(wildcards).mem_mb(attempt)


def minutes(needs_of: Callable[[Wildcards], Needs]) -> Callable[..., int]:
    """The resource `runtime`, which grows with each attempt."""
    return lambda wildcards, attempt: needs_of(wildcards).minutes(attempt)


def thread_count(needs_of: Callable[[Wildcards], Needs]) -> Callable[[Wildcards], int]:
    return lambda wildcards: needs_of(wildcards).threads


def longest_first(needs_of: Callable[[Wildcards], Needs]) -> Callable[[Wildcards], float]:
    """A priority below 1, so that no long job is left to run alone at the end."""
    return lambda wildcards: 1 - 1 / (1 + needs_of(wildcards).seconds)


def group_if_short(
    needs_of: Callable[[Wildcards], Needs], group: str = "short"
) -> Callable[[Wildcards], str | None]:
    """On a cluster, short jobs are submitted together. The profiles say how many."""
    return lambda wildcards: group if needs_of(wildcards).is_short else None
