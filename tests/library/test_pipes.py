"""Runs on a pipe network: the replayed pressures, keeping them, and a supply contract."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gasdr.base.errors import InputError
from gasdr.control.prepared import read_case
from gasdr.network.graph import read_network
from gasdr.physics.pressures import Hydraulics
from gasdr.results.audit import audit
from gasdr.study.schema import Audit
from oracle import all_schedules, deviations
from solved import schedule_of, solve_study

DAY = {
    "weather": {"cold": {"design_day": {"mean_c": -12, "swing_k": 6}, "hours": 10}},
    "state_step_s": 300,
    "control_step_s": 600,
    "deadband_k": 1,
    "warm_up_hours": 12,
}
HOMES = {"houses": {"generate": {"count": 28, "stock": "lived-in"}}}
THERMS_A_KG = 52.2e6 / 105.505585262e6


def street(folder, parents, diameter_mm=40, loop=None, **keys):
    """Node n + 1 hangs on `parents[n]`, and node 0 is the supply."""
    folder.mkdir(exist_ok=True)
    nodes = ["node,supply_mbar", "n0,50", *(f"n{n + 1}," for n in range(len(parents)))]
    links = [*((parent, n + 1) for n, parent in enumerate(parents)), *([loop] if loop else [])]
    pipes = ["from,to,length_m,diameter_mm,roughness_mm"]
    pipes += [f"n{one},n{other},60,{diameter_mm},0.1" for one, other in links]
    for name, lines in (("nodes", nodes), ("pipes", pipes)):
        (folder / f"{name}.csv").write_text("\n".join(lines))
        keys[name] = str(folder / f"{name}.csv")
    return {"minimum_pressure_mbar": 25} | keys


TWO_BRANCHES = [0, *range(1, 8), 2, *range(9, 14)]


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    folder = tmp_path_factory.mktemp("town")
    return solve_study(
        folder,
        **DAY,
        **HOMES,
        network=street(folder, TWO_BRANCHES, 36),
        coldest_first={"keep_pressure": True, "cap_for_pressure": True},
        centralized={"keep_pressure": True, "look_ahead_hours": 2, "gap": 0.1},
    )


def gauge_pa(results, run):
    """[step, node], from the stored schedule."""
    network, houses = read_network(results.folder / "network.parquet"), results.houses
    shape = results.flow["other_gas_kg_s"][:60] / houses["other_gas_kg_s"].sum()
    flows = schedule_of(results, run).T * houses["furnace_burn_rate"].to_numpy()
    flows += np.outer(shape, houses["other_gas_kg_s"])
    return Hydraulics(network).solve(network.loads(flows)).gauge_pa


def test_the_results_say_who_loses_pressure_and_for_how_long(town):
    baseline = town.summary.iloc[0]
    gauge, steps = gauge_pa(town, baseline["run"]), town.pressures[:60]
    below = gauge[:, 1 + np.arange(28) % 14] < 2500
    assert steps["lowest_bar"].to_numpy() == pytest.approx(gauge.min(axis=1) / 1e5)
    assert steps["homes_below_minimum"].tolist() == below.sum(axis=1).tolist()
    assert town.house_pressures["hours_below_minimum"][:28].to_numpy() == pytest.approx(
        below.sum(axis=0) / 6
    )
    assert 0 < baseline["homes_below_minimum_pressure"] == below.any(axis=0).sum() < 28
    t, node = np.unravel_index(gauge.argmin(), gauge.shape)
    assert (baseline["lowest_pressure_hour"], baseline["lowest_pressure_node"]) == (
        pytest.approx(t / 6),
        f"n{node}",
    )
    maps = pd.read_parquet(town.folder / "pressure_maps.parquet").query("is_worst")
    assert maps["pressure_bar"].iloc[0] == pytest.approx(gauge[t] / 1e5, rel=1e-6)


def test_every_controller_keeps_the_pressure_and_uses_nearly_all_of_it(town):
    for run in town.summary.iloc[1:].itertuples():
        assert 2500 - 1e-6 <= gauge_pa(town, run.run).min() < 2600, run.run
        assert run.homes_below_minimum_pressure == 0
    _, planned, by_place, by_total = town.summary["shortfall_mean_f"]
    assert max(planned, by_place) < by_total
    assert (town.windows["bound"] > 0).all()


def test_the_audit_meets_the_same_windows_and_allows_for_the_exact_check(town):
    table = audit(town.runs, town.folder, Audit(windows=5, time_limit_s=0.2))
    assert (table["highs_bound"] <= table["two_node_value"] + 1e-5).all() and len(table) == 10


def test_homes_that_do_not_take_part_can_break_it_alone(tmp_path):
    network = street(tmp_path, TWO_BRANCHES, 36, supply_pressure_mbar=[30, 200])
    results = solve_study(
        tmp_path,
        **DAY,
        **HOMES,
        network=network,
        participation=0.25,
        coldest_first={"keep_pressure": True},
    )
    low, high, kept_low, kept_high = results.summary.itertuples()
    assert (
        low.homes_unserved > 0 and low.lowest_pressure_bar == 0 and high.lowest_pressure_bar > 0.15
    )
    assert np.array_equal(schedule_of(results, high.run), schedule_of(results, kept_high.run))
    failing = (
        results.pressures.loc[results.pressures["run"] == kept_low.run, "homes_below_minimum"] > 0
    )
    roles = results.house_results.loc[results.house_results["run"] == kept_low.run, "taking_part"]
    assert failing.any() and not schedule_of(results, kept_low.run)[roles][:, failing].any()


def test_with_a_loop_nothing_is_called_a_bound_that_is_not_one(tmp_path):
    network = street(tmp_path, TWO_BRANCHES, 36, loop=(8, 14))
    planner = {"keep_pressure": True, "look_ahead_hours": 2, "gap": 0.2}
    results = solve_study(tmp_path, **DAY, **HOMES, network=network, centralized=planner)
    assert results.summary["homes_below_minimum_pressure"].astype(bool).tolist() == [True, False]
    assert (results.windows["bound"] == 0).all() and set(results.windows["status"]) == {
        "planning_feasible"
    }


@settings(max_examples=12)
@given(st.integers(0, 999), st.sampled_from(["mean", "max"]), st.sampled_from(["fast", "milp"]))
def test_on_small_trees_brute_force_lies_between_bound_and_what_is_carried_out(
    tmp_path_factory, seed, objective, engine
):
    folder, random = tmp_path_factory.mktemp("tree"), np.random.default_rng(seed)
    results = solve_study(
        folder,
        **DAY | {"weather": {"cold": {"design_day": {"mean_c": -15}, "hours": 0.6667}}},
        houses={"generate": {"count": 4, "stock": "realistic", "seed": seed}},
        network=street(
            folder,
            [int(random.integers(min(n, 1), n + 1)) for n in range(4)],
            int(random.integers(9, 12)),
        ),
        centralized={"keep_pressure": True, "objective": objective, "engine": engine},
    )
    run = results.summary["run"][1]
    case = read_case(results.runs[run], folder / "houses.parquet", results.weather["cold"])
    window = case.conditions.controller.window_at(case, schedule_of(results, run), 0).window
    patterns = all_schedules(4)
    loads = case.network.loads(patterns * case.fleet.burn_rate)
    allowed = patterns[Hydraulics(case.network).solve(loads).gauge_pa.min(axis=1) >= 2500]
    picks = np.indices([len(allowed)] * 4).reshape(4, -1).T
    reached = np.array([deviations(window, h, allowed[picks][:, :, h]) for h in range(4)])
    optimum = getattr(reached, objective)(axis=0).min()
    ours = getattr(results.house_results["deviation_f"][4:], objective)() / 1.8
    assert len(allowed) < 16
    assert results.windows["bound"][0] - 1e-6 <= optimum <= ours + 1e-9


def test_keeping_the_pressure_needs_a_network(tmp_path):
    with pytest.raises(InputError, match=r"coldest_first\.keep_pressure: there is no network"):
        solve_study(tmp_path, **DAY, **HOMES, coldest_first={"keep_pressure": True})


def test_a_contract_holds_for_any_hour_and_is_paced_through_each_gas_day(tmp_path):
    days = DAY | HOMES | {"weather": {"cold": DAY["weather"]["cold"] | {"hours": 57}}}
    usual = solve_study(tmp_path / "usual", **days)
    hourly, daily = usual.summary.loc[0, ["peak_hourly_kg_s", "peak_gas_day_kg"]] * [
        0.85 * 3600,
        0.9,
    ]
    results = solve_study(
        tmp_path,
        **days,
        supply={
            "hourly_limit_therms": hourly * THERMS_A_KG,
            "gas_day_limit_therms": daily * THERMS_A_KG,
        },
        coldest_first={"preheat_k": [0, 2]},
        centralized={"look_ahead_hours": 2, "gap": 0.2},
    )
    last_hours = usual.flow["gas_kg_s"].to_numpy()[54:].reshape(2, -1)[:, -18:].sum(axis=1)
    for run in results.summary.iloc[1:].itertuples():
        flow = results.flow.loc[results.flow["run"] == run.run, "gas_kg_s"]
        by_day = flow.to_numpy()[54:].reshape(2, -1)
        assert flow.rolling(6).sum().max() * 600 <= hourly * (1 + 1e-9)
        first_morning = usual.flow["gas_kg_s"][:54].sum() / usual.flow["gas_kg_s"][:144].sum()
        assert flow[:54].sum() * 600 == pytest.approx(daily * first_morning, rel=0.03)
        assert by_day.sum(axis=1) * 600 == pytest.approx(daily, rel=0.02)
        assert run.gas_day_limit_used_pct <= 100 + 1e-7 and run.cap_passed_hours == 0
        assert (by_day[:, -18:].sum(axis=1) > 0.75 * last_hours).all()
    is_passed = results.summary["violations"].str.contains("supply")
    assert is_passed.tolist() == (results.summary["controller"] == "baseline").tolist()
    assert results.summary["gas_day_limit_used_pct"][0] == pytest.approx(100 / 0.9)
