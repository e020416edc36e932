"""What either kind of file gave, checked as a whole and joined into a network."""

from dataclasses import replace

import numpy as np
import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import BAR
from gasdr.files.faults import FaultList, quote
from gasdr.network.connectivity import unequal_supply_warnings, without_cut_off_nodes
from gasdr.network.graph import MAX_LOOPS, MAX_NODES, Network
from gasdr.network.parts import TOKEN_LENGTH_M, Parts, check_known, counted, place_of
from gasdr.network.settings import NetworkSource
from gasdr.network.topology import TooManyCrossingLoops, mesh_of, spanning_forest

_MAX_RELATIVE_ROUGHNESS = 0.1
_NO_LENGTH_M = 1e-6  # anything shorter is 0, or the rounding of a difference of coordinates


def assemble(parts: Parts, source: NetworkSource) -> tuple[Network, list[str]]:
    """The network, and all warnings about it."""
    _check_size_and_supply(parts)
    _check_pipes(parts)
    parts = without_cut_off_nodes(parts, may_draw_gas=source.leave_out_cut_off_loads)
    parts = _with_token_lengths(parts)
    _check_supply_pressures(parts, source)

    nodes, pipes = parts.nodes, parts.pipes
    position_of = pd.Index(nodes["node"]).get_indexer
    quantities = {
        name: table[name].to_numpy(float, copy=True)
        for table in (nodes, pipes)
        for name in table.columns.difference(["node", "from", "to"])
    }
    network = Network(
        node=nodes["node"].to_numpy(object),
        pipe_from=position_of(pipes["from"]),
        pipe_to=position_of(pipes["to"]),
        sink_node=position_of(parts.sinks["node"]),
        sink_kg_s=parts.sinks["load_kg_s"].to_numpy(float, copy=True),
        gas=source.gas,
        minimum_pa=source.minimum_pa,
        left_out_node=np.array(parts.left_out_nodes, object),
        **quantities,
    )
    _check_loops(network, parts.pipes_label)
    return network, parts.warnings + unequal_supply_warnings(parts)


def _check_size_and_supply(parts: Parts) -> None:
    if len(parts.nodes) > MAX_NODES:
        cause = f"its {len(parts.nodes):,} nodes are over the limit of {MAX_NODES:,}"
        raise InputError(parts.nodes_label, "", cause, "Use one pressure zone of it")
    if parts.nodes["supply_pa"].isna().all():
        remedy = "Give a node a pressure: supply_bar in a table, or an ext_grid in pandapipes"
        raise InputError(parts.nodes_label, "", "the network has no supply", remedy)


def _check_pipes(parts: Parts) -> None:
    pipes, label, faults = parts.pipes, parts.pipes_label, FaultList()
    for end in ("from", "to"):
        check_known(faults, label, pipes[end], parts.nodes["node"])
    faults.where(
        label,
        pipes["from"] == pipes["to"],
        lambda place: f"the pipe starts and ends at node {quote(pipes['to'][place])}",
        "Correct one end, or remove it",
    )
    faults.where(
        label,
        pipes["roughness_m"] > _MAX_RELATIVE_ROUGHNESS * pipes["diameter_m"],
        "the roughness is over a tenth of the diameter",
        "Correct them, or check their units",
    )
    faults.stop_if_any()


def _with_token_lengths(parts: Parts) -> Parts:
    """Maps and other programs join two nodes at one spot by a pipe of no length."""
    lengths = parts.pipes["length_m"]
    has_none = lengths < _NO_LENGTH_M
    if not has_none.any():
        return parts
    warning = (
        f"{parts.pipes_label}: a length of 0 is taken as {TOKEN_LENGTH_M * 1000:g} mm in "
        f"{counted(int(has_none.sum()), 'pipe')}, first in {place_of(has_none.idxmax())}. "
        "If 0 stands for an unknown length, fill it in."
    )
    pipes = parts.pipes.assign(length_m=lengths.mask(has_none, TOKEN_LENGTH_M))
    return replace(parts, pipes=pipes, warnings=[*parts.warnings, warning])


def _check_supply_pressures(parts: Parts, source: NetworkSource) -> None:
    """The lowest supply must stay above the minimum at every swept pressure."""
    given_bar = BAR.from_si(parts.nodes["supply_pa"])
    highest, minimum = given_bar.max(), BAR.from_si(source.minimum_pa)
    lowest = given_bar.min() * min(source.supplies_bar, default=highest) / highest
    if lowest <= minimum:
        row = given_bar.idxmin()
        cause = (
            f"the supply at node {quote(parts.nodes['node'][row])} would have {lowest:g} bar, "
            f"which is not above the minimum pressure of {minimum:g} bar"
        )
        remedy = "Check both values and their units"
        raise InputError(parts.nodes_label, place_of(row), cause, remedy)


def _check_loops(network: Network, label: str) -> None:
    if network.loops > MAX_LOOPS:
        cause = f"its {network.loops:,} loops are over the limit of {MAX_LOOPS:,}"
        raise InputError(label, "", cause, "Use one pressure zone of it")
    try:
        mesh_of(spanning_forest(network))
    except TooManyCrossingLoops:
        cause = f"its {network.loops:,} loops cross each other too often to be solved"
        remedy = "Check that the pipes' ends are in the right rows"
        raise InputError(label, "", cause, remedy) from None
