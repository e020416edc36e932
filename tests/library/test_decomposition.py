from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gasdr.solvers.decomposition import search as decomposition
from gasdr.solvers.decomposition.grid_bound import grid_bound
from gasdr.solvers.decomposition.instance import Instance, model_of
from gasdr.solvers.decomposition.joint_bands import JointBands
from gasdr.solvers.decomposition.pricing import Goal
from gasdr.solvers.exact.one_house import NO_LIMIT_K
from gasdr.solvers.milp import stages as milp
from gasdr.solvers.priority import neediest_first
from gasdr.solvers.problems import CappedProblem, Effort
from oracle import all_fleet_deviations, all_schedules, deviations, random_window, windows

OBJECTIVES = ["mean", "max", "fair"]
SHARES = st.sampled_from([0.01, 0.25, 0.5, 1.0]) | st.floats(0.1, 0.7)


def capped(window, share, objective):
    cap = np.full(window.steps, share * window.fleet.burn_rate.sum())
    return CappedProblem(window, cap, objective)


def with_limits(problem, seed, count):
    """Adds limits whose weights fall along a street, some of them 0, as are some caps."""
    random, rates = np.random.default_rng(seed), problem.window.fleet.burn_rate
    weights = random.random(rates.size) * random.uniform(0.6, 1, (count, rates.size))
    weights *= random.random(weights.shape) > 0.15
    shares = random.choice([0, 0.3, 0.5, 0.7, np.inf], (count, problem.window.steps))
    cap = np.vstack([problem.cap, shares * (weights @ rates + 1e-9)[:, None]])
    weights = np.vstack([np.ones(rates.size), weights])
    return CappedProblem(problem.window, cap, problem.objective, weights)


def by_prices(problem, effort):
    """As a large fleet is solved, so that what checks it on a small one shares nothing with it."""
    return decomposition.solve(problem, effort, branching=False)


def checked_solution(problem, effort, solve=by_prices):
    """The solution and its houses' deviations, once the cap and the stated value are verified."""
    solution = solve(problem, effort)
    loads = problem.window.fleet.burn_rate * (1 if problem.weights is None else problem.weights)
    assert (loads @ solution.on <= problem.cap * (1 + 1e-12)).all()
    reached = np.array([deviations(problem.window, h, on)[0] for h, on in enumerate(solution.on)])
    value = reached.mean() if problem.objective == "mean" else reached.max()
    assert solution.objective_value[0] == pytest.approx(value, abs=1e-9)
    return solution, reached


@settings(max_examples=250)
@given(
    windows(st.integers(1, 4), st.integers(1, 4)),
    SHARES,
    st.sampled_from(OBJECTIVES),
    st.booleans(),
    st.sampled_from([0, 0, 1, 3]),
    st.integers(0, 999),
)
def test_brute_force_lies_between_bound_and_objective(
    window, share, objective, uneven_cap, limits, seed
):
    problem = capped(window, share, objective)
    if uneven_cap:
        problem.cap[::2] *= 0.5
    if limits:
        problem = with_limits(problem, seed, limits)
    possible = all_fleet_deviations(problem)
    optimum = (possible.mean(axis=1) if objective == "mean" else possible.max(axis=1)).min()

    solution, reached = checked_solution(problem, Effort(gap=0.005))

    assert solution.bound[0] <= optimum + 1e-10 <= solution.objective_value[0] + 1e-9
    allowed = {"optimal": 0, "within_gap": 0.005, "feasible": 1}[solution.status[0]]
    assert solution.objective_value[0] * (1 - allowed) <= optimum + 1e-6
    if objective == "fair":
        mean, mean_bound = solution.second_stage
        within = possible[possible.max(axis=1) <= reached.max() + 1e-11]
        assert mean == pytest.approx(reached.mean(), abs=1e-9)
        assert mean_bound <= within.mean(axis=1).min() + 1e-10


@settings(max_examples=15)
@given(windows(st.integers(4, 6), st.integers(4, 6)), SHARES, st.sampled_from(["mean", "max"]))
def test_highs_optimum_lies_between_bound_and_objective(window, share, objective):
    problem = capped(window, share, objective)
    ours, theirs = checked_solution(problem, Effort(gap=0.005))[0], milp.solve(problem, Effort())
    assert ours.bound[0] <= theirs.objective_value[0] + 1e-9
    assert theirs.bound[0] <= ours.objective_value[0] + 1e-5


@settings(max_examples=60)
@given(windows(st.integers(2, 4), st.just(4)), SHARES, st.sampled_from(OBJECTIVES), st.booleans())
def test_a_small_fleet_is_solved_to_the_optimum(window, share, objective, limits):
    problem = capped(window, share, objective)
    problem = with_limits(problem, 0, 2) if limits else problem
    possible = all_fleet_deviations(problem)
    optimum = (possible.mean(axis=1) if objective == "mean" else possible.max(axis=1)).min()
    solution, reached = checked_solution(problem, Effort(), decomposition.solve)
    assert solution.status[0] == "optimal"
    assert (
        solution.bound[0] - 1e-10 <= optimum == pytest.approx(solution.objective_value[0], abs=1e-6)
    )
    if objective == "fair":
        least = possible[possible.max(axis=1) <= reached.max() + 1e-11].mean(axis=1).min()
        assert solution.second_stage[1] - 1e-10 <= least == pytest.approx(reached.mean(), abs=1e-6)


@settings(max_examples=150)
@given(
    windows(st.integers(2, 3), st.integers(4, 5)),
    SHARES,
    st.booleans(),
    st.booleans(),
    st.booleans(),
)
def test_branching_on_bands_finds_the_optimum_unaided(window, share, mean, limits, margin):
    if margin:
        shape = window.fleet.size, *window.timeline.outdoor.shape
        window = replace(window, margin=np.random.default_rng(0).uniform(0, 0.3, shape))
    problem = capped(window, share, "mean" if mean else "max")
    problem = with_limits(problem, 0, 2) if limits else problem
    optimum = getattr(all_fleet_deviations(problem), problem.objective)(axis=1).min()
    instance, off = Instance.of(problem), np.zeros((window.fleet.size, window.steps), bool)
    joint = JointBands(instance, Goal(float(mean), NO_LIMIT_K), off, 0.0, 1, lambda: False)
    assert optimum - 1e-6 <= joint.prove(0.0, 0 * instance.cap) <= optimum + 1e-10
    assert not problem.overload(joint.on).any()
    assert problem.value(joint.on) == pytest.approx(optimum, abs=1e-6)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_four_light_houses_reach_the_gap_that_prices_miss(objective):
    problem = capped(random_window(6, 4, 20, 1), 0.7, objective)
    priced = by_prices(problem, Effort(gap=0.005))
    solution, _ = checked_solution(problem, Effort(gap=0.005), decomposition.solve)
    assert priced.bound[0] < 0.9 * solution.objective_value[0]
    assert solution.status[0] in ("within_gap", "optimal")


@settings(max_examples=150)
@given(windows(st.just(1), st.integers(1, 11)), st.integers(0, 999), st.sampled_from([0.3, 0.002]))
def test_the_grid_bounds_a_house_from_below_and_closely(window, seed, precision):
    instance, random = Instance.of(capped(window, 1, "mean")), np.random.default_rng(seed)
    house, schedules = model_of(instance, 0, instance.free[0]), all_schedules(window.steps)
    cost = random.uniform(0, 2, window.steps) * house.gained[-1]
    reached = deviations(window, 0, schedules)
    limit = random.choice(reached) + 1e-10
    least = (reached + schedules @ cost)[reached <= limit].min()
    bound = grid_bound(house, cost, (0.0, limit), least + 1, precision, 1.0, np.zeros(0, bool))
    wider = (reached + schedules @ cost)[reached <= limit + 4 * precision * (limit + 1)].min()
    assert wider - 8 * precision * (least + 1) <= bound <= least + 1e-10

    on = schedules[reached.argmin()].copy()
    known = reached.min() + on @ cost
    assert grid_bound(house, cost, (0.0, limit), known, precision, 1.0, on) <= least + 1e-10
    found = deviations(window, 0, on)[0]
    assert found <= limit + 1e-10 and found + on @ cost <= known + 1e-10


@pytest.mark.parametrize("seed", range(6))
def test_the_single_model_and_the_rule_keep_several_limits(seed):
    whole = with_limits(capped(random_window(seed, 9, 6, 2), np.inf, "mean"), seed, 3)
    assert not whole.overload(neediest_first(whole)).any()
    problem = whole.cut_down([4, 0, 7], 4)
    share = problem.weights @ problem.window.fleet.burn_rate
    share /= whole.weights @ whole.window.fleet.burn_rate
    assert problem.cap[share > 0] == pytest.approx(
        whole.cap[share > 0, :4] * share[share > 0, None]
    )
    solution, _ = checked_solution(problem, Effort(), milp.solve)
    optimum = all_fleet_deviations(problem).mean(axis=1).min()
    assert solution.objective_value[0] == pytest.approx(optimum, abs=1e-6)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_large_fleet_gets_a_small_gap_under_several_limits(objective):
    window, random = random_window(5, 400, 10, 2, "heavy", "any"), np.random.default_rng(0)
    weights = random.random(400) * random.uniform(0.6, 1, (5, 400))
    cap = np.outer(0.3 * weights @ window.fleet.burn_rate, np.ones(10))
    cap[0] = np.inf
    solution, _ = checked_solution(CappedProblem(window, cap, objective, weights), Effort(0.005))
    assert solution.bound[0] >= 0.98 * solution.objective_value[0]


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_cap_below_every_furnace_is_proven_to_leave_all_off(objective):
    solution, _ = checked_solution(capped(random_window(1, 20, 10, 3), 0.001, objective), Effort())
    assert not solution.on.any()
    assert solution.status[0] == "optimal"


@pytest.mark.parametrize("mass", ["light", "heavy"])
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_large_fleet_gets_a_small_gap_whatever_the_threads(objective, mass):
    problem = capped(random_window(5, 400, 10, 2, mass, "any"), 0.3, objective)
    alone, _ = checked_solution(problem, Effort(gap=0.005))
    threaded, _ = checked_solution(problem, Effort(gap=0.005, threads=3))
    assert alone.bound[0] >= 0.99 * alone.objective_value[0]
    assert np.array_equal(alone.on, threaded.on)
    assert alone.bound == threaded.bound


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_at_the_time_limit_a_valid_schedule_is_kept_and_marked(objective):
    problem = capped(random_window(5, 60, 20, 3), 0.1, objective)
    hurried, _ = checked_solution(problem, Effort(time_limit_s=1e-9))
    patient, _ = checked_solution(problem, Effort(gap=0.05))
    assert hurried.status[0] == "time_limit"
    assert hurried.bound[0] <= patient.objective_value[0] < hurried.objective_value[0]


def test_fair_spares_the_worst_house_and_then_the_others():
    window = random_window(5, 60, 20, 3)
    mean, largest, fair = (
        checked_solution(capped(window, 0.3, objective), Effort(gap=0.005))[1]
        for objective in OBJECTIVES
    )
    assert fair.max() <= largest.max() + 1e-8 < mean.max()
    assert mean.mean() < fair.mean() < largest.mean()
