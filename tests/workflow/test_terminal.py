"""What a run shows, in a file and on a terminal."""

import fcntl
import json
import os
import pty
import re
import signal
import struct
import subprocess
import termios
from contextlib import suppress

from snakemake.utils import available_cpu_count

from projects import snakemake_logs

OWN_RULES = """
rule chatty:
    output: touch("chatty")
    shell: "sleep 1.5; echo '[bold]to stdout'; echo to stderr >&2; sleep 1"

rule failing:
    output: "failing"
    log: "failing.log"
    shell: "exit 3"

rule slow:
    input: "chatty"
    output: "slow"
    shell: "echo press now; python -c 'import time; time.sleep(600)'"

rule quick_to_stop:
    output: "quick_to_stop"
    shell: "kill -INT $$"
"""


def on_terminal(project, *arguments, interrupt_at=None):
    """The exit status, and all that an 80-column terminal was sent."""
    ours, theirs = pty.openpty()
    fcntl.ioctl(ours, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    env = project.env | {"TERM": "xterm", "PYTHONPATH": str(project.root / "workflow")}
    command, sent = [project.python, "-m", "snakemake", *arguments], b""
    with subprocess.Popen(
        command,
        cwd=project.root,
        env=env,
        **dict.fromkeys(("stdin", "stdout", "stderr"), theirs),
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(theirs)
        with suppress(OSError):  # Linux's word for the end of a terminal's output
            while chunk := os.read(ours, 4096):
                sent += chunk
                if interrupt_at and interrupt_at in sent:
                    interrupt_at = os.killpg(process.pid, signal.SIGINT)
    os.close(ours)
    return process.returncode, sent.decode()


def left_on_screen(sent):
    """Obeys the two commands that the bar uses: go up a line, and clear the line."""
    plain = re.sub(r"\x1b\[[\d;?]*[mhl]|\r", "", sent).replace("\n\x1b[1A", "")
    return [line.rpartition("\x1b[2K")[2] for line in plain.split("\n")]


def test_a_file_gets_a_few_lines_and_the_log_keeps_the_rest(undisturbed):
    printed = (undisturbed.root / "printed.txt").read_text(encoding="utf-8")
    results = undisturbed.root / "results/small"
    (log,) = snakemake_logs(undisturbed.root)
    jobs = len(re.findall(r"^    output: ", log.read_text(encoding="utf-8"), re.MULTILINE))

    assert len(printed.splitlines()) < 40, printed
    assert "\x1b" not in printed
    assert "Running small on 2 cores.\n" in printed
    assert f"Finished {jobs} jobs in " in printed
    assert f"Full log: .snakemake/log/{log.name}\n" in printed
    first_warning = json.loads((results / "study.json").read_bytes())["warnings"][0]
    assert f"\nwarning: {first_warning[:60]}" in printed
    assert printed.endswith((results / "headline.txt").read_text(encoding="utf-8"))


def test_a_terminal_gets_one_bar_that_other_output_passes_above(finished):
    finished.append("Snakefile", OWN_RULES)
    (finished.root / "results/small/headline.txt").unlink()
    status, sent = on_terminal(finished, "small", "chatty")
    screen = left_on_screen(sent)

    assert status == 0, sent
    assert re.search(r"━.* \d/2 jobs, 0:\d\d:\d\d, about \d+ s left", sent)
    assert not [line for line in screen if "━" in line or "jobid" in line]
    assert {"[bold]to stdout", "to stderr"} <= set(screen)
    assert f"Running small on {available_cpu_count()} core" in sent
    assert max(map(len, screen[1:])) <= 80
    headline = (finished.root / "results/small/headline.txt").read_text(encoding="utf-8")
    assert " ".join(" ".join(screen).split()).endswith(" ".join(headline.split()))


def test_a_failure_is_shown_and_an_interruption_is_brief(project):
    """A job can die of Ctrl-C before Snakemake has noticed it, as `quick_to_stop` does."""
    project.append("Snakefile", OWN_RULES)
    targets = "failing", "quick_to_stop", "slow"
    status, sent = on_terminal(project, *targets, "--cores=2", interrupt_at=b"press now")
    screen = left_on_screen(sent)

    assert status != 0
    assert [line for line in screen if line.startswith("Error in")] == ["Error in rule failing:"]
    assert any(line.startswith("    log: failing.log") for line in screen)
    assert any(line.startswith("Stopped after 1 job ") for line in screen)
    assert not [line for line in screen if "━" in line or "Traceback" in line]
    assert sent.rfind("\x1b[?25h") > sent.rfind("\x1b[?25l")  # the cursor is visible
    assert not list(project.root.glob(".snakemake/locks/*"))
