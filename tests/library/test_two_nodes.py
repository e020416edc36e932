"""Houses with air and mass, schedules and free heat: against closed forms and brute force."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import expm

from gasdr.results.cautions import run_warnings
from gasdr.solvers.decomposition import search
from gasdr.solvers.decomposition.instance import Instance, excess_of
from gasdr.solvers.decomposition.penalties import Penalty, SearchTolerances, replan
from gasdr.solvers.decomposition.pricing import Goal
from gasdr.solvers.exact import passes
from gasdr.solvers.exact.one_house import NO_LIMIT_K
from gasdr.solvers.milp import stages as milp
from gasdr.solvers.priority import neediest_first
from gasdr.solvers.problems import CappedProblem, Effort, OwnProblem, relative_gap
from oracle import all_fleet_deviations, all_schedules, banded_choices, deviations, lived_in_window
from solved import solve_study

HOUSE = {
    "ua_w_k": 200,
    "capacitance_j_k": 3e7,
    "efficiency": 0.8,
    "initial_temperature_c": 20,
    "set_point_c": 20,
    "furnace_kw": 20,
}
MASS = {"air_share": 0.3, "coupling_w_k": 900}
NIGHT = {"night_drop_k": 3, "night_from_hour": 22, "night_until_hour": 6}
STEPS = {"state_step_s": 300, "control_step_s": 600}


def study(folder, rows, hours, scenario=None, **settings):
    folder.mkdir(exist_ok=True)
    pd.DataFrame([HOUSE | row for row in rows]).to_csv(folder / "houses.csv", index=False)
    weather = {"still": {"design_day": {"mean_c": -10}, "hours": hours} | (scenario or {})}
    houses = {"file": str(folder / "houses.csv")}
    return solve_study(folder, houses=houses, weather=weather, **settings)


def celsius(results, column, run=0):
    trace = results.trace[results.trace["run"] == results.summary["run"][run]]
    return trace.set_index("hour")[column] - 273.15


def test_the_step_response_is_the_closed_forms(tmp_path):
    row = MASS | {"initial_temperature_c": 5, "set_point_c": 39, "furnace_kw": 8, "gain_w": 600}
    results = study(tmp_path, [row], 24, state_step_s=1, control_step_s=600)
    rates = np.array([[-1100, 900], [900, -900]]) / np.array([[0.3 * 3e7], [0.7 * 3e7]])
    steady = -10 + (6400 + 600) / 200
    for hour in (0.5, 2, 8, 24):
        exact = steady + expm(rates * hour * 3600) @ np.full(2, 5 - steady)
        ours = [celsius(results, column)[hour] for column in ("temperature_k", "mass_k")]
        assert ours == pytest.approx(exact, abs=2e-4)


def test_steady_gas_is_the_loss_less_the_free_heat_plus_other_gas(tmp_path):
    row = MASS | {"gain_w": 600, "sun_w": 2000, "other_gas_kg_s": 1e-5}
    results = study(tmp_path, [row], 960, warm_up_hours=24, other_gas_shape=list(range(24)))
    (summary,), sun_w = results.summary.itertuples(), 2000 * 10 * 2 / np.pi / 24
    furnace_kg_s = (200 * 30 - 600 - sun_w) / 0.8 / 52.2e6
    assert summary.gas_kg == pytest.approx((furnace_kg_s + 1e-5) * 960 * 3600, rel=3e-3)
    assert summary.other_gas_kg == pytest.approx(1e-5 * 960 * 3600)
    assert results.flow["gas_kg_s"].sum() * 180 == pytest.approx(summary.gas_kg)
    assert results.flow["other_gas_kg_s"][23 * 20] == pytest.approx(2e-5)
    assert abs(summary.energy_imbalance) < 1e-10


def test_a_whole_air_share_is_one_node_and_a_large_coupling_tends_to_it(tmp_path):
    rows = [{}, MASS | {"air_share": 1}, *(MASS | {"coupling_w_k": k} for k in (1e3, 1e4, 1e5))]
    event = {"drop_k": 30, "start_hour": 0, "event_hours": 6}
    planner = {"comfort_band_k": 1, "comfort_weight": 0.999}
    results = study(tmp_path, rows, 6, setback=event, decentralized=planner, state_step_s=10)
    by_house = results.house_results.set_index(["house", "run"])
    pd.testing.assert_frame_equal(by_house.loc[0], by_house.loc[1], check_exact=True)
    cooled = by_house.xs(results.summary["run"][1], level="run")["end_k"]
    apart = (cooled[0] - cooled[2:]).to_numpy()
    assert apart[0] > 1 and (apart[1:] > 0).all() and (apart[1:] < apart[:-1] / 5).all()


def test_a_plain_house_is_not_changed_by_its_neighbours(tmp_path):
    settings = {"decentralized": {"comfort_band_k": 1}, "warm_up_hours": 5, "forecast_error": "low"}
    alone = study(tmp_path / "alone", [{}], 6, **settings)
    mixed = study(tmp_path / "mixed", [{}, MASS | NIGHT], 6, **settings)
    for name in ("house_results", "windows"):
        tables = (getattr(each, name).query("house == 0") for each in (alone, mixed))
        tables = (table.filter(regex="^(?!seconds)").reset_index(drop=True) for table in tables)
        pd.testing.assert_frame_equal(*tables, check_exact=True)
    assert mixed.windows.groupby("house")["status"].unique().str.join("").tolist() == [
        "optimal",
        "planning_optimal",
    ]


def test_the_schedule_follows_the_clock_into_summer_time(tmp_path):
    scenario = {"start": "2024-03-09 00:00", "timezone": "America/Chicago"}
    reference = celsius(study(tmp_path, [NIGHT], 48, scenario), "reference_k")
    rising = reference.index[reference.diff() > 1e-9].to_numpy()
    assert np.floor(rising[np.diff(rising, prepend=0) > 1]).tolist() == [6, 29]


def test_the_warm_up_brings_a_slow_mass_to_its_daily_rhythm(tmp_path):
    row = NIGHT | {"air_share": 0.1, "coupling_w_k": 400, "capacitance_j_k": 1.4e8}
    results = study(tmp_path, [row], 24, warm_up_hours=[0, 2], **STEPS)
    cold, warmed = (
        results.house_results["mass_end_k"] - results.house_results["mass_start_k"]
    ).abs()
    assert cold > 0.1 and warmed < cold / 5


def test_deferred_gas_counts_the_mass_at_any_mass_factor(tmp_path):
    event = {"drop_k": 4, "start_hour": 0, "event_hours": 8}
    results = study(tmp_path, [MASS], 10, setback=event, mass_factor=[0.5, 2])
    ends = results.house_results.set_index("run")[["end_k", "mass_end_k"]]
    for run in results.summary.iloc[2:].itertuples():
        air, mass = ends.loc[run.baseline_run] - ends.loc[run.run]
        joules = (0.3 * air + 0.7 * mass) * 3e7 * run.mass_factor
        assert mass > 0.5 and run.gas_deferred_kg == pytest.approx(joules / 0.8 / 52.2e6)
        assert abs(run.energy_imbalance) < 1e-10


def test_an_own_setback_is_neither_discomfort_nor_a_programmes_fault(tmp_path):
    rows = [MASS | NIGHT | {"night_drop_k": 8, "capacitance_j_k": 1e7}, MASS]
    event = {"drop_k": [0.1, 3], "start_hour": 2, "event_hours": 4}
    summary = study(tmp_path, rows, 24, setback=event, warm_up_hours=24).summary
    one_burn_f = 1.8 * 16_000 * 180 / 3e6
    assert summary["shortfall_max_f"][0] <= summary["deviation_max_f"][0] < one_burn_f
    assert summary["homes_cold_anyway"].tolist() == [1, 1, 1]
    assert summary["homes_made_unsafe"].tolist() == [0, 0, 1]
    spared = study(tmp_path, rows, 24, setback=event, warm_up_hours=24, exempt_below_c=15).summary
    assert spared["homes_made_unsafe"].tolist() == [0, 0, 0]
    assert spared["homes_taking_part"].tolist() == [0, 1, 1]


@pytest.mark.parametrize("engine", ["fast", "milp"])
@pytest.mark.parametrize("row", [{}, MASS], ids=["one node", "two nodes"])
def test_a_home_outside_its_band_goes_straight_back_and_stays(tmp_path, engine, row):
    # The reference course of a lived-in home starts with it, so a wrong start is a plain home's.
    rows = [row | {"initial_temperature_c": 15}]
    planner = {"comfort_band_k": 1, "engine": engine}
    results = study(tmp_path, rows, 8, decentralized=planner, **STEPS)
    trace = results.trace[results.trace["run"] == results.summary["run"][1]]
    short = (trace["reference_k"] if row else 293.15) - trace["temperature_k"]
    back = (short <= 1).to_numpy().argmax()
    assert trace["furnace_on"][:back].all() and (short[back:].abs() <= 1 + 1e-6).all()
    assert back == 0 if row else back > 30


LIVED_IN = STEPS | {
    "houses": {"generate": {"count": 42, "stock": "lived-in"}},
    "weather": {"cold": {"design_day": {"mean_c": -12, "swing_k": 6}, "hours": 24}},
    "deadband_k": 1,
    "warm_up_hours": 24,
}


def test_lived_in_homes_peak_in_the_morning_and_plans_hold(tmp_path):
    planner = {"look_ahead_hours": 3, "replan_hours": 2}
    results = solve_study(
        tmp_path,
        **LIVED_IN,
        decentralized=planner | {"comfort_band_k": 1.5, "comfort_weight": 0.999},
        centralized=planner | {"peak_fraction": 0.7, "objective": ["mean", "fair"], "gap": 0.05},
        coldest_first={"peak_fraction": [0.7, 0.02]},
    )
    summary, windows = results.summary, results.windows
    assert 5 <= summary["peak_hour"][0] <= 9
    modelled = windows["proven_for"] == "planning_model"
    assert modelled[~windows["run"].str.contains("_band")].all() and modelled.mean() > 0.9
    assert windows["status"].str.startswith("planning_").equals(modelled)
    assert 0 < windows["plan_error_first_hour_k"].max() < 0.1
    assert summary["homes_outside_band"].max() == 0
    assert summary["energy_imbalance"].abs().max() < 1e-10

    rates, other = results.houses["furnace_burn_rate"], results.flow["other_gas_kg_s"][:144]
    assert other.mean() == pytest.approx(results.houses["other_gas_kg_s"].sum())
    for run in summary[summary["peak_fraction"] == 0.7].itertuples():
        on = np.stack(results.schedules.loc[results.schedules["run"] == run.run, "furnace_on"])
        assert (rates.to_numpy() @ on + other).max() <= 0.7 * summary["peak_kg_s"][0] * (1 + 1e-11)
    starved = summary.iloc[-1]
    assert starved["other_gas_over_cap_hours"] == (other > starved["cap_kg_s"]).sum() / 6 > 0
    assert any("other gas and the homes that do not" in text for text in run_warnings(summary))


def test_plans_hold_in_light_homes_too(tmp_path):
    planner = {"look_ahead_hours": 3, "replan_hours": 2}
    windows = solve_study(
        tmp_path,
        **LIVED_IN,
        mass_factor=0.5,
        decentralized=planner | {"comfort_band_k": 1.5, "comfort_weight": 0.999},
        centralized=planner | {"peak_fraction": 0.7, "objective": "max", "gap": 0.05},
    ).windows
    assert windows["plan_error_first_hour_k"].max() < 0.1
    assert (windows["bound"] <= windows["objective_value"] + 1e-9).all()
    optimal = windows[windows["status"] == "planning_optimal"]
    assert (optimal["objective_value"] - optimal["bound"]).max() <= 1e-6


def test_the_single_model_holds_both_nodes_exactly():
    for seed in range(6):
        window = lived_in_window(seed, 3, 4, margin=seed > 3)
        problem = CappedProblem(window, np.full(4, 0.5 * window.fleet.burn_rate.sum()), "mean")
        exact = milp.solve(problem, Effort())
        optimum = all_fleet_deviations(problem).mean(axis=1).min()
        assert exact.objective_value[0] == pytest.approx(optimum, abs=1e-6)
        assert exact.status[0] == "optimal"


# docs/solvers.md gives the largest losses that these tests find.
def test_type_1_loses_little_against_brute_force():
    loss_k, extra_steps, beyond_k = [], [], []
    for seed in range(300):
        window = lived_in_window(seed, 1, 12)
        schedules, reached = banded_choices(window, np.inf)
        ours = passes.solve(OwnProblem.weighted(window, np.ones(1), 100), Effort())
        assert ours.two_node_value == pytest.approx(deviations(window, 0, ours.on), abs=1e-9)
        loss_k.append(ours.two_node_value[0] - reached.min())

        schedules, reached = banded_choices(window, 1.0)
        chosen = (schedules == passes.solve(OwnProblem.banded(window, 1), Effort()).on).all(axis=1)
        held = max(1.0, reached.min())
        beyond_k.append(reached[chosen].item() - held)
        extra_steps.append(schedules[chosen].sum() - schedules[reached <= held].sum(axis=1).min())
    print(max(loss_k), max(beyond_k), max(extra_steps), np.count_nonzero(extra_steps))
    assert max(loss_k) < 0.05 and max(beyond_k) < 0.05
    assert max(extra_steps) <= 1 and np.count_nonzero(extra_steps) <= 6


def test_type_2_loses_little_against_brute_force():
    loss_k, overclaimed_k = [], []
    for seed in range(60):
        window = lived_in_window(seed, 2, 8, margin=seed % 3 == 0)
        cap = np.full(8, 0.8 * window.fleet.burn_rate.sum())
        problem = CappedProblem(window, cap, ("mean", "max")[seed % 2])
        optimum = getattr(all_fleet_deviations(problem), problem.objective)(axis=1).min()
        ours = search.solve(problem, Effort(gap=0.005), branching=False)
        reached = np.array([deviations(window, h, on)[0] for h, on in enumerate(ours.on)])
        assert not problem.overload(ours.on).any()
        assert ours.objective_value[0] == pytest.approx(problem.value_of(reached), abs=1e-9)
        assert ours.bound[0] <= ours.objective_value[0] + 1e-9
        loss_k.append(ours.objective_value[0] - optimum)
        overclaimed_k.append(ours.bound[0] - optimum)
        if seed < 16:
            branched = search.solve(problem, Effort())
            if not branched.status[0].startswith("planning_"):
                assert branched.bound[0] <= optimum + 1e-10
            assert branched.objective_value[0] == pytest.approx(optimum, abs=0.01)
    print(max(loss_k), np.count_nonzero(np.array(loss_k) > 1e-6), max(overclaimed_k))
    assert max(overclaimed_k) < 0.05
    assert max(loss_k) < 0.15


def test_the_beam_search_loses_little_against_brute_force():
    window, schedules = lived_in_window(0, 100, 12, margin=True), all_schedules(12)
    instance = Instance.of(CappedProblem(window, np.full(12, np.inf), "mean"))
    prices = np.random.default_rng(0).uniform(0, 0.3, (1, 12))
    on = np.zeros((100, 12), bool)
    reached = window.deviations(on)
    flat, beam_only = Penalty(prices, 1e-9, 0.0), SearchTolerances(0.0, 0.0, 1e6)
    for _ in range(3):  # each search is guided by the last one's schedule
        changing = on, reached, excess_of(instance, on)
        replan(instance, Goal(1.0, NO_LIMIT_K), flat, np.arange(100), beam_only, *changing)
    assert reached == pytest.approx(window.deviations(on), abs=1e-9)

    costs = instance.load * prices
    least = [(deviations(window, h, schedules) + schedules @ costs[h]).min() for h in range(100)]
    loss_k = reached + (costs * on).sum(axis=1) - least
    print(loss_k.max(), loss_k.mean())
    assert loss_k.min() > -1e-9
    assert loss_k.max() < 0.25  # a heuristic: one of these houses loses 0.19 K
    assert loss_k.mean() < 0.01


@pytest.mark.parametrize("objective", ["mean", "max", "fair"])
def test_a_fleet_planned_by_beam_search_alone_keeps_every_limit(objective):
    window, random = lived_in_window(2, 120, 12, margin=True), np.random.default_rng(0)
    weights = np.array([np.ones(120), random.uniform(0, 1, 120)])
    cap = 0.3 * (weights @ window.fleet.burn_rate)[:, None] * np.ones(12)
    cap[0, 3], cap[1, 7] = 0, np.inf
    problem = CappedProblem(window, cap, objective, weights)
    ours = search.solve(problem, Effort(gap=0.02))
    assert not problem.overload(ours.on).any()
    assert ours.objective_value[0] == pytest.approx(problem.value(ours.on), abs=1e-9)
    assert ours.bound[0] <= ours.objective_value[0] + 1e-9
    assert ours.objective_value[0] < problem.value(neediest_first(problem))


@pytest.mark.parametrize("priced", [False, True], ids=["flat", "tariff and margin"])
def test_a_type_1_gap_within_a_band_is_that_of_the_house_itself(priced):
    window = lived_in_window(0, 3000, 13, margin=priced)
    tariff = np.random.default_rng(0).choice([0.5, 1, 3], 13) if priced else np.ones(13)
    problem = replace(OwnProblem.banded(window, 2), tariff=tariff)
    ours = passes.solve(problem, Effort())
    proven = np.flatnonzero(~np.char.startswith(ours.status, "planning_"))
    # The planning model was at fault in some, and the plan in others.
    assert set(ours.status[proven]) == {"optimal", "feasible"}
    for h in proven[:40]:
        schedules, reached = banded_choices(window.take([h]), 2)
        least = (schedules[reached <= 2] @ tariff).min() * problem.price[h]
        burnt = ours.on[h] @ tariff * problem.price[h]
        assert (ours.objective_value[h], ours.bound[h]) == pytest.approx((burnt, least), rel=1e-9)
        assert (ours.status[h] == "optimal") == (relative_gap(burnt, least) == 0)


def test_fair_lowers_the_mean_where_packing_ends_over_the_cap():
    window = lived_in_window(1, 200, 18)
    problem = CappedProblem(window, np.full(18, 0.25 * window.fleet.burn_rate.sum()), "fair")
    ours = search.solve(problem, Effort(gap=0.02))
    assert not problem.overload(ours.on).any()
    assert relative_gap(*ours.second_stage) < 0.06  # the first stage's schedule leaves 0.07
