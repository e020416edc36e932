"""Keeping every node of the pipe network at its minimum pressure."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from gasdr.control.case import Case
from gasdr.solvers.priority import light_by_need

MOST_TANGENTS = 8
_HALVINGS = 20
# A tangent understates the drop, so each further try at a step stays this much further inside it.
_TIGHTENING = 1e-3
_NEGLIGIBLE = 2e-3  # share of the load by which a tangent would not be worth having


class Tangent(NamedTuple):
    """One node's pressure limit, linearised: Σ weights · (each house's gas) ≤ limit, in kg/s."""

    weights: np.ndarray
    limit: float
    is_proven: bool  # it excludes no load that keeps the pressure


def house_flows(case: Case, t: int, lit: np.ndarray) -> np.ndarray:
    """[house]: gas in kg/s at control step `t`, of the furnaces that are `lit` and of other uses.

    The controllers' check and the replay share this, so they agree to the last bit.
    """
    return case.fleet.burn_rate * lit + case.fleet.other_gas * case.timeline.other_gas[t]


class PressureGuard:
    """Checks a step's furnaces against the minimum pressure, and picks those that may burn."""

    def __init__(self, case: Case) -> None:
        self._case, self._hydraulics = case, case.hydraulics
        self._network = case.hydraulics.network

    def _margins(self, flows: np.ndarray) -> np.ndarray:
        return self._hydraulics.margin(self._network.loads(flows))

    def _tangent(self, flows: np.ndarray, node: int) -> Tangent:
        weights, limit = self._hydraulics.tangent(self._network.loads(flows), node)
        return Tangent(
            weights[self._network.house_node], limit, bool(self._hydraulics.convex[node])
        )

    def holds(self, t: int, lit: np.ndarray) -> bool:
        return bool(self._margins(house_flows(self._case, t, lit)).min() >= 0)

    def admit(
        self, t: int, lit: np.ndarray, asking: np.ndarray, need: np.ndarray, room: float
    ) -> np.ndarray:
        """[house]: the furnaces that are `lit`, and the neediest that ask and keep the pressure.

        `room` is the gas, in kg/s, that the cap leaves for the latter.

        Each failed check adds the tangent at the worst node, until one passes or no furnace that
        bears on that node is left to turn off.
        """
        rate, anyway = self._case.fleet.burn_rate, house_flows(self._case, t, lit)
        loads, rooms, unhelped = [rate], [room], np.zeros(self._network.size, bool)
        while True:
            trial = lit.copy()
            light_by_need(asking, need, np.array(loads), np.array(rooms), trial)
            flows = house_flows(self._case, t, trial)
            margins = np.where(unhelped, 0, self._margins(flows))
            if margins.min() >= 0:
                return trial
            weights, limit, _ = self._tangent(flows, node := int(margins.argmin()))
            drawn = (weights * rate)[trial & ~lit].sum()
            if not drawn:
                # Nodes that fail with no help from the participants cannot be mended by them.
                unhelped |= self._margins(anyway) < 0
                unhelped[node] = True
                continue
            loads.append(weights * rate)
            left = min(limit - (weights * anyway).sum(), drawn)
            rooms.append(left - abs(left) * _TIGHTENING * len(rooms))

    def _furthest(self, flows: np.ndarray) -> float:
        """The least share of these flows at which some node is found to fail."""
        low, high = 0.0, 1.0
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            low, high = (
                (middle, high) if self._margins(middle * flows).min() >= 0 else (low, middle)
            )
        return high

    @cached_property
    def tangents(self) -> list[Tangent]:
        """A few linear limits that stand for the network in a plan, the same for every window.

        They are taken where the pressure is lost on the way to the baseline's busiest hour, and
        to every furnace at once, as the homes that weigh most are turned down.
        """
        case, found = self._case, list[Tangent]()
        peak, reach = int(case.baseline_flow.argmax()), case.timeline.steps_an_hour
        duty = case.thermostat_schedule()[:, max(peak - reach, 0) : peak + reach].mean(axis=1)
        for flows in (house_flows(case, peak, each) for each in (duty, np.ones(duty.size))):
            while len(found) < MOST_TANGENTS:
                for tangent in found:
                    flows = _turned_down(flows, tangent)
                if self._margins(flows * (1 - _NEGLIGIBLE)).min() >= 0:
                    break
                edge = flows * self._furthest(flows)
                found.append(self._tangent(edge, int(self._margins(edge).argmin())))
                if found[-1].limit <= 0:  # the fixed loads break it alone
                    return found
        return found


def _turned_down(flows: np.ndarray, tangent: Tangent) -> np.ndarray:
    """The flows, lowered until they keep the tangent's limit. Heavier weights give way most."""
    weights, limit, _ = tangent
    for _ in range(_HALVINGS):
        if (excess := (weights * flows).sum() - limit) <= 0:
            break
        flows = flows * np.maximum(1 - weights * excess / (weights * weights * flows).sum(), 0)
    return flows
