"""Carries out a programme one control step at a time, as overrides and a cap allow."""

from collections.abc import Callable

import numpy as np

from gasdr.control.allowance import Allowance
from gasdr.control.case import Case
from gasdr.control.proposal import Proposal
from gasdr.physics.simulator import Reach, State
from gasdr.physics.thermostat import Outlook, advance_and_look, look

# For one step: which houses the programme would heat, and how much each needs it.
HeatRequest = Callable[[int, State, Outlook], tuple[np.ndarray, np.ndarray]]


def carry_out(
    case: Case,
    state: State,
    span: range,
    request: HeatRequest,
    allowance: Allowance | None,
    on: np.ndarray,
) -> State:
    """Write `on` for these steps, and return the state after them."""
    fleet, timeline, deadband = case.fleet, case.timeline, case.deadband
    outlook, reach = look(fleet, state, timeline, span.start, deadband), Reach.at_start(fleet.size)
    release_k, an_hour = allowance and allowance.release_at_shortfall_k, timeline.steps_an_hour
    controlled, left_alone = case.taking_part, ~case.taking_part
    for t in span:
        wanted, need = request(t, state, outlook)
        if case.may_override:
            controlled = case.taking_part & (state.overriding_for == 0)
            left_alone = ~controlled
        lit, asking = outlook.calls & left_alone, np.asarray(wanted, bool) & controlled
        if release_k:
            lit |= controlled & (outlook.shortfall_if_off > release_k)
            asking &= ~lit
        on[:, t] = lit = allowance.admit(t, lit, asking, need) if allowance else lit | asking
        state, outlook = advance_and_look(fleet, state, timeline, t, lit, deadband, reach)
        if case.watch and ((t + 1) % an_hour == 0 or t == span[-1]):
            case.watch(reach)
    return state


def step_by_step(case: Case, request: HeatRequest, allowance: Allowance | None = None) -> Proposal:
    """The schedule that results from asking `request` at every control step of the run."""
    on = np.empty((case.fleet.size, case.steps), bool)
    carry_out(case, case.start, range(case.steps), request, allowance, on)
    return Proposal(on)
