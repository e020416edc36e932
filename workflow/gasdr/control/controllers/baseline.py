"""The plain thermostat."""

from gasdr.control.case import Case
from gasdr.control.controller import Controller, Proposal


class Baseline(Controller):
    title = "Baseline"
    action = "the plain thermostat"
    is_programme = False

    def propose(self, case: Case) -> Proposal:
        return Proposal(case.thermostat_schedule())


CONTROLLER = Baseline
