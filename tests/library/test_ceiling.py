"""The ceiling against an exact LP, brute force and controllers, and the frontier's table."""

import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from gasdr.control.prepared import read_case
from gasdr.jobs.ceilings import ceiling_runs
from gasdr.physics.columns import Columns
from gasdr.physics.timeline import Timeline
from gasdr.physics.weather_terms import coefficients_of
from gasdr.results.best_runs import best_runs, read_ceilings
from gasdr.results.ceiling import ceiling_of, write_ceiling
from gasdr.results.verdict import hourly_peak
from gasdr.solvers.problems import Window
from gasdr.solvers.relaxed import peak_bound
from gasdr.solvers.relaxed.peak_bound import lowest_peak
from oracle import above_aim, all_schedules, lived_in_window
from solved import solve_study

SNAP = {"mean_c": -6, "swing_k": 6, "snap_drop_k": 12, "snap_start_hour": 2, "snap_hours": 8}
TOWN = {
    "houses": {"generate": {"count": 40, "stock": "lived-in"}},
    "weather": {"cold": {"design_day": SNAP, "hours": 16}},
    "state_step_s": 300,
    "control_step_s": 600,
    "deadband_k": 1,
    "warm_up_hours": 6,
}


def exact_lp(window, fixed, shortfall, rise):
    """In HiGHS, from the oracle's response to each burn, with an hour starting every minute."""
    fleet, steps, step_s = window.fleet, window.steps, int(window.timeline.step_s)
    blocks, bounds = [], []
    for h in range(fleet.size):
        off, *each = above_aim(window, h, np.eye(steps + 1, steps, -1)).reshape(steps + 1, -1)
        block = np.zeros((off.size, fleet.size * steps + 1))
        block[:, h * steps : (h + 1) * steps] = (np.array(each) - off).T
        blocks += [block, -block]
        bounds += [rise - off, shortfall + off]
    minutes = np.repeat(np.eye(steps), step_s // 60, axis=0)
    hours = [minutes[m : m + 60].mean(axis=0) for m in range(max(len(minutes) - 59, 1))]
    hours, scale = np.unique(hours, axis=0), fleet.burn_rate.sum()
    blocks.append(np.column_stack([np.kron(fleet.burn_rate / scale, hours), -np.ones(len(hours))]))
    bounds.append(-hours @ fixed / scale)
    cost, limits = np.eye(fleet.size * steps + 1)[-1], [(0, 1)] * (fleet.size * steps) + [(0, None)]
    found = linprog(cost, np.vstack(blocks), np.concatenate(bounds), bounds=limits)
    assert found.status in (0, 2)
    return found.fun * scale if found.status == 0 else np.inf


def brute_force(window, fixed, shortfall, rise):
    schedules, flows = all_schedules(window.steps), []
    for h, rate in enumerate(window.fleet.burn_rate):
        above = above_aim(window, h, schedules)
        flows.append(rate * schedules[((above >= -shortfall) & (above <= rise)).all(axis=(1, 2))])
    peaks = (hourly_peak(fixed + sum(f), window.timeline.step_s) for f in itertools.product(*flows))
    return min(peaks, default=np.inf)


@st.composite
def problems(draw, houses, steps):
    seed, steps = draw(st.integers(0, 2**32)), draw(steps)
    window = lived_in_window(seed, draw(houses), steps, two_nodes=draw(st.booleans()))
    # The homes' equations are per step, so any length of step goes with them.
    timeline = window.timeline._replace(
        step_s=draw(st.sampled_from([420.0, 600.0, 1500.0, 5400.0]))
    )
    fixed = np.random.default_rng(seed).uniform(0, draw(st.sampled_from([0, 4e-4])), steps)
    limits = draw(st.sampled_from([0.7, 1.5, 3])), draw(st.sampled_from([0, 1, 2]))
    return Window(window.fleet, window.start, timeline), fixed, *limits


def ceiling(window, *rest):
    return lowest_peak(window.fleet, window.start, window.timeline, *rest)


def assert_just_below(bound, exact, window):
    assert bound <= exact * (1 + 1e-7) + 1e-12
    assert bound >= 0.98 * exact or exact < 1e-9 * window.fleet.burn_rate.sum()


@settings(max_examples=60, deadline=None, derandomize=True)
@given(problems(st.integers(1, 2), st.integers(1, 5)))
def test_the_ceiling_is_below_the_lp_which_is_below_every_schedule(problem):
    exact = exact_lp(*problem)
    assert_just_below(ceiling(*problem), exact, problem[0])
    assert exact <= brute_force(*problem) * (1 + 1e-7) + 1e-12


@settings(max_examples=40, deadline=None, derandomize=True)
@given(problems(st.integers(1, 5), st.integers(10, 40)))
def test_the_ceiling_is_within_two_per_cent_of_the_lp(problem):
    assert_just_below(ceiling(*problem), exact_lp(*problem), problem[0])


def test_the_ceiling_stays_a_bound_with_weather_terms_and_rises_with_them():
    window, limits = lived_in_window(1, 3, 30), (np.zeros(30), 2, 2)
    columns = {"stack_w_k2": np.full(3, 0.01), "wind_loss_w_k_m_s": np.full(3, 0.03)}
    columns |= {"lagged_loss_6h_w_k": np.full(3, 0.3), "sun_w": np.full(3, 4.0)}  # each over UA
    term_heat = coefficients_of(Columns(columns)) * (1 - window.fleet.decay[:, None])
    timeline = Timeline.of(window.timeline.outdoor, 600, window.timeline.hour, wind_m_s=12)
    windy = Window(window.fleet._replace(term_heat=term_heat), window.start, timeline)
    assert_just_below(ceiling(windy, *limits), exact_lp(windy, *limits), windy)
    assert 1.2 * ceiling(window, *limits) < ceiling(windy, *limits) < np.inf


def test_prices_from_a_few_aggregates_prove_nearly_as_much_on_any_number_of_threads(monkeypatch):
    monkeypatch.setattr(peak_bound, "_AGGREGATES", 6)
    problem = lived_in_window(3, 20, 48), np.linspace(0, 1e-3, 48), 2, 2
    assert_just_below(ceiling(*problem), exact_lp(*problem), problem[0])
    assert ceiling(*problem, 3) == ceiling(*problem)


def test_the_proof_does_not_rest_on_the_solver(monkeypatch):
    problem, random = (lived_in_window(5, 3, 30), np.zeros(30), 2, 2), np.random.default_rng(0)
    exact, minimise = exact_lp(*problem), peak_bound.minimise

    def careless(*arguments, **options):
        found = minimise(*arguments, **options)
        found.multipliers[:] *= random.uniform(0.95, 1.1, found.rows.shape)
        return found

    monkeypatch.setattr(peak_bound, "minimise", careless)
    assert all(0.5 * exact < ceiling(*problem) < exact for _ in range(10))


@pytest.mark.parametrize(("steps", "step_s"), [(4320, 60), (1000, 420), (5000, 600), (3, 600)])
def test_only_real_hours_are_priced_and_the_peak_is_among_them(steps, step_s):
    flow = np.random.default_rng(steps).uniform(0, 1, steps)
    flow[-3] = 50
    shares = peak_bound.hour_shares(flow, step_s)
    assert shares.shape[1] <= 450 and np.allclose(shares.sum(axis=0), 1) and shares[-3].any()
    assert (flow @ shares).max() <= hourly_peak(flow, step_s) * (1 + 1e-12)


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    results = solve_study(
        folder := tmp_path_factory.mktemp("town"),
        **TOWN,
        participation=[1, 0.5],
        overrides={"tolerance_k": 2.5},
        coldest_first={"preheat_k": [0, 2]},
        frontier={"max_shortfall_k": [0.001, 3]},
    )
    for name, run in ceiling_runs(results.runs.values()).items():
        write_ceiling(run, folder / "houses.parquet", results.weather["cold"], folder / "c" / name)
    results.ceilings = read_ceilings((folder / "c").iterdir())
    return results


def test_the_table_holds_each_controllers_best_run_under_the_ceiling(town):
    table, summary = best_runs(town.runs, town.summary, town.ceilings), town.summary
    assert table["controller"].tolist() == ["ceiling", "coldest_first", "coldest_first"] * 4
    for share, rows in table.query("max_shortfall_k == 3").groupby("participation"):
        top, *found = rows.itertuples()
        assert pd.isna(top.run) and top.share_of_ceiling_pct == 100
        assert top.peak_hourly_kg_s == pytest.approx(
            summary["peak_hourly_kg_s"][0] * (1 - top.peak_hourly_cut_pct / 100)
        )
        for row in found:
            rivals = summary[
                (summary["participation"] == share) & (summary["max_shortfall_k"] == 3)
            ]
            rivals = rivals[rivals["tolerance_k"].isna() == pd.isna(row.tolerance_k)]
            best = max(rivals.itertuples(), key=lambda r: (r.recovered, r.peak_hourly_cut_pct))
            assert len(rivals) == 2 and row.peak_hourly_cut_pct == best.peak_hourly_cut_pct
            assert row.share_of_ceiling_pct == pytest.approx(
                100 * best.peak_hourly_cut_pct / top.peak_hourly_cut_pct
            )
            assert row.share_of_ceiling_pct < 100
    hopeless = table.query("max_shortfall_k < 1")
    assert not hopeless["within_limits"].any()
    assert hopeless[["peak_hourly_kg_s", "peak_hourly_cut_pct"]].isna().all(axis=None)


@pytest.mark.parametrize("factor", [2, np.inf])
def test_a_run_that_beats_the_ceiling_stops_the_job(town, factor):
    with pytest.raises(AssertionError, match="below the ceiling's"):
        best_runs(town.runs, town.summary, town.ceilings * factor)


def test_other_gas_and_homes_that_take_no_part_count(town):
    run = next(run for run in town.runs.values() if run.name.count("within3K"))
    case = read_case(run, town.folder / "houses.parquet", town.weather["cold"])
    case.taking_part = np.zeros(40, bool)
    assert ceiling_of(case) == pytest.approx(town.summary["peak_hourly_kg_s"][0], rel=1e-12)
    case.taking_part[np.flatnonzero(case.fleet.night_drop)[:4]] = True
    rows = case.taking_part
    fixed = case.baseline_flow - case.fleet.burn_rate[rows] @ case.thermostat_schedule()[rows]
    window = Window(case.fleet.take(rows), case.start.take(rows), case.timeline)
    assert_just_below(ceiling_of(case), exact_lp(window, fixed, 3, 2), window)
