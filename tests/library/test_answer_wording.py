"""What the headline must say of unusual studies, so that its figures are not misread."""

import numpy as np
import pandas as pd
import pytest

from gasdr.notebook import run_study
from gasdr.presentation.charts.by_winter import caps_by_winter
from gasdr.presentation.report import headline
from gasdr.presentation.selection import drawn
from gasdr.presentation.view import View

SNAP = {"mean_c": -6, "swing_k": 6, "snap_drop_k": 10, "snap_hours": 12}
STUDY = {
    "houses": {"generate": {"count": 12, "stock": "lived-in"}},
    "weather": {"snap": {"design_day": SNAP, "hours": 40}},
    "state_step_s": 300,
    "control_step_s": 600,
    "deadband_k": 1,
    "warm_up_hours": 12,
    "exempt_below_c": 16,
    "coldest_first": {"peak_fraction": 0.7},
}


def answered(**keys):
    results = run_study(STUDY | keys)
    return headline(View(results.folder)), results


def line_of_pipes(folder, **keys):
    names = [f"n{n}" for n in range(13)]
    tables = {
        "nodes": {"node": names, "supply_mbar": [50, *[None] * 12]},
        "pipes": {"from": names[:-1], "to": names[1:], "length_m": 60, "diameter_mm": 31},
    }
    tables["pipes"]["roughness_mm"] = 0.1
    for name, table in tables.items():
        pd.DataFrame(table).to_csv(folder / f"{name}.csv", index=False)
    return {name: folder / f"{name}.csv" for name in tables} | {"minimum_pressure_mbar": 25} | keys


def test_the_winters_in_which_a_programme_was_not_tried_are_named(tmp_path):
    times = pd.date_range("2000-12-01", "2002-03-01", freq="3h")
    days = (times - times[0]) / pd.Timedelta("1D")
    dips = sum(depth * np.exp(-((days - day) ** 2)) for day, depth in ((40, 10), (405, 22)))
    pd.DataFrame({"time": times, "temperature_c": -dips}).to_csv(tmp_path / "w.csv", index=False)
    winters = {"file": tmp_path / "w.csv", "hours": 48, "winters": {"from": 2001, "until": 2002}}
    said, results = answered(
        weather={"w": winters}, coldest_first={"peak_fraction": 0.7, "weather": "w-2001"}
    )
    assert results.summary.set_index("weather")["peak_hourly_kg_s"].idxmax() == "w-2002"
    assert "It was not tried in the winter of 2002; 2002 has the highest peak of all." in said
    view = View(results.folder)
    (chart,) = caps_by_winter(view, drawn(view)[0])
    cap = chart.panels[0].marks[-1]
    assert list(cap.x) == [2000.75, 2001.25]


@pytest.mark.parametrize("nobody", [{"participation": 0.01}, {"exempt_below_c": 30}])
def test_a_study_in_which_nobody_takes_part_says_so_once(nobody):
    said, results = answered(**nobody)
    assert "No home takes part in any programme, so nothing changes." in said
    (warning,) = results.study["warnings"]
    assert warning.endswith("Raise participation or lower exempt_below_c.")


def test_a_ceiling_with_nobody_taking_part_is_exactly_nothing():
    keys = {"coldest_first": {}, "frontier": {"max_shortfall_k": 3}, "exempt_below_c": 30}
    cuts = answered(**keys)[1].read("frontier")["peak_hourly_cut_pct"]
    assert cuts.tolist() == [0, 0]


def test_a_sweep_names_the_setting_that_won():
    said, results = answered(coldest_first={"peak_fraction": [0.9, 0.7]})
    assert "gamma0.7" in results.answer[0]["named"]["run"]
    assert "homes first (cap at 70 % of the peak).\n" in said.partition("  Setting: ")[2]
    assert "Setting:" not in answered()[0]


def test_the_nearest_to_keeping_pressure_does_not_deny_one_that_keeps_it(tmp_path):
    network = line_of_pipes(tmp_path, supply_pressure_mbar=[32, 90])
    said, results = answered(network=network, coldest_first={"peak_fraction": [0.2, 0.7]})
    answer = results.answer[0]
    assert answer["violations"] == ["pressure"]
    assert "pressure" not in answer["passed_over"]["violations"]
    assert "keeps both the minimum pressure and every other limit; of those that keep" in said
    assert said.startswith("study: snap, supply at 32 mbar (") and " bar" not in said


def test_other_masses_are_against_the_homes_own_and_not_the_answers():
    said, _ = answered(mass_factor=[0.8, 2])
    assert "with 0.8 times their own mass" in said and "with twice their own mass" in said


def test_nobody_overriding_is_said_in_words():
    said, _ = answered(overrides={"tolerance_k": [20, 30]})
    assert "is counted; none of the homes does." in said


def test_a_scenario_with_no_programme_says_so_in_its_one_line():
    weather = dict.fromkeys("ab", STUDY["weather"]["snap"])
    said, _ = answered(weather=weather, coldest_first={"peak_fraction": 0.7, "weather": "a"})
    (line,) = (line for line in said.splitlines() if line.startswith("b: "))
    assert line.endswith("No programme was run in this scenario.")


def test_a_cap_above_the_peak_hour_is_explained():
    houses = {"generate": {"count": 12, "stock": "realistic", "seed": [1, 2]}}
    weather = {"day": {"design_day": {"mean_c": -8, "swing_k": 8}, "hours": 14}}
    said, results = answered(houses=houses, weather=weather, coldest_first={"peak_fraction": 0.9})
    named = results.answer[0]["named"]
    assert named["cap_kg_s"] > named["baseline_peak_hourly_kg_s"]
    assert "It is above that peak hour, but holds at every control step." in said
