"""Shows progress on the terminal in place of Snakemake's log. Its log file stays whole.

Jobs are followed through Snakemake's logging events. Its graph is asked only which jobs are still
to run, since no event says so after a checkpoint.
"""

import atexit
import logging
import os
import signal
import subprocess
import sys
import threading
from collections import Counter
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from gasdr.base.logbook import PROGRESS_BAR_VARIABLE
from gasdr.presentation.terminal.ending import failure_causes, is_terminal, print_answers, say
from gasdr.presentation.terminal.plain_lines import PlainLines
from gasdr.presentation.terminal.tracker import Tracker

if TYPE_CHECKING:
    from gasdr.presentation.terminal.bar import Bar

_REDRAW_EVERY_S = 0.5
_NOTICES_SHOWN = 10
_STUDIES_NAMED = 5
_PREAMBLE = ("Assuming unrestricted", "Using shell", "Group jobs:", "Conda environments: ignored")
_EPILOGUE = ("Complete log(s)", "Elapsed time")
_NOTICES = ("Will exit after", "Trying to restart", "Waiting at most", "Removing output files")
_INTERRUPTED = "Terminating processes on user request"


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def _died_of_ctrl_c(error: BaseException | None) -> bool:
    """A job's thread can report that before Snakemake's own has noticed the interruption."""
    while error:
        if isinstance(error, subprocess.CalledProcessError):
            return error.returncode in (-signal.SIGINT, 128 + signal.SIGINT)
        error = error.__context__
    return False


class ProgressDisplay(logging.Filter):
    """A filter on Snakemake's terminal handler. It waits for jobs to start, so that whatever runs
    none, such as --lint or --report, says all that it has to say."""

    def __init__(self, workflow: Any) -> None:
        self._workflow, self._lock = workflow, threading.Lock()
        self._screen: Bar | PlainLines | None = None
        self._closing = threading.Event()
        self._drawing = threading.Thread(target=self._draw, daemon=True)
        self._notices: set[str] = set()
        self._muted = False

    @property
    def _is_quiet(self) -> bool:
        """The default profile is quiet about the host, which is no wish of the user's."""
        return bool(set(map(str, self._workflow.output_settings.quiet or ())) - {"host"})

    def attach(self) -> None:
        """Unless the user has told Snakemake how much to say, or a logger plugin says it."""
        output = self._workflow.output_settings
        detailed = output.dryrun or output.verbose or output.debug_dag or output.printshellcmds
        if self._workflow.is_main_process and not detailed and not self._is_quiet:
            for handler in self._workflow.logger_manager.logger.handlers:
                if handler.name == "DefaultStreamHandler":
                    handler.addFilter(self)

    def filter(self, record: logging.LogRecord) -> bool:
        """Whether the terminal still gets this record."""
        event, text = str(getattr(record, "event", "")), str(record.msg)
        if text.startswith(_EPILOGUE) and self._screen:
            self._close()  # if a hook of the user's has replaced ours
            return False
        if self._closing.is_set():
            return True
        if not self._screen:
            if event == "run_info" and self._runs_jobs():
                self._open()
                return False
            return not (event == "resources_info" or text.startswith(_PREAMBLE))
        # Should Snakemake rename what is read here, the bar stalls and the run goes on.
        with self._lock, suppress(AttributeError, KeyError):
            self._follow(event, vars(record))
        if text.startswith(_INTERRUPTED) and self._workflow.local_exec:
            self._muted = True  # each job would add a traceback
            self._screen.mute()
        if record.levelno >= logging.ERROR:
            return not (self._muted or _died_of_ctrl_c(sys.exception()))
        is_notice = record.levelno >= logging.WARNING or text.startswith(_NOTICES)
        return is_notice and self._is_new(text)

    def _runs_jobs(self) -> bool:
        workflow = self._workflow
        if workflow.scheduler is None or workflow.dryrun or workflow.touch:
            return False
        submit_only = workflow.remote_execution_settings.immediate_submit
        return not (submit_only or workflow.execution_settings.debug)

    def _follow(self, event: str, details: dict[str, Any]) -> None:
        tracker = self._tracker
        if event == "job_info":
            if tracker.unfinished is None:
                jobs = list(self._workflow.dag.needrun_jobs())
                if not any(job.is_checkpoint for job in jobs):
                    tracker.unfinished = Counter(job.name for job in jobs if job.output)
            if details["output"]:  # a study's target only asks for files
                log = next(iter(details["log"]), None)
                tracker.start(details["jobid"], details["rule_name"], log)
        elif event == "job_finished":
            tracker.end(details["job_id"])
        elif event == "job_error":
            tracker.end(details["jobid"], succeeded=False)

    def _is_new(self, notice: str) -> bool:
        if notice in self._notices:
            return False
        self._notices.add(notice)
        if len(self._notices) == _NOTICES_SHOWN + 1:
            say("Snakemake's further warnings are in the full log.")
        return len(self._notices) <= _NOTICES_SHOWN

    def _open(self) -> None:
        workflow = self._workflow
        names = {job.wildcards.get("study") for job in workflow.dag.needrun_jobs()} - {None}
        what = f"{len(names)} studies" if len(names) > _STUDIES_NAMED else ", ".join(sorted(names))
        where = _counted(workflow.cores, "core") if workflow.local_exec else "the cluster"
        say(f"Running {what or 'the workflow'} on {where}.")
        os.environ[PROGRESS_BAR_VARIABLE] = "1"
        self._tracker = Tracker()
        if is_terminal():
            from gasdr.presentation.terminal.bar import Bar  # only now is Rich worth its import

            self._screen = Bar(colour=not workflow.output_settings.nocolor)
        else:
            self._screen = PlainLines()
        self._drawing.start()
        atexit.register(self._close)

    def _draw(self) -> None:
        while self._screen and not self._closing.wait(_REDRAW_EVERY_S):
            with self._lock:
                status = self._tracker.status()
            with suppress(OSError):
                self._screen.show(status)

    def _close(self) -> None:
        if not self._screen or self._closing.is_set():
            return
        self._closing.set()
        self._drawing.join()
        self._screen.close()
        jobs, elapsed = _counted(self._tracker.done, "job"), self._tracker.elapsed
        if any(self._workflow.dag.needrun_jobs()):
            say(f"Stopped after {jobs} and {elapsed}. The next run goes on from there.")
        else:
            say(f"Finished {jobs} in {elapsed}.")
        for log in self._workflow.logger_manager.get_logfile():
            say(f"Full log: {os.path.relpath(log)}")

    def print_outcome(self) -> None:
        """Ends the display, if there is one, with the warnings, answers and causes of failures."""
        self._close()
        made = (file for job in self._workflow.dag.finished_jobs for file in job.output)
        print_answers(made, with_warnings=not self._is_quiet)
        for cause in failure_causes(self._workflow.scheduler.failed):
            say(f"\nerror: {cause}\n")
