"""Steady, isothermal flow in a pipe network.

With Z = 1 / (1 + b p), the pseudo-pressure ψ = ∫ 2 p / Z dp is p² + ⅔ b p³. The gas's weight makes
ψ decay with height h at a rate s, which is taken at the highest supply's pressure. Along a pipe the
potential u = ψ · exp(s h) then drops by

    exp(s h) · (f L / D + ζ) · R T / A² · m |m|,

which depends on that pipe's mass flow m alone, and rises with it. So there is one solution for any
loads, even those that leave u below zero, and no node's u rises when a load does.

The friction factor f is 64 / Re up to where that meets Colebrook's, at Re ≈ 1,000, and Colebrook's
from there on. The drop is then convex for m ≥ 0. It is linear at first, and its slope jumps up
where the laws meet. Beyond, put w = Re √f, so that the drop goes as w² and Re = w g, where
g = −c ln(a + 2.51 / w) > 0. Then d²Re / d(w²)² = (c w t′ − g) / 4w³ with t = 2.51 / (a w + 2.51).
That is negative, as t falls: Re is concave and rising in the drop, so the drop is convex in Re.
"""

import math
from typing import NamedTuple

import numpy as np

from gasdr.base.errors import GasdrError
from gasdr.base.units import BAR, ZERO_CELSIUS_K
from gasdr.network.graph import Network
from gasdr.network.topology import mesh_of, spanning_forest
from gasdr.physics import pressures_kernels as kernels

_ATMOSPHERE_PA = 101_325.0
_GRAVITY = 9.81
_USUAL_FRICTION_FACTOR = 0.025
_ROUNDING = 1e-12  # of the supply's potential, by which a tangent is loosened


class Pressures(NamedTuple):
    """Each is [step, node], or [node] for one step."""

    gauge_pa: np.ndarray  # 0 where not delivered; below the minimum exactly where margin < 0
    delivered: np.ndarray  # False where the loads would take the pressure to the air's or below
    margin: np.ndarray


class Hydraulics:
    """A network at one supply pressure. No call depends on any that came before it.

    `loads` are in kg/s for each node, on top of the network's fixed loads. `supply_bar` replaces
    the highest supply's gauge pressure, and the others change in proportion.

    `convex` marks the nodes that are fed by a single path, along which the fixed loads send no gas
    backwards. `is_tree` says that all are. See `tangent` for what that guarantees.
    """

    def __init__(self, network: Network, supply_bar: float | None = None) -> None:
        self.network, forest, gas = network, spanning_forest(network), network.gas
        self._forest, self._mesh = forest, mesh_of(forest)
        self._number = np.argsort(forest.order, kind="stable")
        self._tree = (forest.ends, len(network.supplies), network.size)
        self._fixed = network.fixed_kg_s
        self._cubic = 2 / 3 * gas.compressibility_per_bar / BAR.scale
        heights = network.height_m.tolist()
        self._air = np.array([_ATMOSPHERE_PA * (1 - 0.0065 * h / 288.15) ** 5.255 for h in heights])

        supplies = forest.order[: len(network.supplies)]
        gauge = network.supply_pa[supplies]
        if supply_bar is not None:
            gauge = gauge / gauge.max() * (supply_bar * BAR.scale)
        absolute = gauge + self._air[supplies]
        rt = _ATMOSPHERE_PA / gas.density_kg_m3 * (1 + gas.temperature_c / ZERO_CELSIUS_K)
        top = float(absolute.max())
        dense = top * (1 + 1.5 * self._cubic * top)  # p / Z
        decay = 2 * _GRAVITY / rt * dense * dense / self._pseudo(absolute).max()
        self._height_factor = np.array([math.exp(decay * h) for h in heights])

        held = self._pseudo(absolute) * self._height_factor[supplies]
        self._top, self._supply_fall = held.max(), held.max() - held
        self._least_potential = self._pseudo(self._air + network.minimum_pa) * self._height_factor
        self._margin_at_no_flow = self._top - self._least_potential
        # A placeholder takes the last column, which no flow makes turbulent.
        laws = np.column_stack(
            [_friction_laws(network, rt, self._height_factor), [1, 0, 0, np.inf, 0, 0]]
        )
        self._law = np.ascontiguousarray(laws[:, forest.pipe])
        self._mesh_law = np.ascontiguousarray(self._law[:, self._mesh.links])
        # Newton's method starts from flows shared as among turbulent pipes at one gradient.
        bore = network.diameter_m
        reach = network.length_m + network.loss_coefficient * bore / _USUAL_FRICTION_FACTOR
        self._first_slope = np.append(reach / (bore * bore * np.sqrt(bore)), 1)[forest.pipe]

        faults = (self._tree_flows(self._fixed) < 0).astype(float)
        faults[self._mesh.links] = 1
        faults[: len(supplies)] = 0
        kernels.sum_down(*self._tree, faults)
        self.convex: np.ndarray = faults[self._number] == 0
        self.is_tree = bool(self.convex.all()) and not network.loops

    def margin(self, loads: np.ndarray) -> np.ndarray:
        """Each node's potential less that of the minimum pressure, in Pa², for one step.

        It is negative exactly where the pressure is too low. It is defined for loads that cannot
        be delivered, and never rises with any load.
        """
        return self._margin_at_no_flow - self._state(loads)[0]

    def solve(self, loads: np.ndarray) -> Pressures:
        """For one step or many. Each step's margin is that of `margin`, to the last bit.

        Where a load is not delivered, the other nodes' pressures are as if it were drawn in full.
        """
        shape = np.shape(loads)
        result = Pressures(np.empty(shape), np.empty(shape, bool), np.empty(shape))
        minimum = self.network.minimum_pa
        just_below = np.nextafter(minimum, 0)
        for step, gauge, delivered, margin in zip(*np.atleast_2d(loads, *result), strict=True):
            margin[:] = self.margin(step)
            np.divide(margin + self._least_potential, self._height_factor, out=gauge)
            kernels.absolute_pressure(gauge, self._cubic)
            gauge -= self._air
            # Rounding must not put a node on the other side of the minimum from its margin.
            gauge[:] = np.where(margin < 0, gauge.clip(0, just_below), np.maximum(gauge, minimum))
            np.greater(gauge, 0, out=delivered)
        return result

    def tangent(self, loads: np.ndarray, node: int) -> tuple[np.ndarray, float]:
        """`node`'s margin linearised at `loads`, as the limit Σ weights · loads ≤ limit in kg/s.

        Weights run from 0 to the node's own 1; a supply's are all 0. If `convex[node]`, as on a
        tree, no loads ≥ 0 that keep the node at its minimum break the limit, provided that these
        `loads` are ≥ 0 too. Each pipe on the node's path then carries a sum of loads, forwards,
        and its drop is convex in that sum. So the margin is concave, and nowhere above its tangent.
        Elsewhere the limit is an estimate. Nowhere does keeping it guarantee the pressure.
        """
        fall, slope, _ = self._state(loads)
        # The linearised network is reciprocal: a load at j lowers the node as the same load at the
        # node lowers j. So one solve gives every weight.
        unit = np.zeros(self.network.size)
        unit[node] = 1
        flow = self._tree_flows(unit)
        self._circulate(flow, slope, linear=True)
        drop = slope * flow
        drop[: len(self._supply_fall)] = 0
        kernels.sum_down(*self._tree, drop)
        gradient = drop[self._number]
        scale = gradient[node] or 1.0
        weights = (gradient / scale).clip(0, 1)
        spare = (
            self._margin_at_no_flow[node] - fall[node] + _ROUNDING * (self._top + abs(fall[node]))
        )
        return weights, math.fsum((weights * loads).tolist()) + float(spare / scale)

    def flows(self, loads: np.ndarray) -> np.ndarray:
        """Each pipe's flow in kg/s, positive from `pipe_from` to `pipe_to`, for one step."""
        forest, roots = self._forest, len(self._supply_fall)
        flow, pipe = self._state(loads)[2][roots:], forest.pipe[roots:]
        forwards = forest.order[forest.ends[0, roots:]] == self.network.pipe_from[pipe]
        return np.where(forwards, flow, -flow)[np.argsort(pipe, kind="stable")]

    def _pseudo(self, absolute: np.ndarray) -> np.ndarray:
        return absolute * absolute * (1 + self._cubic * absolute)

    def _tree_flows(self, loads: np.ndarray) -> np.ndarray:
        flow = np.zeros(len(self._forest.pipe))
        flow[: len(loads)] = loads.take(self._forest.order)
        kernels.sum_up(*self._tree, flow)
        return flow

    def _circulate(self, flow: np.ndarray, slope: np.ndarray, linear: bool) -> None:
        if len(flow) > self.network.size:
            links, *shape = self._mesh
            part = flow[links]
            given: tuple = (*shape, self._mesh_law, self._supply_fall, slope[links], linear, part)
            if not kernels.circulate(*given):
                raise GasdrError("The flows in the network's loops did not settle.")
            flow[links] = part

    def _state(self, loads: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each node's fall from the highest supply's potential, and each link's slope and flow."""
        if np.shape(loads) != self._fixed.shape:
            raise ValueError(f"loads of shape {np.shape(loads)} for {self.network.size} nodes")
        flow, roots = self._tree_flows(self._fixed + loads), len(self._supply_fall)
        if not math.isfinite(sum(flow[:roots].tolist())):
            raise ValueError("a load is not a finite number")
        self._circulate(flow, self._first_slope, linear=False)
        fall, slope = np.empty(len(flow)), np.empty(len(flow))
        kernels.friction(self._law, flow, fall, slope)
        fall[:roots] = self._supply_fall
        kernels.sum_down(*self._tree, fall)
        return fall.take(self._number), slope, flow


def _friction_laws(network: Network, rt: float, height_factor: np.ndarray) -> np.ndarray:
    """The rows that `pressures_kernels.friction` reads, for each pipe."""
    diameter, ln10 = network.diameter_m, math.log(10)
    area = math.pi / 4 * diameter * diameter
    local = (
        (height_factor[network.pipe_from] + height_factor[network.pipe_to]) / 2 * rt / (area * area)
    )
    wall = local * network.length_m / diameter
    reynolds = diameter / (area * network.gas.viscosity_pa_s)  # at 1 kg/s
    rough = network.roughness_m / (3.71 * diameter)
    kinds, kind = np.unique(rough, return_inverse=True)
    critical = np.array([_critical_reynolds(value) for value in kinds.tolist()])[kind]
    law = np.empty((6, len(diameter)))
    law[kernels.LAMINAR] = wall * 64 / reynolds
    law[kernels.TURBULENT] = wall * ln10 * ln10 / 4
    law[kernels.LOCAL] = local * network.loss_coefficient
    law[kernels.CRITICAL] = critical / reynolds
    law[kernels.REYNOLDS] = reynolds * ln10 / 5.02
    law[kernels.ROUGH] = rough
    return law


def _critical_reynolds(rough: float) -> float:
    """The Reynolds number at which Colebrook's friction factor rises above 64 / Re."""
    inverse_root = 4.0  # 1 / √f
    for _ in range(25):
        inverse_root = -2 * math.log10(rough + 2.51 / (64 * inverse_root))
    return 64 * inverse_root * inverse_root
