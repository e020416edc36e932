"""The gas that all houses together may take at each control step, and who gets it."""

import numpy as np

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.control.case import Case
from gasdr.control.pacing import Pacing
from gasdr.control.pressure import PressureGuard, Tangent
from gasdr.physics.fleet import flow_of
from gasdr.solvers.priority import light_by_need
from gasdr.solvers.problems import CAP_ROUNDING


class Allowance:
    """A cap, the run's supply contract and, if asked, the network's minimum pressure.

    `cap` is in kg/s for each step: as it was applied so far, and as it stands for the rest. It is
    `highest` throughout, unless a gas day's pacing lowers it. A home that is about to pass
    `release_at_shortfall_k` is exempt from all three.
    """

    def __init__(
        self,
        case: Case,
        cap_kg_s: float,
        keep_pressure: bool = False,
        release_at_shortfall_k: float | None = None,
    ) -> None:
        self._case, self.release_at_shortfall_k = case, release_at_shortfall_k
        contract = case.conditions.contract
        contract = contract and contract.for_simulated_homes(case.scale)
        if contract and contract.hourly_kg:  # held at every step, it holds over any hour
            cap_kg_s = min(cap_kg_s, contract.hourly_kg / SECONDS_PER_HOUR)
        self.highest, self.cap = cap_kg_s, np.full(case.steps, cap_kg_s)
        self._other_gas = case.fleet.other_gas.sum() * case.timeline.other_gas
        self._pressure = PressureGuard(case) if keep_pressure else None
        self._pacing = None
        if contract and contract.gas_day_kg:
            self._pacing = Pacing(case, contract.gas_day_kg, contract.gas_day)
            self.caps(0, case.steps)

    @property
    def tangents(self) -> list[Tangent]:
        """The linear limits that stand for the pressure in a plan."""
        return self._pressure.tangents if self._pressure else []

    @property
    def is_proven(self) -> bool:
        """Whether those exclude no valid schedule, so that a bound under them is a bound."""
        return all(tangent.is_proven for tangent in self.tangents)

    def caps(self, first: int, end: int) -> np.ndarray:
        """For a plan that is made now, at step `first`."""
        if self._pacing:
            self.cap[first:end] = np.minimum(self._pacing.caps(first, end), self.highest)
        return self.cap[first:end]

    def record(self, on: np.ndarray, first: int, end: int) -> np.ndarray:
        """Count these steps as burnt, and return their flow."""
        flow = flow_of(self._case.fleet, self._case.timeline.part(first, end), on[:, first:end])
        if self._pacing:
            self._pacing.record(first, flow)
        return flow

    def holds(self, on: np.ndarray, first: int, end: int) -> bool:
        """Whether these steps of a plan can be carried out as they are. They count as burnt."""
        if (self.record(on, first, end) > self.cap[first:end] * (1 + 2 * CAP_ROUNDING)).any():
            return False
        guard = self._pressure
        return not guard or all(guard.holds(t, on[:, t]) for t in range(first, end))

    def admit(self, t: int, lit: np.ndarray, asking: np.ndarray, need: np.ndarray) -> np.ndarray:
        """The furnaces that burn in step `t`: those that are `lit` anyway, then the neediest."""
        rate, need = self._case.fleet.burn_rate, np.fmax(need, -np.inf, dtype=float)  # NaN is last
        if not need.shape == asking.shape == rate.shape:  # compiled code checks no bounds
            raise ValueError(
                f"a request needs one value for each of the {rate.size} houses, including those "
                f"that do not take part, but has the shapes {asking.shape} and {need.shape}"
            )
        room = self.caps(t, t + 1)[0] * (1 + CAP_ROUNDING) - self._other_gas[t] - rate[lit].sum()
        if self._pressure:
            lit = self._pressure.admit(t, lit, asking, need, room)
        else:
            lit = lit.copy()
            light_by_need(asking, need, rate[None], np.array([room]), lit)
        if self._pacing:
            self._pacing.record(t, np.array([self._other_gas[t] + rate[lit].sum()]))
        return lit
