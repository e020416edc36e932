"""`run_study` and Snakemake give the same files, with the same digits."""

import json

import pandas as pd

from gasdr.base.layout import NOTEBOOK_RECORD
from gasdr.base.storage import read_about
from gasdr.notebook import run_study

NODES = "node,supply_mbar\nstation,50\na,\nb,\n"
PIPES = "from,to,length_m,diameter_mm,roughness_mm\nstation,a,60,33,0.1\na,b,60,33,0.1\n"


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("[!.]*") if path.is_file()}


def assert_same_folder(ours, theirs):
    assert files_in(ours) == files_in(theirs)
    for name in files_in(theirs):
        if name.endswith(".parquet") or name in ("schedules", "windows"):
            tables = [pd.read_parquet(folder / name) for folder in (ours, theirs)]
            untimed = [table.filter(regex="^(?!.*seconds)") for table in tables]
            pd.testing.assert_frame_equal(*untimed, check_exact=True, obj=name)
            assert read_about(ours / name) == read_about(theirs / name)
        elif name.endswith(".json"):
            assert json.loads((ours / name).read_bytes()) == json.loads(
                (theirs / name).read_bytes()
            )


def test_study_with_its_report(undisturbed, tmp_path, monkeypatch):
    monkeypatch.chdir(undisturbed.root)
    run_study("config/studies/small.yaml", tmp_path, report=True)
    assert_same_folder(tmp_path, undisturbed.root / "results/small")
    assert f"Open {tmp_path / 'report.html'}" in (tmp_path / "headline.txt").read_text("utf-8")


def test_study_with_draws_a_network_a_frontier_and_bills(project, tmp_path, monkeypatch):
    project.write("nodes.csv", NODES)
    project.write("pipes.csv", PIPES)
    project.study(
        houses={"generate": {"count": 4, "stock": "realistic", "seed": [2, 10]}},
        network={"nodes": "nodes.csv", "pipes": "pipes.csv", "minimum_pressure_mbar": 25},
        centralized=None,
        coldest_first={},
        frontier={"max_shortfall_k": 1},
        report={"incentive_per_home": 5},
    )
    project.run(*(f"results/small/{name}.parquet" for name in ("frontier", "bills")))
    monkeypatch.chdir(project.root)
    run_study("config/studies/small.yaml", tmp_path / "out")
    assert_same_folder(tmp_path / "out", project.root / "results/small")
    project.root.joinpath("results/small", NOTEBOOK_RECORD).touch()
    project.attempt("--dry-run", "small").explains("run_study wrote this folder")
