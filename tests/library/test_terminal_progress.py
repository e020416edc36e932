"""The time left, and the bounds on what a run prints."""

import json
import logging
import subprocess
import sys
from collections import Counter

import pytest

from gasdr.base import progress
from gasdr.presentation.terminal import lines
from gasdr.presentation.terminal.ending import WARNINGS_SHOWN, warning_lines
from gasdr.presentation.terminal.time_left import Kind, Running, Timings, in_words
from gasdr.presentation.terminal.tracker import Standing

SHORT, LONG = Kind("solve", 6, stage=1), Kind("solve", 300, stage=1)
REPORT = Kind("report", 6)


def timed(*jobs):
    timings = Timings()
    for kind, seconds in jobs:
        timings.add(kind, seconds)
    return timings


def test_timed_jobs_are_spread_over_the_cores_and_stages_follow_one_another():
    timings = timed((SHORT, 8), (SHORT, 12), (REPORT, 3))
    assert timings.time_left(Counter({SHORT: 40, REPORT: 1}), [], 4, 0) == (103, True)
    assert timings.time_left(Counter({SHORT: 40, REPORT: 1}), [], 1000, 0) == (13, True)
    wide = SHORT._replace(threads=4)
    assert timed((wide, 10)).time_left(Counter({wide: 40}), [], 4, 0) == (400, True)


def test_many_quick_jobs_do_not_hide_a_long_one():
    left = timed(*[(SHORT, 1)] * 99).time_left(Counter({LONG: 1}), [], 2, 0)
    assert left.seconds > 300
    assert not left.timed


def test_a_running_jobs_own_account_also_times_those_like_it():
    running = [Running(LONG, began=0, ends=50)]
    assert Timings().time_left(Counter({LONG: 2}), running, 1, 10) == (40 + 2 * 50, True)
    twice = Timings().time_left(Counter({LONG._replace(minutes=600): 1}), running, 2, 10)
    assert twice.seconds == pytest.approx(100, rel=0.05)


def test_an_overdue_job_is_not_said_to_be_nearly_done():
    left = timed((SHORT, 10)).time_left(Counter(), [Running(SHORT, began=0)], 2, 600)
    assert left.seconds > 300
    assert not left.timed


def test_times_are_rounded():
    words = [in_words(seconds) for seconds in (0, 23, 58, 3000, 9000, 90000)]
    assert words == ["5 s", "25 s", "1 min", "50 min", "2.5 h", "25 h"]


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
    monkeypatch.setattr(lines, "monotonic", iter(range(seconds + 1)).__next__)
    screen = lines.PlainLines()
    for second in range(seconds):
        screen.show(Standing("solving", second / seconds, ""))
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
        "import sys, gasdr.cli, gasdr.presentation.terminal.progress_filter;"
        "print(*{'rich', 'numpy', 'pandas', 'pydantic'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "\n"
