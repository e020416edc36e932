"""A network given as a table of nodes and a table of pipes."""

import re
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from gasdr.base.units import GasProperties, normalise
from gasdr.files.cells import read_columns
from gasdr.files.columns import match_columns, open_table
from gasdr.files.faults import FaultList, quote
from gasdr.files.layout import Layout, Quantity
from gasdr.network.graph import MAX_LOOPS, MAX_NODES
from gasdr.network.parts import (
    NODE_QUANTITIES,
    PIPE_QUANTITIES,
    SPLIT_REMEDY,
    Parts,
    as_spelt_in,
    closed_warnings,
    counted,
    is_among,
)
from gasdr.network.settings import Gas

# Columns that say what a row is and whether it is in use. A table may have several of each.
_ITEM = "(node|pipe|line|main|link|valve|facility|equipment|asset|element|component|feature|device)"
_WHEN = "(service|operating|operational|lifecycle|normal|initial|current)"
_DESCRIPTIONS = (
    Quantity(
        "kind",
        pattern=f"{_ITEM}?(type|subtype|kind|class|category)|element|facility|equipment",
        may_be_empty=True,
    ),
    Quantity(
        "status",
        pattern=f"{_ITEM}?{_WHEN}?(status|state)|{_ITEM}?(is)?(inservice|open|opened|active|enabled)",
        may_be_empty=True,
    ),
    Quantity(
        "is_closed",
        pattern=f"{_ITEM}?(is)?(closed|outofservice|inactive|disabled|abandoned)",
        may_be_empty=True,
    ),
)
# Their cells, once normalised. Spreadsheets write TRUE and FALSE in the user's language.
_YES = "1|1_0|y|yes|t|true|wahr|vrai|verdadero|vero|waar|ja|oui"
_NO = "0|0_0|n|no|f|false|falsch|faux|falso|onwaar|nein|non"
_OPEN = "open|opened|normally_open|on|active|live|enabled|existing|operating|in_?(service|use)"
_CLOSED = (
    "closed|normally_closed|shut|shut_off|off|inactive|disabled|isolated|abandoned|retired|removed"
    "|decommissioned|proposed|planned|(out_?of|not_?in)_?(service|use)"
)
_SETS_PRESSURE = r"regulat|governor|compressor|(?<!heat_)pump|(?<![^_])prv(?![^_])"


def _layout(quantities: Sequence[Quantity], rows: str) -> Layout:
    usual = ", ".join(quantity.header() for quantity in quantities)
    return Layout(
        [*quantities, *_DESCRIPTIONS],
        refuses_unknown_units=True,
        takes_na_as_empty=True,
        rows=rows,
        usual=usual,
    )


NODES = _layout(NODE_QUANTITIES, "nodes")
PIPES = _layout(PIPE_QUANTITIES, "pipes")


def read_node_and_pipe_tables(paths: Sequence[Path], labels: Sequence[str], gas: Gas) -> Parts:
    """`paths` and `labels` are those of the nodes and then of the pipes.

    Every node but a supply is a sink, with no load of its own to be replaced by a house.
    """
    faults = FaultList()
    node_table = _Table(paths[0], labels[0], NODES)
    pipe_table = _Table(paths[1], labels[1], PIPES)
    pipe_table.respell(node_table.text("node"), "from", "to")

    closed_nodes = node_table.take_out(node_table.is_closed(), "node")["node"]
    nodes = node_table.read(faults, gas)
    closed_nodes = closed_nodes[~is_among(closed_nodes, node_table.text("node"))]
    at_closed_node = [pipe_table.text(end).isin(closed_nodes) for end in ("from", "to")]
    is_closed = pipe_table.is_closed() | at_closed_node[0] | at_closed_node[1]
    closed_pipes = pipe_table.take_out(is_closed, "from", "to")
    pipes = pipe_table.read(faults, gas)

    node_table.refuse_pressure_setters(faults)
    pipe_table.refuse_pressure_setters(faults)
    faults.stop_if_any()

    sinks = nodes.loc[nodes["supply_pa"].isna(), ["node"]].assign(load_kg_s=0.0)
    warnings = [
        *node_table.warnings,
        *node_table.matches.encoding_warnings("node"),
        *closed_warnings(labels[0], {"node": len(closed_nodes)}),
        *pipe_table.warnings,
        *closed_warnings(labels[1], {"pipe": len(closed_pipes)}),
    ]
    left_out = closed_nodes.tolist()
    return Parts(nodes, pipes, sinks, closed_pipes, left_out, labels[0], labels[1], warnings)


class _Table:
    """One of the two files, with its header matched."""

    def __init__(self, path: Path, label: str, layout: Layout) -> None:
        self.label = label
        self.table = open_table(path, label, layout, MAX_NODES + MAX_LOOPS)
        self.matches = match_columns(self.table, layout)
        self.described = {
            quantity.name: self.matches.candidates.pop(quantity.name, [])
            for quantity in _DESCRIPTIONS
        }
        self._prefer_usual_names()
        self.warnings = self.matches.warnings()

    def _prefer_usual_names(self) -> None:
        """Of `inner_diameter_mm` and `Diameter (inches)`, use the one that ends in a short unit."""
        for quantity, columns in self.matches.candidates.items():
            usual = [c for c in columns if c.unit and re.search(f"_{c.unit.suffix}g?$", c.name)]
            if len(usual) == 1 and len({normalise(c.header) for c in columns}) == len(columns):
                self.matches.candidates[quantity] = usual
                reason = f"is not used, as {quote(usual[0].header)} gives the same quantity."
                self.matches.unused |= {c.name: reason for c in columns if c not in usual}

    def text(self, quantity: str) -> pd.Series:
        """Its cells as typed, which are empty if the table has no such column."""
        if column := self.matches.columns.get(quantity):
            return self.table.cells[column.name]
        return pd.Series("", self.table.cells.index, "str")

    def respell(self, names: pd.Series, *quantities: str) -> None:
        """Write the nodes that these columns refer to as the table of nodes `names` them."""
        for quantity in quantities:
            if column := self.matches.columns.get(quantity):
                self.table.cells[column.name] = as_spelt_in(names, self.text(quantity))

    def is_closed(self) -> pd.Series:
        """By row, whether any column says so. A word that is not known gets a warning."""
        closed = pd.Series(False, self.table.cells.index)
        meanings = {"status": (_YES, _NO), "is_closed": (_NO, _YES)}
        for quantity, (if_open, if_closed) in meanings.items():
            for column in self.described[quantity]:
                cells = self.table.cells[column.name]
                words = _normalised(cells)
                says_closed = words.str.fullmatch(f"{if_closed}|{_CLOSED}")
                unknown = ~says_closed & ~words.str.fullmatch(f"|na|null|{if_open}|{_OPEN}")
                closed |= says_closed
                if unknown.any():
                    row = unknown.idxmax()
                    self.warnings.append(
                        f"{self.label}: column {quote(column.header)} says neither open nor "
                        f"closed in {counted(int(unknown.sum()), 'row')}, such as "
                        f"{quote(cells[row])} in row {row}. Write closed for what is not in use."
                    )
        return closed

    def take_out(self, rows: pd.Series, *quantities: str) -> pd.DataFrame:
        """Remove rows, whose other cells may then be anything, and return these of their cells."""
        taken = pd.DataFrame({quantity: self.text(quantity)[rows] for quantity in quantities})
        self.table.cells = self.table.cells[~rows]
        return taken

    def read(self, faults: FaultList, gas: Gas) -> pd.DataFrame:
        return read_columns(self.matches, faults, GasProperties(density_kg_m3=gas.density_kg_m3))

    def refuse_pressure_setters(self, faults: FaultList) -> None:
        """Regulators and the like, unless one is given its outlet pressure and so is a supply."""
        causes = pd.Series("", self.table.cells.index, "str")
        for column in self.described["kind"]:
            kinds = self.table.cells[column.name]
            causes = causes.mask(_normalised(kinds).str.contains(_SETS_PRESSURE), kinds)
        faults.where(
            self.label,
            (causes != "") & (self.text("supply_pa") == ""),
            lambda row: f"{quote(causes[row])} sets a pressure, which is not modelled",
            SPLIT_REMEDY,
        )


def _normalised(cells: pd.Series) -> pd.Series:
    return cells.map({cell: normalise(cell) for cell in cells.unique()}).astype("str")
