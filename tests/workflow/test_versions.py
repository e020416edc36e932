"""The versions that the project allows: its lowest ones run, and its pins resolve everywhere."""

import ast
import os
import subprocess
import sys
import tomllib
from dataclasses import replace

import pandas as pd
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

from projects import CHECKOUT, require

PYTHONS = ["3.11", "3.12", "3.13", "3.14"]
INTEL_MAC = "x86_64-apple-darwin"
PLATFORMS = ["x86_64-manylinux_2_28", "aarch64-manylinux_2_28", "aarch64-apple-darwin", INTEL_MAC]
# Snakemake needs both. The first is plain Python, and the second has no wheel after Python 3.13.
WHEELS_ONLY = ["--only-binary=:all:", "--no-binary=connection-pool", "--no-binary=immutables"]


def settings_of_pip():
    """What `pip install` would use, from its files and the environment."""
    listed = subprocess.check_output([sys.executable, "-m", "pip", "config", "list"], text=True)
    settings = dict(line.split("=", 1) for line in listed.splitlines())
    return {
        key.removeprefix(section): ast.literal_eval(value)
        for section in ("global.", "install.", ":env:.")  # the later overrides the earlier
        for key, value in settings.items()
        if key.startswith(section)
    }


@pytest.fixture(scope="module")
def uv():
    """Runs uv on the package index that pip uses. uv does not read pip's settings itself."""
    require(os.environ.get("GASDR_ALL_TESTS"), "the package index: set GASDR_ALL_TESTS=1")
    pip = settings_of_pip()
    translated = {
        "UV_INDEX_URL": pip.get("index-url"),
        "UV_EXTRA_INDEX_URL": " ".join(pip.get("extra-index-url", "").split()),
        "UV_FIND_LINKS": ",".join(pip.get("find-links", "").split()),
        "UV_INSECURE_HOST": " ".join(pip.get("trusted-host", "").split()),
        "UV_HTTP_TIMEOUT": pip.get("timeout", pip.get("default-timeout", "")).partition(".")[0],
        "SSL_CERT_FILE": pip.get("cert"),
        "HTTPS_PROXY": pip.get("proxy"),
        "UV_INDEX_STRATEGY": "unsafe-best-match",  # pip's: choose among the versions of all indexes
        "UV_PYTHON_DOWNLOADS": "never",
    }
    env = os.environ | {name: value for name, value in translated.items() if value}

    def run(*arguments, requirements=""):
        command = [sys.executable, "-m", "uv", "--no-config", "--quiet", *arguments]
        done = subprocess.run(command, input=requirements, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def dependencies():
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))
    return project["project"]["dependencies"]


def versions_in(pins):
    pairs = (line.split("==") for line in pins.splitlines())
    return {canonicalize_name(name): Version(version) for name, version in pairs}


def resolve(uv, requirements, platform, python):
    target = [f"--python-platform={platform}", f"--python-version={python}"]
    options = ["--no-header", "--no-annotate", *WHEELS_ONLY, *target]
    return versions_in(uv("pip", "compile", "-", *options, requirements=requirements))


@pytest.mark.parametrize(
    ("platform", "python"),
    [(on, python) for on in PLATFORMS for python in PYTHONS if (on, python) != (INTEL_MAC, "3.14")],
)
def test_the_pins_resolve_and_leave_nothing_unpinned(uv, platform, python):
    pins = (CHECKOUT / "requirements.txt").read_text()
    resolved = resolve(uv, "\n".join([pins, *dependencies()]), platform, python)
    pinned = {Requirement(line).name for line in pins.splitlines() if not line.startswith("#")}
    assert set(resolved) <= pinned


def test_pins_that_conflict_do_not_resolve(uv):
    with pytest.raises(AssertionError, match="No solution found"):
        resolve(uv, "numba==0.62.1\nnumpy==2.4.6", INTEL_MAC, "3.13")


def test_a_study_on_the_lowest_versions_gives_the_same_results(uv, project, undisturbed, tmp_path):
    require(sys.version_info[:2] == (3, 11), "Python 3.11, the lowest that is allowed")
    # The Slurm plugin would raise NumPy and Numba above the versions that an Intel Mac may have.
    needed = [line for line in dependencies() if "plugin-slurm" not in line]
    python = tmp_path / "lowest" / "bin" / "python"
    uv("venv", "--python", sys.executable, python.parents[1])
    options = ["--python", python, "--resolution=lowest-direct", *WHEELS_ONLY]
    uv("pip", "install", *options, "--requirement", "-", requirements="\n".join(needed))

    lowest = replace(project, python=python)
    lowest.run("small")
    assert (lowest.root / "results/small/report.html").exists()
    pd.testing.assert_frame_equal(lowest.table("schedules"), undisturbed.table("schedules"))
    ours, theirs = (each.table("summary.parquet") for each in (lowest, undisturbed))
    untimed = [column for column in theirs if "seconds" not in column]
    pd.testing.assert_frame_equal(ours[untimed], theirs[untimed], rtol=1e-9)

    # A bound that another package overrules would pass without being tried.
    installed = versions_in(uv("pip", "freeze", "--python", python))
    untried = [
        f"{requirement} gave {installed[requirement.name]}"
        for requirement in map(Requirement, needed)
        for bound in requirement.specifier
        if bound.operator == ">="
        and installed[requirement.name].release[:2] != (*Version(bound.version).release, 0)[:2]
    ]
    assert not untried
