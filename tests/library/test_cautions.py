import re

import pytest

from gasdr.notebook import run_study
from gasdr.presentation.answer import wordings
from gasdr.presentation.view import View
from gasdr.results.cautions import run_warnings
from gasdr.study.idle_settings import idle_settings
from gasdr.study.schema import Study
from gasdr.study.sweeps import expand_runs
from projects import CHECKOUT
from solved import solve_study


def warnings(folder, mean_c, **settings):
    houses = {"generate": {"count": 10, "stock": "realistic"}}
    weather = {"day": {"design_day": {"mean_c": mean_c}, "hours": 12}}
    return run_warnings(solve_study(folder, houses=houses, weather=weather, **settings).summary)


def test_a_rebound_that_falls_after_the_run_is_warned_of(tmp_path):
    setback = {"drop_k": 2, "start_hour": 0, "event_hours": [4, 12]}
    (warning,) = warnings(tmp_path, 0, setback=setback, warm_up_hours=6)
    assert warning.startswith("Lowering thermostats for a set period (for 12 h): the run ends too")


def test_a_comfort_weight_that_never_heats_points_to_the_band(tmp_path):
    (warning,) = warnings(tmp_path, -5, decentralized={"comfort_weight": 0.8}, warm_up_hours=6)
    assert warning.endswith("use comfort_band_k.")


def test_a_peak_made_by_the_start_is_warned_of_until_houses_are_warmed_up(tmp_path):
    (warning,) = warnings(tmp_path, 30, warm_up_hours=[0, 6])
    assert warning.startswith("The plain thermostat (warm-up 0 h): the peak falls in the first")


def test_programmes_with_one_cause_share_a_warning(tmp_path):
    setback = {"drop_k": 2, "start_hour": 0, "event_hours": 12}
    weighted = {"comfort_weight": 0.8}
    (warning,) = warnings(tmp_path, -5, setback=setback, decentralized=weighted, warm_up_hours=6)
    assert warning.startswith("Lowering thermostats for a set period; Letting each thermostat")


SETBACK = {"setback": {"drop_k": 1, "start_hour": 2, "event_hours": 1}}
BAND = {"comfort_band_k": 1}


@pytest.mark.parametrize(
    ("keys", "idle"),
    [
        (SETBACK | {"forecast_error": "high"}, "forecast_error"),
        ({"decentralized": BAND, "forecast_seed": [1, 2]}, "forecast_seed"),
        ({"participation": 0.5, "exempt_below_c": 16}, "participation and exempt_below_c"),
        ({"overrides": {"tolerance_k": 2}}, "overrides"),
        (SETBACK | {"participation_seed": 3}, "participation_seed"),
        (SETBACK | {"overrides": {"tolerance_k": "never", "spread_k": 1}}, "overrides.spread_k"),
        ({"setback": SETBACK["setback"] | {"preheat_hours": 1}}, "setback.preheat_hours"),
        ({"decentralized": BAND | {"gas_scale": 5}}, "decentralized.gas_scale"),
        ({"decentralized": BAND | {"gap": 0.1}}, "decentralized.gap"),
        (
            {"days_ahead": {"allowed_rise_k": 1}, "frontier": {"max_shortfall_k": 2}},
            "days_ahead.allowed_rise_k",
        ),
        (SETBACK | {"safe_share_of_draws": 0.9}, "safe_share_of_draws"),
        (SETBACK | {"report": {"peak_day_value_per_therm": 1}}, "report.peak_day_value_per_therm"),
        ({"decentralized": BAND | {"comfort_weight": 1, "gas_scale": 5}}, None),
        ({"decentralized": BAND, "forecast_error": ["none", "low"], "forecast_seed": 2}, None),
    ],
)
def test_a_setting_that_has_no_effect_is_named(keys, idle):
    day = {"day": {"design_day": {"mean_c": 0}, "hours": 6}}
    study = Study.model_validate({"houses": {"generate": {}}, "weather": day} | keys)
    said = list(idle_settings(study, expand_runs(study, "my.yaml").values()))
    assert [re.split(" has| have", text)[0] for text in said] == ([idle] if idle else [])


def test_wind_that_no_house_feels_is_warned_of_and_wind_that_is_missing_is_said(tmp_path):
    days = {
        "calm": {"design_day": {"mean_c": -5}, "hours": 2},
        "windy": {"design_day": {"mean_c": -5, "wind_m_s": 9}, "hours": 2},
    }
    keys = {"weather": days, "warm_up_hours": 3}
    plain = run_study(keys | {"houses": {"generate": {"count": 3, "stock": "realistic"}}})
    (warning,) = plain.study["warnings"]
    assert warning.startswith("windy: its wind cannot affect these houses")

    (tmp_path / "h.csv").write_text(
        "ua_w_k,capacitance_j_k,initial_temperature_c,set_point_c,furnace_kw,wind_loss_w_k_m_s\n"
        "200,2e7,20,20,20,5\n"
    )
    leaky = run_study(keys | {"houses": {"file": str(tmp_path / "h.csv")}})
    view = View(leaky.folder)
    caveats = {each.weather: wordings(view, each)[0].caveat for each in view.comparisons}
    assert not leaky.study["warnings"] and "usual" not in caveats["windy"]
    assert "The weather gives no wind, so homes get their usual" in caveats["calm"]


def test_the_first_study_that_a_user_runs_ends_in_no_warning():
    results = run_study(CHECKOUT / "config/studies/example.yaml")
    assert results.study["warnings"] == [] and results.study["notes"]
    assert results.answer[0]["runs"] and not results.answer[0]["violations"]
