"""Copies of the checkout in which tests run Snakemake, as a user would."""

import os
import re
import shutil
import signal
import subprocess
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pytest
import yaml

CHECKOUT = Path(__file__).resolve().parents[1]
HUNG_AFTER_S = 1200
TABLES = ["houses.parquet", "schedules", "windows", "summary.parquet", "flow.parquet"]

HOUSES = """\
type,area,volume,initial_temperature,set_point,furnace_burn_rate
a,310,420,293.2,293.5,3.1e-5
b,450,700,294.4,294.0,4.3e-5
c,520,810,292.1,292.5,5.9e-5
d,380,560,295.0,295.0,3.7e-5
"""
WEATHER = "time,temperature_c\n2024-01-15 00:00,-9\n2024-01-15 01:00,-12\n2024-01-15 02:00,-11\n"
SMALL = {
    "houses": {"file": "my data/houses $1.csv"},
    "weather": {"cold": {"file": "my data/weather.csv", "hours": 2}},
    "decentralized": {"look_ahead_hours": 0.5, "comfort_weight": 0.8},
    "centralized": {
        "weather": "cold",
        "look_ahead_hours": 0.25,
        "peak_fraction": 0.7,
        "threads": 2,
    },
    "audit": {"windows": 1},
}
BASELINE, TYPE_1, TYPE_2 = SMALL_RUNS = (
    "cold_baseline",
    "cold_decentralized_0.5h_lambda0.8",
    "cold_centralized_0.25h_gamma0.7_fair",
)
POOL = "_pool-1"  # of the baseline and Type 1
OUTAGE = "cold_outage_from1h"  # of the study `mine`
SUMMARY = "results/small/summary.parquet"


def require(available, what):
    if not available:
        (pytest.fail if os.environ.get("GASDR_ALL_TESTS") else pytest.skip)(f"needs {what}")


@dataclass
class Outcome:
    status: int
    text: str  # what was printed
    log: str = ""  # what Snakemake wrote to its log file, which a dry run has not
    solved: frozenset = frozenset()  # the runs that jobs began to solve, by their own logs

    @property
    def rules(self):
        """Those with a job that was started or, in a dry run, would be."""
        block = r"^ *(?:local)?(?:rule|checkpoint) (.+):$"
        return set(re.findall(block, self.text + self.log, re.MULTILINE))

    @property
    def solving_jobs(self):
        """The run or pool of each job that was started or, in a dry run, would be."""
        return set(re.findall(r"wildcards: study=\S+, run=([^,]+),", self.text + self.log))

    def explains(self, *phrases):
        assert self.status != 0, self.text
        errors = "\n".join(re.findall(r"^error: .*(?:\n  .*)*", self.text, re.MULTILINE))
        for phrase in phrases:
            assert phrase in errors, self.text
        assert not re.search('Traceback|Exception|File "', self.text), self.text


def snakemake_logs(folder):
    return set(Path(folder).glob(".snakemake/log/*.log"))


def solve_logs(folder):
    return {(log, log.stat().st_mtime_ns) for log in Path(folder).glob("logs/*/runs/*/*.log")}


def execute(command, folder, env):
    """Run in a process group of its own, none of which outlives the call."""
    earlier, earlier_solves = snakemake_logs(folder), solve_logs(folder)
    with subprocess.Popen(
        command,
        cwd=folder,
        env=env,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    ) as process:
        try:
            text, _ = process.communicate(timeout=HUNG_AFTER_S)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
    logs = sorted(snakemake_logs(folder) - earlier)
    said = "".join(log.read_text("utf-8") for log, _ in solve_logs(folder) - earlier_solves)
    solved = frozenset(re.findall(r"^solving (\S+): ", said, re.MULTILINE))
    return Outcome(
        process.returncode, text, "".join(log.read_text("utf-8") for log in logs), solved
    )


@dataclass
class Project:
    """A folder with its own copy of the library, which tests are free to edit."""

    root: Path
    python: Path
    env: dict
    prefix: tuple = ()  # a command that Snakemake is started through

    def copy(self, destination):
        shutil.copytree(self.root, destination, dirs_exist_ok=True)
        return Project(destination, self.python, self.env)

    def write(self, name, text):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text, encoding="utf-8")

    def append(self, name, text):
        self.write(name, (self.root / name).read_text(encoding="utf-8") + text)

    def study(self, name="small", **changes):
        self.write(f"config/studies/{name}.yaml", yaml.safe_dump(SMALL | changes))

    def outage_study(self):
        """The study `mine`, with the outage from the page on controllers."""
        write_examples_of_controllers(self.root)
        inputs = {key: SMALL[key] for key in ("houses", "weather")}
        self.write(
            "config/studies/mine.yaml", yaml.safe_dump(inputs | {"outage": {"from_hour": 1}})
        )

    def attempt(self, *arguments, cores=2, **env):
        libraries = [self.root / "workflow", Path(__file__).parent / "workflow" / "mishaps"]
        env = self.env | {"PYTHONPATH": os.pathsep.join(map(str, libraries))} | env
        command = [*self.prefix, self.python, "-m", "snakemake", "--cores", str(cores), *arguments]
        return execute(command, self.root, env)

    def run(self, *arguments, **options):
        outcome = self.attempt(*arguments, **options)
        assert outcome.status == 0, outcome.text
        return outcome

    def table(self, name, study="small"):
        return pd.read_parquet(self.root / "results" / study / name)

    def assert_same_results(self, other):
        for name in TABLES:
            ours, theirs = self.table(name), other.table(name)
            untimed = [column for column in theirs if "seconds" not in column]
            pd.testing.assert_frame_equal(ours[untimed], theirs[untimed], check_exact=True)


def examples_of_controllers():
    """Each block of code in that part of the page, with the file that its first line names."""
    page = (CHECKOUT / "docs/library.md").read_text(encoding="utf-8")
    _, part = page.split("\n## Your own controller\n")
    return re.findall(r"^```\w+\n(?:# (\S+)\n)?(.*?)^```", part, re.MULTILINE | re.DOTALL)


def write_examples_of_controllers(folder):
    for file, text in examples_of_controllers():
        if file:
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            (folder / file).write_text(text, encoding="utf-8")
