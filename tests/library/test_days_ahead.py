"""The planner that stores heat: against the rule, the ceiling, the cap and its own limits."""

import numpy as np
import pytest

from gasdr.control.allowance import Allowance
from gasdr.control.prepared import read_case
from gasdr.physics.fleet import flow_of
from gasdr.physics.simulator import trace
from gasdr.results.ceiling import ceiling_of
from solved import schedule_of, solve_study

SNAP = {"mean_c": -2, "swing_k": 4, "snap_drop_k": 18, "snap_start_hour": 20, "snap_hours": 20}
TOWN = {
    "houses": {"generate": {"count": 60, "stock": "lived-in"}},
    "weather": {"cold": {"design_day": SNAP, "hours": 54}},
    "state_step_s": 300,
    "control_step_s": 600,
    "deadband_k": 1,
    "warm_up_hours": 12,
    "report": {"safety_temperature_f": 40},  # so that only comfort limits the caps
}


def case_of(results, run):
    return read_case(results.runs[run], results.folder / "houses.parquet", results.weather["cold"])


def rises(case, on):
    course = trace(case.fleet, case.start, case.timeline, on)
    return course.air - course.reference


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    return solve_study(
        tmp_path_factory.mktemp("found"),
        **TOWN,
        coldest_first={"preheat_k": [0, 2]},
        days_ahead={"peak_fraction": [0.3, 1], "allowed_rise_k": 1.5},
        frontier={"max_shortfall_k": 3},
    )


def test_it_cuts_deeper_than_the_rule_on_less_gas_and_homes_recover(found):
    plain, preheating, planner = found.summary.query("max_shortfall_k == 3").itertuples()
    assert planner.within_limits and planner.recovered
    assert planner.peak_hourly_kg_s < preheating.peak_hourly_kg_s < plain.peak_hourly_kg_s
    assert planner.gas_kg < 0.98 * preheating.gas_kg
    assert 0.9 < ceiling_of(case_of(found, planner.run)) / planner.peak_hourly_kg_s < 1


def test_the_search_starts_near_its_end_and_finds_the_run_that_its_cap_gives_alone(found):
    run = found.summary.iloc[-1]
    case = case_of(found, run["run"])
    controller = case.conditions.controller
    assert controller.likely_deepest_cap(case) == pytest.approx(run["cap_kg_s"], rel=0.05)
    alone = controller.at_cap(run["cap_kg_s"]).propose(case).on
    assert np.array_equal(alone, schedule_of(found, run["run"]))


def test_heat_is_stored_just_before_the_cold_and_not_all_the_time(found):
    case = case_of(found, found.summary["run"].iloc[-1])
    on = case.conditions.controller.at_cap(0.6 * case.baseline_flow.max()).propose(case).on
    by_hour = rises(case, on).mean(axis=0).reshape(54, -1).mean(axis=1)
    assert by_hour[:6].max() < 0.3 and by_hour[16:26].max() > 0.5 and by_hour[26:40].min() < -1


def test_a_slack_cap_wastes_nothing_and_a_hopeless_one_is_kept(found):
    hopeless, slack = found.summary.query("controller == 'days_ahead'").iloc[:2].itertuples()
    assert slack.gas_kg == pytest.approx(found.summary["gas_kg"][0], rel=0.005)
    assert slack.shortfall_max_f <= found.summary["shortfall_max_f"][0] + 0.5
    assert hopeless.peak_kg_s <= hopeless.cap_kg_s * (1 + 1e-11) and hopeless.shortfall_max_f > 5.4
    assert max(hopeless.rise_max_f, slack.rise_max_f) <= 1.5 * 1.8


def test_a_cap_may_vary_and_be_infinite(found):
    case = case_of(found, found.summary["run"].iloc[-1])
    allowance, event = Allowance(case, np.inf), slice(180, 198)
    allowance.cap[event] = 0.5 * case.baseline_flow[event].mean()
    on = case.conditions.controller.within(case, allowance).on
    assert (flow_of(case.fleet, case.timeline, on) <= allowance.cap * (1 + 1e-11)).all()
    rise = rises(case, on)
    assert rise.min() >= -3 and rise[:, 179].mean() > 0.7 and abs(rise[:, :100].mean()) < 0.15


def test_forecasts_margins_and_replanning_all_matter(tmp_path):
    results = solve_study(
        tmp_path,
        **TOWN,
        forecast_error=["none", "high"],
        forecast_confidence=0.99,
        days_ahead={"peak_fraction": 0.62, "replan_hours": [3, 54]},
    )
    runs = results.summary.iloc[1:]
    assert len({schedule_of(results, run).tobytes() for run in runs["run"]}) == 6
    assert (runs["rise_max_f"] <= 3.6).all() and (runs["cap_passed_hours"] == 0).all()
    once = runs.query("forecast_error == 'high' & replan_hours == 54")
    even_odds, cautious = once.sort_values("forecast_confidence").itertuples()
    assert cautious.gas_kg > even_odds.gas_kg


def test_others_keep_their_thermostats_and_people_override(tmp_path):
    results = solve_study(
        tmp_path,
        **TOWN,
        participation=[0, 0.7],
        overrides={"tolerance_k": 2},
        days_ahead={"peak_fraction": 0.7},
    )
    usual = schedule_of(results, results.summary["run"][0])
    for run in results.summary["run"][1:]:
        others = ~case_of(results, run).taking_part
        assert np.array_equal(schedule_of(results, run)[others], usual[others])
    patient, impatient = results.summary.query("participation == 0.7").itertuples()
    assert patient.peak_hourly_cut_pct > 15 and impatient.homes_overriding > 0
