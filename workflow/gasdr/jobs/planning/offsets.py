"""For the rules that plan offsets, read the user's schedule, and write `dispatch.csv`."""

from pathlib import Path

from gasdr.base.checksums import code_checksum, file_checksum
from gasdr.base.layout import PLANS
from gasdr.control.run import Run
from gasdr.jobs.planning import sources
from gasdr.jobs.planning.studies import SCRIPTS, Wildcards, checked_plan_of, plan_of
from gasdr.jobs.resources import Needs, planning_needs


def _runs(wildcards: Wildcards) -> list[Run]:
    """Those that the job's plan must suit."""
    return plan_of(wildcards).fanout.offset_plans[f"{PLANS}/{wildcards.plan}.parquet"]


def runs_as_json(wildcards: Wildcards) -> list[str]:
    return [run.to_json() for run in _runs(wildcards)]


def weather(wildcards: Wildcards) -> list[str]:
    return sources.weather_files(plan_of(wildcards), [_runs(wildcards)[0].weather])


def draws(wildcards: Wildcards) -> list[str]:
    seeds = (run.homes.house_seed for run in _runs(wildcards))
    return sources.draw_files(plan_of(wildcards), seeds)


def network(wildcards: Wildcards) -> list[str]:
    return sources.network_file(wildcards) if _runs(wildcards)[0].needs_network else []


def kernels(wildcards: Wildcards) -> str:
    """Named after the planner's code, so that a change to that code plans again."""
    return f"work/_kernels/set_points-{code_checksum(SCRIPTS / 'plan.py')}"


def needs(wildcards: Wildcards) -> Needs:
    plan = plan_of(wildcards)
    return planning_needs(plan.study, _runs(wildcards), plan.fanout.house_count)


def all_plans(wildcards: Wildcards) -> list[str]:
    plan = checked_plan_of(wildcards)
    return sources.plan_files(plan, plan.fanout.runs.values())


def _scheduled(wildcards: Wildcards) -> list[Run]:
    runs = plan_of(wildcards).listed_runs.values()
    return [run for run in runs if run.controller.plan_source == "given"]


def all_schedules(wildcards: Wildcards) -> list[str]:
    return sources.plan_files(plan_of(wildcards), _scheduled(wildcards))


def schedule_settings(wildcards: Wildcards) -> str:
    return _scheduled(wildcards)[0].controller.model_dump_json()


def schedule_checksums(wildcards: Wildcards) -> list[str]:
    """A user's file is followed by content, since a copy can change it and keep an old date."""
    section = plan_of(wildcards).study.section("set_points")
    files = filter(None, (section.schedule, section.schedule_groups))
    return [file_checksum(Path(file).expanduser()) for file in files]
