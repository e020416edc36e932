"""Planned offsets: against brute force, the ceiling, a thermostat written anew, and limits."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

import simulated_bills
from gasdr.base.errors import GasdrError
from gasdr.control.dispatch import Dispatch
from gasdr.control.offsets import beliefs
from gasdr.control.offsets.programme import carry_out
from gasdr.control.offsets.slopes import flow_slopes
from gasdr.control.prepared import read_case, read_case_to_plan
from gasdr.notebook import run_study
from gasdr.physics.fleet import Fleet, flow_of
from gasdr.physics.simulator import State
from gasdr.physics.timeline import Timeline
from gasdr.results.plan_search import find_plan
from gasdr.results.verdict import hourly_peak
from gasdr.solvers.squared_hinge import HingeProblem, minimise
from gasdr.study.load import study_from_keys
from gasdr.study.sweeps import expand_runs
from solved import schedule_of, solve_study

SNAP = {"mean_c": -10, "swing_k": 8, "snap_drop_k": 8, "snap_start_hour": 0, "snap_hours": 14}
TOWN = {
    "houses": {"generate": {"count": 200, "stock": "lived-in", "seed": 1}},
    "weather": {"snap": {"design_day": SNAP, "hours": 24}},
    "state_step_s": 300,
    "control_step_s": 600,
    "deadband_k": 1,
    "warm_up_hours": 24,
    "exempt_below_c": 17,
}
PLAN = {"max_drop_k": 2.3, "max_preheat_k": 1.2}


def study(folder, **keys):
    found = solve_study(folder, **TOWN | {"set_points": PLAN} | keys)
    found.events = pd.read_csv(folder / "dispatch.csv")
    found.planned = found.summary.query("controller == 'set_points'").set_index("run")
    return found


def events_by_run(found):
    return {run: own.to_numpy()[:, 1:].tolist() for run, own in found.events.groupby("run")}


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return study(tmp_path_factory.mktemp("plain"))


@pytest.mark.parametrize("seed", range(5))
def test_the_projected_newton_method_matches_a_general_solver(seed):
    random = np.random.default_rng(seed)
    linear, rows, constants = (random.normal(size=size) for size in (8, (30, 8), 30))
    problem = HingeProblem(linear, np.eye(8) / 10, rows, constants, *np.full((8, 2), [-0.3, 0.2]).T)

    def value(y):
        return linear @ y + y @ y / 20 + np.square(np.maximum(rows @ y + constants, 0)).sum() / 2

    theirs = minimize(value, np.zeros(8), bounds=[(-0.3, 0.2)] * 8, tol=1e-13)
    assert minimise(problem, np.zeros(8)) == pytest.approx(theirs.x, abs=1e-4)


def test_slopes_of_a_house_of_air_follow_its_heat_balance():
    """A kelvin more for an hour takes its capacitance, gives it back, and loses more meanwhile."""
    one = np.ones(1)
    fleet = Fleet.build(decay=0.99 * one, heat=2 * one, set_point=293 * one, burn_rate=one)
    timeline = Timeline.of(np.full((18, 1), 273.0), 600)
    homes = fleet, State.at(np.zeros(1)), timeline
    slopes = flow_slopes(*homes, np.arange(18) // 6, np.zeros(3), np.ones((1, 1)))[0, :, 1]
    assert slopes * 2 == pytest.approx([*[0] * 6, 1, *[0.01] * 5, -0.99, 0, 0, 0, 0, 0], abs=1e-12)


def test_a_plan_keeps_to_its_grid_and_cuts_the_peak(plain):
    events, (run,) = plain.events, plain.planned.itertuples()
    assert sorted(set(events["offset_f"])) == [-4, -3, -2, -1, 1, 2]
    assert events["offset_k"].to_numpy() == pytest.approx(events["offset_f"] / 1.8)
    assert set(events["group"]) == set(range(1, 9))
    assert (events[["start_hour", "end_hour"]] % 1 == 0).all(axis=None)
    assert run.peak_hourly_cut_pct > 20 and run.violations == ""


def test_homes_do_what_the_dispatch_file_and_their_groups_say(tmp_path):
    """Houses of air alone, on a thermostat and an Euler step that are written here."""
    weather = {"snap": {"design_day": {"mean_c": 0, "swing_k": 20}, "hours": 12}}
    keys = {"houses": {"generate": {"count": 20}}, "weather": weather, "participation": 0.7}
    found = study(
        tmp_path, **keys, state_step_s=60, control_step_s=60, deadband_k=0, warm_up_hours=0
    )
    (run,) = found.planned.index
    outdoor, homes = pd.read_parquet(found.weather["snap"])["temperature_k"], found.houses
    groups = pd.read_csv(tmp_path / "groups.csv", dtype={"id": "str"}).set_index("id")["group"]
    group = homes["id"].map(groups)
    own = found.house_results.query("run == @run").reset_index()
    assert group.fillna(0).tolist() == own["group"].fillna(0).tolist()
    assert group.notna().tolist() == own["taking_part"].tolist() and found.events["offset_k"].any()
    wanted = np.tile(homes["set_point"], (720, 1))
    for event in found.events.itertuples():
        minutes = slice(round(event.start_hour * 60), round(event.end_hour * 60))
        wanted[minutes, group == event.group] += event.offset_k
    air, alpha, on = homes["initial_temperature"].to_numpy(), homes["alpha"].to_numpy(), []
    heat = (homes["beta"] * homes["furnace_burn_rate"]).to_numpy()
    for minute in range(720):
        on.append(air < wanted[minute])
        air = air + 60 * (alpha * (outdoor[minute] - air) + heat * on[-1])
    assert np.array_equal(np.array(on).T, schedule_of(found, run))


@pytest.mark.parametrize(("groups", "period_hours", "step"), [(1, 2, 0.5), (2, 3, 1), (2, 3, 0.5)])
def test_a_tiny_plan_is_near_the_best_of_all(tmp_path, groups, period_hours, step):
    """Every plan of the groups is tried on the homes themselves, which the planner never sees."""
    settings = dict.fromkeys(["max_drop_k", "max_preheat_k", "increment_k"], step)
    found = study(
        tmp_path,
        houses={"generate": {"count": 300, "stock": "lived-in", "seed": 1}},
        weather={"snap": {"design_day": SNAP, "start": "2020-01-15 03:00", "hours": 12}},
        set_points=settings | {"groups": groups, "period_hours": period_hours},
    )
    (run,) = found.planned.index
    case = read_case(found.runs[run], tmp_path / "houses.parquet", found.weather["snap"])

    def peak(offsets):
        by_step = np.repeat(np.pad(offsets, ((0, 0), (0, 1))), 6 * period_hours, axis=1)
        on = carry_out(case, Dispatch.of(by_step)).on
        return hourly_peak(flow_of(case.fleet, case.timeline, on), 600)

    plans = product([-step, 0.0, step], repeat=groups * (12 // period_hours - 1))
    peaks = np.array([peak(np.reshape(plan, (groups, -1))) for plan in plans])
    ours, usual = found.planned["peak_hourly_kg_s"].item(), hourly_peak(case.baseline_flow, 600)
    assert peaks.min() <= ours < 1.01 * peaks.min() < 0.98 * usual


def test_the_frontier_keeps_each_limit_and_stays_under_the_ceiling(tmp_path):
    frontier = {"max_shortfall_k": [2.5, 4], "max_rise_k": 3}
    found = study(tmp_path, set_points={}, frontier=frontier)
    assert (found.planned["violations"] == "").all()
    homes = found.house_results.query("taking_part").groupby("run")[["shortfall_k", "rise_k"]].max()
    assert (homes.loc[found.planned.index] <= found.planned[list(frontier)].to_numpy()).all(
        axis=None
    )
    cuts = pd.read_parquet(tmp_path / "frontier.parquet").pivot_table(
        "peak_hourly_cut_pct", "max_shortfall_k", "controller"
    )
    assert 5 < cuts["set_points"][2.5] < cuts["set_points"][4]
    assert (cuts["set_points"] < cuts["ceiling"]).all()


def test_lighter_homes_that_get_too_warm_anyway_are_still_kept_from_the_cold(tmp_path):
    keys = {"set_points": {}, "frontier": {"max_shortfall_k": 4}, "mass_factor": [1, 0.5]}
    homes = study(tmp_path, **keys).house_results
    light = homes[homes["run"].str.endswith("mass0.5")]
    assert light[light["run"].str.contains("baseline")]["rise_k"].max() > 2
    assert 3 < light.query("taking_part")["shortfall_k"].max() <= 4


def test_a_limit_that_plain_thermostats_break_gets_no_plan_and_a_warning(tmp_path):
    results = run_study(TOWN | {"set_points": {}, "frontier": {"max_shortfall_k": 0.3}}, tmp_path)
    assert not results.dispatch["offset_k"].any()
    (warning,) = results.study["warnings"]
    assert "plain thermostats already leave the comfort limits" in warning


def test_one_plan_serves_all_masses_draws_and_overrides(tmp_path):
    houses = {"generate": {"count": 150, "stock": "lived-in", "seed": [1, 2]}}
    found = study(tmp_path, houses=houses, mass_factor=[1, 0.5, 2], overrides={"tolerance_k": 5})
    first, *others = events_by_run(found).values()
    assert others == [first] * 11
    assert found.planned["peak_hourly_cut_pct"].min() > 14


def test_a_plan_stops_short_of_making_people_override(tmp_path, plain):
    overrides = {"tolerance_k": 1.9, "duration_hours": 8}
    careful = study(tmp_path / "a", overrides=overrides)
    given = {"schedule": str(plain.folder / "dispatch.csv")}
    heedless = study(tmp_path / "b", overrides=overrides, set_points=given)
    cuts = [each.planned["peak_hourly_cut_pct"].iloc[-1] for each in (careful, heedless)]
    assert careful.events["offset_f"].min() > -4 and cuts[0] > cuts[1] + 3


@pytest.mark.parametrize("limit", ["hourly", "gas_day"])
def test_a_supply_limit_is_kept_with_less_discomfort_than_the_deepest_cut(tmp_path, limit):
    def used(folder, therms):
        weather = {"snap": {"design_day": SNAP | {"snap_start_hour": 9}, "hours": 48}}
        found = study(tmp_path / folder, weather=weather, supply={f"{limit}_limit_therms": therms})
        hours = (found.events["end_hour"] - found.events["start_hour"]) * found.events["offset_k"]
        return *found.summary[f"{limit}_limit_used_pct"], hours.abs().sum()

    usual, ours, offsets = used("ample", 1e4)
    assert (ours, offsets) == (usual, 0)
    shares = {"hourly": (0.92, 0.84), "gas_day": (0.98, 0.96)}[limit]
    (_, mild, few), (_, tight, many) = (used(str(s), s * usual * 100) for s in shares)
    assert 96 < mild <= 100 and 96 < tight <= 100
    assert 0 < few < 0.7 * many


def test_the_pressure_is_kept(tmp_path):
    names = [f"n{n}" for n in range(11)]
    pd.DataFrame({"node": names, "supply_mbar": [50, *[None] * 10]}).to_csv(tmp_path / "n.csv")
    pipes = {"from": names[:-1], "to": names[1:], "length_m": 60, "diameter_mm": 85}
    pd.DataFrame(pipes | {"roughness_mm": 0.1}).to_csv(tmp_path / "p.csv")

    def lowest(folder, minimum):
        network = {"nodes": str(tmp_path / "n.csv"), "pipes": str(tmp_path / "p.csv")}
        network["minimum_pressure_mbar"] = minimum
        found = study(tmp_path / folder, network=network, set_points=PLAN | {"keep_pressure": True})
        return *found.summary["lowest_pressure_bar"] * 1000, *found.summary["violations"]

    usual, ours, *_ = lowest("ample", 1)
    assert usual == ours
    _, ours, *violations = lowest("tight", minimum := 50 - 0.8 * (50 - usual))
    assert violations == ["pressure", ""] and minimum <= ours < minimum + 0.15 * (50 - usual)


def planning_case(plain, **keys):
    """Of the study's last run, in the homes and weather of `plain`."""
    *_, run = expand_runs(study_from_keys(TOWN | {"set_points": PLAN} | keys), "").values()
    return read_case_to_plan(run, plain.folder / "houses.parquet", plain.weather["snap"])


def plan_for(case):
    return find_plan(case.conditions.controller, [case]).offsets_k


def test_under_forecast_error_the_real_weather_is_never_seen(plain, monkeypatch):
    """Another real weather, with the same forecast, gets the same plan."""
    case = planning_case(plain, forecast_error="high")
    planned = plan_for(case)
    assert not np.array_equal(planned, plan_for(planning_case(plain)))
    colder = np.zeros(case.timeline.outdoor.shape)
    colder[90:110] = -16
    other = replace(case, timeline=case.timeline.warmer_by(colder))
    assert not np.array_equal(planned, plan_for(other))

    issued = beliefs.issued_error
    monkeypatch.setattr(beliefs, "issued_error", lambda *given: issued(*given) - colder)
    assert np.array_equal(planned, plan_for(other))


def test_planning_again_leaves_the_past_alone(plain):
    once = plan_for(planning_case(plain, forecast_error="high"))
    again = PLAN | {"replan_at_hours": 5}
    twice = plan_for(planning_case(plain, forecast_error="high", set_points=again))
    assert np.array_equal(once[:, :30], twice[:, :30]) and not np.array_equal(once, twice)


def test_a_forecast_margin_plans_for_colder_weather(plain):
    keys = {"forecast_error": "high", "supply": {"hourly_limit_therms": 60}}
    even, careful = (
        np.abs(plan_for(planning_case(plain, **keys | margin))).sum()
        for margin in ({}, {"forecast_confidence": 0.9})
    )
    assert 0 < even < careful


def test_batches_change_no_digit(plain):
    (run,) = plain.planned.index
    case = read_case(plain.runs[run], plain.folder / "houses.parquet", plain.weather["snap"])
    parts = [
        plain.runs[run].controller.propose(case.take(rows)).on
        for rows in np.split(np.arange(200), [7, 90])
    ]
    assert np.array_equal(np.concatenate(parts), schedule_of(plain, run))


def test_a_ramp_falls_and_rises_evenly(tmp_path):
    setback = {"drop_k": 3, "start_hour": 2, "event_hours": 1, "ramp_hours": 0.5}
    events = study(tmp_path, set_points=None, setback=setback).events
    assert events["offset_k"].tolist() == [-1, -2, -3, -2, -1]
    assert (events["start_hour"] * 6).round().tolist() == [12, 13, 14, 18, 19]
    assert events["end_hour"].iloc[-1] * 6 == pytest.approx(20)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"set_points": {}}, "max_drop_k is missing"),
        ({"set_points": {"max_drop_k": 0.3}}, "less than one increment of 0.5556 K"),
        ({"set_points": PLAN | {"period_hours": 24}}, "left for homes to recover"),
        ({"set_points": PLAN | {"period_hours": 0.25}}, "not a whole number of 600 s"),
        (
            {"set_points": PLAN | {"replan_at_hours": [6, 7.5]}},
            "no period of snap starts at hour 7.5",
        ),
        ({"set_points": PLAN | {"keep_pressure": True}}, "there is no network"),
        ({"set_points": PLAN | {"schedule_run": "a"}}, "need a schedule"),
        (
            {
                "set_points": {"schedule": "a"},
                "frontier": {"max_shortfall_k": 2, "controllers": "set_points"},
            },
            "has a schedule, so there is no plan to find",
        ),
        (
            {"setback": {"drop_k": 1, "start_hour": 0, "event_hours": 1, "ramp_hours": 2}},
            "all the way down",
        ),
        (
            {"setback": {"drop_k": 1, "start_hour": 20, "event_hours": 3, "ramp_hours": 2}},
            "ends at hour 25",
        ),
    ],
)
def test_settings_that_cannot_work_are_refused(keys, words):
    with pytest.raises(GasdrError, match=words):
        expand_runs(study_from_keys(TOWN | keys), "study.yaml")


def test_one_plan_for_fitted_homes_is_judged_on_ten_draws(tmp_path):
    outdoor_k = simulated_bills.climate(400)
    watts = (
        500
        + np.linspace(200, 450, 4) * np.maximum(288 - simulated_bills.by_day(outdoor_k), 0)[:, None]
    )
    simulated_bills.bills_of(watts).to_csv(tmp_path / "bills.csv", index=False)
    simulated_bills.daily_table(outdoor_k).to_csv(tmp_path / "days.csv", index=False)
    bills = {"file": str(tmp_path / "bills.csv"), "weather": str(tmp_path / "days.csv")}
    bills |= {"timezone": simulated_bills.ZONE, "count": 150}
    keys = {"houses": {"bills": bills}, "set_points": {}, "frontier": {"max_shortfall_k": 3}}
    results = run_study(TOWN | keys, tmp_path / "out", report=True)
    (answer,) = results.answer
    assert answer["named"]["draws"] == len(answer["runs"]) == 10
    assert len(list(results.folder.glob("plans/*"))) == 1
    assert results.read("frontier")["controller"].tolist() == ["ceiling", "set_points"]
    assert "at best, over 10 draws of the homes" in (results.folder / "headline.txt").read_text(
        "utf-8"
    )
