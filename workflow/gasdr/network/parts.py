"""What a reader gives for either kind of file, and the quantities that describe a network."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from math import nan

import pandas as pd

from gasdr.base.units import (
    BAR,
    GAS_MASS_FLOW,
    GAS_VOLUME_FLOW,
    GAUGE_PRESSURE,
    LENGTH,
    NUMBER,
    SHORT_LENGTH,
)
from gasdr.files.faults import FaultList, quote
from gasdr.files.layout import Quantity
from gasdr.network.settings import MAX_SUPPLY_BAR

# The length given to a valve, or to a pipe that has none. A loop with no resistance at all would
# have no single answer.
TOKEN_LENGTH_M = 0.001
SPLIT_REMEDY = "Keep the part downstream of it, and make its outlet a supply"
_NAMES_LISTED = 5

HEIGHT = Quantity("height_m", "height elevation", LENGTH[:2], (-500, 6000), default=0.0)
LOAD = Quantity(
    "load_kg_s",
    "load",
    GAS_MASS_FLOW + GAS_VOLUME_FLOW,
    (-1000, 1000),
    may_be_empty=True,
    default=0.0,
)
SUPPLY = Quantity(
    "supply_pa",
    "supply supply_pressure",
    GAUGE_PRESSURE,
    (10, BAR.to_si(MAX_SUPPLY_BAR)),
    words="supply pressure",
    may_be_empty=True,
    default=nan,
)
PIPE_LENGTH = Quantity("length_m", "length", LENGTH, (0, 1e6), required=True)
DIAMETER = Quantity(
    "diameter_m",
    "diameter inner_diameter",
    SHORT_LENGTH,
    (0.003, 2),
    required=True,
    words="inner diameter",
    typical=(0.015, 0.6),
)
ROUGHNESS = Quantity(
    "roughness_m", "roughness", SHORT_LENGTH, (0, 0.02), required=True, typical=(1e-6, 0.003)
)
LOSS_COEFFICIENT = Quantity(
    "loss_coefficient", "loss_coefficient", NUMBER, (0, 1e9), may_be_empty=True, default=0.0
)

NODE_QUANTITIES = (
    Quantity("node", "node node_id", required=True, unique=True),
    Quantity("x", "x", LENGTH, bare="x", may_be_empty=True, default=nan),
    Quantity("y", "y", LENGTH, bare="y", may_be_empty=True, default=nan),
    HEIGHT,
    LOAD,
    SUPPLY,
)
PIPE_QUANTITIES = (
    Quantity("from", "from from_node", required=True),
    Quantity("to", "to to_node", required=True),
    PIPE_LENGTH,
    DIAMETER,
    ROUGHNESS,
    LOSS_COEFFICIENT,
)


@dataclass
class Parts:
    """A network as it was read, with every value in SI units and within its limits.

    Tables refer to nodes by name. Their index is the row of the file, or a place such as `pipe 7`.
    """

    nodes: pd.DataFrame  # those in service, with a column for each of NODE_QUANTITIES
    pipes: pd.DataFrame  # those that are open, with a column for each of PIPE_QUANTITIES
    sinks: pd.DataFrame  # node, load_kg_s
    closed_pipes: pd.DataFrame  # from, to
    left_out_nodes: list[str]
    nodes_label: str  # what messages call the file
    pipes_label: str
    warnings: list[str]


def is_among(named: pd.Series, names: pd.Series) -> pd.Series:
    """As `Series.isin`, but on objects, which for long lists of names is many times quicker."""
    return named.astype(object).isin(names.astype(object))


def as_spelt_in(names: pd.Series, named: pd.Series) -> pd.Series:
    """The nodes that are `named`, each respelt as the one of the `names` that looks the same.

    Two programs may write one name with other spaces or forms of an accent, or 7 as 7.0.
    """
    unknown = named[~is_among(named, names)].unique()
    if not len(unknown):
        return named
    by_look = names.set_axis(names.map(_look_of))
    only_one = by_look[~by_look.index.duplicated(keep=False)].to_dict()
    respelt = {name: only_one.get(_look_of(name), name) for name in unknown}
    return named.map(lambda name: respelt.get(name, name)).astype("str")


def _look_of(name: str) -> str:
    plain = " ".join(unicodedata.normalize("NFC", name).split())
    return plain.removesuffix(".0") if plain[:-2].isdecimal() else plain


def check_known(faults: FaultList, label: str, named: pd.Series, names: pd.Series) -> None:
    """Add a fault for each node in `named` that is not among the network's `names`."""
    examples = ", ".join(map(quote, names.iloc[:3]))
    faults.where(
        label,
        ~is_among(named, names),
        lambda place: f"the network has no node {quote(named[place])}",
        f"Name one of its nodes, such as {examples}",
    )


def place_of(index: int | str) -> str:
    """An entry of a table's index, for a message."""
    return index if isinstance(index, str) else f"row {index}"


def counted(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def nodes_in_words(names: Sequence[str]) -> str:
    """`node 'a'`, or `nodes 'a', 'b', 'c', 'd', 'e' and 12 more`."""
    listed = ", ".join(map(quote, names[:_NAMES_LISTED]))
    if len(names) > _NAMES_LISTED:
        listed += f" and {len(names) - _NAMES_LISTED:,} more"
    return f"node {listed}" if len(names) == 1 else f"nodes {listed}"


def closed_warnings(label: str, counts: dict[str, int]) -> list[str]:
    """One warning for all that a file itself takes out of the network, counted by kind."""
    listed = ", ".join(f"{kind} ({count:,})" for kind, count in counts.items() if count)
    return [f"{label}: left out as closed or out of service: {listed}."] if listed else []
