"""This checkout against the last release, through Snakemake on two cores: five ratios in one run.

Both sides run the release's study files with this interpreter, from fresh copies of their
code, and each compiles its own kernels. Name measurements to make only those. The paper's studies
need the network or GASDR_MIRROR, and the release needs `pip install seaborn==0.13.2`. All five
take about eight minutes.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from itertools import product
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

import pandas as pd
import yaml

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "d01ce70"
STUDIES = ["paper-type1", "paper", "utility"]
MEASUREMENTS = ["first-run", "changed-setting", *STUDIES]
# All that `./run` does before Snakemake, but for making the environment with pip.
SET_UP = """
import sys
sys.path.insert(0, "workflow/envs")
import install
install.PYTHON = sys.executable
getattr(install, "compile_solvers", lambda: None)()
"""
COMPILE_ALL = "import gasdr.jobs.precompile as kernels; kernels.compile_every_controller()"


class Time(NamedTuple):
    wall_s: float
    cpu_s: float

    def __str__(self) -> str:
        return f"{self.wall_s:.1f} s ({self.cpu_s:.1f} CPU s)"


class Project:
    """One side's code, with the release's studies and a kernel cache of its own."""

    def __init__(self, folder: Path, kernels: Path) -> None:
        self.folder = folder
        self.env = os.environ | {
            "PYTHONPATH": str(folder / "workflow"),
            "NUMBA_CACHE_DIR": str(kernels),
        }
        self.env.pop("PYTHONDONTWRITEBYTECODE", None)

    def python(self, *arguments: str) -> Time:
        before, began = os.times(), perf_counter()
        command = [sys.executable, *arguments]
        done = subprocess.run(command, cwd=self.folder, env=self.env, capture_output=True)
        wall_s, after = perf_counter() - began, os.times()
        if done.returncode:
            raise SystemExit((done.stdout + done.stderr).decode(errors="replace"))
        user_s = after.children_user - before.children_user
        return Time(wall_s, user_s + after.children_system - before.children_system)

    def run(self, study: str) -> Time:
        return self.python("-m", "snakemake", "--cores", "2", study)

    def run_afresh(self, study: str) -> Time:
        for kind in ("results", "work", "logs"):
            shutil.rmtree(self.folder / kind / study, ignore_errors=True)
        return self.run(study)

    def first_run(self) -> Time:
        set_up, run = self.python("-c", SET_UP), self.run("example")
        return Time(set_up.wall_s + run.wall_s, set_up.cpu_s + run.cpu_s)

    def changed_setting(self) -> Time:
        """From a deeper setback in a finished `example` to its new report, figures and tables."""
        path = self.folder / "config/studies/example.yaml"
        study = yaml.safe_load(path.read_text())
        study["setback"]["drop_k"] += 1
        path.write_text(yaml.safe_dump(study, sort_keys=False))
        return self.run("example")

    def mean_gaps(self, study: str) -> str:
        runs = pd.read_parquet(self.folder / "results" / study / "summary.parquet")
        gaps = runs.loc[runs["controller"] == "centralized", "gap_mean_pct"]
        return "" if gaps.empty else f", mean gap of {len(gaps)} Type 2 runs {gaps.mean():.3f} %"


def git(*arguments: str) -> bytes:
    return subprocess.run(["git", *arguments], cwd=ROOT, check=True, capture_output=True).stdout


def check_out(commit: str, folder: Path) -> None:
    folder.mkdir()
    subprocess.run(["tar", "-xC", folder], input=git("archive", commit), check=True)


def copy_working_tree(folder: Path) -> None:
    listed = git("ls-files", "-z", "--cached", "--others", "--exclude-standard")
    for name in os.fsdecode(listed).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)


def report(name: str, then: Time, now: Time, notes: tuple[str, str] = ("", "")) -> None:
    print(
        f"{name}: {then.wall_s / now.wall_s:.2f}× as fast, {then.cpu_s / now.cpu_s:.2f}× in CPU s"
        f"\n  then {then}{notes[0]}\n  now  {now}{notes[1]}",
        flush=True,
    )


def compare(names: list[str], then: Project, now: Project, repeats: int) -> None:
    first = then.first_run(), now.first_run()  # the rest need its kernels and results
    if "first-run" in names:
        report("first-run", *first)
    if "changed-setting" in names:
        report("changed-setting", then.changed_setting(), now.changed_setting())
    studies = [name for name in STUDIES if name in names]
    if studies:
        now.python("-c", COMPILE_ALL)  # as the release's set-up has done
    for _, study in product(range(repeats), studies):
        times = then.run_afresh(study), now.run_afresh(study)
        report(study, *times, notes=(then.mean_gaps(study), now.mean_gaps(study)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=MEASUREMENTS, help=", ".join(MEASUREMENTS))
    parser.add_argument(
        "--kernels",
        type=lambda path: Path(path).resolve(),
        metavar="FOLDER",
        help="keeps compiled kernels from one call to the next, and so leaves out first-run",
    )
    parser.add_argument(
        "--repeats", type=int, default=1, help="of each study, to see how far the ratios vary"
    )
    asked = parser.parse_args()
    if unknown := set(asked.names) - set(MEASUREMENTS):
        parser.error(f"there is no measurement named {min(unknown)}")
    if not find_spec("seaborn"):
        parser.error("the release draws with seaborn. Run: pip install seaborn==0.13.2")
    names = [name for name in asked.names if not (asked.kernels and name == "first-run")]
    with tempfile.TemporaryDirectory() as scratch:
        then, now = Path(scratch, "then"), Path(scratch, "now")
        check_out(RELEASE, then)
        copy_working_tree(now)
        shutil.rmtree(now / "config")
        shutil.copytree(then / "config", now / "config")
        kernels = asked.kernels or Path(scratch, "kernels")
        sides = Project(then, kernels / "then"), Project(now, kernels / "now")
        compare(names, *sides, asked.repeats)


if __name__ == "__main__":
    main()
