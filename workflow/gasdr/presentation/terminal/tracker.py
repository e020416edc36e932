"""Counts a run's jobs, and estimates the time left from how long each rule's jobs take."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import timedelta
from statistics import fmean
from time import time
from typing import NamedTuple

from gasdr.base.progress import expected_end

_UNTIMED_JOB_S = 2.0
_LOGS_READ = 16  # at each look, since a cluster may be running thousands of jobs


class Status(NamedTuple):
    activity: str
    share: float  # of the jobs that are done
    words: str


@dataclass(frozen=True)
class RunningJob:
    rule: str
    began: float  # Unix time
    log: str | None


def in_words(seconds: float) -> str:
    """With no more digits than an estimate deserves."""
    if seconds < 55:
        return f"{max(round(seconds / 5), 1) * 5} s"
    return f"{round(seconds / 60)} min" if seconds < 90 * 60 else f"{seconds / 3600:,.1f} h"


class Tracker:
    """Not safe between threads without a lock."""

    def __init__(self) -> None:
        self.unfinished: Counter[str] | None = None  # jobs by rule, once they are all known
        self.done = 0
        self._began, self._most_at_once = time(), 1
        self._running: dict[int, RunningJob] = {}
        self._durations: defaultdict[str, list[float]] = defaultdict(list)

    @property
    def elapsed(self) -> timedelta:
        return timedelta(seconds=round(time() - self._began))

    def start(self, number: int, rule: str, log: str | None = None) -> None:
        self._running[number] = RunningJob(rule, time(), log)
        self._most_at_once = max(self._most_at_once, len(self._running))

    def end(self, number: int, succeeded: bool = True) -> None:
        if (job := self._running.pop(number, None)) and succeeded:
            self.done += 1
            self._durations[job.rule].append(time() - job.began)
            if self.unfinished is not None:
                self.unfinished[job.rule] -= 1

    def seconds_left(self, unfinished: Counter[str]) -> float:
        """A waiting job is taken to last as long as the mean of its rule's jobs so far."""
        now, left = time(), []
        usual = {rule: fmean(seconds) for rule, seconds in self._durations.items()}
        durations = defaultdict(list, {rule: [*own] for rule, own in self._durations.items()})
        for order, job in enumerate(self._running.values()):
            end = expected_end(job.log, job.began) if job.log and order < _LOGS_READ else None
            # The more a job is overdue, the longer it is likely to go on.
            left.append(abs((end or job.began + usual.get(job.rule, _UNTIMED_JOB_S)) - now))
            durations[job.rule].append(now - job.began + left[-1])
        waiting = unfinished - Counter(job.rule for job in self._running.values())
        work = sum(
            jobs * fmean(durations[rule] or [_UNTIMED_JOB_S]) for rule, jobs in waiting.items()
        )
        return max([(work + sum(left)) / self._most_at_once, *left])

    def status(self) -> Status:
        activity = next((job.rule.replace("_", " ") for job in self._running.values()), "")
        if self.unfinished is None:
            return Status(activity, 0, f"{self.elapsed}, time left not yet known")
        total = self.done + self.unfinished.total()
        left = in_words(self.seconds_left(self.unfinished))
        words = f"{self.done:,}/{total:,} jobs, {self.elapsed}, about {left} left"
        return Status(activity, self.done / max(total, 1), words)
