from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gasdr.solvers.exact import passes
from gasdr.solvers.exact.band_search import search_bands
from gasdr.solvers.exact.programme import one_node_model
from gasdr.solvers.milp import stages as milp
from gasdr.solvers.problems import Effort, OwnProblem
from oracle import (
    above_aim,
    all_schedules,
    banded_choices,
    deviations,
    lived_in_window,
    plain_window,
    random_window,
    windows,
)

WEIGHTS = st.one_of(st.sampled_from([0.0, 0.65, 1.0]), st.floats(0, 1))
SMALL = windows(st.just(1), st.integers(1, 12))


def weighted(window, weight):
    return OwnProblem.weighted(window, np.array([weight]), 100)


@settings(max_examples=400)
@given(SMALL, WEIGHTS)
def test_weighted_optimum_equals_brute_force_and_ties_go_to_less_gas(window, weight):
    schedules = all_schedules(window.steps)
    rate_kg_h = window.fleet.burn_rate[0] * 3600 * schedules.mean(axis=1)
    values = weight * deviations(window, 0, schedules) + (1 - weight) * 100 * rate_kg_h

    solution = passes.solve(weighted(window, weight), Effort())

    chosen = (schedules == solution.on[0]).all(axis=1).argmax()
    assert solution.objective_value[0] == pytest.approx(values[chosen], abs=1e-9)
    assert values[chosen] == pytest.approx(values.min(), abs=2e-8)
    assert solution.on.sum() <= schedules[values <= values.min() + 1e-11].sum(axis=1).min()


@settings(max_examples=200)
@given(SMALL)
def test_remaining_ties_burn_as_late_as_possible(window):
    schedules = all_schedules(window.steps)
    reached = deviations(window, 0, schedules)
    best = schedules[reached <= reached.min() + 1e-11]
    expected = best[best.sum(axis=1).argmin()]
    assert passes.solve(weighted(window, 1.0), Effort()).on[0].tolist() == expected.tolist()


@settings(max_examples=300)
@given(SMALL, st.floats(0, 6))
def test_band_takes_least_gas_within_it_or_within_the_narrowest(window, band):
    schedules, reached = banded_choices(window, band)
    held = max(band, reached.min())

    solution = passes.solve(OwnProblem.banded(window, band), Effort())

    (ours,) = reached[(schedules == solution.on).all(axis=1)]
    assert ours <= held + 2e-8
    assert solution.on.sum() == schedules[reached <= held + 1e-10].sum(axis=1).min()
    assert solution.objective_value[0] == pytest.approx(
        solution.on.sum() * window.fleet.burn_rate[0] * 180
    )


@settings(max_examples=30)
@given(windows(st.just(1), st.integers(14, 24)), WEIGHTS, st.none() | st.floats(0, 3))
def test_equals_highs_on_larger_windows(window, weight, band):
    problem = weighted(window, weight) if band is None else OwnProblem.banded(window, band)
    ours, theirs = passes.solve(problem, Effort()), milp.solve(problem, Effort())
    assert ours.objective_value[0] == pytest.approx(theirs.objective_value[0], abs=1e-5)
    assert theirs.bound[0] == pytest.approx(ours.bound[0], abs=1e-5)


@settings(max_examples=300)
@given(SMALL, st.integers(0, 999), st.sampled_from([0, 0.01, 0.3]), st.sampled_from([0.0, 1.0]))
def test_search_at_any_prices_brackets_brute_force(window, seed, slack, weight):
    random, fleet = np.random.default_rng(seed), window.fleet
    cost = random.exponential(0.3, window.steps)
    cost[random.random(window.steps) < 0.15] = np.inf
    schedules = all_schedules(window.steps)
    reached = deviations(window, 0, schedules)
    limit = float(np.quantile(reached, random.random())) + 1e-9
    values = weight * reached + np.where(schedules, cost, 0).sum(axis=1)
    optimum = values[reached <= limit].min()
    free = above_aim(window, 0, schedules[0])[0]
    house = one_node_model(fleet.decay[0], fleet.heat[0], free, 0 * free)

    on = np.zeros(window.steps, bool)
    value, bound = search_bands(house, cost, weight, 0.0, limit, 1e-9, float(slack), np.inf, on)

    assert bound <= optimum <= value + 1e-9
    assert bound >= optimum - slack * window.steps - 1e-8


@pytest.mark.parametrize("mass", ["light", "heavy"])
def test_a_whole_day_is_no_worse_than_its_parts_and_no_better_than_any_part(mass):
    day = random_window(3, 1, 480, 3, mass)
    whole = passes.solve(weighted(day, 1.0), Effort())
    first_hour = day.take([0], 20)
    reached = deviations(day, 0, whole.on)[0]

    assert whole.objective_value[0] == pytest.approx(reached, abs=1e-9)
    assert reached >= passes.solve(weighted(first_hour, 1.0), Effort()).objective_value[0] - 1e-8
    neighbours = whole.on[0] ^ np.eye(480, dtype=bool)
    assert deviations(day, 0, neighbours).min() >= reached - 1e-8


def test_schedules_on_the_edge_of_the_band_count_as_inside():
    # No loss and steps of exactly 1 K: every deviation is a whole number, and so is the band.
    house = {"decay": 1, "heat": 1, "set_point": 293, "initial": -3, "burn_rate": 1}
    problem = OwnProblem.banded(plain_window(np.full((4, 1), 293.0), **house), 2.0)
    assert passes.solve(problem, Effort()).on.tolist() == [[True, False, False, False]]


@settings(max_examples=200)
@given(st.integers(0, 2**32), st.booleans(), WEIGHTS, st.none() | st.floats(0.2, 3))
def test_schedules_gains_margins_and_a_tariff_are_exact_on_one_node(seed, margin, weight, band):
    window = lived_in_window(seed, 1, 9, two_nodes=False, margin=margin)
    problem = with_tariff(window, weight, band, seed)
    schedules, reached = banded_choices(window, np.inf if band is None else band)
    values = problem.weight * reached + problem.price * (schedules * problem.tariff).sum(axis=1)
    allowed = reached <= (np.inf if band is None else max(band, reached.min()) + 1e-10)

    solution = passes.solve(problem, Effort())

    (chosen,) = np.flatnonzero((schedules == solution.on).all(axis=1))
    assert allowed[chosen] and solution.status[0] == "optimal"
    assert solution.objective_value[0] == pytest.approx(values[chosen], abs=1e-9)
    assert values[chosen] == pytest.approx(values[allowed].min(), abs=2e-8)


@pytest.mark.parametrize("seed", range(8))
def test_a_tariff_equals_highs(seed):
    window = lived_in_window(seed, 1, 16, two_nodes=False, margin=seed > 4)
    problem = with_tariff(window, 0.99, 1.2 if seed % 2 else None, seed)
    ours, theirs = passes.solve(problem, Effort()), milp.solve(problem, Effort())
    assert ours.objective_value[0] == pytest.approx(theirs.objective_value[0], abs=1e-5)


def with_tariff(window, weight, band, seed):
    problem = weighted(window, weight) if band is None else OwnProblem.banded(window, band)
    return replace(
        problem, tariff=np.random.default_rng(seed).choice([0, 0.6, 1, 2.7], window.steps)
    )
