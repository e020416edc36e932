"""The second stage of solves: settings whose listed runs had caps of their own, under one cap."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from gasdr.control.run import Run
from gasdr.jobs.batching import JOB_SECONDS, Job, jobs_of
from gasdr.jobs.common_cap_task import CommonCapTask
from gasdr.study.schema import Study
from gasdr.study.scopes import scopes_of


@dataclass
class CommonCapJob:
    tasks: list[CommonCapTask]
    listed: list[Run]
    solves: list[Job]

    @property
    def runs(self) -> list[Run]:
        return [solve.run for solve in self.solves]

    @property
    def seconds(self) -> float:
        return sum(solve.work.seconds for solve in self.solves)


def first_stage(runs: Iterable[Run]) -> list[Run]:
    return [run for run in runs if not run.common_cap]


def common_cap_jobs(study: Study, runs: Collection[Run], houses: int) -> dict[str, CommonCapJob]:
    """By name. Quick settings share a job."""
    jobs: list[CommonCapJob] = []
    for scope in scopes_of(study, runs):
        if not (common := scope.common_runs + scope.common_other_masses):
            continue
        if not jobs or jobs[-1].seconds > JOB_SECONDS / 2:
            jobs.append(CommonCapJob([], [], []))
        task = CommonCapTask(
            listed=_as_json(scope.runs),
            judged=_as_json(scope.common_runs),
            other_masses=_as_json(scope.common_other_masses),
            safe_share=study.safe_share,
        )
        jobs[-1].tasks.append(task)
        jobs[-1].listed += scope.runs
        jobs[-1].solves += [job for run in common for job in jobs_of(study, run, max(houses, 1))]
    return {str(number): job for number, job in enumerate(jobs, 1)}


def _as_json(runs: Sequence[Run]) -> list[str]:
    return [run.to_json() for run in runs]
