"""The time left, and the bounds on what a run prints."""

import json
import logging
import subprocess
import sys
from collections import Counter
from types import SimpleNamespace

import pytest

from gasdr.base import progress
from gasdr.presentation.terminal import plain_lines, tracker
from gasdr.presentation.terminal.ending import WARNINGS_SHOWN, warning_lines
from gasdr.presentation.terminal.tracker import Status, Tracker, in_words


@pytest.fixture
def clock(monkeypatch):
    now = SimpleNamespace(seconds=0)
    monkeypatch.setattr(tracker, "time", lambda: now.seconds)
    return now


def test_timed_jobs_are_spread_over_as_many_cores_as_were_used(clock):
    run = Tracker()
    run.start(1, "solve_batch")
    run.start(2, "solve_batch")
    assert run.status() == ("solve batch", 0, "0:00:00, time left not yet known")
    run.unfinished = Counter(solve_batch=50)
    for number, seconds in ((1, 8), (2, 12)):
        clock.seconds = seconds
        run.end(number)
    assert run.status() == ("", 2 / 50, "2/50 jobs, 0:00:12, about 4 min left")  # 48 × 10 s / 2


def test_a_running_jobs_own_estimate_also_times_those_like_it(clock, monkeypatch):
    monkeypatch.setattr(tracker, "expected_end", lambda log, since: 50)
    run = Tracker()
    run.start(1, "solve", "job.log")
    clock.seconds = 10
    assert run.seconds_left(Counter(solve=3)) == 40 + 2 * 50


def test_an_overdue_job_is_not_said_to_be_nearly_done(clock):
    run = Tracker()
    run.start(1, "solve")
    run.start(2, "solve")
    clock.seconds = 10
    run.end(1)
    clock.seconds = 600
    assert run.seconds_left(Counter(solve=1)) == 590


def test_a_job_that_is_tried_again_counts_once(clock):
    run = Tracker()
    run.unfinished = Counter(solve=2)
    for succeeded in (False, True):
        run.start(1, "solve")
        run.end(1, succeeded)
    assert run.status().words.startswith("1/2 jobs")


def test_times_are_rounded():
    words = [in_words(seconds) for seconds in (0, 23, 58, 3000, 9000, 90000)]
    assert words == ["5 s", "25 s", "1 min", "50 min", "2.5 h", "25.0 h"]


@pytest.mark.parametrize("item_s", [3, 50_000])
def test_a_jobs_time_left_is_read_back_from_its_log(tmp_path, monkeypatch, caplog, item_s):
    monkeypatch.setattr(progress, "monotonic", iter([0, item_s]).__next__)
    with caplog.at_level(logging.DEBUG, "gasdr"):
        progress.Progress("window", 11).advance()
    log = tmp_path / "job.log"
    assert progress.expected_end(log, 0) is None
    log.write_text(f"{'settings' * 100}\n{caplog.messages[0]}\n")
    written = log.stat().st_mtime
    assert progress.expected_end(log, written - 1) == written + 10 * item_s
    assert progress.expected_end(log, written + 1) is None  # an earlier attempt's


@pytest.mark.parametrize(("seconds", "least", "most"), [(8, 0, 0), (60, 2, 6), (86_400, 5, 18)])
def test_plain_lines_are_few_however_long_the_run(monkeypatch, capsys, seconds, least, most):
    monkeypatch.setattr(plain_lines, "monotonic", iter(range(seconds + 1)).__next__)
    screen = plain_lines.PlainLines()
    for second in range(seconds):
        screen.show(Status("solving", second / seconds, ""))
    assert least <= len(capsys.readouterr().err.splitlines()) <= most


def test_warnings_are_capped_shortened_and_only_text(tmp_path):
    description = tmp_path / "study.json"
    warning = "a\x1b[2J\nb " + "word " * 500 + "Do this."
    description.write_text(json.dumps({"warnings": [warning] * 1005}))
    shown = warning_lines(description)
    assert len(shown) == WARNINGS_SHOWN + 1
    assert all(line.isprintable() and len(line) < 240 for line in shown)
    assert shown[0].startswith("warning: a [2J b word")
    assert shown[0].endswith("word Do this.")
    assert shown[-1] == f"warning: and 1,000 more, in {description}"


def test_what_every_snakefile_imports_is_light():
    code = (
        "import sys, gasdr.cli, gasdr.presentation.terminal.display;"
        "print(*{'rich', 'numpy', 'pandas', 'pydantic'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "\n"
