"""The threads, memory and time that a job asks for, from its size.

The constants, here and in each controller's `work`, are from jobs of up to 50,000 houses,
rounded well up. Those for `milp` are guesses, since its time varies too much.
"""

import math
import sys
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from gasdr.control.optimiser import Optimiser
from gasdr.control.run import Run
from gasdr.jobs.batching import Job
from gasdr.study.schema import Study

_START_MB = 700  # Snakemake (twice, under Slurm), the job's interpreter and its libraries
_START_MINUTES = 5
_SLOW_MACHINE = 3  # how much slower than measured a job may be at its first attempt
_MAX_MINUTES = 24 * 60  # most queues refuse more, and a Type 2 job resumes
_SHORT_S = 60
_SHARES = 4 if sys.platform == "linux" else 1  # elsewhere it is not safe to fork


@dataclass(frozen=True)
class Needs:
    """The expected cost of a job's work. Each further attempt asks for twice as much."""

    megabytes: float = 0
    seconds: float = 0
    threads: int = 1

    def mem_mb(self, attempt: int) -> int:
        return math.ceil(_START_MB + self.megabytes) * 2 ** (attempt - 1)

    def minutes(self, attempt: int) -> int:
        first = math.ceil(_START_MINUTES + _SLOW_MACHINE * self.seconds / 60)
        return min(first * 2 ** (attempt - 1), _MAX_MINUTES)

    @property
    def is_short(self) -> bool:
        return self.seconds < _SHORT_S


COMPILING = Needs(megabytes=500, seconds=120)


def house_table_needs(houses: int) -> Needs:
    return Needs(megabytes=houses * 1e-3, seconds=houses * 5e-5)


def solve_needs(study: Study, job: Job, houses: int) -> Needs:
    """`houses` is the size of the whole table, which every job reads."""
    work, controller = job.work, job.run.controller
    megabytes = house_table_needs(houses).megabytes + job.houses * job.run.steps(job.hours) * 1e-5
    threads = work.threads
    if isinstance(controller, Optimiser) and (
        controller.couples_houses or controller.engine == "milp"
    ):
        threads = study.section(controller.name()).threads or threads
    return Needs(megabytes + work.megabytes, work.seconds, threads)


def planning_needs(study: Study, runs: Sequence[Run], houses: int) -> Needs:
    """Of the job that plans offsets for these runs. It holds all their homes at once."""
    first = runs[0]
    steps, cases = first.steps(study.weather[first.weather].hours), max(len(runs), 6)
    searches = 1 + len(study.section(first.controller.name()).replan_at_hours or [])
    megabytes = 200 + cases * house_table_needs(houses).megabytes + houses * steps * 1e-5
    return Needs(megabytes, searches * steps * (0.03 + cases * houses * 5e-7))


def in_turn(parts: Collection[Needs]) -> Needs:
    """Of a job that does these one after another."""
    megabytes, threads = max(part.megabytes for part in parts), max(part.threads for part in parts)
    return Needs(megabytes, sum(part.seconds for part in parts), threads)


def shared_out(alone: Needs) -> Needs:
    """Of the same job if forks of it take shares of its work. Each adds some memory of its own."""
    return Needs(alone.megabytes + 100 * _SHARES, alone.seconds, _SHARES)


def result_needs(study: Study, runs: Collection[Run], houses: int) -> Needs:
    """Of a job that goes through all of a study's results, a piece at a time."""
    steps = [run.steps(study.weather[run.weather].hours) for run in runs]
    tables = 2 + max(len(study.house_seeds), 1)
    megabytes = 300 + tables * house_table_needs(houses).megabytes + houses * max(steps) * 2e-6
    audit_s = 2 * study.audit.windows * study.audit.time_limit_s
    return Needs(megabytes, houses * sum(steps) * 2e-7 + len(runs) * 0.2 + audit_s)
