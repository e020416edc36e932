"""The pins on each platform, the conda environment, and a clone with nothing but Snakemake."""

import os
import runpy
import sysconfig
import tomllib
import venv
from importlib.metadata import distribution
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from projects import CHECKOUT, OUTAGE, execute

PLATFORMS = [("linux", "x86_64"), ("linux", "aarch64"), ("darwin", "arm64"), ("darwin", "x86_64")]

# Links an environment where conda would build it, and notes which of them jobs enter.
CONDA = """\
#!/bin/sh
case $1 in
--version) echo conda 25.1.0 ;;
info) echo '{"conda_prefix": "'"$CONDA_HOME"'", "platform": "linux-64"}' ;;
config) echo '{"get": {"channel_priority": "strict"}}' ;;
env) for prefix; do :; done; ln -s "$CONDA_HOME/built" "$prefix" ;;
esac
"""
ACTIVATE = 'export PATH="$1/bin:$PATH"; echo "$1" >>"$CONDA_HOME/entered"\n'


def lines_of(name):
    return [line for line in (CHECKOUT / name).read_text().splitlines() if line[:1] != "#"]


def conda_pins():
    environment = yaml.safe_load((CHECKOUT / "workflow/envs/gasdr.yaml").read_text())
    return environment["dependencies"][-1]["pip"]


def applying(lines, **platform):
    requirements = map(Requirement, lines)
    return [r for r in requirements if not r.marker or r.marker.evaluate({"extra": ""} | platform)]


@pytest.mark.parametrize(("system", "machine"), PLATFORMS)
def test_each_package_has_one_pin_that_satisfies_the_project(system, machine):
    platform = {"sys_platform": system, "platform_machine": machine}
    pins = applying(lines_of("requirements.txt"), **platform)
    every = pins + applying(lines_of("requirements-dev.txt"), **platform)
    assert all([clause.operator for clause in pin.specifier] == ["=="] for pin in every)
    assert len({pin.name for pin in every}) == len(every)
    versions = {pin.name: next(iter(pin.specifier)).version for pin in pins}
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))
    for needed in applying(project["project"]["dependencies"], **platform):
        assert versions[canonicalize_name(needed.name)] in needed.specifier, needed


def test_the_conda_environment_repeats_the_pins():
    pins = lines_of("requirements.txt")
    assert conda_pins() == [pin for pin in pins if not pin.startswith("snakemake")]


def test_set_up_says_where_it_cannot_work():
    obstacle = runpy.run_path(str(CHECKOUT / "workflow/envs/install.py"))["obstacle"]
    assert "WSL" in obstacle("win32", "AMD64", (3, 12))
    assert "PYTHON=python3.13" in obstacle("darwin", "x86_64", (3, 14))
    assert not any(obstacle(*platform, (3, 13)) for platform in PLATFORMS)
    assert not obstacle("darwin", "arm64", (3, 14))


def python_with(names, folder):
    """An environment of just these packages, linked from ours."""
    venv.create(folder, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": folder}))
    for package in map(distribution, names):
        for top in {file.parts[0] for file in package.files} - {"..", "__pycache__"}:
            if not (packages / top).exists():
                (packages / top).symlink_to(package.locate_file(top))
    return folder / "bin" / "python"


@pytest.fixture
def bare_snakemake(project, tmp_path):
    """Runs Snakemake in the clone, with neither gasdr nor any package that only gasdr needs."""
    # The catalog installs Bioconda's Snakemake, which brings NumPy.
    names, pending = set(), ["snakemake", "numpy"]
    while pending:
        if (name := canonicalize_name(pending.pop())) not in names:
            names.add(name)
            pending += [needed.name for needed in applying(distribution(name).requires or [])]
    assert not names & {"gasdr", "numba", "pyarrow"}
    python = python_with(names, tmp_path / "bare")

    def run(*arguments, **env):
        inherited = {name: value for name, value in project.env.items() if name != "PYTHONPATH"}
        outcome = execute([python, "-m", "snakemake", *arguments], project.root, inherited | env)
        assert outcome.status == 0, outcome.text

    return run


def test_a_bare_clone_passes_the_catalogs_lint(bare_snakemake):
    bare_snakemake("--lint")


def test_jobs_of_a_bare_clone_run_in_the_conda_environment(bare_snakemake, project, tmp_path):
    home, prefix = tmp_path / "conda", tmp_path / "elsewhere"
    python_with([pin.name for pin in applying(conda_pins())], home / "built")
    (home / "bin").mkdir()
    (home / "bin/activate").write_text(ACTIVATE)
    (home / "bin/conda").write_text(CONDA)
    (home / "bin/conda").chmod(0o755)

    project.outage_study()
    bare_snakemake(
        *("results/mine/schedules", "--cores", "1", "--sdm", "conda"),
        *("--conda-prefix", prefix),
        CONDA_HOME=str(home),
        PATH=f"{home / 'bin'}{os.pathsep}{os.defpath}",
    )

    assert project.table("schedules", "mine")["run"].tolist().count(OUTAGE) == 4
    assert (home / "entered").read_text().startswith(str(prefix))
