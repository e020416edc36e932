"""Controllers and metrics against closed forms and limits."""

import numpy as np
import pandas as pd
import pytest

from gasdr.control.case import Case
from gasdr.control.conditions import ForecastSettings
from gasdr.control.controllers.baseline import Baseline
from gasdr.control.forecast_error import forecast
from gasdr.control.run import Run
from gasdr.physics.timeline import Timeline
from solved import COLD_HALF_DAY, solve_study

REAL = {"houses": {"generate": {"count": 24, "stock": "realistic"}}} | COLD_HALF_DAY
CONTROLLERS = {
    "setback": {"drop_k": 3, "start_hour": 3, "event_hours": 4},
    "decentralized": {"look_ahead_hours": 2, "comfort_band_k": 1},
    "centralized": {"look_ahead_hours": 2, "peak_fraction": 0.7, "gap": 0.05},
}
PLANNERS = ["decentralized", "centralized"]
EXACT_FORECAST = {"first_sd_k": 0, "coefficient": 0.9, "step_sd_k": 0}


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    controllers = {
        name: section | ({"replan_hours": [1, 2]} if name in PLANNERS else {})
        for name, section in CONTROLLERS.items()
    }
    sweeps = {"participation": [0, 0.5, 1], "forecast_error": ["none", EXACT_FORECAST, "high"]}
    return solve_study(tmp_path_factory.mktemp("swept"), **REAL, **controllers, **sweeps)


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return solve_study(tmp_path_factory.mktemp("plain"), **REAL, **CONTROLLERS)


def row(results, controller, **settings):
    chosen = results.summary[results.summary["controller"] == controller]
    if controller in PLANNERS and len(chosen) > 1:
        settings = {"forecast_error": "none", "replan_hours": 2} | settings
    for key, value in ({"participation": 1} | settings).items():
        chosen = chosen if controller == "baseline" else chosen[chosen[key] == value]
    assert len(chosen) == 1
    return chosen.iloc[0]


def schedule(results, controller, **settings):
    run = row(results, controller, **settings)["run"]
    return np.stack(results.schedules.loc[results.schedules["run"] == run, "furnace_on"])


def test_every_run_matches_an_independent_replay_and_its_energy_balance_closes(swept):
    houses = swept.houses
    outdoor = pd.read_parquet(swept.weather["cold"])["temperature_k"].to_numpy()[:-1]
    ua, capacity = houses["ua_w_k"].to_numpy(), houses["capacitance_j_k"].to_numpy()
    power = (houses["furnace_burn_rate"] * houses["efficiency"]).to_numpy() * 52.2e6
    for summary in swept.summary.itertuples():
        on = np.stack(swept.schedules.loc[swept.schedules["run"] == summary.run, "furnace_on"])
        by_house = swept.house_results[swept.house_results["run"] == summary.run]
        course = [by_house["start_k"].to_numpy()]
        for k, ambient in enumerate(outdoor):
            course.append(
                course[-1] + 300 * (power * on[:, k // 2] - ua * (course[-1] - ambient)) / capacity
            )
        course = np.array(course)
        below = houses["set_point"].to_numpy() - course[1:]
        flow = houses["furnace_burn_rate"].to_numpy() @ on
        lost = 300 * ua * (course[:-1] - outdoor[:, None]).sum(axis=0)

        assert by_house["heat_lost_j"].to_numpy() == pytest.approx(lost, rel=1e-9)
        assert by_house["end_k"].to_numpy() == pytest.approx(course[-1], abs=1e-9)
        assert abs(summary.energy_imbalance) < 1e-10
        assert summary.gas_kg == pytest.approx(flow.sum() * 600)
        assert summary.peak_kg_s == pytest.approx(flow.max())
        assert summary.peak_hourly_kg_s == pytest.approx(pd.Series(flow).rolling(6).mean().max())
        assert summary.deviation_mean_f == pytest.approx(1.8 * np.abs(below).max(axis=0).mean())
        assert summary.degree_hours_f == pytest.approx(1.8 * below.clip(0).sum(axis=0).mean() / 12)
        assert summary.coldest_indoor_f == pytest.approx(course[1:].min() * 1.8 - 459.67)
        trace = swept.trace.loc[swept.trace["run"] == summary.run, "temperature_k"]
        assert trace.to_numpy() == pytest.approx(course[:, 0], abs=1e-9)


def one_house(folder, hours, **settings):
    table = folder / "house.csv"
    table.write_text(
        "ua_w_k,capacitance_j_k,efficiency,initial_temperature_c,set_point_c,furnace_kw\n"
        "200,2e7,0.8,20,20,20\n"
    )
    weather = {"still": {"design_day": {"mean_c": -10}, "hours": hours}}
    return solve_study(folder, houses={"file": str(table)}, weather=weather, **settings)


def test_steady_state_gas_and_what_is_really_saved(tmp_path):
    report = {"price_per_therm": 2, "co2_kg_per_therm": 5, "safety_temperature_c": 18.5}
    results = one_house(tmp_path, 1200, report=report, decentralized={"comfort_band_k": 2})
    baseline, banded = row(results, "baseline"), row(results, "decentralized")
    per_kelvin = 200 * 1200 * 3600 / (0.8 * 52.2e6)

    assert baseline["gas_kg"] == pytest.approx(30 * per_kelvin, rel=1e-3)
    assert banded["gas_saved_net_kg"] == pytest.approx(2 * per_kelvin, rel=0.03)
    colder = -results.house_results["end_k"].diff().iloc[1]
    assert banded["gas_deferred_kg"] == pytest.approx(colder * 2e7 / (0.8 * 52.2e6))
    assert baseline["gas_therms"] == pytest.approx(baseline["gas_kg"] * 52.2 / 105.5056, rel=1e-6)
    assert (baseline["cost"], baseline["co2_kg"]) == pytest.approx(
        baseline["gas_therms"] * np.array([2, 5])
    )
    assert (baseline["homes_below_safety"], banded["homes_below_safety"]) == (0, 1)
    assert banded["deviation_max_f"] <= 2 * 1.8 + 1e-6


def test_ending_the_run_cold_is_deferred_gas_and_not_a_saving(tmp_path):
    results = one_house(tmp_path, 6, setback={"drop_k": 5, "start_hour": 5, "event_hours": 1})
    setback = row(results, "setback")
    assert setback["gas_deferred_kg"] > 0.95 * setback["gas_saved_kg"] > 0


def test_homes_that_leave_their_band_are_counted(tmp_path):
    # A step of heat is 0.14 K, so no schedule holds ±0.01 K.
    results = one_house(tmp_path, 3, decentralized={"comfort_band_k": [0.01, 1]})
    assert results.summary["homes_outside_band"].tolist()[1:] == [1, 0]


def test_the_dead_band_sets_the_cycle(tmp_path):
    results = one_house(tmp_path, 240, deadband_k=2, control_step_s=60)
    starts = np.diff(schedule(results, "baseline")[0].astype(int)).clip(0).sum()
    # Cooling from 21 to 19 °C towards −10, then heating back towards 70, with τ = 10⁵ s.
    period_s = 1e5 * (np.log(31 / 29) + np.log(51 / 49))
    assert starts == pytest.approx(240 * 3600 / period_s, rel=0.03)


def test_warming_up_removes_the_false_peak_of_a_cold_start(tmp_path):
    table = tmp_path / "houses.csv"
    rows = [f"{150 + 3 * h},{1e7 + 3e5 * (h * 7 % 40)},19,20,30" for h in range(40)]
    table.write_text(
        "\n".join(["ua_w_k,capacitance_j_k,initial_temperature_c,set_point_c,furnace_kw", *rows])
    )
    settings = REAL | {"houses": {"file": str(table)}, "warm_up_hours": [0, 24]}
    results = solve_study(tmp_path, **settings)
    cold, warmed = results.summary["peak_kg_s"]
    assert cold == pytest.approx(results.houses["furnace_burn_rate"].sum())
    assert warmed < 0.6 * cold


@pytest.mark.parametrize("controller", PLANNERS)
def test_neutral_settings_give_the_plain_result_exactly(swept, plain, controller):
    expected = schedule(plain, controller)
    assert np.array_equal(schedule(swept, controller, replan_hours=2, participation=1), expected)
    assert np.array_equal(schedule(swept, controller, forecast_error="0-0.9-0"), expected)
    misled = schedule(swept, controller, forecast_error="high")
    assert not np.array_equal(misled, expected)
    assert not np.array_equal(
        misled, schedule(swept, controller, forecast_error="high", replan_hours=1)
    )
    assert (
        row(swept, controller, replan_hours=1)["windows"] == 2 * row(plain, controller)["windows"]
    )


@pytest.mark.parametrize("controller", CONTROLLERS)
def test_houses_that_do_not_take_part_keep_their_thermostat(swept, controller):
    baseline = schedule(swept, "baseline")
    assert np.array_equal(schedule(swept, controller, participation=0), baseline)
    half = row(swept, controller, participation=0.5)["run"]
    taking_part = swept.house_results.loc[swept.house_results["run"] == half, "taking_part"]
    changed = (schedule(swept, controller, participation=0.5) != baseline).any(axis=1)
    assert taking_part.sum() == 12
    assert changed.tolist() == taking_part.tolist()


def test_the_cap_counts_every_house_even_when_the_forecast_is_wrong(swept):
    baseline, rates = schedule(swept, "baseline"), swept.houses["furnace_burn_rate"].to_numpy()
    cap = 0.7 * (rates @ baseline).max()
    for summary in swept.summary[swept.summary["controller"] == "centralized"].itertuples():
        others = ~swept.house_results.loc[swept.house_results["run"] == summary.run, "taking_part"]
        flow = swept.flow.loc[swept.flow["run"] == summary.run, "gas_kg_s"].to_numpy()
        assert summary.cap_kg_s == pytest.approx(cap)
        assert (flow <= np.maximum(cap, (rates * others.to_numpy()) @ baseline) * (1 + 1e-11)).all()


@pytest.mark.parametrize("engine", ["fast", "milp"])
def test_a_given_reference_peak_and_any_fraction_are_kept(tmp_path, engine):
    section = {
        "look_ahead_hours": 0.25,
        "peak_fraction": [0.001, 0.37, 1],
        "objective": ["mean", "max", "fair"],
        "reference_peak_kg_s": 1e-4,
        "engine": engine,
    }
    weather = {"cold": {"design_day": {"mean_c": -10}, "hours": 0.4}}
    results = solve_study(
        tmp_path, houses={"generate": {"count": 4}}, weather=weather, centralized=section
    )
    runs = results.summary.iloc[1:]
    assert (runs["peak_kg_s"] <= 1e-4 * runs["peak_fraction"] * (1 + 1e-12)).all()
    assert (runs.groupby("peak_fraction")["gas_kg"].max() > 0).tolist() == [False, True, True]
    assert results.windows["window"].tolist() == [0, 1] * 9  # the second is the shorter remainder
    assert results.windows["house"].isna().all()


def test_a_setback_shows_its_rebound(plain):
    setback, baseline = row(plain, "setback"), row(plain, "baseline")
    flow = plain.houses["furnace_burn_rate"].to_numpy() @ schedule(plain, "setback")
    assert flow[18:21].max() == 0
    assert setback["rebound_peak_kg_s"] == pytest.approx(flow[42:60].max())
    assert setback["rebound_peak_kg_s"] > 1.2 * baseline["peak_kg_s"]
    assert setback["rebound_pct"] > 20
    assert baseline["rebound_pct"] == 0


def test_preheating_raises_the_house_before_the_event(tmp_path):
    event = {"drop_k": 2, "start_hour": 4, "event_hours": 6, "preheat_k": 1.5, "preheat_hours": 3}
    trace = one_house(tmp_path, 12, setback=event).trace
    celsius = (
        trace[trace["run"].str.contains("setback")].set_index("hour")["temperature_k"] - 273.15
    )
    assert celsius[[1.0, 4.0, 10.0, 12.0]].tolist() == pytest.approx([20, 21.5, 18, 20], abs=0.12)


def test_each_house_can_have_its_own_comfort_weight(tmp_path):
    table = tmp_path / "houses.csv"
    header = "area,volume,initial_temperature,set_point,furnace_burn_rate,comfort_weight"
    table.write_text("\n".join([header, "200,90,293,293,3e-5,0", "200,90,293,293,3e-5,1"]))
    settings = {"houses": {"file": str(table)}, "weather": REAL["weather"]}
    results = solve_study(
        tmp_path, **settings, decentralized={"comfort_weight": [0, 1, "per-house"]}
    )
    never, always, own = np.stack(results.schedules["furnace_on"][2:]).reshape(3, 2, -1)
    assert not never.any() and always.any()
    assert np.array_equal(own, [never[0], always[1]])


def test_batches_do_not_change_any_result(tmp_path):
    settings = REAL | {
        "decentralized": {"comfort_band_k": 1},
        "participation": 0.6,
        "forecast_error": "low",
    }
    whole = solve_study(tmp_path / "whole", **settings)
    split = solve_study(tmp_path / "split", **settings, houses_per_job=5)
    for name in ("schedules", "windows", "house_results", "flow", "summary"):
        tables = [getattr(each, name).filter(regex="^(?!.*seconds)") for each in (whole, split)]
        pd.testing.assert_frame_equal(*tables, check_exact=True)


def errors(level, seed, first, hours):
    settings = ForecastSettings(forecast_error=level, forecast_seed=seed)
    steps = {"state_step_s": 1800, "control_step_s": 3600}
    run = Run(weather="w", controller=Baseline(), forecast=settings, **steps)
    return forecast(Case(run, None, None, FREEZING), first, first + hours).outdoor


FREEZING = Timeline.of(np.zeros((3020, 2)), 3600)


@pytest.mark.parametrize(
    ("level", "expected"),
    [("low", (0.6, 0.92, 0.4)), ("medium", (1.2, 0.93, 0.6)), ("high", (1.5, 0.95, 0.7))],
)
def test_forecast_error_has_the_published_statistics(level, expected):
    hourly = np.array([errors(level, 1, first, 12)[:, 0] for first in range(3000)])
    before, after = hourly[:, :-1].ravel(), hourly[:, 1:].ravel()
    coefficient = before @ after / (before @ before)
    measured = (hourly[:, 0].std(), coefficient, (after - coefficient * before).std())
    assert measured == pytest.approx(expected, rel=0.03)
    assert abs(np.corrcoef(hourly[:-1, 1], hourly[1:, 0])[0, 1]) < 0.06  # each plan draws afresh


def test_controllers_that_plan_at_the_same_time_see_the_same_forecast():
    assert np.array_equal(errors("high", 1, 5, 6)[:2], errors("high", 1, 5, 2))
    assert not np.array_equal(errors("high", 1, 5, 2), errors("high", 2, 5, 2))
