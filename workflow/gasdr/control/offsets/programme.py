"""Controllers that only send offsets, and leave each furnace to its own thermostat."""

from typing import ClassVar

from gasdr.control.case import Case
from gasdr.control.conditions import Conditions
from gasdr.control.controller import Controller
from gasdr.control.dispatch import Dispatch, follow_offsets
from gasdr.control.proposal import Proposal


class OffsetProgramme(Controller):
    needs_only_set_points: ClassVar[bool] = True

    def dispatch(self, run: Conditions, steps: int, plan: Dispatch | None) -> Dispatch:
        """What is sent in a run of so many control steps, whatever its homes do."""
        raise NotImplementedError

    def propose(self, case: Case) -> Proposal:
        return carry_out(case, self.dispatch(case.conditions, case.steps, case.plan))


def carry_out(case: Case, dispatch: Dispatch) -> Proposal:
    rows = dispatch.rows_of(case.fleet.house, case.taking_part)
    homes = case.fleet, case.start, case.timeline, case.deadband
    return Proposal(follow_offsets(*homes, dispatch.offsets_k, rows))
