"""How a long run is cut into jobs, and how short runs are pooled into one."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from gasdr.base.errors import InputError
from gasdr.base.limits import MAX_JOBS
from gasdr.control.controller import Work
from gasdr.control.optimiser import Optimiser
from gasdr.control.run import Run
from gasdr.study.schema import Study

# A job should be worth its start-up, which takes a second or two.
JOB_SECONDS = 10
_START_SECONDS = 1
_RUN_SECONDS = 0.03  # to read a run's inputs and write its files, however small
_TYPICAL_TRIALS = 10  # of a search for a cap
_TRIALS_FROM_OWN_CAPS = 3  # of the search for a common cap
POOL = "_pool-"  # no run's name starts so


@dataclass(frozen=True)
class Job:
    """One run, for the houses from `first` to `last` inclusive."""

    run: Run
    hours: float
    first: int
    last: int

    @property
    def houses(self) -> int:
        return self.last - self.first + 1

    @property
    def work(self) -> Work:
        run = self.run
        work = run.controller.work(self.houses, run.steps(self.hours), run.control_step_s)
        trials = _TRIALS_FROM_OWN_CAPS if run.common_cap else _TYPICAL_TRIALS
        is_searched = run.comfort_limits and not run.plan_file
        return work._replace(seconds=work.seconds * (trials if is_searched else 1))


def _batch_size(study: Study, run: Run, houses: int) -> int:
    if run.controller.couples_houses:
        return houses
    if study.houses_per_job and isinstance(run.controller, Optimiser):
        return study.houses_per_job
    one_house = Job(run, study.weather[run.weather].hours, 0, 0)
    return max(int(JOB_SECONDS / one_house.work.seconds), 1)


def jobs_of(study: Study, run: Run, houses: int) -> list[Job]:
    hours, size = study.weather[run.weather].hours, _batch_size(study, run, houses)
    return [
        Job(run, hours, first, min(first + size, houses) - 1) for first in range(0, houses, size)
    ]


def _can_share(job: Job) -> bool:
    """Not if its time is hard to foresee, or if it has to wait for another run."""
    controller = job.run.controller
    searches = isinstance(controller, Optimiser) and (
        controller.couples_houses or controller.engine == "milp"
    )
    if searches or job.run.needs_network or controller.earlier_runs():
        return False
    return job.work.seconds < JOB_SECONDS / 2


def pools_of(study: Study, runs: Iterable[Run], houses: int) -> dict[str, list[Job]]:
    """The short runs, dealt into pools of like length: an even number, to keep two cores busy."""
    whole = (jobs[0] for run in runs if len(jobs := jobs_of(study, run, houses)) == 1)
    short = sorted(filter(_can_share, whole), key=lambda job: job.work.seconds)
    seconds = sum(job.work.seconds + _RUN_SECONDS for job in short)
    count = 2 * math.ceil(seconds / JOB_SECONDS / 2) if seconds > _START_SECONDS else 1
    return {f"{POOL}{n + 1}": short[n::count] for n in range(min(count, len(short)))}


def check_job_count(study: Study, runs: Iterable[Run], houses: int, source: str) -> None:
    count = sum(math.ceil(houses / _batch_size(study, run, houses)) for run in runs)
    if count > MAX_JOBS:
        cause = f"the study needs {count:,} jobs, and the limit is {MAX_JOBS:,}"
        raise InputError(source, "houses_per_job", cause, "Raise it, or split the study")
