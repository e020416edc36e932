"""The cells of matched columns, as values in SI units.

A cell that cannot be read is never dropped silently: `read_columns` refuses it, and
`read_numbers` marks it for the caller to count.
"""

import math
import re
from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd
from pydantic import ValidationError

from gasdr.base.errors import InputError
from gasdr.base.units import (
    CLOCK_HOUR,
    INCH,
    NO_GAS,
    ONE,
    PERCENT,
    GasProperties,
    unit_named,
)
from gasdr.files.columns import Column, Matches
from gasdr.files.faults import FaultList, quote
from gasdr.files.numbers import (
    NUMBER_START,
    parse_fraction,
    parse_numbers,
    plain_numbers,
    split_units,
)
from gasdr.files.ranges import check_limits, limits_as_typed
from gasdr.files.reader import Table

# What loggers and spreadsheets write for no value.
NO_VALUE = (
    r"(?i)|mm?|na|n/a|#n/a|n\.a\.|nan|<na>|null|none|nil|missing|[-–—*?./]+|no ?data|bad|error"
    r"|fault|offline|unknown|unavailable|#(value|div/0|ref|num)!"
)
_EXPORTED_EMPTY = ("NA", "<NA>", "NaN", "nan", "NULL", "null", "<Null>", r"\N")
_TIME_OF_DAY = re.compile(r"(?i)(\d\d?)(?::([0-5]\d)(?::([0-5]\d))?)? ?(?:([ap])\.?m\.?)?")


class Numbers(NamedTuple):
    """A column's numbers by row, NaN where a cell has none."""

    typed: pd.Series  # in the column's unit
    si: pd.Series  # the same as `typed` if the column has no unit
    unreadable: pd.Series  # cells that are no number, and do not say that there is none

    def count_unreadable(self, what: str) -> str:
        """A clause for a warning, or nothing. It repeats no text from the file."""
        if not (count := int(self.unreadable.sum())):
            return ""
        cells = "1 cell" if count == 1 else f"{count:,} cells"
        return f"{cells} of {what} could not be read, from row {self.unreadable.idxmax()}"


def read_numbers(
    table: Table,
    column: Column,
    gas: GasProperties = NO_GAS,
    within: tuple[float, float] | None = None,
) -> Numbers:
    """Numbers, perhaps with the column's unit after them. Limits are not checked.

    Raises `InputError` if a value such as 1,234 is ambiguous. The range of typed values,
    `within`, may settle that; by default it is the quantity's limits.
    """
    cells, unit = table.cells[column.name], column.unit or ONE
    if (typed := plain_numbers(cells)) is not None:
        si = unit.to_si(typed, gas)
    else:
        typed, si = _written_numbers(table, column, gas, within or limits_as_typed(column, gas))
    unreadable = typed.isna()
    if unreadable.any():
        unreadable[unreadable] = ~cells[unreadable].str.fullmatch(NO_VALUE).to_numpy(bool)
    return Numbers(typed, si, unreadable)


def _written_numbers(
    table: Table, column: Column, gas: GasProperties, within: tuple[float, float] | None
) -> tuple[pd.Series, pd.Series]:
    """Numbers as people write them, in the column's unit and in SI units."""
    cells, unit = table.cells[column.name], column.unit or ONE
    bare, written = split_units(cells)
    named = {each: unit_named(each, column.quantity.units) for each in written.unique()}
    if column.unit is None or "°" in unit.symbol:
        named["°"] = unit
    in_percent = written.isin([each for each in named if named[each] is PERCENT])
    in_own_unit = written.isin([each for each in named if named[each] == unit])
    text = bare.where(in_own_unit | in_percent, cells)
    typed = parse_numbers(table, column.name, text, within)
    if unit is INCH:
        typed = _fill(typed, text, parse_fraction)
    if unit is CLOCK_HOUR:
        typed = _fill(typed, cells, _hour_of)
    si = unit.to_si(typed, gas).mask(in_percent, typed / 100)
    if unit is not PERCENT:
        typed = typed.mask(in_percent, si)
    return typed, si


def read_columns(
    matches: Matches, faults: FaultList, gas: GasProperties = NO_GAS, with_defaults: bool = True
) -> pd.DataFrame:
    """A column for each quantity that is given or has a default, indexed by the file's rows.

    The faults of the header and of every cell are added to `faults`.
    """
    table, columns = matches.table, matches.columns
    faults.add(*matches.faults())
    _set_aside_rows_without_numbers(table, columns, faults)
    values = pd.DataFrame(index=table.cells.index)
    for name, column in columns.items():
        if matches.layout.takes_na_as_empty and column.quantity.default is not None:
            cells = table.cells[column.name]
            table.cells[column.name] = cells.mask(cells.isin(_EXPORTED_EMPTY), "")
        _check_filled(matches, column, faults)
        if column.quantity.units:
            values[name] = _checked_numbers(table, column, faults, gas)
        else:
            values[name] = _checked_text(table, column, faults)
    for column in columns.values():
        if column.quantity.unique:
            _check_unique(table, column, faults)
    for quantity in (each for each in matches.layout if with_defaults and each.default is not None):
        if given := columns.get(quantity.name):
            empty = table.cells[given.name] == ""
            values[quantity.name] = values[quantity.name].mask(empty, quantity.default)
        else:
            values[quantity.name] = quantity.default
    return values


def _set_aside_rows_without_numbers(
    table: Table, columns: dict[str, Column], faults: FaultList
) -> None:
    """A subheading is one fault, not one for each of its cells."""
    numeric = [column for column in columns.values() if column.quantity.units]
    if sum(not column.quantity.may_be_empty for column in numeric) > 1:
        starts = [table.cells[column.name].str.match(NUMBER_START) for column in numeric]
        wordy = ~pd.concat(starts, axis=1).any(axis=1)
        remedy = "Fill it in or remove it; units belong in the header or the row right under it"
        faults.where(table.label, wordy, "it holds no numbers", remedy)
        table.cells = table.cells[~wordy]


def _check_filled(matches: Matches, column: Column, faults: FaultList) -> None:
    cells, quantity = matches.table.cells, column.quantity
    if quantity.may_be_empty:
        return
    empty = cells[column.name] == ""
    group = next((group for group in matches.layout.required if quantity.name in group), ())
    given = [matches.columns[name] for name in group if name in matches.candidates]
    if given and given[0] is not column:
        return  # a row that has none of a group is reported once, under the first
    remedy = "Fill it in"
    for other in given[1:]:
        empty &= cells[other.name] == ""
        remedy += f", or {quote(other.header)}"
    faults.where(matches.table.label, empty, "the cell is empty", remedy, column.header)


def _check_unique(table: Table, column: Column, faults: FaultList) -> None:
    cells, words = table.cells[column.name], column.quantity.in_words

    def cause(row: int) -> str:
        return f"{quote(cells[row])} is also the {words} in row {(cells == cells[row]).idxmax()}"

    faults.where(
        table.label,
        cells.duplicated() & (cells != ""),
        cause,
        "Give each row its own",
        column.header,
    )


def _checked_text(table: Table, column: Column, faults: FaultList) -> pd.Series:
    """Text as it stands, or what the quantity parses it to, with None for an empty cell."""
    cells, parse = table.cells[column.name], column.quantity.parse
    if parse is None:
        return cells
    parsed: dict[str, Any] = {}
    refused: dict[str, tuple[str, str, str]] = {}
    for text in filter(None, cells.unique()):
        try:
            parsed[text] = parse(text)
        except ValueError as error:
            why = error.errors()[0]["ctx"]["error"] if isinstance(error, ValidationError) else error
            refused[text] = str(why).rpartition(". ")
    faults.where(
        table.label,
        cells.isin(list(refused)),
        lambda row: refused[cells[row]][0],
        lambda row: refused[cells[row]][2],
        column.header,
    )
    return pd.Series([parsed.get(text) for text in cells], cells.index, dtype=object)


def _checked_numbers(
    table: Table, column: Column, faults: FaultList, gas: GasProperties
) -> pd.Series:
    cells = table.cells[column.name]
    try:
        numbers = read_numbers(table, column, gas)
    except InputError as ambiguous:
        faults.add(ambiguous)
        return pd.Series(math.nan, index=cells.index)
    if column.unit is CLOCK_HOUR:
        faults.where(
            table.label,
            cells.str.fullmatch(r"\d\d?[.,](15|30|45)"),
            lambda row: f"{cells[row]} may be hours and minutes, or a decimal",
            "Write it with a colon, as in 22:30",
            column.header,
        )
    faults.where(
        table.label,
        numbers.typed.isna() & (cells != ""),
        lambda row: f"{quote(cells[row])} is not a number",
        lambda row: _how_to_write(column, cells[row]),
        column.header,
    )
    check_limits(table, column, numbers.typed, numbers.si, faults, gas)
    return numbers.si


def _how_to_write(column: Column, cell: str) -> str:
    unit = column.unit or ONE
    if unit is CLOCK_HOUR:
        remedy = "Write a time of day as 22.5 or 22:30"
    elif unit is ONE:
        remedy = "Write the number alone"
    elif re.match(NUMBER_START, cell):
        return f"Give the value in {unit.symbol}, converted if need be, as a number alone"
    else:
        remedy = f"Write the number alone, in {unit.symbol}"
    return f"{remedy}, or leave the cell empty" if column.quantity.may_be_empty else remedy


def _fill(numbers: pd.Series, text: pd.Series, parse: Callable[[str], float]) -> pd.Series:
    """Where there is no number yet, the one that `parse` finds in the text."""
    left = text[numbers.isna()]
    return numbers.fillna(left.map({each: parse(each) for each in left.unique()}).astype(float))


def _hour_of(text: str) -> float:
    """`22:30` and `10:30 pm` as 22.5."""
    if not (time := _TIME_OF_DAY.fullmatch(text)):
        return math.nan
    hour, minute, second = (int(part or 0) for part in time.groups()[:3])
    if half := time[4]:
        if not 1 <= hour <= 12:
            return math.nan
        hour = hour % 12 + (12 if half.lower() == "p" else 0)
    return hour + minute / 60 + second / 3600
