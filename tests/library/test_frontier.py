"""The rule, the staggered setback, the search for the deepest cap, recovery and the gas day."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from gasdr.control.controllers.coldest_first import ColdestFirst
from gasdr.control.gas_day import GasDay
from gasdr.control.proposal import Proposal
from gasdr.results.cap_search import PARTS
from gasdr.results.cautions import run_warnings
from solved import schedule_of, solve_study

SNAP = {"mean_c": -6, "swing_k": 6, "snap_drop_k": 12, "snap_start_hour": 0, "snap_hours": 18}
TOWN = {
    "houses": {"generate": {"count": 42, "stock": "lived-in"}},
    "weather": {"cold": {"design_day": SNAP, "hours": 40}},
    "state_step_s": 300,
    "control_step_s": 600,
    "deadband_k": 1,
    "warm_up_hours": 12,
    "report": {"safety_temperature_f": 40},  # so that only comfort limits the caps
}


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    return solve_study(
        tmp_path_factory.mktemp("found"),
        **TOWN,
        coldest_first={"peak_fraction": [0.6, 1], "preheat_k": [0, 2]},
        frontier={"max_shortfall_k": [0.01, 2, 3]},
    )


def test_a_cap_that_never_binds_leaves_the_thermostats_alone(found):
    (run,) = found.summary.query("peak_fraction == 1 & preheat_k == 0 & max_rise_k.isna()")["run"]
    assert np.array_equal(schedule_of(found, run), schedule_of(found, found.summary["run"][0]))


def test_the_rule_keeps_its_cap_and_leaves_no_room_that_a_waiting_home_could_use(found):
    rates, summary = found.houses["furnace_burn_rate"].to_numpy(), found.summary
    other = found.flow["other_gas_kg_s"][:240].to_numpy()
    for run in summary.iloc[1:].itertuples():
        flow = rates @ schedule_of(found, run.run) + other
        assert run.cap_kg_s == pytest.approx(run.peak_fraction * summary["peak_kg_s"][0])
        assert flow.max() <= run.cap_kg_s * (1 + 1e-11)
        if run.peak_fraction == 0.6:
            assert flow[36:60].min() > run.cap_kg_s - rates.max()


def test_the_rule_heats_the_home_that_would_get_coldest(tmp_path):
    (tmp_path / "h.csv").write_text(
        "ua_w_k,capacitance_j_k,initial_temperature_c,set_point_c,furnace_kw\n"
        "200,4e7,19.9,20,20\n200,1e7,19.9,20,20\n200,2e7,19.9,20,20\n"
    )
    settings = TOWN | {
        "houses": {"file": str(tmp_path / "h.csv")},
        "warm_up_hours": 0,
        "deadband_k": 0,
    }
    results = solve_study(tmp_path, **settings, coldest_first={"peak_fraction": [0.4, 0.7]})
    first = [schedule_of(results, run)[:, 0].tolist() for run in results.summary["run"][1:]]
    assert first == [[False, True, False], [False, True, True]]


def test_the_frontier_is_an_ordinary_run_and_half_a_per_cent_less_is_unsafe(found, tmp_path):
    searched = found.summary.query("max_shortfall_k > 1")
    assert len(searched) == 4 and searched["within_limits"].all()
    cut = searched.set_index(["preheat_k", "max_shortfall_k"])["peak_hourly_cut_pct"]
    assert cut[0, 2] < cut[0, 3] < cut[2, 3]
    for run in searched.query("preheat_k == 2").itertuples():
        houses = found.house_results[found.house_results["run"] == run.run]
        assert houses["shortfall_k"].max() <= run.max_shortfall_k and houses["rise_k"].max() <= 2
        fractions = [run.peak_fraction, round(run.peak_fraction - 0.005, 3)]
        listed = solve_study(
            tmp_path, **TOWN, coldest_first={"peak_fraction": fractions, "preheat_k": 2}
        )
        same, deeper = listed.summary.iloc[1:].itertuples()
        assert np.array_equal(schedule_of(listed, same.run), schedule_of(found, run.run))
        assert deeper.shortfall_max_f > 1.8 * run.max_shortfall_k


def test_limits_that_no_cap_keeps_are_said_to_be_so(found):
    hopeless = found.summary.query("max_shortfall_k == 0.01")
    assert not hopeless["within_limits"].any() and (hopeless["peak_fraction"] == 1).all()
    assert any("no cap that was tried" in text for text in run_warnings(found.summary))


@pytest.mark.parametrize(
    ("safe_parts", "deepest"),
    [
        ({*range(120, 201), 118, 115}, 115),
        ({*range(95, 113)}, 95),
        ({200}, 200),
        ({*range(1, 201)}, 1),
    ],
)
@pytest.mark.parametrize("guess", [None, 0.001, 0.55, 3])
def test_the_search_does_not_take_safety_to_be_monotone(
    tmp_path, monkeypatch, safe_parts, deepest, guess
):
    def within(self, case, allowance):
        allowance.highest = np.inf
        safe = round(self.reference_peak_kg_s / case.baseline_flow.max() * PARTS) in safe_parts
        return Proposal(case.thermostat_schedule() & safe)

    def likely_deepest_cap(self, case):
        return guess and guess * case.baseline_flow.max()

    monkeypatch.setattr(ColdestFirst, "within", within)
    monkeypatch.setattr(ColdestFirst, "likely_deepest_cap", likely_deepest_cap)
    limits = {"max_shortfall_k": 5, "max_rise_k": 5}
    results = solve_study(tmp_path, **TOWN, coldest_first={}, frontier=limits)
    assert results.summary["peak_fraction"][1] == deepest / PARTS


def test_type_2_has_a_frontier_too(tmp_path):
    day = TOWN | {
        "weather": {"cold": {"design_day": SNAP, "hours": 4, "start": "2024-01-15 05:00"}}
    }
    planner = {"look_ahead_hours": 2, "gap": 0.1}
    results = solve_study(tmp_path, **day, centralized=planner, frontier={"max_shortfall_k": 2})
    run = results.summary.iloc[1]
    assert run["within_limits"] and run["peak_cut_pct"] >= 100 * (1 - run["peak_fraction"]) > 20
    assert run["windows"] == 2


def test_recovery_is_timed_and_its_absence_noticed(tmp_path):
    (tmp_path / "h.csv").write_text(
        "ua_w_k,capacitance_j_k,initial_temperature_c,set_point_c,furnace_kw\n200,2e7,20,20,10\n"
    )
    weather = {"still": {"design_day": {"mean_c": -10}, "hours": 12}}
    event = {"drop_k": 20, "start_hour": 0, "event_hours": [4, 11]}
    houses = {"file": str(tmp_path / "h.csv")}
    summary = solve_study(tmp_path, houses=houses, weather=weather, setback=event).summary
    # It cools towards −10 °C and heats towards 40, with τ = 10⁵ s.
    coldest = -10 + 30 * np.exp(-4 * 3600 / 1e5)
    back = 20 - 0.25 - summary["shortfall_max_f"][0] / 1.8
    assert summary["recovery_hours"][1] == pytest.approx(
        np.log((40 - coldest) / (40 - back)) * 1e5 / 3600, abs=0.06
    )
    assert summary["recovered"].tolist() == [True, True, False]
    assert np.isnan(summary["recovery_hours"][2])


def test_a_staggered_setback_starts_and_ends_in_turn_and_softens_the_rebound(tmp_path):
    event = {"drop_k": 3, "start_hour": 10, "event_hours": 4, "stagger_hours": [0, 3]}
    settings = TOWN | {"houses": {"generate": {"count": 100, "stock": "realistic"}}}
    results = solve_study(tmp_path, **settings, setback=event)
    usual, together, in_turn = (schedule_of(results, run) for run in results.summary["run"])
    begun = (in_turn != usual).argmax(axis=1)
    assert begun.min() >= 60 and np.ptp(begun) >= 18
    assert in_turn[:, 60:66].sum() > 10 * together[:, 60:66].sum()
    _, sharp, soft = results.summary["rebound_peak_kg_s"]
    assert soft < 0.95 * sharp


def test_the_peak_gas_day_runs_from_nine_central_time(tmp_path):
    scenario = {
        "design_day": SNAP,
        "hours": 60,
        "start": "2024-01-15 00:00",
        "timezone": "America/New_York",
    }
    results = solve_study(tmp_path, **TOWN | {"weather": {"cold": scenario}})
    days = results.flow["gas_kg_s"].to_numpy()[60 : 60 + 288].reshape(2, -1).sum(axis=1) * 600
    assert results.summary["peak_gas_day_kg"][0] == pytest.approx(days.max())


def test_a_gas_day_may_have_23_hours_and_one_that_is_cut_short_is_a_share():
    zone = ZoneInfo("America/Chicago")
    first = datetime(2024, 3, 8, 15, tzinfo=ZoneInfo("UTC"))
    times = [(first + timedelta(hours=hour)).astimezone(zone) for hour in range(47)]
    assert GasDay().days_in_run(times, 3600, np.ones(47)) == [(range(24), 1), (range(24, 47), 1)]
    first, second = GasDay().days_in_run(times[6:-1], 3600, np.ones(40))
    assert first == (range(18), pytest.approx(18 / 24))
    assert second == (range(18, 40), pytest.approx(22 / 24))


def test_a_cap_that_overrides_pass_is_not_a_safe_one(tmp_path):
    people = {
        "overrides": {"tolerance_k": 2.5, "spread_k": 0.5},
        "frontier": {"max_shortfall_k": 4},
    }
    _, plain, overridden = solve_study(
        tmp_path, **TOWN, **people, coldest_first={}
    ).summary.itertuples()
    assert overridden.within_limits and overridden.homes_overriding > 0
    assert overridden.peak_kg_s <= overridden.cap_kg_s * (1 + 1e-9)
    assert 0 < overridden.peak_hourly_cut_pct < plain.peak_hourly_cut_pct


@pytest.mark.parametrize("controller", ["coldest_first", "days_ahead", "centralized"])
def test_a_release_turns_a_cap_that_is_too_deep_into_lost_cut_and_not_cold(tmp_path, controller):
    day = TOWN | {"weather": {"cold": {"design_day": SNAP, "hours": 12}}}
    section = {"peak_fraction": 0.4} | ({"gap": 0.2} if controller == "centralized" else {})
    held, released = (
        solve_study(tmp_path / name, **day, **{controller: section | floor}).summary.iloc[1]
        for name, floor in (("held", {}), ("released", {"release_at_shortfall_k": 3}))
    )
    assert held["shortfall_max_f"] > 1.8 * 4 and held["cap_passed_pct"] == 0
    assert released["shortfall_max_f"] <= 1.8 * 3 and "cap" in released["violations"]
    passed = 100 * (released["peak_kg_s"] / released["cap_kg_s"] - 1)
    assert released["cap_passed_pct"] == pytest.approx(passed) and passed > 10


def test_the_search_raises_a_cap_from_which_homes_would_not_recover(tmp_path):
    short = TOWN | {"weather": {"cold": {"design_day": SNAP, "hours": 14}}}
    results = solve_study(tmp_path, **short, coldest_first={}, frontier={"max_shortfall_k": 5})
    found = results.summary.iloc[1]
    assert (found["violations"], found["cap_limited_by"]) == ("", "recovery")
    assert run_warnings(results.summary)[0].endswith("Lengthen the run.")
