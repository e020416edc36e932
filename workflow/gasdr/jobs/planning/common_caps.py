"""For the rule that solves settings again under one cap for all their winters and draws."""

from gasdr.base.checksums import code_checksum
from gasdr.jobs.common_caps import CommonCapJob
from gasdr.jobs.planning import solves, sources
from gasdr.jobs.planning.studies import SCRIPTS, Wildcards, checked_plan_of, plan_of
from gasdr.jobs.resources import Needs, in_turn, solve_needs


def _job(wildcards: Wildcards) -> CommonCapJob:
    return plan_of(wildcards).fanout.common_caps[wildcards.job]


def own_caps(wildcards: Wildcards) -> list[str]:
    """The files of the first stage that hold the caps of the job's listed runs."""
    plan = checked_plan_of(wildcards)
    pool_of = {job.run.name: name for name, pool in plan.fanout.pools.items() for job in pool}
    jobs = {pool_of.get(run.name, run.name) for run in _job(wildcards).listed}
    last = plan.fanout.house_count - 1
    return [f"{plan.work}/runs/{job}/0-{last}.caps.parquet" for job in sorted(jobs)]


def weather(wildcards: Wildcards) -> list[str]:
    scenarios = sorted({run.weather for run in _job(wildcards).runs})
    return sources.weather_files(plan_of(wildcards), scenarios)


def draws(wildcards: Wildcards) -> list[str]:
    seeds = (run.homes.house_seed for run in _job(wildcards).runs)
    return sources.draw_files(plan_of(wildcards), seeds)


def kernels(wildcards: Wildcards) -> list[str]:
    return solves.kernel_files(_job(wildcards).listed)


def tasks(wildcards: Wildcards) -> list[str]:
    return [task.model_dump_json() for task in _job(wildcards).tasks]


def code(wildcards: Wildcards) -> str:
    modules = {module for run in _job(wildcards).listed for module in run.controller.modules()}
    return code_checksum(SCRIPTS / "common_caps.py", *sorted(modules, key=str))


def needs(wildcards: Wildcards) -> Needs:
    """A setting's cases are all in memory at once."""
    plan, job = plan_of(wildcards), _job(wildcards)
    one = in_turn([solve_needs(plan.study, each, plan.fanout.house_count) for each in job.solves])
    decisions = max(each.houses * each.run.steps(each.hours) for each in job.solves)
    held = max(len(task.judged) + len(task.other_masses) for task in job.tasks) * decisions * 3e-6
    return Needs(one.megabytes + held, one.seconds, one.threads)
