"""Controllers that keep all houses together under a cap."""

import math
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field

from gasdr.base.fields import Positive
from gasdr.control.allowance import Allowance
from gasdr.control.case import Case
from gasdr.control.controller import Controller
from gasdr.control.proposal import Proposal
from gasdr.control.swept import Swept


class Capped(Controller):
    couples_houses: ClassVar[bool] = True

    peak_fraction: Annotated[
        Annotated[float, Field(gt=0, le=1)] | None, Swept("gamma{}", "γ {:g}")
    ] = Field(
        None,
        description="γ: the cap as a fraction of the reference peak. It may be left out where "
        "`frontier`, `supply` or the pressure sets the limit.",
    )
    keep_pressure: Annotated[
        bool | None, Swept("keep-pressure", "keeping the pressure", False, column="boolean")
    ] = Field(
        None,
        description="Keep every node of the `network` at or above its minimum pressure, at every "
        "step.",
    )
    cap_for_pressure: Annotated[
        bool | None,
        Swept(
            "cap-for-pressure",
            "at the highest cap that keeps the pressure",
            False,
            instead_of="keep_pressure",
            column="boolean",
        ),
    ] = Field(
        None,
        description="Find the highest cap on the total flow that keeps the pressure. If "
        "`keep_pressure` is given too, each key gives its own runs.",
    )
    release_at_shortfall_k: Annotated[
        Annotated[float, Field(gt=0, le=50)] | None,
        Swept("release{}K", "released at {:g} °{unit} short"),
    ] = Field(
        None,
        description="A home that is about to fall this far short gets gas whatever the cap.",
    )
    reference_peak_kg_s: Positive | None = Field(
        None,
        description="D: the flow of which `peak_fraction` is a fraction. By default, the "
        "baseline's peak over one control step.",
    )

    def within(self, case: Case, allowance: Allowance) -> Proposal:
        """Schedules under the allowance. This is all that a capped controller has to write."""
        raise NotImplementedError

    @property
    def needs_network(self) -> bool:
        return bool(self.keep_pressure or self.cap_for_pressure)

    def reference_peak(self, case: Case) -> float:
        """What `peak_fraction` is a fraction of, in kg/s."""
        return self.reference_peak_kg_s or float(case.baseline_flow.max())

    def likely_deepest_cap(self, case: Case) -> float | None:
        """In kg/s, if it can be guessed. The frontier's search then starts there, to end sooner."""
        return None

    def at_cap(self, cap_kg_s: float) -> Self:
        """The same controller under exactly this cap, whatever the baseline's peak."""
        return self.model_copy(update={"peak_fraction": 1.0, "reference_peak_kg_s": cap_kg_s})

    def allowance(self, case: Case) -> Allowance:
        cap = self.peak_fraction * self.reference_peak(case) if self.peak_fraction else math.inf
        return Allowance(case, cap, bool(self.keep_pressure), self.release_at_shortfall_k)

    def propose(self, case: Case) -> Proposal:
        allowance = self.allowance(case)
        proposal = self.within(case, allowance)
        proposal.cap = np.full(case.steps, allowance.highest)
        proposal.peak_fraction = self.peak_fraction
        return proposal
