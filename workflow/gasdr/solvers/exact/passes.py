"""The `fast` engine for Type 1. One pass solves a one-node house exactly.

A two-node house is planned again with its last schedule as the planning model's guess, until the
model and the house agree. The pass that does best on the house itself is kept. If its model
was off in the first hour, it is judged on a model that is exact for it, and may then have a gap.
With a band, that gap is then measured on the house itself.
"""

import math
from dataclasses import replace
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.physics.fleet import Fleet, house_of, write_free_heat
from gasdr.physics.house import House
from gasdr.physics.simulator import HouseState, State, control_step, house_state
from gasdr.physics.timeline import Timeline
from gasdr.solvers.exact.enumeration import least_gas
from gasdr.solvers.exact.one_house import banded_optimum, weighted_optimum
from gasdr.solvers.exact.planning_model import fit_one_node, unheated_course
from gasdr.solvers.exact.programme import OneNodeModel, largest_deviation, one_node_model
from gasdr.solvers.problems import BAND_ROUNDING_K, OPTIMAL_WITHIN, Effort, OwnProblem, Solution

_MOST_PASSES = 6
_AGREED_K = 0.02
_FIRST_HOUR_K = 0.09
# In choosing among passes, holding the band comes before any saving of gas.
_COST_OF_A_KELVIN = 1e6


class _Objective(NamedTuple):
    weight: float
    band: float  # NaN if there is none
    cost: np.ndarray
    margin: np.ndarray


@kernel
def _optimum(model: OneNodeModel, objective: _Objective, band: float, on: np.ndarray) -> float:
    if np.isnan(band):
        return weighted_optimum(model, objective.weight, objective.cost, on)
    return banded_optimum(model, band, objective.cost, on)


@kernel
def _plan(
    house: House,
    now: HouseState,
    timeline: Timeline,
    free_heat: np.ndarray,
    objective: _Objective,
    on: np.ndarray,
    optimum: np.ndarray,
    model_error: np.ndarray,
) -> tuple[float, float, float]:
    """Write the schedule, the model's optimal one and the model's error.

    Returns the schedule's deviation on the model and on the house, and the optimal one's.
    """
    decay, heat = fit_one_node(house, timeline)
    weight, band, cost, margin = objective
    free, real, trial = np.empty(margin.shape), np.empty(margin.shape), np.zeros(on.size, np.bool_)
    if house.exchange:  # the first guess is a thermostat at the edge of the band
        later, edge = now, 0.0 if np.isnan(band) else band / 2
        for t in range(on.size):
            trial[t] = later.air < later.reference_air - edge
            later = control_step(house, later, timeline, free_heat, t, trial[t])
    unheated_course(house, now, timeline, free_heat, decay, heat, trial, free)
    best, deviations, held, proven = np.inf, (0.0, 0.0, 0.0), band, True
    first_hour = math.ceil(SECONDS_PER_HOUR / timeline.step_s)
    for _ in range(_MOST_PASSES):
        planned = _optimum(one_node_model(decay, heat, free, margin), objective, held, trial)
        if not house.exchange:
            for t in range(on.size):
                on[t] = optimum[t] = trial[t]
            return planned, planned, planned
        unheated_course(house, now, timeline, free_heat, decay, heat, trial, real)
        reached = largest_deviation(one_node_model(decay, heat, real, margin), trial)
        beyond = reached - band if reached > band + BAND_ROUNDING_K else 0.0
        value, error = weight * reached + _COST_OF_A_KELVIN * beyond, 0.0
        for t in range(on.size):
            value += cost[t] * trial[t]
            for j in range(margin.shape[1]):
                error = max(error, abs(free[t, j] - real[t, j]))
        if value < best:
            best, deviations = value, (planned, reached, planned)
            proven = not held < band
            for t in range(on.size):
                on[t] = optimum[t] = trial[t]
                for j in range(margin.shape[1]):
                    model_error[t, j] = free[t, j] - real[t, j]
                    proven &= t >= first_hour or abs(model_error[t, j]) <= _FIRST_HOUR_K
        strayed = beyond > 0 and planned <= band
        if error < _AGREED_K and not strayed:
            break
        held -= beyond if strayed else 0.0
        free, real = real, free
    if proven:
        return deviations
    unheated_course(house, now, timeline, free_heat, decay, heat, on, free)
    model_error.fill(0.0)
    least = _optimum(one_node_model(decay, heat, free, margin), objective, band, optimum)
    return deviations[1], deviations[1], least


@kernel
def _plan_all(
    window: tuple[tuple[Any, ...], ...],
    objectives: tuple[np.ndarray, np.ndarray, float, np.ndarray, np.ndarray],
    forced: tuple[np.ndarray, np.ndarray],
    on: np.ndarray,
    model_error: np.ndarray,
    values: np.ndarray,
) -> None:
    """`values` is [4, house]: the objective on the model and on the house, the model's least
    objective, and how far the band that was held is wider than it had to be.

    `window` is the fleet, its state and the timeline as plain tuples, which Numba takes from
    Python in half the time of named ones.
    """
    fleet, start, timeline = Fleet(*window[0]), State(*window[1]), Timeline(*window[2])
    weight, price, band, tariff, margin = objectives
    optimum, free_heat = np.empty(on.shape[1], np.bool_), np.empty(timeline.outdoor.shape)
    cost = np.empty(on.shape[1])
    for h in range(len(on)):
        house, now, first = house_of(fleet, h), house_state(start, h), forced[0][h]
        write_free_heat(fleet, h, timeline, free_heat)
        for t in range(first):
            on[h, t] = optimum[t] = forced[1][h]
            now = control_step(house, now, timeline, free_heat, t, on[h, t])
        planned = reached = least = burnt = needed = 0.0
        if first < on.shape[1]:
            # The drivers are in `free_heat` by now, so they need not be cut to the rest.
            outdoor, drivers, weather, hour, other_gas, step_s = timeline
            rest = Timeline(outdoor[first:], drivers, weather, hour[first:], other_gas, step_s)
            for t in range(cost.size):
                cost[t] = tariff[t] * (price[h] if np.isnan(band) else 1.0)
            objective = _Objective(weight[h], band, cost[first:], margin[h % len(margin)][first:])
            planned, reached, least = _plan(
                house,
                now,
                rest,
                free_heat[first:],
                objective,
                on[h][first:],
                optimum[first:],
                model_error[h][first:],
            )
        for t in range(on.shape[1]):
            burnt += tariff[t] * on[h, t]
            needed += tariff[t] * optimum[t]
        values[0, h] = weight[h] * planned + price[h] * burnt
        values[1, h] = weight[h] * reached + price[h] * burnt
        values[2, h] = weight[h] * least + price[h] * needed
        values[3, h] = 0.0 if np.isnan(band) else planned - max(least, band)


def solve(problem: OwnProblem, effort: Effort) -> Solution:
    """Every pass ends with a proof, so `effort` changes nothing."""
    window, count = problem.window, problem.window.fleet.size
    on, values = np.empty((count, window.steps), bool), np.empty((4, count))
    model_error = np.zeros((count, *window.timeline.outdoor.shape))
    band = np.nan if problem.band is None else problem.band
    objectives = (problem.weight, problem.price, band, problem.tariff, window.margins)
    fields = tuple(window.fleet), tuple(window.start), tuple(window.timeline)
    given = fields, objectives, problem.forced
    _plan_all(*given, on[:0], model_error, values)  # loading the compiled code is not solving time
    began = perf_counter()
    _plan_all(*given, on, model_error, values)
    seconds = np.full(count, (perf_counter() - began) / count)
    value, real_value, bound, too_wide = values
    modelled = window.fleet.two_node.copy()
    doubtful = np.flatnonzero(value - bound > OPTIMAL_WITHIN)
    if problem.band is not None and doubtful.size:
        least = least_gas(problem, doubtful, on)
        proven = doubtful[np.isfinite(least)]
        bound[proven], modelled[proven] = least[np.isfinite(least)], False
    optimal = np.maximum(value - bound, too_wide) <= OPTIMAL_WITHIN
    status = np.where(optimal, "optimal", "feasible")
    solution = Solution(on, value, np.minimum(bound, value), status, seconds)
    if window.fleet.two_node.any():  # a run's windows all have the column, or none
        solution = replace(solution, two_node_value=np.full(count, np.nan), model_error=model_error)
    return solution.of_planning_model(modelled, real_value, model_error)
