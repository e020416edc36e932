import numpy as np
import pytest

from gasdr.base.errors import GasdrError
from gasdr.base.storage import write_parquet
from gasdr.control.records import WINDOWS
from gasdr.results.audit import audit, judge
from gasdr.solvers.exact import passes
from gasdr.solvers.problems import Effort, OwnProblem
from gasdr.study.schema import Audit
from oracle import plain_window, random_window
from solved import solve_study


@pytest.fixture
def results(tmp_path):
    planner = {"look_ahead_hours": 0.25, "replan_hours": 0.15}
    return solve_study(
        tmp_path,
        houses={"generate": {"count": 5}},
        weather={"cold": {"design_day": {"mean_c": -10, "swing_k": 5}, "hours": 1}},
        decentralized=planner | {"comfort_weight": 0.9, "comfort_band_k": 1},
        centralized=planner | {"peak_fraction": 0.8, "objective": ["mean", "fair"]},
        forecast_error="high",
        participation=0.8,
        warm_up_hours=1,
    )


def run_audit(results, **settings):
    return audit(results.runs, results.folder, Audit(time_limit_s=60, **settings))


def test_highs_meets_the_same_windows_that_the_controllers_did(results):
    table = run_audit(results, windows=8)
    own = table[table["house"].notna()]
    assert (len(own), len(table)) == (8, 24)
    assert table["scope"].value_counts().to_dict() == {"whole": 16, "cut down": 8}
    assert set(own["outcome"]) == {"confirmed optimal"}
    assert (table["bound"] <= table["highs_objective_value"] + 1e-6).all()
    assert (table["highs_objective_value"] <= table["objective_value"] + 1e-6).all()


def test_the_sample_follows_its_seed(results):
    first, again, other = (run_audit(results, windows=2, seed=s).iloc[:, :3] for s in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)


@pytest.mark.parametrize(
    ("shift", "finding"), [(1, "below our bound"), (-1, "above our objective")]
)
def test_a_wrong_claim_fails_the_audit(results, shift, finding):
    windows = results.windows.astype({"house": "Int64"})[WINDOWS.names]
    windows[["objective_value", "bound"]] += shift * 1e-3
    write_parquet(results.folder / "windows", windows)
    with pytest.raises(GasdrError, match=finding):
        run_audit(results, windows=2)


def test_a_schedule_that_is_not_the_one_solved_for_fails_the_audit(tmp_path):
    results = solve_study(
        tmp_path,
        houses={"generate": {"count": 3}},
        weather={"cold": {"design_day": {"mean_c": -10}, "hours": 0.5}},
        decentralized={"comfort_weight": 1},
    )
    assert set(run_audit(results)["outcome"]) == {"confirmed optimal"}
    all_off = results.schedules.assign(furnace_on=[[False] * 10] * 6)
    write_parquet(tmp_path / "schedules", all_off)
    with pytest.raises(GasdrError, match="stored schedule does not have our objective"):
        run_audit(results)


def test_gas_that_highs_saves_within_its_tolerance_on_the_band_is_no_failure():
    # The furnace is too small, and the first steps barely matter 17 time constants later.
    house = {"decay": 0.968, "heat": 0.8, "set_point": 293, "burn_rate": 1.2e-5}
    problem = OwnProblem.banded(plain_window(np.full((180, 3), 258.0), **house), 1)
    ours = passes.solve(problem, Effort())
    finding = judge(problem, ours.objective_value[0], ours.bound[0], ours.on, 60)
    assert finding["highs_objective_value"] < ours.objective_value[0] - 1e-4
    assert finding["outcome"] == "inconclusive"


def test_a_window_too_large_to_build_is_not_passed_off_as_checked():
    problem = OwnProblem.banded(random_window(0, 2000, 20, 1), 1)
    assert judge(problem, 1, 1, None, 1) == {"outcome": "too large to check"}


def test_two_node_plans_are_measured_against_the_optimum_on_both_nodes(tmp_path):
    results = solve_study(
        tmp_path,
        houses={"generate": {"count": 4, "stock": "lived-in"}},
        weather={"cold": {"design_day": {"mean_c": -10}, "hours": 2}},
        control_step_s=600,
        state_step_s=300,
        decentralized={"comfort_band_k": 1.5},
        centralized={"peak_fraction": 0.7, "objective": "mean"},
    )
    table = run_audit(results, windows=3)
    branched = table["two_node_value"].isna()
    assert set(table.loc[branched, "outcome"]) <= {"confirmed optimal", "within our gap"}
    table = table[~branched]
    assert set(table["outcome"]) == {"measured on both nodes"}
    assert set(table["scope"]) == {"whole", "cut down"}
    loss = 100 * (1 - table["highs_objective_value"] / table["two_node_value"]).fillna(0)
    assert table["two_node_loss_pct"].to_numpy() == pytest.approx(loss, abs=1e-3)

    windows = results.windows.astype({"house": "Int64"})
    write_parquet(
        tmp_path / "windows", windows.assign(two_node_value=windows["two_node_value"] - 0.1)
    )
    with pytest.raises(GasdrError, match="FAILED"):
        run_audit(results)
