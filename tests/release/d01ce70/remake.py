"""Remakes `project/` and `made.tar.xz` with commit d01ce70, the second release.

    PYTHONPATH=CLONE/workflow python tests/release/d01ce70/remake.py    # CLONE is at that commit

`project/` is what its `gasdr init` wrote, and `inputs/` holds our own small studies and made-up
data. The archive holds their results, less the figures and the page, and the run names of every
shipped study. Remake them to add a study, never to make a test pass.
"""

import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import gasdr
from gasdr.cli import init
from gasdr.study.load import load_study
from gasdr.study.sweeps import expand_runs

HERE = Path(__file__).resolve().parent
CLONE = Path(gasdr.__file__).parents[2]


def make(made):
    shipped = sorted((HERE / "project/config/studies").glob("*.yaml"))
    names = {path.stem: list(expand_runs(load_study(path), path.name)) for path in shipped}
    (made / "run-names.json").write_text(json.dumps(names))

    studies = sorted(path.stem for path in (HERE / "inputs/config/studies").glob("*.yaml"))
    subprocess.run([sys.executable, "-m", "snakemake", "--cores", "2", *studies], check=True)
    files = {
        study: sorted(
            str(path.relative_to(Path("results", study)))
            for path in Path("results", study).rglob("[!.]*")
            if path.is_file()
        )
        for study in studies
    }
    (made / "files.json").write_text(json.dumps(files))
    bulky = shutil.ignore_patterns(".*", "figures", "captions", "*.html", "*.md", "*.tex")
    for study in studies:
        shutil.copytree(Path("results", study), made / study, ignore=bulky)


def without_owner(member):
    member.uid, member.gid, member.uname, member.gname, member.mtime = 0, 0, "", "", 0
    return member


if __name__ == "__main__":
    commit = subprocess.check_output(["git", "-C", CLONE, "rev-parse", "HEAD"], text=True)
    if not commit.startswith("d01ce70"):
        sys.exit(f"error: this Python imports gasdr from {CLONE}, which is not at d01ce70")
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
