"""Which column of a user's table gives which quantity of a layout, and in which unit."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import PERCENT, Unit, unit_named
from gasdr.files.column_suggestions import Suggestion, either, headers_of, suggest
from gasdr.files.content import read_bytes
from gasdr.files.faults import quote
from gasdr.files.layout import Layout, Meaning, Quantity
from gasdr.files.numbers import split_units
from gasdr.files.reader import NoHeader, Table, read_table

_ROWS_SEARCHED_FOR_UNITS = 200
# What pandas and R call the column of row numbers, once saved or when they read it back.
_ROW_NUMBERS = re.compile(r"(?i)|unnamed: ?0|\.\.\.1|__index_level_0__")


@dataclass(frozen=True)
class Column:
    name: str  # in the table's cells
    header: str  # as typed
    quantity: Quantity
    unit: Unit | None  # None for text, and where the caller is to find the unit
    is_exact: bool = True

    @property
    def read_as(self) -> str:
        """`'Set point (F)' as set point in °F`, for the report."""
        said = f"{quote(self.header)} as {self.quantity.in_words}"
        if self.unit is None:
            return said
        return f"{said} in {self.unit.symbol}" if self.unit.symbol else f"{said}, a fraction"


@dataclass
class Matches:
    """Which columns give which quantities. A caller may change that before it asks for faults."""

    table: Table
    layout: Layout
    candidates: dict[str, list[Column]] = field(default_factory=dict)  # several are a fault
    empty: dict[str, Column] = field(default_factory=dict)  # optional ones that hold nothing
    unknown: list[str] = field(default_factory=list)  # by their names in the table
    unused: dict[str, str] = field(default_factory=dict)  # known columns, and why not
    remedies: dict[str, str] = field(default_factory=dict)  # by quantity, if it is missing
    unit_faults: list[InputError] = field(default_factory=list)

    @property
    def columns(self) -> dict[str, Column]:
        """The column of each quantity that is given."""
        return {name: found[0] for name, found in self.candidates.items()}

    def set_aside(self, quantity: str, reason: str = "") -> None:
        """Do not use this quantity's columns, and warn of them."""
        for column in self.candidates.pop(quantity, []):
            self.unused[column.name] = f"is not used. {reason}." if reason else "is not used."

    def _suggestions(self) -> dict[str, Suggestion | None]:
        headers = self.table.headers
        return {name: suggest(headers[name], self.layout, self.candidates) for name in self.unknown}

    def faults(self) -> list[InputError]:
        """Quantities that are given twice, that are missing, or whose unit is in doubt."""
        found = [
            (f"columns {quote(a.header)} and {quote(b.header)} give the same quantity", "Keep one")
            for a, *others in self.candidates.values()
            for b in others
        ]
        missing = [group for group in self.layout.required if not self.candidates.keys() & group]
        remedies = dict(self.remedies)
        for name, advice in self._suggestions().items():
            if advice and advice.is_about_unit and self.layout.refuses_unknown_units:
                cause = f"column {quote(self.table.headers[name])} has no unit that is known"
                found.append((cause, f"Use {either(headers_of(self.layout[advice.quantity]))}"))
                missing = [group for group in missing if advice.quantity not in group]
            elif advice:
                remedies.setdefault(advice.quantity, advice.remedy)
        found += [self._missing(group, remedies) for group in missing]
        return [InputError(self.table.label, "header", *each) for each in found] + self.unit_faults

    def _missing(self, group: tuple[str, ...], remedies: dict[str, str]) -> tuple[str, str]:
        if self.layout.page:
            cause = f"there is no column {' or '.join(group)}"
            add = f"Add it; {self.layout.page} lists the names and units"
        else:
            quantities = [self.layout[name] for name in group]
            cause = f"there is no column {' or '.join(each.usual_name for each in quantities)}"
            add = f"Add it, as {either([h for each in quantities for h in headers_of(each)])}"
        return cause, next((remedies[name] for name in group if name in remedies), add)

    def warnings(self) -> list[str]:
        """A warning for each column that is not used."""
        reasons = {
            name: f"is not used. {advice.hint}." if advice else "is not used."
            for name, advice in self._suggestions().items()
        } | self.unused
        return [
            f"{self.table.label}: {_in_words(header)} {reasons[name]}"
            for name, header in self.table.headers.items()
            if name in reasons
        ]

    def encoding_warnings(self, *quantities: str) -> list[str]:
        """A warning if a guessed code page affects the text of these quantities."""
        table, columns = self.table, self.columns
        for name in (columns[each].name for each in quantities if each in columns):
            if table.code_page and (foreign := ~table.cells[name].str.isascii()).any():
                row = foreign.idxmax()
                return [
                    f"{table.label}: the file is not UTF-8 and was read as {table.code_page}. If "
                    f"{quote(table.cells[name][row])} in row {row} is wrong, use UTF-8."
                ]
        return []


def open_table(path: Path, label: str, layout: Layout, max_rows: int | None = None) -> Table:
    """The one table in a file. Its header is the first row that names two of the quantities."""

    def is_header(names: list[str]) -> bool:
        meanings = filter(None, map(layout.identify, names))
        return len({m.quantity.name for m in meanings if m.is_exact and not m.lacks_unit}) >= 2

    data = read_bytes(path, label)
    try:
        try:
            table = read_table(data, label, is_header, max_rows=max_rows)
        except NoHeader:  # looser names come second, as a title over a group of columns has them
            table = read_table(data, label, lambda n: len(layout.given_by(n)) >= 2, None, max_rows)
    except NoHeader as error:
        raise InputError(label, "", error.cause, f"Name them {layout.usual}") from None
    check_one_table(table, layout.rows)
    return table


def check_one_table(table: Table, rows: str) -> None:
    if table.next_table_row:
        place, cause = f"row {table.next_table_row}", "a second table starts, with other columns"
        raise InputError(table.label, place, cause, f"Put all {rows} under one header")
    if table.cells.empty:
        raise InputError(table.label, "", f"there are no {rows} under the header", "Add them")


def match_columns(table: Table, layout: Layout) -> Matches:
    """Match a header. A row of units under it is taken off the table.

    A column's unit is that in its name, or in the row of units, or in its cells, or else the one
    that its name implies.
    """
    matches = Matches(table, layout)
    ignored = row_number_column(table)
    meanings = {name: layout.identify(h) for name, h in table.headers.items() if name != ignored}
    known = {name: meaning for name, meaning in meanings.items() if meaning and name in table.cells}
    in_row = _take_row_of_units(table, known, layout.rows)
    # A name that is complete outranks one that is loose or leaves its unit to the rows below.
    is_exact = {name: each.is_exact and not each.lacks_unit for name, each in known.items()}
    for name in sorted(known, key=lambda name: not is_exact[name]):
        meaning, header, below = known[name], table.headers[name], in_row.get(name)
        if not meaning.states_unit:
            meaning = meaning._replace(unit=below or _unit_by_cells(table, name, meaning))
        elif below and below != meaning.unit:
            cause = f"the row of units has {below.symbol} for column {quote(header)}"
            fault = InputError(table.label, "header", cause, "Correct the one that is wrong")
            matches.unit_faults.append(fault)
        if meaning.lacks_unit:
            del known[name]
        else:
            _add(matches, Column(name, header, meaning.quantity, meaning.unit, is_exact[name]))
    matches.unknown = [name for name in meanings if name not in known]
    return matches


def _add(matches: Matches, column: Column) -> None:
    """Make the column a candidate for its quantity, unless it is empty or outranked."""
    quantity = column.quantity
    is_empty = (matches.table.cells[column.name] == "").all()
    first = matches.columns.get(quantity.name)
    if is_empty and not matches.layout.is_required(quantity.name):
        matches.empty[quantity.name] = column
        if not quantity.may_be_empty:
            matches.unused[column.name] = "is empty and is not used."
    elif first and first.is_exact and not column.is_exact:
        reason = f"is not used, as {quote(first.header)} gives the same quantity."
        matches.unused[column.name] = reason
    else:
        matches.candidates.setdefault(quantity.name, []).append(column)


def row_number_column(table: Table) -> str | None:
    """The unnamed first column, if it only numbers the rows, as pandas and R save it."""
    name, header = next(iter(table.headers.items()))
    if name not in table.cells or not _ROW_NUMBERS.fullmatch(header):
        return None
    cells = table.without_footer()[name]
    return name if cells.str.fullmatch(r"\d{1,7}").all() and cells.is_unique else None


def _take_row_of_units(table: Table, known: dict[str, Meaning], rows: str) -> dict[str, Unit]:
    """The units in the first row, if under the columns of numbers it has nothing else."""
    if table.cells.empty:
        return {}
    row, units = table.cells.iloc[0], {}
    for name, meaning in known.items():
        if meaning.quantity.units and row[name].strip("-–[]() "):
            if not (unit := unit_named(row[name], meaning.quantity.units)):
                return {}
            units[name] = unit
    if units:
        table.cells = table.cells.iloc[1:]
        check_one_table(table, rows)
    return units


def _unit_by_cells(table: Table, name: str, meaning: Meaning) -> Unit | None:
    """The unit that the cells show, or else the one that the column's name implies."""
    quantity, cells = meaning.quantity, table.cells[name]
    if not quantity.units:
        return None
    if quantity.percent_word and quantity.percent_word in name and _has_tens(cells):
        return PERCENT
    numbers, written = split_units(cells[cells != ""].head(_ROWS_SEARCHED_FOR_UNITS))
    written = written[numbers.str.contains(r"\d")]
    if meaning.unit is None:  # where a unit is implied, a bare number has that one
        written = written[written != ""]
    units = {unit_named(text, quantity.units) for text in written.unique()}
    return (units.pop() if len(units) == 1 else None) or meaning.unit


def _has_tens(cells: pd.Series) -> bool:
    return bool(cells.str.fullmatch(r"[1-9][0-9]([.,][0-9]*)?").any())


def _in_words(header: str) -> str:
    return f"column {quote(header)}" if header else "a column with no name"
