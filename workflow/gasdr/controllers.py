"""All that a project's own controller needs to import: docs/library.md#your-own-controller."""

from pydantic import Field

from gasdr.control.allowance import Allowance
from gasdr.control.capped import Capped
from gasdr.control.case import Case
from gasdr.control.controller import Controller, Objection, Work
from gasdr.control.proposal import Proposal
from gasdr.control.stepwise import HeatRequest, step_by_step
from gasdr.control.swept import Degrees, Hours, HoursOrZero, Swept
from gasdr.physics.simulator import State
from gasdr.physics.thermostat import Outlook

__all__ = [
    "Allowance",
    "Capped",
    "Case",
    "Controller",
    "Degrees",
    "Field",
    "HeatRequest",
    "Hours",
    "HoursOrZero",
    "Objection",
    "Outlook",
    "Proposal",
    "State",
    "Swept",
    "Work",
    "step_by_step",
]
