"""Which nodes gas can reach, and what becomes of the others."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from gasdr.base.errors import InputError
from gasdr.base.units import BAR
from gasdr.files.faults import quote
from gasdr.network.parts import Parts, is_among, nodes_in_words, place_of

_SUPPLY_RATIO_OF_ANOTHER_ZONE = 2


def without_cut_off_nodes(parts: Parts, may_draw_gas: bool) -> Parts:
    """Leave out, with a warning, the nodes that no open pipe joins to a supply.

    Two kinds are refused instead. One is a supply, a load or a sink that has no pipe to a supply at
    all, even a closed one, since a pipe is then probably missing. The other is a load behind a
    closed pipe, which would vanish from the results, unless `may_draw_gas` allows that.
    """
    nodes, pipes, sinks = parts.nodes, parts.pipes, parts.sinks
    names = nodes["node"]
    cut_off = ~_is_supplied(nodes, pipes)
    if not cut_off.any():
        return parts
    never_joined = ~_is_supplied(nodes, pd.concat([pipes[["from", "to"]], parts.closed_pipes]))
    is_supply = nodes["supply_pa"].notna()
    # Such as a row of totals, whose sum of the supplies' pressures would become the highest.
    if (idle := is_supply & (never_joined | cut_off.all())).any():
        cause = f"node {quote(names[idle].iloc[0])} is a supply that no open pipe leaves"
        raise _fault(parts, idle, cause, "Connect it, or take it out")
    has_load = (nodes["load_kg_s"] != 0) | names.isin(sinks["node"][sinks["load_kg_s"] != 0])
    if (stranded := never_joined & (has_load | names.isin(sinks["node"]))).any():
        cause = f"no open pipe leads from a supply to {nodes_in_words(names[stranded].tolist())}"
        raise _fault(parts, stranded, cause, "Connect that part, give it a supply, or take it out")
    if (shut_off := cut_off & has_load).any() and not may_draw_gas:
        cause = (
            f"no open pipe leads from a supply to {nodes_in_words(names[shut_off].tolist())}, "
            "whose load is behind a closed pipe or valve"
        )
        raise _fault(parts, shut_off, cause, "Open it, or set network.leave_out_cut_off_loads")

    gone = names[cut_off].tolist()
    is_sink_gone = sinks["node"].isin(gone)
    warning = f"{parts.nodes_label}: left out as cut off from the supplies: {nodes_in_words(gone)}"
    if shut_off.any():
        load = nodes["load_kg_s"][cut_off].sum() + sinks["load_kg_s"][is_sink_gone].sum()
        warning += f", with a load of {load:.3g} kg/s"
    return replace(
        parts,
        nodes=nodes[~cut_off],
        pipes=pipes[~pipes["from"].isin(gone)],
        sinks=sinks[~is_sink_gone],
        left_out_nodes=parts.left_out_nodes + gone,
        warnings=[*parts.warnings, f"{warning}."],
    )


def unequal_supply_warnings(parts: Parts) -> list[str]:
    """A supply far below one that it is joined to is most likely a regulator between two zones."""
    nodes = parts.nodes
    highest = nodes["supply_pa"].groupby(_components(nodes, parts.pipes)).transform("max")
    low = nodes["supply_pa"] * _SUPPLY_RATIO_OF_ANOTHER_ZONE < highest
    if not low.any():
        return []
    return [
        f"{parts.nodes_label}: pipes join a supply of {BAR.from_si(highest[low].max()):.4g} bar to "
        f"one of under half that, at {nodes_in_words(nodes['node'][low].tolist())}, which would "
        "take gas out of the network. If it is a regulator, remove what lies upstream of it."
    ]


def _components(nodes: pd.DataFrame, pipes: pd.DataFrame) -> np.ndarray:
    """[node]: the number of its connected component. Pipes may also end at other nodes."""
    numbers, names = pd.factorize(pd.concat([nodes["node"], pipes["from"], pipes["to"]]))
    ends = numbers[len(nodes) :].reshape(2, -1)
    graph = coo_matrix((np.ones(len(pipes)), tuple(ends)), shape=(len(names), len(names)))
    return connected_components(graph, directed=False)[1][: len(nodes)]


def _is_supplied(nodes: pd.DataFrame, pipes: pd.DataFrame) -> pd.Series:
    """By node, whether these pipes join it to a supply. A supply must have a pipe."""
    has_pipe = is_among(nodes["node"], pd.concat([pipes["from"], pipes["to"]]))
    feeds = nodes["supply_pa"].notna() & has_pipe
    return feeds.groupby(_components(nodes, pipes)).transform("any")


def _fault(parts: Parts, at: pd.Series, cause: str, remedy: str) -> InputError:
    return InputError(parts.nodes_label, place_of(at.idxmax()), cause, remedy)
