"""A planner that stores heat in homes before gas gets scarce, and shares it out by that plan."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from pydantic import Field

from gasdr.base.compiled import kernel
from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.control.allowance import Allowance
from gasdr.control.capped import Capped
from gasdr.control.case import Case
from gasdr.control.conditions import ComfortLimits, Conditions
from gasdr.control.controller import Work
from gasdr.control.forecast_error import forecast, safety_margin
from gasdr.control.planner import LookAhead, Planner, Replan, Span
from gasdr.control.proposal import Proposal
from gasdr.control.stepwise import HeatRequest, carry_out
from gasdr.control.swept import Degrees
from gasdr.physics.fleet import Fleet, flow_of
from gasdr.physics.simulator import State
from gasdr.physics.thermostat import Outlook, regulate
from gasdr.solvers.relaxed.aggregation import (
    Aggregates,
    aggregate_fleet,
    aggregates_of,
    distances,
    similar_houses,
)
from gasdr.solvers.relaxed.storage_plan import StoragePlan, plan_storage

_AGGREGATES = 24
_PERIOD_S, _MOST_PERIODS = SECONDS_PER_HOUR / 2, 150
# A furnace is on or off for a whole step, so a home at a limit is on average half a burn inside
# it. The lower limit needs some reserve too, for steps in which many homes reach it together.
_BURNS_ABOVE_FLOOR, _BURNS_BELOW_TOP = 0.65, 0.5
# Furnaces do not fill a cap exactly, and their demand varies by chance as the root of their number.
_SPARE_GAS = 0.2
_SHARE_OF_PLANNED_CAP = 0.98  # homes can do with a little less, by using up these reserves
_NARROWEST_K = 0.05
_AT_REST_K = 0.1  # a plan this near the reference course leaves a home to its thermostat
_AHEAD_K = 0.5  # how far above its plan a home takes gas that is scarce and would go unused
_URGENT = 1000  # outranks any distance from a plan


class DaysAhead(Capped, Planner):
    """Plans days ahead under the cap, and stores heat in homes before gas gets scarce."""

    title = "Days ahead"
    action = "capping the gas and storing heat in homes beforehand"
    samples = ({"peak_fraction": 0.4},)

    look_ahead_hours: LookAhead = Field(
        72, description="Length of a plan, in whole control steps. Plans stop at the run's end."
    )
    replan_hours: Replan = Field(6, description="Part of each plan that is carried out.")
    allowed_shortfall_k: float = Field(
        3,
        gt=0,
        le=50,
        description="How far below its reference course a home is planned to fall, if the cap "
        "allows no better. The frontier's runs take the frontier's limits instead.",
    )
    allowed_rise_k: Degrees = Field(
        2,
        description="How far above its reference course a home may rise. The frontier's runs take "
        "the frontier's limits instead.",
    )

    def work(self, houses: int, steps: int, step_s: int) -> Work:
        a_house = 2e-7 * steps + 4e-8 * self.planned_steps(steps, step_s)
        return Work(houses * a_house + 0.01 * len(self.spans(steps, step_s)), 100)

    def idle_keys(self, conditions: Conditions) -> dict[str, str]:
        keys = ["allowed_shortfall_k", "allowed_rise_k"] if conditions.comfort_limits else []
        return dict.fromkeys(keys, "the frontier's limits take its place")

    def likely_deepest_cap(self, case: Case) -> float | None:
        """From a plan of the whole run under far too low a cap, which it passes by the least."""
        first = self.spans(case.steps, case.conditions.control_step_s)[0]
        limits, criteria = case.conditions.comfort_limits, case.conditions.criteria
        if not (limits and criteria and case.taking_part.any() and first.plan_end == case.steps):
            return None
        lowest_set_point = (case.fleet.set_point - case.fleet.night_drop)[case.taking_part].min()
        if 0 < (safe_k := lowest_set_point - criteria.safety_k) < limits.max_shortfall_k:
            limits = limits.model_copy(update={"max_shortfall_k": safe_k})
        aggregator = _Aggregator(case, limits, case.steps)
        demand = case.in_every_trial(first, partial(aggregator.demand, first, case.start))
        too_low = demand.other_flow.max() + aggregator.spare_gas
        plan = aggregator.plan(demand, case.start, np.full(case.steps, too_low))
        return (too_low + plan.excess) * _SHARE_OF_PLANNED_CAP

    def within(self, case: Case, allowance: Allowance) -> Proposal:
        if not case.taking_part.any():
            return Proposal(case.thermostat_schedule())
        spans = self.spans(case.steps, case.conditions.control_step_s)
        limits = case.conditions.comfort_limits or ComfortLimits(
            max_shortfall_k=self.allowed_shortfall_k, max_rise_k=self.allowed_rise_k
        )
        aggregator = case.in_every_trial(
            "aggregator", partial(_Aggregator, case, limits, spans[0].plan_end)
        )
        on, state = np.empty((case.fleet.size, case.steps), bool), case.start
        for span in spans:
            demand = case.in_every_trial(span, partial(aggregator.demand, span, state))
            caps = allowance.caps(span.first, span.plan_end)
            request = aggregator.follow(aggregator.plan(demand, state, caps), span.first)
            state = carry_out(case, state, range(span.first, span.end), request, allowance, on)
        return Proposal(on)


class _Demand(NamedTuple):
    """What homes are forecast to burn over a plan's span, if they are left alone."""

    aggregates: Aggregates  # of the participants
    other_flow: np.ndarray  # kg/s, [control step]: all but the participants' furnaces


class _Aggregator:
    """Plans for aggregates of similar participants, and has each home follow its own."""

    def __init__(self, case: Case, limits: ComfortLimits, steps: int) -> None:
        self._case, self._limits, rows = case, limits, case.taking_part
        self._fleet = case.fleet.take(rows)
        self.spare_gas = _SPARE_GAS * np.sqrt(np.square(self._fleet.burn_rate).sum())  # kg/s
        self._aggregate = np.zeros(case.fleet.size, np.int64)
        self._aggregate[rows] = similar_houses(self._fleet, _AGGREGATES)
        aggregated = aggregate_fleet(self._fleet, self._aggregate[rows])
        self._below, self._above = below, above = self._band(aggregated)
        # A home goes as far into its own band as its aggregate goes into that one's.
        own_below, own_above = self._band(case.fleet)
        self._scales = own_below / below[self._aggregate], own_above / above[self._aggregate]
        as_homes = replace(case, fleet=aggregated, taking_part=np.ones(aggregated.size, bool))
        margin = safety_margin(as_homes, steps)
        self._margin = np.zeros((steps, aggregated.size)) if margin is None else margin[:, :, -1].T

    def _band(self, fleet: Fleet) -> tuple[np.ndarray, np.ndarray]:
        """How far below and above the reference course a mean course may go."""
        burn_k = fleet.heat * self._case.timeline.outdoor.shape[1]
        below = self._limits.max_shortfall_k - _BURNS_ABOVE_FLOOR * burn_k
        above = self._limits.max_rise_k - _BURNS_BELOW_TOP * burn_k
        return np.maximum(below, _NARROWEST_K), np.maximum(above, _NARROWEST_K)

    def demand(self, span: Span, state: State) -> _Demand:
        case, rows = self._case, self._case.taking_part
        ahead = forecast(case, span.first, span.plan_end)
        others = np.zeros((case.fleet.size, ahead.steps), bool)
        others[~rows] = regulate(case.fleet.take(~rows), state.take(~rows), ahead, case.deadband)[0]
        aggregates = aggregates_of(self._fleet, state.take(rows), ahead, self._aggregate[rows])
        return _Demand(aggregates, flow_of(case.fleet, ahead, others))

    def plan(self, demand: _Demand, state: State, caps: np.ndarray) -> StoragePlan:
        rows, steps = self._case.taking_part, caps.size
        room = caps - demand.other_flow - self.spare_gas
        air, mass = distances(self._fleet, state.take(rows), self._aggregate[rows])
        low = np.minimum(self._margin[:steps] - self._below, 0)
        together = max(int(_PERIOD_S / self._case.timeline.step_s), -(-steps // _MOST_PERIODS))
        aggregates = demand.aggregates._replace(air=air, mass=mass)
        high = np.broadcast_to(self._above, low.shape)
        return plan_storage(aggregates, low, high, room, together)

    def follow(self, plan: StoragePlan, first: int) -> HeatRequest:
        limits = float(self._limits.max_shortfall_k), float(self._limits.max_rise_k)

        def request(t: int, state: State, outlook: Outlook) -> tuple[np.ndarray, np.ndarray]:
            planned, is_scarce = plan.rise[t - first], bool(plan.is_scarce[t - first])
            return _request(planned, is_scarce, self._aggregate, self._scales, limits, outlook)

        return request


@kernel
def _request(
    planned_rise: np.ndarray,
    is_scarce: bool,
    aggregate: np.ndarray,
    scales: tuple[np.ndarray, np.ndarray],
    limits: tuple[float, float],
    outlook: Outlook,
) -> tuple[np.ndarray, np.ndarray]:
    """Which homes want heat in order to follow their aggregates' plans, and how much each needs it.

    `scales` and `limits` are for below the reference course, and for above it.
    """
    wanted, need = np.empty(aggregate.size, np.bool_), np.empty(aggregate.size)
    (scale_below, scale_above), (max_shortfall, max_rise) = scales, limits
    for h in range(aggregate.size):
        planned = planned_rise[aggregate[h]]
        shortfall, rise = outlook.shortfall_if_off[h], outlook.rise_if_on[h]
        target = planned * (scale_below[h] if planned < 0 else scale_above[h])
        behind = target - (rise - shortfall) / 2
        if is_scarce:
            follows = behind > -_AHEAD_K
        else:
            follows = outlook.calls[h] if abs(planned) < _AT_REST_K else behind > 0
        urgent = shortfall > max_shortfall
        wanted[h] = (follows | urgent) & (rise <= max_rise)
        need[h] = _URGENT + shortfall if urgent else behind
    return wanted, need


CONTROLLER = DaysAhead
