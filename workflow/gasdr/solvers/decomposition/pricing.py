"""With a price on each control step, the capped problem splits into one problem a house.

For any prices p ≥ 0 and any schedule within the cap, Σ deviation ≥ Σ (deviation + p·flow) − p·cap.
Lower bounds on each house's least `deviation + p·flow` therefore add up to a proven bound.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.solvers.decomposition.grid_bound import grid_bound, priced_value
from gasdr.solvers.decomposition.instance import Instance, deviations_of, model_of
from gasdr.solvers.exact.band_search import RESOLUTION_K, search_bands
from gasdr.solvers.exact.one_house import NO_LIMIT_K, TIE_BREAK, weighted_optimum
from gasdr.solvers.exact.programme import largest_deviation

# House-steps between two looks at the clock.
_CHUNK_STEPS = 1000


class Goal(NamedTuple):
    """Each house counts `weight·deviation`, and its deviation may not pass `limit`."""

    weight: float
    limit: float


@kernel
def bar_too_large(instance: Instance, h: int, cost: np.ndarray) -> None:
    """A furnace cannot burn where it would pass a limit all by itself."""
    for limit in range(len(instance.cap)):
        for t in range(cost.size):
            if instance.load[h, limit] > instance.cap[limit, t]:
                cost[t] = np.inf


@kernel
def best_response(
    instance: Instance,
    h: int,
    free: np.ndarray,
    weight: float,
    bands: tuple[float, float],
    precision: tuple[float, float],
    cost: np.ndarray,
    on: np.ndarray,
) -> tuple[float, float]:
    """Improve house `h`'s schedule `on` at these step costs. Returns its deviation and a bound.

    `precision` is what the search over `bands` may lose, and about what merging pieces may.
    """
    model = model_of(instance, h, free)
    deviation = largest_deviation(model, on)
    limit = bands[1] + RESOLUTION_K  # the limit is often some schedule's deviation exactly
    value = weight * deviation if deviation <= limit + RESOLUTION_K else np.inf
    bar_too_large(instance, h, cost)
    for t in range(on.size):
        if on[t]:
            value += cost[t]
    # Merging loses up to `slack` a step, but on the whole a small part of that.
    tolerance, slack = weight * precision[0], 6 * precision[1] / on.size
    _, bound = search_bands(model, cost, weight, bands[0], limit, tolerance, slack, value, on)
    return largest_deviation(model, on), bound


class Columns(NamedTuple):
    """One round of column generation: a schedule for each house."""

    on: np.ndarray  # [house, control step]
    deviation: np.ndarray  # [house]
    bound: np.ndarray  # [house]: proven, on its least `weight·deviation + prices·flow`


@kernel
def _costs(instance: Instance, h: int, prices: np.ndarray) -> np.ndarray:
    """[control step]: what a burn costs house `h`."""
    cost = np.zeros(prices.shape[1])
    for limit in range(len(prices)):
        for t in range(cost.size):
            cost[t] += instance.load[h, limit] * prices[limit, t]
    bar_too_large(instance, h, cost)
    return cost


@kernel
def _search_grid(
    first: int,
    end: int,
    instance: Instance,
    limit: float,
    prices: np.ndarray,
    precision: tuple[float, float],
    improve: bool,
    out: Columns,
) -> None:
    for h in range(first, end):
        model, cost = model_of(instance, h, instance.free[h]), _costs(instance, h, prices)
        bands, on = (instance.floor[h], limit + RESOLUTION_K), out.on[h]
        known = priced_value(model, cost, limit + 1e-9, on)
        wanted = on[: on.size if improve else 0]
        out.bound[h] = grid_bound(model, cost, bands, known, precision[0], precision[1], wanted)
        out.deviation[h] = largest_deviation(model, on)


@kernel
def _price_columns(
    first: int,
    end: int,
    instance: Instance,
    goal: Goal,
    prices: np.ndarray,
    tolerance: np.ndarray,
    out: Columns,
) -> None:
    """With no `tolerance`, each house's exact optimum by Type 1's rule for ties, and no bound.

    That is one kernel, as each that Python calls is compiled with its own copy of the programme.
    """
    for h in range(first, end):
        cost, free, on = _costs(instance, h, prices), instance.free[h], out.on[h]
        if tolerance.size:
            bands, precision = (instance.floor[h], goal.limit), (3 * tolerance[h], tolerance[h])
            out.deviation[h], out.bound[h] = best_response(
                instance, h, free, goal.weight, bands, precision, cost, on
            )
        else:
            out.deviation[h] = weighted_optimum(model_of(instance, h, free), goal.weight, cost, on)


def _for_all_houses(task: Callable[[int, int], None], instance: Instance, threads: int) -> None:
    """Each house writes only its own row, so the result does not depend on the threads."""
    count, chunk = len(instance.load), max(_CHUNK_STEPS // instance.cap.shape[1], 1)
    firsts, ends = range(0, count, chunk), [*range(chunk, count, chunk), count]
    with ThreadPoolExecutor(threads) as workers:
        list((workers.map if threads > 1 else map)(task, firsts, ends))


def own_optima(instance: Instance, threads: int) -> Columns:
    """Each house's least deviation if it had the whole cap to itself."""
    count, steps = instance.free.shape[:2]
    out = Columns(np.zeros((count, steps), bool), np.empty(count), np.empty(count))
    given = instance, Goal(1.0, NO_LIMIT_K), 0 * instance.cap, np.empty(0), out
    _for_all_houses(lambda first, end: _price_columns(first, end, *given), instance, threads)
    out.bound[:] = np.maximum(out.deviation - 2 * TIE_BREAK * steps, 0)
    return out


def columns_at(
    instance: Instance,
    goal: Goal,
    prices: np.ndarray,
    tolerance: np.ndarray,
    last: Columns,
    threads: int,
    out_of_time: Callable[[], bool],
) -> Columns:
    """Each house's answer to the prices. Once time is out, the rest repeat their last."""
    out = Columns(last.on.copy(), last.deviation.copy(), goal.weight * instance.floor)

    def task(first: int, end: int) -> None:
        if not out_of_time():
            _price_columns(first, end, instance, goal, prices, tolerance, out)

    _for_all_houses(task, instance, threads)
    return out


def columns_on_grid(
    instance: Instance,
    limit: float,
    prices: np.ndarray,
    precision: float,
    known: np.ndarray,
    threads: int,
    out_of_time: Callable[[], bool],
    improve: bool,
) -> Columns:
    """A bound on each house's least `deviation + prices·flow`. A good `known` saves time.

    The schedules are those of `known` or, with `improve`, better ones where the grid shows any.
    """
    out = Columns(known.copy(), deviations_of(instance, known), instance.floor.copy())
    fineness = precision, float(out.deviation.mean())

    def task(first: int, end: int) -> None:
        if not out_of_time():
            _search_grid(first, end, instance, limit, prices, fineness, improve, out)

    _for_all_houses(task, instance, threads)
    return out
