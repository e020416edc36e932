"""For the rules of the ceilings that a study's frontier is measured against."""

from gasdr.base.checksums import code_checksum
from gasdr.control.run import Run
from gasdr.jobs.ceilings import CEILING, ceiling_needs
from gasdr.jobs.planning import sources
from gasdr.jobs.planning.studies import SCRIPTS, Wildcards, checked_plan_of, plan_of
from gasdr.jobs.resources import Needs


def all_files(wildcards: Wildcards) -> list[str]:
    plan = checked_plan_of(wildcards)
    return [f"{plan.work}/ceilings/{name}.parquet" for name in plan.fanout.ceilings]


def _run(wildcards: Wildcards) -> Run:
    return plan_of(wildcards).fanout.ceilings[wildcards.ceiling]


def run_as_json(wildcards: Wildcards) -> str:
    return _run(wildcards).to_json()


def weather(wildcards: Wildcards) -> str:
    return sources.weather_files(plan_of(wildcards), [_run(wildcards).weather])[0]


def draws(wildcards: Wildcards) -> list[str]:
    return sources.draw_files(plan_of(wildcards), [_run(wildcards).homes.house_seed])


def kernels(wildcards: Wildcards) -> str:
    return f"work/_kernels/{CEILING}-{code_checksum(SCRIPTS / 'ceiling.py')}"


def needs(wildcards: Wildcards) -> Needs:
    plan = plan_of(wildcards)
    return ceiling_needs(plan.study, _run(wildcards), plan.fanout.house_count)
