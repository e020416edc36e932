"""The network of a study, from whichever source it names, and its houses' places on it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import BAR
from gasdr.files.faults import FaultList, quote
from gasdr.network.assembly import assemble
from gasdr.network.graph import Network, NetworkReading
from gasdr.network.node_and_pipe_tables import read_node_and_pipe_tables
from gasdr.network.pandapipes.elements import read_pandapipes
from gasdr.network.parts import as_spelt_in, check_known, counted
from gasdr.network.settings import NetworkSource


def build_network(source: NetworkSource, paths: Sequence[str | Path]) -> NetworkReading:
    """Read and check it. `paths` are where `source.files` are, or the copy of the url."""
    if source.nodes:
        parts = read_node_and_pipe_tables([Path(path) for path in paths], source.files, source.gas)
    else:
        parts = read_pandapipes(Path(paths[0]), str(source.file or source.url), source.gas)
    network, warnings = assemble(parts, source)
    return NetworkReading(network, warnings, _describe(network))


def _describe(network: Network) -> str:
    supplies = BAR.from_si(network.supply_pa[network.supplies])
    pressures = " to ".join(dict.fromkeys(f"{p:.4g}" for p in (supplies.min(), supplies.max())))
    return (
        f"{counted(network.size, 'node')}, {counted(len(network.length_m), 'pipe')} of "
        f"{network.length_m.sum() / 1000:,.2f} km in all, {counted(network.loops, 'loop')}, "
        f"{counted(len(network.sink_node), 'sink')}, and "
        f"{counted(len(supplies), 'supply', 'supplies')} at {pressures} bar."
    )


def place_houses(reading: NetworkReading, houses: pd.DataFrame, label: str) -> NetworkReading:
    """Fill in `house_node`. Houses take the place of the sinks at their nodes.

    `houses` may have the columns `node` and `id`. Messages call it `label`.
    """
    network, notes = reading.network, list(reading.notes)
    named = houses.get("node", pd.Series("", houses.index)).astype("str").fillna("").str.strip()
    count, sinks = len(houses), len(network.sink_node)
    if (named != "").any():
        ids = houses["id"] if "id" in houses else range(count)
        named = named.set_axis([f"house {quote(str(name))}" for name in ids])
        house_node = _positions_of(network, named, label)
        taken = np.isin(network.sink_node, house_node)
        how = "The houses are at the nodes that they name."
    elif not sinks:
        cause = "the houses name no node, and the network has no sink to put them at"
        raise InputError(label, "", cause, "Add a column `node`, or sinks")
    else:
        house_node = network.sink_node[np.arange(count) % sinks]
        taken = np.arange(sinks) < count
        how = "The houses take the sinks in order."
        if count != sinks:
            outcome = "the sinks are gone through again" if count > sinks else "the last get none"
            notes.append(
                f"The network has {counted(sinks, 'sink')} for {counted(count, 'house')}, so "
                f"{outcome}. A column `node` says where each house is."
            )
    if replaced := int(np.count_nonzero(network.sink_kg_s[taken])):
        how += f" They replace the load of {counted(replaced, 'sink')}."
    if without_house := int(np.count_nonzero(network.sink_kg_s[~taken])):
        notes.append(
            f"The network's own load stays at {counted(without_house, 'sink')} with no house: "
            f"{network.sink_kg_s[~taken].sum():.3g} kg/s in all, at every step."
        )
    network = replace(
        network, house_node=house_node, sink_kg_s=np.where(taken, 0.0, network.sink_kg_s)
    )
    if network.fixed_kg_s.any():
        how += f" Fixed loads of {network.fixed_kg_s.sum():.3g} kg/s are added to theirs."
    return NetworkReading(network, notes, f"{reading.understood} {how}")


def _positions_of(network: Network, named: pd.Series, label: str) -> np.ndarray:
    """[house]: the position of the node that each names."""
    faults, names = FaultList(), pd.Series(network.node, dtype="str")
    named = as_spelt_in(names, named)
    faults.where(label, named == "", "it names no node, and other houses do", "Fill it in")
    is_left_out = named.isin(network.left_out_node)
    faults.where(
        label,
        is_left_out,
        lambda house: f"its node, {quote(named[house])}, is out of service or cut off",
        "Open a way to it from a supply, or name another node",
    )
    check_known(faults, label, named[(named != "") & ~is_left_out], names)
    faults.stop_if_any()
    return pd.Index(names).get_indexer(named)
