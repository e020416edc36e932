"""Turns Snakemake's log on the terminal into a progress display. Its log file stays whole."""

import atexit
import logging
import os
import threading
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from gasdr.base.logbook import CALM_VARIABLE
from gasdr.presentation.terminal.ending import is_terminal, say
from gasdr.presentation.terminal.lines import PlainLines
from gasdr.presentation.terminal.tracker import Tracker

if TYPE_CHECKING:
    from gasdr.presentation.terminal.bar import Bar

_LOOK_EVERY_S = 0.5
_NOTICES_SHOWN = 10
_STUDIES_NAMED = 5
_PREAMBLE = (
    "Assuming unrestricted shared filesystem",
    "Using shell",
    "Group jobs: inactive",
    "Conda environments: ignored",
)
_EPILOGUE = ("Complete log(s)", "Elapsed time")
_NOTICES = ("Will exit after", "Trying to restart", "Waiting at most", "Removing output files")
_INTERRUPTED = "Terminating processes on user request"


def is_quiet(workflow: Any) -> bool:
    """The default profile is quiet about the host, which is no wish of the user's."""
    return bool({str(topic) for topic in workflow.output_settings.quiet or ()} - {"host"})


class CalmDisplay(logging.Filter):
    """A filter on Snakemake's terminal handler. It waits for jobs to start, so that whatever runs
    none, such as --lint or --report, says all that it has to say."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self._screen: Bar | PlainLines | None = None
        self._closing = threading.Event()
        self._drawing = threading.Thread(target=self._draw, daemon=True)
        self._notices: set[str] = set()
        self._interrupted = False

    def attach(self) -> None:
        """Unless the user has told Snakemake how much to say, or a logger plugin says it."""
        workflow, output = self._workflow, self._workflow.output_settings
        detailed = output.dryrun or output.verbose or output.debug_dag or output.printshellcmds
        if workflow.is_main_process and not detailed and not is_quiet(workflow):
            for handler in workflow.logger_manager.logger.handlers:
                if handler.name == "DefaultStreamHandler":
                    handler.addFilter(self)

    def filter(self, record: logging.LogRecord) -> bool:
        event, text = str(getattr(record, "event", "")), str(record.msg)
        if text.startswith(_EPILOGUE) and self._screen:
            self.close()  # if a hook of the user's has replaced ours
            return False
        if self._closing.is_set():
            return True
        if not self._screen:
            if event == "run_info" and self._can_follow():
                self._open()
                return False
            return not (event == "resources_info" or text.startswith(_PREAMBLE))
        try:
            self._follow(event, vars(record))
        except Exception as error:  # it reads Snakemake's internals, and is not worth a lost run
            self._stop_drawing()
            say(f"warning: progress cannot be shown ({error!r}), so the full log follows.")
            return True
        if text.startswith(_INTERRUPTED):
            self._interrupted = True
            if self._workflow.local_exec:  # each job would add a traceback
                self._screen.mute()
        if record.levelno >= logging.ERROR:
            return not (self._interrupted and self._workflow.local_exec)
        return (record.levelno >= logging.WARNING or text.startswith(_NOTICES)) and self._new(text)

    def _can_follow(self) -> bool:
        workflow = self._workflow
        if workflow.scheduler is None or workflow.dryrun or workflow.touch:
            return False
        submit_only = workflow.remote_execution_settings.immediate_submit
        return not (submit_only or workflow.execution_settings.debug)

    def _follow(self, event: str, details: dict[str, Any]) -> None:
        if event == "job_info":
            self._tracker.start(details["jobid"])
        elif event == "job_finished":
            self._tracker.finish(details["job_id"])
        elif event == "job_error":
            self._tracker.fail(details["jobid"])

    def _new(self, notice: str) -> bool:
        if notice in self._notices:
            return False
        self._notices.add(notice)
        if len(self._notices) == _NOTICES_SHOWN + 1:
            say("Snakemake's further warnings are in the full log.")
        return len(self._notices) <= _NOTICES_SHOWN

    def _open(self) -> None:
        workflow = self._workflow
        names = sorted({job.wildcards.get("study") or "" for job in workflow.dag.needrun_jobs()})
        names = list(filter(None, names))
        if len(names) > _STUDIES_NAMED:
            names = [f"{len(names)} studies"]
        if workflow.local_exec:
            where = f"{workflow.cores} core{'s' * (workflow.cores != 1)}"
        else:
            where = "the cluster"
        say(f"Running {', '.join(names) or 'the workflow'} on {where}.")
        os.environ[CALM_VARIABLE] = "1"
        if is_terminal():
            from gasdr.presentation.terminal.bar import Bar  # only now is Rich worth its import

            self._screen = Bar(colour=not workflow.output_settings.nocolor)
        else:
            self._screen = PlainLines()
        self._tracker = Tracker(workflow)
        self._drawing.start()
        atexit.register(self.close)

    def _draw(self) -> None:
        while self._screen and not self._closing.wait(_LOOK_EVERY_S):
            with suppress(OSError):
                self._screen.show(self._tracker.standing())

    def _stop_drawing(self) -> None:
        self._closing.set()
        self._drawing.join()
        if self._screen:
            self._screen.close()

    def close(self) -> None:
        if not self._screen or self._closing.is_set():
            return
        self._stop_drawing()
        workflow, tracker = self._workflow, self._tracker
        finished = not any(workflow.dag.needrun_jobs())
        jobs = f"{tracker.done:,} job{'s' * (tracker.done != 1)}"
        if finished:
            say(f"Finished {jobs} in {tracker.elapsed}.")
        else:
            say(f"Stopped after {jobs} and {tracker.elapsed}. The next run goes on from there.")
        for log in workflow.logger_manager.get_logfile():
            say(f"Full log: {os.path.relpath(log)}")
