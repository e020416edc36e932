"""Ten studies whose features, combined, once gave a false headline. Their README has the truth."""

import pytest

from gasdr.errors import InputError
from gasdr.notebook import run_study
from gasdr.presentation.report import headline
from gasdr.presentation.view import View
from gasdr.runner.inspection import describe_study
from projects import CHECKOUT
from recomputed import Recomputed


@pytest.fixture
def study_file(reference, monkeypatch):
    monkeypatch.chdir(CHECKOUT)  # where the studies' paths start
    return lambda name: reference(f"faults/answers/{name}.yaml")


@pytest.fixture
def answered(study_file, tmp_path):
    def run(name):
        results = run_study(study_file(name), tmp_path)
        (answer,) = results.answer
        return answer, headline(View(tmp_path)), results

    return run


def test_a_cap_under_which_pressure_is_lost_is_not_said_to_hold(answered):
    answer, said, results = answered("pressure-lost-in-winters")
    assert answer["violations"] == ["pressure"] and "holds" not in said
    assert "with 19 homes below the minimum of 20 mbar" in said
    named = results.summary.set_index("run").loc[answer["runs"]]
    assert named["weather"].nunique() == 2 and named["cap_kg_s"].nunique() == 1


def test_a_setback_that_is_unsafe_in_another_winter_is_not_named(answered):
    answer, said, _ = answered("unsafe-in-another-winter")
    assert answer["runs"] == []
    assert "it takes 2 homes below 55 °F. In one winter it raises the peak by 9.7 %." in said


def test_the_peak_gas_day_is_the_cold_one_that_is_partly_in_the_run(answered):
    answer, said, results = answered("wrong-gas-day")
    assert "On the peak gas day, 23 h of which are in the run, it falls by 4.8 %." in said
    assert results.summary["violations"].tolist() == ["supply", ""] and answer["runs"]


def test_a_saving_that_breaks_the_supply_limit_is_not_offered(answered):
    answer, said, results = answered("harmful-saving")
    harmful = results.summary.iloc[-1]
    assert harmful["peak_hourly_cut_pct"] == pytest.approx(-29, abs=0.5)
    assert harmful["hourly_limit_used_pct"] == pytest.approx(199, abs=0.5)
    assert harmful["violations"] == "cap,supply"
    assert answer["runs"] == [] and answer["saving"] is None and "save" not in said


def test_gas_burnt_is_apart_from_heat_stored_and_a_lone_mass_is_said(answered):
    answer, said, _ = answered("gas-burnt")
    assert answer["gas_burnt_change_pct"] == pytest.approx(0.35, abs=0.01)
    assert "Gas burnt over the whole run rises by 0.3 %" in said
    assert "homes with twice their own mass" in said


def test_the_search_heeds_the_safety_temperature(answered):
    answer, _, results = answered("safe-cap-missed")
    assert answer["peak_hourly_cut_pct"] >= 11 and answer["violations"] == []
    assert Recomputed(results.folder).made_unsafe(answer["runs"][0]) == 0
    assert results.summary["cap_limited_by"].iloc[-1] == "safety"


def test_the_share_and_the_shortfall_mean_what_they_say(answered):
    _, said, _ = answered("share-and-shortfall")
    assert "with 17 of 30 homes taking part" in said and "80 %" not in said
    assert "below what an ideal thermostat would give it" in said


def test_every_listed_assumption_counts_and_not_only_the_first(answered):
    answer, _, results = answered("first-listed-value")
    named = results.summary.set_index("run").loc[answer["runs"]]
    assert named["spread_k"].tolist() == [0, 1.5] and named["cap_kg_s"].nunique() == 1
    assert answer["peak_hourly_cut_pct"] == pytest.approx(28.0, abs=0.05)


def test_supply_is_on_the_population_and_an_idle_forecast_is_said(answered):
    _, _, results = answered("idle-settings")
    again = Recomputed(results.folder)
    usual, capped = (again.therms_an_hour(again.peak(run)) for run in results.summary["run"])
    assert 29e6 < capped <= 30e6 < usual
    assert results.summary["violations"][0] == "supply"
    assert any(
        text.startswith("forecast_error has no effect") for text in results.study["warnings"]
    )


def test_prices_of_a_winter_that_is_left_out_are_refused_by_the_check(study_file):
    with pytest.raises(InputError, match=r"prices of w-2018_.* but w-2018 has too few readings"):
        describe_study(study_file("prices-of-a-missing-winter"))
