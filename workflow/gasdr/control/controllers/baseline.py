"""The plain thermostat."""

from gasdr.control.case import Case
from gasdr.control.controller import Controller
from gasdr.control.proposal import Proposal


class Baseline(Controller):
    title = "Baseline"
    action = "the plain thermostat"
    is_programme = False

    def propose(self, case: Case) -> Proposal:
        return Proposal(case.thermostat_schedule())


CONTROLLER = Baseline
