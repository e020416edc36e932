"""Planners whose every window is an optimisation problem for one of the two engines."""

import re
from dataclasses import replace
from importlib import import_module
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from gasdr.base.fields import Positive, Share
from gasdr.base.progress import Progress
from gasdr.control.allowance import Allowance
from gasdr.control.case import Case
from gasdr.control.conditions import Conditions
from gasdr.control.controller import Section
from gasdr.control.forecast_error import forecast, safety_margin
from gasdr.control.journal import recall, record
from gasdr.control.planner import Planner, Span
from gasdr.control.proposal import Proposal, SolvedWindow
from gasdr.control.stepwise import carry_out
from gasdr.physics.simulator import State, trace
from gasdr.solvers.problems import Effort, Problem, Solution, Window

UNLIMITED_WINDOW_S = 600  # what to expect of a window with no time limit


class OptimiserSection(Section):
    threads: int | None = Field(
        None, ge=1, description="Threads of a job. By default one, and more for large fleets."
    )


class Optimiser(Planner):
    section: ClassVar[type[Section]] = OptimiserSection
    fast_engine: ClassVar[str]  # a module with `solve(problem, effort)`

    engine: Literal["fast", "milp"] = Field(
        "fast", description="Our compiled method, or the paper's model in Pyomo."
    )
    solver: str = Field("highs", description="For `milp`: any solver that Pyomo knows.")
    gap: Share = Field(0, description="For `milp`: relative gap at which a solve may stop.")
    time_limit_s: Positive | None = Field(None, description="For `milp`: time for one window.")

    def pose(
        self, case: Case, window: Window, span: Span, state: State, allowance: Allowance | None
    ) -> Problem:
        """The problem that the participants face. `state` is that of all houses."""
        raise NotImplementedError

    def allowance(self, case: Case) -> Allowance | None:
        return None

    @property
    def engine_module(self) -> str:
        return "gasdr.solvers.milp.stages" if self.engine == "milp" else self.fast_engine

    def idle_keys(self, conditions: Conditions) -> dict[str, str]:
        return {"solver": "engine is not milp"} if self.engine == "fast" else {}

    def modules(self) -> list[str]:
        return [*super().modules(), self.engine_module]

    def window_at(self, case: Case, on: np.ndarray, number: int) -> Problem:
        """The problem of window `number`, rebuilt by replaying the schedule `on` up to it."""
        span = self.spans(case.steps, case.conditions.control_step_s)[number]
        state = case.advance(case.start, on, 0, span.first)
        window = _window(case, span, state, safety_margin(case, span.plan_end - span.first))
        if allowance := self.allowance(case):
            allowance.record(on, 0, span.first)
        return self.pose(case, window, span, state, allowance)

    def recede(self, case: Case, allowance: Allowance | None = None) -> Proposal:
        """Receding-horizon control: solve a window, carry its first part out, and move on."""
        proposal = Proposal(case.thermostat_schedule())
        if not case.taking_part.any():
            return proposal
        solve, on, state = import_module(self.engine_module).solve, proposal.on, case.start
        effort = Effort(self.gap, self.time_limit_s, case.threads, self.solver)
        spans = self.spans(case.steps, case.conditions.control_step_s)
        margin = safety_margin(case, spans[0].plan_end)
        progress = Progress("window", len(spans))
        for index, span in enumerate(spans):
            window = _window(case, span, state, margin)
            problem = self.pose(case, window, span, state, allowance)
            if solution := recall(case.journal, index):
                progress.skip()
            else:
                solution = solve(problem, effort)
                record(case.journal, index, solution)
                progress.advance()
            if allowance and not allowance.is_proven:
                solution = _without_proof(solution)
            first, _, end = span
            on[case.taking_part, first:end] = solution.on[:, : end - first]
            may_release = allowance and allowance.release_at_shortfall_k
            if (
                case.may_override
                or may_release
                or (allowance and not allowance.holds(on, first, end))
            ):
                state = carry_out(
                    case,
                    state,
                    range(first, end),
                    lambda t, _, outlook: (on[:, t], outlook.shortfall_if_off),
                    allowance,
                    on,
                )
            else:
                state = case.advance(state, on, first, end)
            proposal.windows.append(_compared_with_replay(case, window, span, solution, on))
        return proposal


def _without_proof(solution: Solution) -> Solution:
    """Under limits that may exclude a valid schedule, all that is proven is 0 ≤ deviation."""
    mean, mean_bound = solution.second_stage
    status = np.array([re.sub("optimal|within_gap", "feasible", solution.status[0])])
    unproven = replace(solution, bound=0 * solution.bound, prices=0 * solution.prices)
    return replace(unproven, status=status, second_stage=(mean, 0 * mean_bound))


def _window(case: Case, span: Span, state: State, margin: np.ndarray | None) -> Window:
    rows, timeline = case.taking_part, forecast(case, span.first, span.plan_end)
    margin = None if margin is None else margin[:, : timeline.steps]
    if rows.all():
        return Window(case.fleet, state, timeline, margin)
    return Window(case.fleet.take(rows), state.take(rows), timeline, margin)


def _compared_with_replay(
    case: Case, window: Window, span: Span, solution: Solution, on: np.ndarray
) -> SolvedWindow:
    """Compares the part of the plan that was carried out with its replay."""
    steps, real = span.end - span.first, case.timeline.part(span.first, span.end)
    plan, done = solution.on[:, :steps], on[case.taking_part, span.first : span.end]
    expected = window.timeline.part(0, steps)
    error = (
        solution.model_error[:, :steps]
        if solution.model_error.size
        else np.zeros((len(plan), 1, 1))
    )
    if not (np.array_equal(plan, done) and np.array_equal(expected.outdoor, real.outdoor)):
        error = error + trace(window.fleet, window.start, expected, plan).air
        error -= trace(window.fleet, window.start, real, done).air
    by_optimisation = np.abs(error).reshape(solution.status.size, -1, *error.shape[1:])
    largest = by_optimisation.max(axis=(1, 3))
    # Only the prices are kept step by step: a long run's plans would fill the memory.
    nothing = np.empty(0)
    prices = solution.prices[:, :steps] if solution.prices.size else nothing
    slim = replace(solution, on=nothing, model_error=nothing, prices=prices)
    return SolvedWindow(slim, largest.max(axis=1), largest[:, : real.steps_an_hour].max(axis=1))
