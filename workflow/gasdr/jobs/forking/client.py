"""Has Snakemake hand its scripts to the fork server, wherever that makes no difference to them."""

import atexit
import os
import signal
import socket
import subprocess
import sys
from contextlib import nullcontext, suppress
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from typing import Any

from gasdr import BUNDLE

# What Snakemake sets for every job. The server's are 1, since a fork would lose other threads.
_THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "GOTO_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMEXPR_NUM_THREADS",
)
_TEMPORARY_FOLDER_VARIABLES = ("TMPDIR", "TMP", "TEMPDIR", "TEMP")
# What is read from Snakemake's `PythonScript`. Should a version lack any, jobs start as usual.
_OWN_SURROUNDINGS = ("conda_env", "container_img", "env_modules", "shadow_dir")
_READ = {*_OWN_SURROUNDINGS, "threads", "resources", "bench_record", "is_local"}
_SCRIPTS = (BUNDLE / "scripts").resolve()


def _environment(threads: int = 1, temporary_folder: str | None = None) -> dict[str, str]:
    folders = (
        dict.fromkeys(_TEMPORARY_FOLDER_VARIABLES, temporary_folder) if temporary_folder else {}
    )
    return os.environ | dict.fromkeys(_THREAD_VARIABLES, str(threads)) | folders


class ForkServer:
    """The server's process, which starts to import at once and ends with this one."""

    def __init__(self) -> None:
        self._requests, theirs = socket.socketpair()
        with theirs:
            # -P, since a job's script does not see the project's folder on its path either.
            command = [sys.executable, "-Pm", "gasdr.jobs.forking.server", str(theirs.fileno())]
            self._process = subprocess.Popen(
                command, pass_fds=[theirs.fileno()], env=_environment()
            )
        atexit.register(self.stop)

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        self._requests.close()

    def run(self, script: str, environment: dict[str, str], benchmark: Any = None) -> int | None:
        """The job's exit status, as `subprocess` gives it, or None if it could not be started."""
        job, theirs = Pipe()
        with job:
            try:
                with theirs:
                    socket.send_fds(self._requests, [b"."], [theirs.fileno()])
                job.send((script, environment))
                pid = job.recv()
            except (EOFError, OSError):
                with suppress(subprocess.TimeoutExpired):
                    if self._process.wait(timeout=1) == -signal.SIGINT:
                        return -signal.SIGINT
                return None
            return _wait_for(job, pid, benchmark)


def _wait_for(job: Connection, pid: int, benchmark: Any) -> int:
    import psutil
    from snakemake.benchmark import benchmarked

    measured = nullcontext() if benchmark is None else benchmarked(pid, benchmark)
    try:
        with suppress(psutil.NoSuchProcess), measured:  # it may end before it is measured
            job.poll(None)
        return job.recv()
    except (EOFError, OSError):  # its supervisor was killed, so nobody would learn of its end
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)
        return -signal.SIGKILL


def _can_be_forked(script: Any) -> bool:
    """Only gasdr's own scripts, and only in the environment that Snakemake itself has."""
    details = vars(script)
    if not details.keys() >= _READ or any(details[name] for name in _OWN_SURROUNDINGS):
        return False
    return script.is_local and Path(script.local_path).resolve().is_relative_to(_SCRIPTS)


def fork_local_jobs(workflow: Any) -> ForkServer | None:
    """Only on Linux: elsewhere the system's libraries do not survive a fork."""
    if sys.platform != "linux" or not workflow.is_main_process or workflow.output_settings.dryrun:
        return None
    from snakemake.script import PythonScript

    try:
        start_plainly, server = PythonScript.execute_script, ForkServer()
    except (AttributeError, OSError):
        return None

    def execute_script(script: Any, fname: str, edit: bool = False) -> None:
        status = None
        if workflow.local_exec and not workflow.execution_settings.debug and _can_be_forked(script):
            environment = _environment(script.threads, script.resources.get("tmpdir"))
            status = server.run(fname, environment, script.bench_record)
        if status is None:
            start_plainly(script, fname, edit=edit)
        elif status:
            raise subprocess.CalledProcessError(status, fname)

    PythonScript.execute_script = execute_script
    return server
