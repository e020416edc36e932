"""`run_study`: its errors, and its care of the user's folder."""

import gc
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from gasdr.base.layout import NOTEBOOK_RECORD
from gasdr.errors import GasdrError, InputError
from gasdr.notebook import Results, run_study
from gasdr.study.load import load_study, study_from_keys

COLD = {"design_day": {"mean_c": -10}, "hours": 2}
STUDY = {"houses": {"generate": {"count": 3}}, "weather": {"cold": COLD}}
SETBACK = {"drop_k": 1, "start_hour": 0, "event_hours": 1}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def content_of(folder):
    files = filter(Path.is_file, Path(folder).rglob("*"))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.mark.parametrize(
    "changes",
    [
        {"setbak": SETBACK},
        {"setback": SETBACK | {"drop_k": [1, 1], "start_hour": "noon"}},
        {"setback": {}},
        {"state_step_s": True},
        {"weather": COLD},
        {"based_on": "no such study"},
    ],
)
def test_keys_get_the_errors_of_a_file_without_its_lines(changes):
    Path("mine.yaml").write_text(yaml.safe_dump(STUDY | changes, sort_keys=False))
    faults = []
    for given in ("mine.yaml", STUDY | changes):
        with pytest.raises(GasdrError) as caught:
            run_study(given, "out")
        faults.append(getattr(caught.value, "faults", [caught.value]))
    for of_file, of_keys in zip(*faults, strict=True):
        place = of_file.place.partition(", ")[2]
        assert str(of_keys) == f"the study, {place}: {of_file.cause}. {of_file.remedy}."
    assert not Path("out").exists()


def test_keys_may_hold_what_python_users_have_at_hand():
    typed = """
        houses: {file: homes.csv}
        weather: {2019: {file: w.csv, start: 2019-01-30 06:00:00, hours: 2}}
        setback: {drop_k: [1, 2], start_hour: [0, 1], event_hours: [0.5, 1]}
    """
    Path("mine.yaml").write_text(typed)
    scenario = {"file": Path("w.csv"), "start": datetime(2019, 1, 30, 6), "hours": np.int64(2)}
    keys = {
        "houses": {"file": Path("homes.csv")},
        "weather": {2019: scenario},
        "setback": {
            "drop_k": np.linspace(1, 2, 2),
            "start_hour": range(2),
            "event_hours": (0.5, 1),
        },
    }
    assert study_from_keys(keys) == load_study(Path("mine.yaml"))
    with pytest.raises(InputError, match=r"houses\.file: a DataFrame is not allowed"):
        study_from_keys(keys | {"houses": {"file": pd.DataFrame({"area": [1]})}})


def test_keys_can_be_based_on_a_study_of_the_project():
    Path("config/studies").mkdir(parents=True)
    Path("config/studies/base.yaml").write_text(yaml.safe_dump(STUDY))
    assert len(run_study({"based_on": "base", "setback": SETBACK}).summary) == 2


def test_a_reused_folder_holds_the_current_study_and_the_users_files():
    more = {"weather": {"cold": COLD, "thaw": COLD}, "report": {"incentive_per_home": 1}}
    run_study(STUDY | more | {"setback": SETBACK}, "out", audit=True)
    mine = {"notes.txt": b"a", "weather/station.parquet": b"b", "fits.parquet": b"c"}
    for name, content in mine.items():
        Path("out", name).write_bytes(content)
    assert run_study(STUDY, "out").summary["run"].tolist() == ["cold_baseline"]
    run_study(STUDY, "fresh")
    assert content_of("out").keys() == content_of("fresh").keys() | mine.keys()
    assert content_of("out").items() >= mine.items()


@pytest.mark.parametrize("name", ["summary.csv", "flow.parquet", "weather"])
def test_a_users_file_is_never_replaced(name):
    Path("out").mkdir()
    Path("out", name).write_text("mine")
    with pytest.raises(InputError, match=f"{name}: the results would replace this"):
        run_study(STUDY, "out")
    assert content_of("out") == {name: b"mine"}


def test_a_result_that_the_user_edited_is_theirs():
    run_study(STUDY, "out")
    Path("out/summary.csv").write_text("with my notes")
    with pytest.raises(InputError, match=r"summary\.csv"):
        run_study(STUDY, "out")
    assert Path("out/summary.csv").read_text() == "with my notes"


def test_a_failed_call_leaves_the_earlier_results():
    run_study(STUDY, "out")
    before = content_of("out")
    with pytest.raises(InputError, match=r"absent\.csv"):
        run_study(STUDY | {"houses": {"file": "absent.csv"}}, "out")
    assert content_of("out") == before and NOTEBOOK_RECORD in before
    assert len(Results("out").summary) == 1


def test_an_edited_input_is_read_again():
    checksums, coldest = set(), []
    for degrees in (-5, -9):
        rows = "".join(f"2024-01-15 0{hour}:00,{degrees}\n" for hour in range(3))
        Path("w.csv").write_text(f"time,temperature_c\n{rows}")
        results = run_study(STUDY | {"weather": {"cold": {"file": "w.csv", "hours": 2}}}, "out")
        checksums.add(results.study["weather"]["cold"]["sha256"])
        coldest.append(results.weather("cold")["temperature_k"].min() - 273.15)
    assert len(checksums) == 2 and coldest == pytest.approx([-5, -9])


def test_without_a_folder_nothing_is_left():
    results = run_study(STUDY)
    folder = results.folder
    assert len(results.read("flow")) == 40 and not list(Path().iterdir())
    del results
    gc.collect()
    assert not folder.exists()
