"""Type 1: each thermostat plans for its own house."""

from dataclasses import replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from gasdr.base.fields import Positive, Share
from gasdr.control.allowance import Allowance
from gasdr.control.case import Case
from gasdr.control.conditions import Conditions
from gasdr.control.controller import Work
from gasdr.control.optimiser import UNLIMITED_WINDOW_S, Optimiser
from gasdr.control.planner import Span
from gasdr.control.proposal import Proposal
from gasdr.control.swept import Degrees, Swept
from gasdr.control.tariff import CapPrices, HourlyFactors
from gasdr.physics.simulator import State
from gasdr.physics.timeline import by_hour
from gasdr.solvers.problems import OwnProblem, Window


class Decentralized(Optimiser):
    """Type 1: each house plans for itself."""

    title = "Type 1"
    action = "letting each thermostat plan for its own home"
    fast_engine = "gasdr.solvers.exact.passes"
    samples = ({"comfort_band_k": 1},)

    comfort_weight: Annotated[
        Share | Literal["per-house"] | None, Swept("lambda{}", "λ {:g}", "per-house")
    ] = Field(
        None,
        description="λ, from 0 (gas alone counts) to 1 (comfort alone). `per-house` takes it from "
        "the house table, and is the default unless `comfort_band_k` is given.",
    )
    comfort_band_k: Annotated[
        Degrees | None, Swept("band{}K", "band {:g} °{unit}", instead_of="comfort_weight")
    ] = Field(
        None,
        description="In place of λ: burn the least gas that keeps a house within this distance of "
        "its reference course, or else within the narrowest band that it can hold. If "
        "`comfort_weight` is given too, each key gives its own runs.",
    )
    tariff: Annotated[
        tuple[str, HourlyFactors | CapPrices] | None,
        Swept("tariff-{}", "tariff {}", column="str", named=True),
    ] = Field(
        None,
        description="Named tariffs, each with 24 hourly prices of gas from midnight on. Only the "
        "ratios between the prices count.",
    )
    gas_scale: Positive = Field(100, description="Weight in K of one kg/h of mean burn rate.")

    @property
    def uses_own_weight(self) -> bool:
        """Whether it takes λ from the house table."""
        return self.comfort_band_k is None and not isinstance(self.comfort_weight, float)

    def idle_keys(self, conditions: Conditions) -> dict[str, str]:
        idle = super().idle_keys(conditions)
        if self.engine == "fast":
            idle |= dict.fromkeys(["gap", "time_limit_s"], "engine is not milp")
        if self.comfort_band_k is not None:
            idle["gas_scale"] = "it only weighs gas against comfort_weight"
        return idle

    def earlier_runs(self) -> list[str]:
        source = self.tariff and self.tariff[1]
        return [source.prices_of] if isinstance(source, CapPrices) else []

    def price_factors(self, case: Case) -> np.ndarray | None:
        if self.tariff is None:
            return None
        source = self.tariff[1]
        factors = (
            source
            if isinstance(source, list)
            else source.factors(case.earlier_caps[source.prices_of])
        )
        return by_hour(factors, case.timeline.hour)

    def work(self, houses: int, steps: int, step_s: int) -> Work:
        windows, planned = len(self.spans(steps, step_s)), self.planned_steps(steps, step_s)
        megabytes = houses * windows * 4e-4
        if self.engine == "fast":
            return Work(houses * planned * 1.7e-6, megabytes)
        window_s = min(
            max(planned / windows / 20, 0.5) ** 3, self.time_limit_s or UNLIMITED_WINDOW_S
        )
        return Work(houses * windows * window_s, megabytes + 500)

    def pose(
        self, case: Case, window: Window, span: Span, state: State, allowance: Allowance | None
    ) -> OwnProblem:
        if self.comfort_band_k is not None:
            problem = OwnProblem.banded(window, self.comfort_band_k)
        else:
            weight = window.fleet.comfort_weight
            if isinstance(self.comfort_weight, float):
                weight = np.full(weight.size, self.comfort_weight)
            problem = OwnProblem.weighted(window, weight, self.gas_scale)
        if (factors := self.price_factors(case)) is None:
            return problem
        return replace(problem, tariff=factors[span.first : span.plan_end])

    def propose(self, case: Case) -> Proposal:
        return self.recede(case)


CONTROLLER = Decentralized
