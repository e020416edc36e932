"""A forked job behaves as one that was started afresh, and jobs go on without the server."""

import json
import os
import signal
import sys

import pytest

from gasdr.jobs.forking.client import ForkServer

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only there are jobs forked")
REPORT = """\
import json, os, sys, tempfile
warm = "pandas" in sys.modules
import numpy
seen = [warm, __name__, tempfile.gettempdir(), hasattr(numpy, "touched"), numpy.random.random()]
numpy.touched = True
with open(os.environ["REPORT"], "w") as file:
    json.dump(seen, file)
"""


@pytest.fixture
def server(project, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(project.root / "workflow"))
    server = ForkServer()
    yield server
    server.stop()


def test_jobs_start_warm_share_nothing_and_say_how_they_ended(server, project, tmp_path):
    def run(code):
        (tmp_path / "job.py").write_text(code)
        own = {"REPORT": str(tmp_path / "report"), "TMPDIR": str(tmp_path)}
        return server.run(str(tmp_path / "job.py"), os.environ | own)

    numbers = set()
    for _ in range(2):
        assert run(REPORT) == 0
        *seen, number = json.loads((tmp_path / "report").read_text())
        assert seen == [True, "__main__", str(tmp_path), False]
        numbers.add(number)
    assert len(numbers) == 2
    assert run("raise SystemExit(3)") == 3
    assert run("1 / 0") == 1
    assert run("import os; os.kill(os.getpid(), 9)") == -signal.SIGKILL

    project.append("workflow/gasdr/physics/simulator.py", "\nEDITED = True\n")
    assert run("") is None
    assert run("") is None


def test_jobs_start_plainly_if_the_server_dies(project, undisturbed):
    project.write("workflow/gasdr/jobs/forking/server.py", "raise SystemExit(1)\n")
    project.run("results/small/schedules")
    assert project.table("schedules").equals(undisturbed.table("schedules"))
