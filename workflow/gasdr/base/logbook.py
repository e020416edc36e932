"""What every job does around its work: log, and explain a failure in one message."""

import atexit
import gc
import logging
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from gasdr.base.errors import GasdrError
from gasdr.base.project_code import project_fault

PARENT_VARIABLE = "GASDR_PARENT_PID"
PROGRESS_BAR_VARIABLE = "GASDR_PROGRESS_BAR"  # set while a bar reads progress from jobs' logs
FORCED_VARIABLE = "GASDR_FORCED"  # set when even what is up to date is to be solved
_CAUSE_MARK = "error: "


def _end_with(parent: int) -> None:
    """A job that outlived a killed run would write over the next run's files."""
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)


def cause_of(error: Exception) -> str:
    if isinstance(error, GasdrError):
        return str(error)
    if isinstance(error, MemoryError):
        return "Out of memory. Lower houses_per_job, or ask for more with --set-resources."
    if fault := project_fault(error):
        return str(fault)
    if isinstance(error, OSError):
        return f"{error}. Check the free disk space and the permissions, then run again."
    trail = "".join(traceback.format_exception(error))
    return f"This is a fault in gasdr, not in your input:\n{trail}"


@contextmanager
def logged(log: str | Path) -> Iterator[None]:
    """A failure's cause goes to the terminal and to the end of the log."""
    # Sweeping the libraries' many objects for cycles, then again at exit, is much of a short job.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    if parent := os.environ.get(PARENT_VARIABLE):
        threading.Thread(target=_end_with, args=[int(parent)], daemon=True).start()
    logger = logging.getLogger("gasdr")
    logger.setLevel(logging.DEBUG)
    logger.propagate = logging.raiseExceptions = False
    terminal = logging.StreamHandler()
    terminal.setLevel(logging.WARNING if PROGRESS_BAR_VARIABLE in os.environ else logging.INFO)
    logger.addHandler(terminal)
    try:
        logger.addHandler(logging.FileHandler(log, "w", encoding="utf-8", errors="replace"))
        yield
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    except Exception as error:
        logger.error("%s%s", _CAUSE_MARK, cause_of(error))
        sys.exit(1)


def cause_in(log: str | Path) -> str:
    """Why a job failed, if it lived to say. This is how a cause gets back from a compute node."""
    try:
        text = Path(log).read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""
    return f"\n{text}".partition(f"\n{_CAUSE_MARK}")[2].strip()
