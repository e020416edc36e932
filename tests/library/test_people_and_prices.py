"""Overrides, tariffs, the cap's prices, a programme's cost, and margins for a wrong forecast."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from gasdr.control.forecast_error import forecast, safety_margin
from gasdr.control.prepared import read_case
from gasdr.physics.simulator import trace
from gasdr.results.cautions import method_notes
from gasdr.results.summary import bills
from gasdr.results.vocabulary import Vocabulary
from gasdr.solvers.decomposition import search
from gasdr.solvers.problems import CappedProblem, Effort
from oracle import all_schedules, deviations, random_window
from solved import COLD_HALF_DAY, schedule_of, solve_study

TOWN = {"houses": {"generate": {"count": 28, "stock": "lived-in"}}} | COLD_HALF_DAY
CONTROLLERS = {
    "setback": {"drop_k": 4, "start_hour": 4, "event_hours": 5},
    "decentralized": {"look_ahead_hours": 2, "comfort_band_k": 3},
    "centralized": {"look_ahead_hours": 2, "peak_fraction": 0.55, "gap": 0.1},
    "coldest_first": {"peak_fraction": 0.55},
}
PEOPLE = {
    "tolerance_k": [2, 50, ".inf"],
    "spread_k": 0.5,
    "patience_hours": 0.5,
    "duration_hours": 2,
}
MORNING = [1] * 6 + [4] * 3 + [1] * 15


@pytest.fixture(scope="module")
def people(tmp_path_factory):
    return solve_study(tmp_path_factory.mktemp("people"), **TOWN, **CONTROLLERS, overrides=PEOPLE)


@pytest.mark.parametrize("controller", CONTROLLERS)
def test_people_override_when_cold_for_long_enough_and_only_then(people, controller):
    plain, cold, patient = people.summary[people.summary["controller"] == controller].itertuples()
    assert np.array_equal(schedule_of(people, plain.run), schedule_of(people, patient.run))
    assert (plain.homes_overriding, patient.homes_overriding, patient.override_cost_pct) == (
        0,
        0,
        0,
    )
    assert cold.override_cost_pct == plain.peak_hourly_cut_pct - cold.peak_hourly_cut_pct

    case = read_case(
        people.runs[cold.run], people.folder / "houses.parquet", people.weather["cold"]
    )
    on, overriding = schedule_of(people, cold.run), np.zeros((28, 72 + 13), bool)
    course = trace(case.fleet, case.start, case.timeline, on)
    tolerance = 2 + 0.5 * np.random.default_rng([0, 1]).standard_normal(28)
    too_cold = (course.reference - course.air)[:, :, -1] > tolerance[:, None]
    for h, t in np.ndindex(28, 72):
        if t >= 3 and too_cold[h, t - 3 : t + 1].all() and not overriding[h, t - 2 : t + 2].any():
            overriding[h, t + 1 : t + 13] = True
    overriding = overriding[:, :72]
    counted = people.flow.loc[people.flow["run"] == cold.run, "homes_overriding"]
    assert counted.tolist() == overriding.sum(axis=0).tolist()
    assert 0 < cold.homes_overriding == overriding.any(axis=1).sum()
    # Well below its reference course, a home's own thermostat is calling for heat, if the
    # reference's is.
    wanted = course.reference[:, 1:, 0] >= course.reference[:, :-1, -1] - 1e-9
    assert on[:, 1:][overriding[:, 1:] & too_cold[:, :-1] & wanted].all()

    if controller in ("centralized", "coldest_first"):
        flow = people.flow.loc[people.flow["run"] == cold.run]
        rates = people.houses["furnace_burn_rate"].to_numpy()
        unruly = rates @ (on & overriding) + flow["other_gas_kg_s"]
        assert (flow["gas_kg_s"] <= np.maximum(cold.cap_kg_s, unruly) * (1 + 1e-9)).all()
        assert cold.cap_passed_hours == pytest.approx(
            (unruly > cold.cap_kg_s * (1 + 1e-9)).sum() / 6
        )


def test_a_cap_that_overrides_pass_says_when_and_by_how_much(tmp_path):
    results = solve_study(
        tmp_path, **TOWN, coldest_first={"peak_fraction": 0.3}, overrides={"tolerance_k": 2}
    )
    run = results.summary.iloc[2]
    flow = results.flow[results.flow["run"] == run["run"]]
    assert (
        run["cap_passed_first_hour"] == flow.loc[flow["gas_kg_s"] > run["cap_kg_s"], "hour"].min()
    )
    assert run["cap_passed_pct"] == pytest.approx(100 * (run["peak_kg_s"] / run["cap_kg_s"] - 1))
    said = (
        f"override or are released pass the cap, first at hour {run['cap_passed_first_hour']:.4g}"
    )
    assert any(said in text for text in method_notes(results.summary.iloc[:3], "F", Vocabulary()))


@pytest.fixture(scope="module")
def priced(tmp_path_factory):
    capped = "cold_centralized_2h_gamma0.55_mean_deadband1K_warmup12h"
    tariffs = {"flat": [0.7] * 24, "morning": MORNING, "cap": {"prices_of": capped, "surcharge": 2}}
    return solve_study(
        tmp_path_factory.mktemp("priced"),
        **TOWN,
        decentralized={
            "look_ahead_hours": 4,
            "replan_hours": 1,
            "comfort_band_k": 2,
            "tariff": tariffs,
        },
        centralized=CONTROLLERS["centralized"] | {"objective": "mean"},
        report={"incentive_per_home": 5, "peak_hour_value_per_therm": 40, "price_per_therm": 2},
    )


@pytest.mark.parametrize("comfort", [{"comfort_band_k": 2}, {"comfort_weight": 0.995}])
def test_a_flat_tariff_changes_nothing(tmp_path, comfort):
    plain = solve_study(tmp_path / "plain", **TOWN, decentralized=comfort)
    flat = solve_study(
        tmp_path / "flat", **TOWN, decentralized=comfort | {"tariff": {"f": [0.7] * 24}}
    )
    for name in ("schedules", "windows", "house_results"):
        tables = (getattr(each, name).filter(regex="^(?!run|seconds)") for each in (plain, flat))
        pd.testing.assert_frame_equal(*tables, check_exact=True)


def test_tariffs_move_gas_out_of_their_dear_hours(priced):
    hourly = priced.flow.groupby(["run", priced.flow["hour"] // 1])["gas_kg_s"].mean()
    flat, morning, cap = (hourly[run] for run in priced.summary["run"][1:4])
    assert morning[6:9].sum() < 0.8 * flat[6:9].sum()
    price = priced.caps.groupby(priced.caps["hour"] // 1)["price_k_kg"].mean()
    assert cap[price.idxmax()] < flat[price.idxmax()]


@pytest.mark.parametrize("seed", range(5))
def test_the_stored_prices_prove_the_bound(seed):
    window = random_window(seed, 12, 8, 2, rates="any")
    problem = CappedProblem(window, np.full(8, 0.2 * window.fleet.burn_rate.sum()), "mean")
    solution, schedules = search.solve(problem, Effort(gap=0.005)), all_schedules(8)
    (price,), kg = solution.prices, window.fleet.burn_rate * 180
    least = [
        (deviations(window, h, schedules) + kg[h] * schedules @ price).min() for h in range(12)
    ]
    proven = (sum(least) - price @ problem.cap * 180) / 12
    assert price.max() > 0 and price.min() >= 0
    assert proven * 0.97 <= solution.bound[0] <= proven + 1e-9


def test_costs_and_bills_add_up(priced):
    summary, therms_per_kg = priced.summary, 52.2e6 / 105.505585262e6
    baseline, morning, capped = summary.iloc[0], summary.iloc[2], summary.iloc[4]
    relief = (baseline["peak_hourly_kg_s"] - capped["peak_hourly_kg_s"]) * 3600 * therms_per_kg
    assert capped["programme_cost"] == 5 * 28
    assert capped["cost_per_peak_hour_therm"] == pytest.approx(5 * 28 / relief)
    assert capped["break_even_incentive"] == pytest.approx(40 * relief / 28)

    change = pa.concat_tables(bills(priced.runs, priced.folder, priced.study)).to_pandas()
    total = change.groupby("run")["bill_change"].sum()
    assert total[capped["run"]] == pytest.approx(-capped["cost_saved_net"] - 5 * 28)
    flow = priced.flow[priced.flow["run"] == morning["run"]]
    factor = np.array(MORNING)[flow["hour"].astype(int)] / np.mean(MORNING)
    more_kg = (
        (factor * flow["gas_kg_s"]).sum() * 600 + morning["gas_deferred_kg"] - baseline["gas_kg"]
    )
    assert total[morning["run"]] == pytest.approx(more_kg * therms_per_kg * 2 - 5 * 28)
    assert morning["bill_change_mean"] == pytest.approx(total[morning["run"]] / 28)


def test_even_odds_or_no_error_keep_no_margin(tmp_path):
    exact = {"first_sd_k": 0, "coefficient": 0.9, "step_sd_k": 0}
    planners = {key: CONTROLLERS[key] for key in ("decentralized", "centralized")}
    settings = TOWN | planners | {"forecast_error": ["none", exact, "high"]}
    plain = solve_study(tmp_path / "plain", **settings)
    careful = solve_study(tmp_path / "careful", **settings, forecast_confidence=[0.5, 0.95])
    for run in careful.summary["run"]:
        same = np.array_equal(
            schedule_of(careful, run), schedule_of(plain, run.replace("_confidence0.95", ""))
        )
        assert same != ("high" in run and "confidence" in run), run


@pytest.fixture(scope="module")
def seeds(tmp_path_factory):
    return solve_study(
        tmp_path_factory.mktemp("seeds"),
        **TOWN | {"state_step_s": 120, "control_step_s": 120},
        decentralized={"look_ahead_hours": 3, "comfort_band_k": 1.5},
        forecast_error="high",
        forecast_seed=list(range(30)),
        forecast_confidence=[0.5, 0.9],
    )


def case_of(results, run):
    return read_case(results.runs[run], results.folder / "houses.parquet", results.weather["cold"])


def test_the_margin_is_the_quantile_of_what_the_error_does_to_each_house(seeds):
    case = case_of(seeds, seeds.summary["run"].iloc[-1])
    real, off = case.timeline.part(0, 90), np.zeros((28, 90), bool)
    colder = []
    for seed in range(1500):
        settings = case.conditions.forecast.model_copy(update={"forecast_seed": seed})
        case.conditions = case.conditions.model_copy(update={"forecast": settings})
        colder.append(trace(case.fleet, case.start, forecast(case, 0, 90), off).air[:, 29::30, 0])
    colder -= trace(case.fleet, case.start, real, off).air[:, 29::30, 0]
    assert safety_margin(case, 90)[:, 29::30, 0] == pytest.approx(
        np.quantile(colder, 0.9, axis=0), rel=0.08
    )


def test_the_lower_limit_is_passed_no_more_often_than_the_confidence_allows(seeds):
    passed = {0.5: [], 0.9: []}
    for run in seeds.summary.iloc[1:].itertuples():
        case = case_of(seeds, run.run)
        course = trace(case.fleet, case.start, case.timeline, schedule_of(seeds, run.run))
        passed[run.forecast_confidence].append(course.air < course.reference - 1.5 - 1e-9)
    # By how far into its plan a moment is, over seeds, homes and plans.
    careless, careful = (np.reshape(passed[key], (-1, 90)).mean(axis=0) for key in passed)
    assert careful.max() <= 0.1 < careless.max()
    rows = seeds.summary.query("forecast_confidence == 0.9")
    usual = seeds.summary.query("forecast_confidence == 0.5")["gas_saved_net_kg"].to_numpy()
    assert rows["margin_cost_kg"].to_numpy() == pytest.approx(usual - rows["gas_saved_net_kg"])
    assert rows["margin_cost_kg"].mean() > 0
