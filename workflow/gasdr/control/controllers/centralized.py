"""Type 2: an aggregator plans for all participants, under a cap that counts every house."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from gasdr.base.fields import Positive, Share
from gasdr.control.allowance import Allowance
from gasdr.control.capped import Capped
from gasdr.control.case import Case
from gasdr.control.controller import Work
from gasdr.control.optimiser import UNLIMITED_WINDOW_S, Optimiser
from gasdr.control.planner import Span
from gasdr.control.proposal import Proposal
from gasdr.control.swept import Swept
from gasdr.physics.fleet import flow_of
from gasdr.physics.simulator import State
from gasdr.physics.thermostat import regulate
from gasdr.solvers.problems import CappedProblem, Window


class Centralized(Capped, Optimiser):
    """Type 2: one plan for all houses, under a cap on their total gas flow."""

    title = "Type 2"
    action = "planning all homes together under a cap"
    fast_engine = "gasdr.solvers.decomposition.search"
    samples = ({"peak_fraction": 0.4, "objective": ["mean", "fair"], "gap": 0},)

    objective: Annotated[Literal["mean", "max", "fair"], Swept("{}", "", column="str")] = Field(
        "fair",
        description="What to minimise: the houses' mean deviation, their largest, or with `fair` "
        "first the largest and then the mean.",
    )
    gap: Share = Field(0.005, description="Proven relative gap at which a window is done.")
    time_limit_s: Positive | None = Field(
        600, description="Time for one window, after which the best valid schedule is kept."
    )

    def work(self, houses: int, steps: int, step_s: int) -> Work:
        windows, milp = len(self.spans(steps, step_s)), self.engine == "milp"
        plan = self.planned_steps(steps, step_s) / windows
        decisions, limit = houses * plan, self.time_limit_s or UNLIMITED_WINDOW_S
        window_s = limit if milp else min(5 + decisions * 2e-4 * max(plan / 20, 1) ** 2, limit)
        megabytes = 200 + decisions * (5e-2 if milp else 5e-3)
        return Work(windows * window_s, megabytes, min(1 + houses // 1000, 8))

    def pose(
        self, case: Case, window: Window, span: Span, state: State, allowance: Allowance | None
    ) -> CappedProblem:
        """Participants' furnaces get what other gas and the other homes are forecast to leave."""
        assert allowance
        rows, expected = ~case.taking_part, np.zeros((case.fleet.size, window.steps), bool)
        others = case.fleet.take(rows), state.take(rows)
        expected[rows] = regulate(*others, window.timeline, case.deadband)[0]
        cap = allowance.caps(span.first, span.plan_end)
        left = [cap - flow_of(case.fleet, window.timeline, expected)]
        if not allowance.tangents:
            return CappedProblem(window, np.maximum(left[0], 0.0), self.objective)
        for weights, limit, _ in allowance.tangents:
            rate, other_gas = weights * case.fleet.burn_rate, weights * case.fleet.other_gas
            weighted = case.fleet._replace(burn_rate=rate, other_gas=other_gas)
            left.append(limit - flow_of(weighted, window.timeline, expected))
        shares = np.array([np.ones(rows.size), *(each.weights for each in allowance.tangents)])
        return CappedProblem(window, np.maximum(left, 0.0), self.objective, shares[:, ~rows])

    def within(self, case: Case, allowance: Allowance) -> Proposal:
        return self.recede(case, allowance)


CONTROLLER = Centralized
