"""For the rules that solve. A job is a batch of one run's houses, or a pool of short runs."""

from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path

from gasdr.base.checksums import code_checksum
from gasdr.base.errors import GasdrError
from gasdr.control import CONTROLLERS, controller_class
from gasdr.control.controller import Controller
from gasdr.control.optimiser import Optimiser
from gasdr.control.project import source_files
from gasdr.control.run import Run
from gasdr.jobs.batching import POOL, Job, check_job_count, jobs_of
from gasdr.jobs.common_caps import first_stage
from gasdr.jobs.planning import sources
from gasdr.jobs.planning.studies import (
    SCRIPTS,
    Wildcards,
    checked_plan_of,
    plan_of,
    refusal,
)
from gasdr.jobs.resources import COMPILING, Needs, in_turn, solve_needs


def all_files(kind: str) -> Callable[[Wildcards], list[str]]:
    """An input with every job's file of one kind: `schedules`, `windows` or `caps`."""

    def paths(wildcards: Wildcards) -> list[str]:
        plan = checked_plan_of(wildcards)
        fanout = plan.fanout
        runs, houses = first_stage(fanout.runs.values()), fanout.house_count
        try:
            check_job_count(plan.study, runs, houses, plan.file)
        except GasdrError as error:
            return refusal(error)
        pooled = {job.run.name for pool in fanout.pools.values() for job in pool}
        stems = [f"{pool}/0-{houses - 1}" for pool in fanout.pools]
        stems += [
            f"{run.name}/{job.first}-{job.last}"
            for run in runs
            if run.name not in pooled
            for job in jobs_of(plan.study, run, houses)
        ]
        stems = [f"runs/{stem}" for stem in stems]
        stems += [f"common-caps/{name}" for name in fanout.common_caps]
        return [f"{plan.work}/{stem}.{kind}.parquet" for stem in stems]

    return paths


def _parts(wildcards: Wildcards) -> list[Job]:
    plan = plan_of(wildcards)
    if wildcards.run.startswith(POOL):
        return plan.fanout.pools[wildcards.run]
    run = plan.fanout.runs[wildcards.run]
    hours = plan.study.weather[run.weather].hours
    return [Job(run, hours, int(wildcards.first), int(wildcards.last))]


def _runs(wildcards: Wildcards) -> list[Run]:
    return [part.run for part in _parts(wildcards)]


def _code_of(run: Run) -> str:
    return code_checksum(
        SCRIPTS / "solve.py", *run.controller.modules(), *_project_files(type(run.controller))
    )


@cache
def _project_files(kind: type[Controller]) -> list[Path]:
    return [] if kind.name() in CONTROLLERS else [path.absolute() for path in source_files(kind)]


def _compiled_as(controller: Controller) -> str:
    """The controller of gasdr's whose kernels this one needs."""
    if controller.name() not in CONTROLLERS:
        return "coldest_first"  # which calls all that `gasdr.controllers` offers
    has_no_kernels = controller.plan_source or getattr(controller, "engine", None) == "milp"
    return "baseline" if has_no_kernels else controller.name()


def runs_as_json(wildcards: Wildcards) -> list[str]:
    return [run.to_json() for run in _runs(wildcards)]


def codes(wildcards: Wildcards) -> list[str]:
    """For each of the job's runs, a checksum of the code that decides its schedules."""
    return [_code_of(run) for run in _runs(wildcards)]


def weather(wildcards: Wildcards) -> list[str]:
    scenarios = sorted({run.weather for run in _runs(wildcards)})
    return sources.weather_files(plan_of(wildcards), scenarios)


def draws(wildcards: Wildcards) -> list[str]:
    seeds = (run.homes.house_seed for run in _runs(wildcards))
    return sources.draw_files(plan_of(wildcards), seeds)


def network(wildcards: Wildcards) -> list[str]:
    needed = any(run.needs_network for run in _runs(wildcards))
    return sources.network_file(wildcards) if needed else []


def plan_files(wildcards: Wildcards) -> list[str]:
    return sources.plan_files(plan_of(wildcards), _runs(wildcards))


def kernels(wildcards: Wildcards) -> list[str]:
    return kernel_files(_runs(wildcards))


def kernel_files(runs: Iterable[Run]) -> list[str]:
    """Named after the job's code, so that a change to that code, and no other, redoes the job."""
    stems = {f"{_compiled_as(run.controller)}-{_code_of(run)}" for run in runs}
    return [f"work/_kernels/{stem}" for stem in sorted(stems)]


def earlier_caps(wildcards: Wildcards) -> list[str]:
    """Of the runs whose prices this one uses. Each of those is one job for all houses."""
    plan = plan_of(wildcards)
    last = plan.fanout.house_count - 1
    earlier = [other for run in _runs(wildcards) for other in run.controller.earlier_runs()]
    return [f"{plan.work}/runs/{run}/0-{last}.caps.parquet" for run in earlier]


def needs(wildcards: Wildcards) -> Needs:
    plan = plan_of(wildcards)
    houses = plan.fanout.house_count
    return in_turn([solve_needs(plan.study, part, houses) for part in _parts(wildcards)])


def compiling_priority(wildcards: Wildcards) -> int:
    """Before any solve, and the optimisers first, since theirs take several times as long."""
    name = wildcards.controller
    return 2 if name in CONTROLLERS and issubclass(controller_class(name), Optimiser) else 1


def compiling_needs(wildcards: Wildcards) -> Needs:
    return COMPILING
