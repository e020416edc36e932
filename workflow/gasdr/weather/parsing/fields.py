"""Wind, sun and any other optional quantity, from a table's cells.

Nothing here refuses a file. A column that cannot be used is left out, with the reason.
"""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import Unit, normalise
from gasdr.files.cells import read_numbers
from gasdr.files.columns import Column, match_columns
from gasdr.files.faults import quote
from gasdr.files.grid import Table
from gasdr.files.header_words import words
from gasdr.files.layout import Layout, unit_in_name
from gasdr.weather.parsing.preamble import Preamble
from gasdr.weather.quantities import OPTIONAL, OptionalQuantity
from gasdr.weather.readings import OptionalReadings, Timing

_HEIGHT = re.compile(r"(?i)(\d+(?:\.\d+)?)[ _]?m(?:et(?:er|re)s?)?(?![a-z]|[ _/]s(?:ec)?(?![a-z]))")
_MOST_UNREADABLE = 0.05


@dataclass(frozen=True)
class Field:
    """What a format defines of its column for a quantity."""

    quantity: OptionalQuantity
    name: str = ""  # normalised; by default, whichever column is named as the quantity
    unit: Unit | None = None  # for a column without `name`, only where the file states none
    timing: Timing | None = None
    height_m: float | None = None
    place: str = ""  # what to call it, in a format without a header
    # The usable numbers as text, from the table's cells, and the other columns that this needs.
    extract: Callable[[pd.DataFrame], pd.Series] | None = None
    needs: tuple[str, ...] = ()


class _Unusable(Exception):
    """Why a quantity cannot be read."""


def columns_of(fields: Sequence[Field]) -> set[str]:
    return {name for field in fields if field.name for name in (field.name, *field.needs)}


def names_optional(header: str) -> bool:
    return any(quantity.recognise and quantity.recognise(header) for quantity in OPTIONAL)


def read_optional(
    table: Table, rows: pd.Index, fields: Sequence[Field] = ()
) -> dict[str, OptionalReadings]:
    """Each optional quantity for which the table has a column, in those rows."""
    found = {}
    for quantity in OPTIONAL:
        own = (field for field in fields if field.quantity is quantity)
        field = next((each for each in own if each.name in ("", *table.cells)), Field(quantity))
        try:
            if column := _find_column(table, field):
                found[quantity.name] = _read_column(table, rows, column, field)
        except _Unusable as reason:
            found[quantity.name] = OptionalReadings.left_out(str(reason))
    return found


@cache
def _layout(quantity: OptionalQuantity) -> Layout:
    units = quantity.units + quantity.totals
    return Layout([replace(quantity, names="", units=units, unit_optional=True)])


def _find_column(table: Table, field: Field) -> Column | None:
    quantity = field.quantity
    if field.name:
        return Column(field.name, table.headers[field.name], quantity, field.unit)
    # A copy, since matching takes a row of units off the table.
    named = match_columns(replace(table), _layout(quantity)).candidates.get(quantity.name)
    if not named:
        return None
    with_units = (replace(each, unit=_unit(table, each) or field.unit) for each in named)
    if not (usable := [each for each in with_units if each.unit]):
        raise _Unusable(f"{quote(named[0].header)} states no unit; call it {quantity.header()}")

    def rank(column: Column) -> tuple[bool, float]:
        away = (_height_m(column, field) or 0) - (quantity.height_m or 0)
        return column.name != quantity.name, abs(away)

    best = [each for each in usable if rank(each) == min(map(rank, usable))]
    if len({each.unit for each in best}) < len(best):  # in different units, they are one reading
        listed = ", ".join(quote(each.header) for each in best)
        raise _Unusable(f"it could be any of {listed}; call the right one {quantity.header()}")
    return best[0]


def _unit(table: Table, column: Column) -> Unit | None:
    """The unit in its name, a row of units or its cells; else in a title row about it."""
    opening = f"{normalise(column.header)}_"
    lines = (line for line in Preamble(table).lines if normalise(line).startswith(opening))
    name = " ".join(word for word in words(column.header) if word not in ("avg", "mean"))
    stated = (unit_in_name(text, column.quantity.units) for text in (name, *lines))
    return column.unit or next(filter(None, stated), None)


def _height_m(column: Column, field: Field) -> float | None:
    if field.quantity.height_m is None:
        return None
    stated = _HEIGHT.search(column.header)
    return float(stated[1]) if stated else field.height_m or field.quantity.height_m


def _read_column(table: Table, rows: pd.Index, column: Column, field: Field) -> OptionalReadings:
    quantity, place = field.quantity, field.place or quote(column.header)
    if column.unit is None:
        raise _Unusable(f"the unit of {place} is not known")
    cells = table.cells.loc[rows]
    text = field.extract(cells) if field.extract else cells[column.name]
    if quantity.zero_word:
        text = text.mask(text.str.lower() == quantity.zero_word, "0")
    is_total = column.unit in quantity.totals
    within = (0, math.inf) if is_total else None
    try:
        written = replace(table, cells=cells.assign(**{column.name: text}))
        numbers = read_numbers(written, column, within=within)
    except InputError as error:
        raise _Unusable(f"in {place}, {error.cause}") from None
    unreadable = numbers.count_unreadable(place)
    if numbers.unreadable.sum() > _MOST_UNREADABLE * numbers.typed.count():
        raise _Unusable(unreadable)
    values = numbers.si.mask(numbers.typed.isin(quantity.missing_codes))
    origin = [place, f"in {column.unit.symbol}"]
    if (height := _height_m(column, field)) != quantity.height_m:
        if not (height and quantity.height_m and 1 <= height <= 200):
            raise _Unusable(f"{place} is not at a height from 1 to 200 m")
        factor = round(_wind_profile(quantity.height_m) / _wind_profile(height), 3)
        values = values * factor
        origin.append(f"times {factor:g} to bring it from {height:g} m to {quantity.height_m:g} m")
    if unreadable:
        origin.append(f"though {unreadable}")
    return OptionalReadings(values, ", ".join(origin), field.timing, is_total)


def _wind_profile(height_m: float) -> float:
    """The logarithmic profile over short grass (FAO-56, equation 47), up to a constant factor."""
    return math.log(67.8 * height_m - 5.42)
