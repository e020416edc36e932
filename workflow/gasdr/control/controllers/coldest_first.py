"""A rule: under the cap, light the furnaces of those who need it most."""

from typing import Annotated

import numpy as np
from pydantic import Field

from gasdr.control.allowance import Allowance
from gasdr.control.capped import Capped
from gasdr.control.case import Case
from gasdr.control.controller import Work
from gasdr.control.proposal import Proposal
from gasdr.control.stepwise import step_by_step
from gasdr.control.swept import Degrees, Swept
from gasdr.physics.simulator import State
from gasdr.physics.thermostat import Outlook


class ColdestFirst(Capped):
    """A rule with no forecast: under the cap, heat the homes that would fall furthest short."""

    title = "Coldest first"
    action = "capping the gas and heating the coldest homes first"
    samples = ({"peak_fraction": 0.4},)

    preheat_k: Annotated[Degrees, Swept("preheat{}K", "preheat {:g} °{unit}", 0)] = Field(
        0,
        description="Spare gas under the cap warms homes by up to this much above their reference "
        "course.",
    )

    def work(self, houses: int, steps: int, step_s: int) -> Work:
        return Work(houses * steps * 4e-7)

    def within(self, case: Case, allowance: Allowance) -> Proposal:
        limits = case.conditions.comfort_limits
        highest = limits.max_rise_k if limits else np.inf

        def request(t: int, state: State, outlook: Outlook) -> tuple[np.ndarray, np.ndarray]:
            wanted = outlook.calls
            if self.preheat_k:
                wanted = wanted | (outlook.rise_if_on <= self.preheat_k)
            return wanted & (outlook.rise_if_on <= highest), outlook.shortfall_if_off

        return step_by_step(case, request, allowance)


CONTROLLER = ColdestFirst
