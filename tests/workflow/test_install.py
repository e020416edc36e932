"""`./run`, `gasdr init`, the wheel and the library's page."""

import os
import re
import shutil
import sys
import zipfile

import pandas as pd
import pytest

from gasdr.cli import main
from gasdr.notebook import solve_house
from projects import BASELINE, CHECKOUT, TYPE_1, execute, require

# Stands in for pip and for Snakemake, which are started with `python -m` in the checkout.
RECORDER = """\
import os, sys
if __name__ == "__main__":
    print(__package__, sys.argv[1:], file=open("calls", "a"))
    sys.exit(__package__ in os.environ.get("FAILING", ""))
"""


def test_run_sets_up_once_and_again_after_new_pins_or_a_failure(project):
    for name in ("run", "requirements.txt", "pyproject.toml"):
        shutil.copy2(CHECKOUT / name, project.root)
    project.write("pip/__main__.py", RECORDER)
    project.write("pip/__init__.py", "")
    project.write("snakemake/__main__.py", RECORDER)
    project.write("snakemake/__init__.py", "")
    execute([sys.executable, "-m", "venv", "--without-pip", ".venv"], project.root, project.env)

    def calls(**env):
        project.write("calls", "")
        command = [project.root / "run", "--cores", "two words"]
        outcome = execute(command, project.root.parent, project.env | env)
        return outcome, (project.root / "calls").read_text().splitlines()

    handed_on = "snakemake ['--cores', 'two words']"
    pins, package, last = calls()[1]
    assert "'requirements.txt'" in pins
    assert "'--editable'" in package
    assert last == handed_on
    assert calls()[1] == [handed_on]

    project.append("requirements.txt", "six==1.17.0\n")
    outcome, made = calls(FAILING="pip")
    outcome.explains("could not be installed")
    assert made == [pins]
    repair, last = calls()[1]
    assert "'--ignore-installed'" in repair
    assert last == handed_on


def test_run_tells_the_check_command_from_a_study_named_check(tmp_path):
    clone = tmp_path / "a clone"
    for folder in ("workflow/envs", "config/studies"):
        (clone / folder).mkdir(parents=True)
    shutil.copy2(CHECKOUT / "run", clone)
    (clone / "workflow/envs/activate.sh").write_text('activate() { PATH="$PWD:$PATH"; }')
    (clone / "python").write_text('#!/bin/sh\nshift; printf "%s|" "$@"')
    (clone / "python").chmod(0o755)
    (tmp_path / "my study.yaml").touch()

    def started(*arguments):
        return execute([clone / "run", *arguments], tmp_path, {"PATH": os.defpath}).text

    assert started() == "snakemake|"
    assert started("mine", "check") == "snakemake|mine|check|"
    assert started("check", "--help") == "gasdr.cli|check|--help|"
    assert started("check", "my study.yaml") == f"gasdr.cli|check|{tmp_path}/my study.yaml|"
    (clone / "config/studies/check.yaml").touch()
    assert started("check") == "snakemake|check|"
    assert started("check", "-c2") == "snakemake|check|-c2|"
    assert started("check", "mine", "-c2") == "snakemake|check|mine|-c2|"
    assert started("check", "check") == "gasdr.cli|check|check|"


def test_run_without_a_recent_python_says_so(project):
    shutil.copy2(CHECKOUT / "run", project.root)
    project.write("bin/python3", "#!/bin/sh\nexit 1\n")
    (project.root / "bin/python3").chmod(0o755)
    (project.root / "bin/dirname").symlink_to(shutil.which("dirname"))
    outcome = execute(["./run"], project.root, {"PATH": str(project.root / "bin")})
    outcome.explains("needs Python 3.11 or later")


def test_init_overwrites_nothing(tmp_path):
    mine = tmp_path / "config" / "studies" / "example.yaml"
    mine.parent.mkdir(parents=True)
    mine.write_text("mine")
    with pytest.raises(SystemExit, match=r"example\.yaml: this file exists"):
        main(["init", str(tmp_path)])
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [mine]
    assert mine.read_text() == "mine"


def test_wheel_runs_the_example_in_a_clean_environment(tmp_path, offline_env):
    require(os.environ.get("GASDR_ALL_TESTS"), "the package index: set GASDR_ALL_TESTS=1")
    scripts, folder = tmp_path / "clean env" / "bin", tmp_path / "a project"

    def do(*command, cwd=tmp_path, env=offline_env):
        outcome = execute(command, cwd, {name: env[name] for name in env if name != "PYTHONPATH"})
        assert outcome.status == 0, outcome.text
        return outcome.text

    do(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=CHECKOUT)
    (wheel,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert all(name.startswith(("gasdr/", "gasdr-")) for name in archive.namelist())
    do(sys.executable, "-m", "venv", scripts.parent)
    shutil.copy(CHECKOUT / "requirements.txt", tmp_path)
    do(scripts / "pip", "install", wheel, "--constraint", "requirements.txt", env=os.environ)
    do(scripts / "gasdr", "init", folder)
    for part in ("config", "profiles"):
        shipped = [path for path in (CHECKOUT / part).rglob("*") if path.is_file()]
        assert all((folder / path.relative_to(CHECKOUT)).exists() for path in shipped)

    assert "Houses: 140" in do(scripts / "gasdr", "check", "example", cwd=folder)
    printed = do(scripts / "snakemake", cwd=folder)
    assert len(printed.splitlines()) <= 60, printed
    results = folder / "results" / "example"
    assert (results / "headline.txt").read_text(encoding="utf-8").strip() in printed
    assert (results / "report.html").exists()
    controllers = set(pd.read_csv(results / "summary.csv")["controller"])
    assert controllers >= {"baseline", "decentralized", "centralized"}
    do(scripts / "snakemake", "--report", "report.zip", cwd=folder)


def test_code_on_the_library_page_runs(finished):
    (finished.root / "results" / "small").rename(finished.root / "results" / "example")
    page = (CHECKOUT / "docs" / "library.md").read_text(encoding="utf-8")
    # The rest is run by test_project_controllers.py.
    before_controllers, _ = page.split("\n## Your own controller\n")
    blocks = re.findall(r"```python\n(.*?)```", before_controllers, re.DOTALL)
    assert len(blocks) == 3
    outcome = execute([finished.python, "-c", "\n".join(blocks)], finished.root, finished.env)
    assert outcome.status == 0, outcome.text
    assert "cold_decentralized_1h_lambda0.8" in outcome.text
    assert TYPE_1 in outcome.text


def test_one_house_in_memory_equals_the_workflows(undisturbed, monkeypatch):
    monkeypatch.chdir(undisturbed.root)
    trace = undisturbed.table("trace.parquet")
    expected = trace[trace["run"].isin([BASELINE, TYPE_1])].reset_index(drop=True)
    solved = solve_house("config/studies/small.yaml")
    pd.testing.assert_frame_equal(solved, expected, check_exact=True)

    other = solve_house("config/studies/small.yaml", house=2).groupby("run")["temperature_k"].last()
    end = undisturbed.table("house_results.parquet").query("house == 2").set_index("run")["end_k"]
    assert other.to_dict() == pytest.approx(end[[BASELINE, TYPE_1]].to_dict(), abs=1e-9)
