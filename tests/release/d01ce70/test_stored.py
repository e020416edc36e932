"""The second release's results, shipped studies and documented names still work."""

import json
from pathlib import Path
from pkgutil import resolve_name

import pandas as pd
import pytest

from gasdr.cli import main
from gasdr.results.store import Results
from gasdr.study.load import load_study
from gasdr.study.sweeps import expand_runs

HERE = Path(__file__).parent
STUDIES = sorted(path.stem for path in HERE.glob("inputs/config/studies/*.yaml"))
SHIPPED = sorted(path.stem for path in HERE.glob("project/config/studies/*.yaml"))
DOCUMENTED = """
    gasdr.cli:SNAKEFILE gasdr.errors:GasdrError gasdr.errors:InputError gasdr.notebook:solve_house
    gasdr.houses.constants:Physics gasdr.houses.resstock.settings:ResStock
    gasdr.houses.resstock.steady_check:beside_resstock
    gasdr.houses.resstock.steady_check:steady_heating
    gasdr.network.build:build_network gasdr.network.build:place_houses
    gasdr.network.settings:NetworkSource gasdr.physics.pressures:Hydraulics
    gasdr.study.reference:main
"""


@pytest.mark.parametrize("study", STUDIES)
def test_stored_results_open_whole(study, made):
    results = Results(made / study)
    files = [
        *results.folder.rglob("*.parquet"),
        made / study / "schedules",
        made / study / "windows",
    ]
    assert len(files) >= 10
    for path in files:
        name = str(path.relative_to(results.folder)).removesuffix(".parquet")
        stored = pd.read_parquet(path)
        pd.testing.assert_frame_equal(results.read(name)[stored.columns], stored, check_exact=True)
    assert results.study.items() >= json.loads((made / study / "study.json").read_bytes()).items()
    assert results.study["format_version"] == 1


@pytest.mark.parametrize("name", SHIPPED)
def test_shipped_study_gives_the_same_runs_in_order(name, made, old_project):
    path = Path(f"config/studies/{name}.yaml")
    runs = list(expand_runs(load_study(path), str(path)))
    assert runs == json.loads((made / "run-names.json").read_text())[name]


@pytest.mark.parametrize("name", DOCUMENTED.split())
def test_documented_name_can_be_imported(name):
    assert resolve_name(name) is not None


def test_init_still_writes_every_file(tmp_path):
    main(["init", str(tmp_path / "new")])
    names = [path.relative_to(HERE / "project") for path in (HERE / "project").rglob("*")]
    assert [name for name in names if not (tmp_path / "new" / name).exists()] == []
