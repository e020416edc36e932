"""Remakes `project/` and `made.tar.xz` with commit 441fd39, the first release.

    CLONE/.venv/bin/python tests/release/remake.py      # CLONE is at that commit; no PYTHONPATH

`project/` is what its `gasdr init` wrote. `inputs/` holds our own tiny studies. The archive holds
the results of the study `stored`, the answers to the other tiny studies, what `solve_house` gave,
and the run names of every shipped study. Remake them to add a study, never to make a test pass.
"""

import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import yaml

import gasdr
from gasdr.cli import init
from gasdr.notebook import solve_house

HERE = Path(__file__).resolve().parent
CLONE = Path(gasdr.__file__).parents[2]
TABLES = ["houses", "summary", "schedules", "windows", "house_results", "flow", "trace"]


def make(made):
    sys.path.insert(0, str(CLONE / "tests"))
    from gasdr.study.runs import expand_runs
    from pipeline import solve_study

    from gasdr.study.load import load_study

    shipped = sorted((HERE / "project/config/studies").glob("*.yaml"))
    names = {path.stem: list(expand_runs(load_study(path), path.name)) for path in shipped}
    (made / "run-names.json").write_text(json.dumps(names))

    for path in sorted((HERE / "inputs/config/studies").glob("*.yaml")):
        if path.stem != "stored":
            solved = solve_study(Path("scratch", path.stem), **yaml.safe_load(path.read_text()))
            (made / path.stem).mkdir()
            for name in TABLES:
                getattr(solved, name).to_parquet(made / path.stem / name, compression=None)
    solve_house("config/studies/stored.yaml", house=2).to_parquet(made / "solve-house")

    targets = ["results/stored/study.json", "results/stored/audit.parquet"]
    subprocess.run([sys.executable, "-m", "snakemake", "--cores", "1", *targets], check=True)
    shutil.copytree("results/stored", made / "stored")


def without_owner(member):
    member.uid, member.gid, member.uname, member.gname, member.mtime = 0, 0, "", "", 0
    return member


if __name__ == "__main__":
    commit = subprocess.check_output(["git", "-C", CLONE, "rev-parse", "HEAD"], text=True)
    if not commit.startswith("441fd39"):
        sys.exit(f"error: this Python imports gasdr from {CLONE}, which is not at 441fd39")
    shutil.rmtree(HERE / "project", ignore_errors=True)
    init(HERE / "project")
    with tempfile.TemporaryDirectory() as scratch:
        for part in ("project", "inputs"):
            shutil.copytree(HERE / part, scratch, dirs_exist_ok=True)
        os.chdir(scratch)
        Path("made").mkdir()
        make(Path("made"))
        with tarfile.open(HERE / "made.tar.xz", "w:xz") as archive:
            archive.add("made", ".", filter=without_owner)
