"""The fork server. Its argument is the descriptor of a socket that only Snakemake shares.

For each job Snakemake passes it a new connection, and sends on that the script and its environment.
The answers are the job's process id and then its exit status.
"""

import gc
import multiprocessing
import os
import runpy
import signal
import socket
import sys
import tempfile
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any, NoReturn

from gasdr.base.checksums import code_checksum
from gasdr.base.frame_stack import with_room_for_calls

_Process = multiprocessing.get_context("fork").Process
_NEEDED_BY_MOST_JOBS = [
    "snakemake.iocontainers",
    "snakemake.io",
    "snakemake.logging",
    "gasdr.base.logbook",
    "gasdr.study.schema",
    "gasdr.jobs.pool",
    "pandas",
    "pyarrow.pandas_compat",
    "numba",
    "gasdr.base.kernel_compilers",
]
# Imported while no job is waiting, in about the order in which a study's jobs need them.
_NEEDED_LATER = [
    "pyarrow.dataset",
    "gasdr.jobs.precompile",
    "gasdr.results.ceiling",
    "gasdr.steps.replay",
    "gasdr.steps.summary",
    "gasdr.presentation.view",
    "matplotlib",
    "matplotlib.axes",
    "gasdr.presentation.figures",
    "matplotlib.backends.backend_pdf",
    "pyomo.core",
    "gasdr.steps.audit",
    "gasdr.steps.report",
]


def _version_of(file: str) -> tuple[int, int] | None:
    with suppress(OSError):
        status = Path(file).stat()
        return status.st_mtime_ns, status.st_size
    return None


class _Imports:
    """What the server has prepared, with the state that gasdr's own files were in at the time."""

    def __init__(self) -> None:
        self._versions: dict[str, tuple[int, int] | None] = {}

    def add(self, module: str) -> None:
        with suppress(Exception):  # a job that needs it will meet the same fault, and report it
            imported = import_module(module)
            if module == "numba":  # which sets up most of itself at its first compilation
                imported.njit(lambda: 0)()
            elif module.startswith("gasdr."):  # or each job would read it all, to find its kernels
                code_checksum(module)
        gc.freeze()  # or a job's garbage collector would touch, and so copy, all of this memory
        for name, each in list(sys.modules.items()):
            if name.startswith("gasdr.") and each.__file__:
                self._versions.setdefault(each.__file__, _version_of(each.__file__))

    def are_current(self) -> bool:
        """If not, a job would compile the old code and keep it under the new code's checksum."""
        return all(_version_of(file) == version for file, version in self._versions.items())


@with_room_for_calls
def _run_script(script: str, environment: dict[str, str], on_interrupt: Any) -> None:
    signal.signal(signal.SIGINT, on_interrupt)
    os.environ.clear()
    os.environ.update(environment)
    tempfile.tempdir = None
    import_module("numpy.random").seed()  # or all jobs would share their unseeded numbers
    sys.argv = [script]
    gc.enable()
    runpy.run_path(script, run_name="__main__")


def _supervise(requests: socket.socket, descriptor: int, on_interrupt: Any) -> None:
    """A job's parent, which can tell how it ended even if it was killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    requests.close()
    with suppress(EOFError, OSError), Connection(descriptor) as snakemake:  # which may be gone
        job = _Process(target=_run_script, args=(*snakemake.recv(), on_interrupt))
        job.start()
        snakemake.send(job.pid)
        job.join()
        snakemake.send(job.exitcode)


def serve(requests: socket.socket) -> NoReturn:
    """Until Snakemake ends or gasdr is edited. Ctrl-C ends it too, so no job starts after that."""
    on_interrupt = signal.getsignal(signal.SIGINT)
    if on_interrupt != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.disable()
    imports = _Imports()
    for module in _NEEDED_BY_MOST_JOBS:
        imports.add(module)
    later, supervisors = list(_NEEDED_LATER), dict[Any, Any]()
    while True:
        ready = wait([requests, *supervisors], timeout=0 if later else None)
        for ended in supervisors.keys() & ready:
            supervisors.pop(ended).join()
        if requests in ready:
            _, descriptors, _, _ = socket.recv_fds(requests, 1, 1)
            if not (descriptors and imports.are_current()):
                break
            supervisor = _Process(target=_supervise, args=(requests, *descriptors, on_interrupt))
            supervisor.start()
            supervisors[supervisor.sentinel] = supervisor
            os.close(*descriptors)
        elif later:
            imports.add(later.pop(0))
    os._exit(0)  # without waiting for the jobs, so that Snakemake learns of it at once


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
