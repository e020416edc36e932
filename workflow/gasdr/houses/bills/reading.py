"""A table of bills, as numbered customers and the gas between their true reads.

Names, addresses and account numbers stop here. A customer is known from then on by the first row
that they have in the file, which only someone who holds the file can trace. A checksum of the
account number would not do, as every possible number can be tried. No message repeats a cell.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import GasProperties, normalise
from gasdr.files.cells import read_columns
from gasdr.files.columns import Matches, check_one_table, match_columns
from gasdr.files.content import read_bytes
from gasdr.files.faults import FaultList, Wording, quote
from gasdr.files.metered.amounts import Changes, gas_between_reads
from gasdr.files.metered.columns import MeteredGas, holds_gas, is_about_gas, read_gas
from gasdr.files.reader import NoHeader, Table, read_table
from gasdr.files.times.clocks import DAY
from gasdr.files.times.options import TimeOptions
from gasdr.houses.bills.layout import CARRIED_OVER, DATES, IDENTIFIERS, TABLE_OF_BILLS
from gasdr.houses.bills.periods import read_periods
from gasdr.houses.bills.settings import Bills

_IDENTIFIERS = [quantity.name for quantity in IDENTIFIERS]
_DATES = {quantity.name for quantity in DATES}
_OTHER_FUEL = r"(?i)^(?:electric|elec\b|water\b|sewer)"
_KIND_OF_RECORD = r"(?i)gas (?:usage|billing)"  # what a Green Button download has as its `type`
_SPACES = "[ \t\u00a0\u202f]+"
_ROUNDED_NUMBER = r"\d[.,]\d+[eE]\+\d+"


class CustomerBills(NamedTuple):
    customers: pd.DataFrame  # `id`, `first_row`, `station` and house columns, in the file's order
    bills: pd.DataFrame  # `customer` (a row of the above), `start`, `end` (excluded) and `gas_j`
    notes: list[str]
    understood: str


class _PrivateFaults(FaultList):
    """Says where a cell is wrong, and not what it holds, which may have slipped from any column."""

    def where(
        self, label: str, wrong: pd.Series, cause: Wording, remedy: Wording, column: str = ""
    ) -> None:
        if not isinstance(cause, str):
            cause = "this is no plausible value in the column's unit"
            remedy = "Correct it or leave it empty; docs/houses.md lists the ranges"
        super().where(label, wrong, cause, remedy, column)


def read_bills(settings: Bills, gas: GasProperties) -> CustomerBills:
    """Raises `InputError` or `Faults` for a table that cannot be read beyond doubt."""
    notes, changes = list[str](), Changes()
    table = _open(settings)
    matches = _match(table, changes)
    metered = read_gas(table, settings, gas, notes)
    identifiers, told_apart = _identifiers(matches, settings)
    number = pd.Series(identifiers.factorize()[0], identifiers.index)
    options = TimeOptions(table.label, day_first=settings.day_first)
    periods, dated = read_periods(
        matches, number, options, metered.is_running_total, changes, notes
    )
    _check_identifiers(table.label, identifiers[periods.index], told_apart)
    bills = _true_bills(metered, periods, changes)

    table.cells = table.cells.loc[periods.index]  # a row of totals has no date
    customers = _customers(matches, periods["meter"], gas)
    bills = bills.assign(
        customer=customers.index.get_indexer(bills["meter"]), gas_j=bills["kg"] * gas.joules_per_kg
    )
    carried = [each.read_as for name, each in matches.columns.items() if name in CARRIED_OVER]
    understood = [
        f"Gas: {metered.read_as}. Days: {dated}.",
        f"Homes are told apart by {told_apart}." if told_apart else "All are taken as one home's.",
        f"Also read {'; '.join(carried)}." if carried else "",
        changes.understood,
    ]
    return CustomerBills(
        customers.reset_index(drop=True),
        bills[["customer", "start", "end", "gas_j"]],
        [f"{table.label}: {note}" for note in (*notes, changes.warning) if note]
        + _unused_column_warnings(matches, settings),
        " ".join(filter(None, understood)),
    )


def identifiers_by_row(settings: Bills) -> pd.Series:
    """The file's own name for the customer in each row. It is for the file's owner alone."""
    return _identifiers(_match(_open(settings), Changes()), settings)[0]


def _open(settings: Bills) -> Table:
    """The table. Of the columns that name a customer, only the one that is needed is read."""
    label, header = settings.file, list[str]()

    def is_header(names: list[str]) -> bool:
        header[:] = names
        has_dates = bool(TABLE_OF_BILLS.given_by(names) & _DATES)
        return has_dates and any(holds_gas(name, settings) for name in names)

    def keep(name: str) -> bool:
        other_quantities = TABLE_OF_BILLS.given_by([name]) - set(_IDENTIFIERS)
        return (
            bool(other_quantities)
            or name == _id_column(header, settings)
            or is_about_gas(name, settings)
        )

    try:
        table = read_table(read_bytes(Path(label).expanduser(), label), label, is_header, keep)
    except NoHeader:  # whose message quotes the first row
        gas = quote(settings.column) if settings.column else "their gas"
        cause = f"no row names columns for both the bills' dates and {gas}"
        remedy = f"Name them {TABLE_OF_BILLS.usual}; {TABLE_OF_BILLS.page} lists other names"
        raise InputError(label, "", cause, remedy) from None
    table.cells = table.without_footer()
    check_one_table(table, TABLE_OF_BILLS.rows)
    return table


def _match(table: Table, changes: Changes) -> Matches:
    """Match the header, and take the rows that bill another fuel off the table."""
    matches = match_columns(table, TABLE_OF_BILLS)
    for name in ("fuel", "type"):
        for column in matches.candidates.get(name, []):
            is_other = table.cells[column.name].str.contains(_OTHER_FUEL)
            table.cells = changes.leave_out(table.cells, is_other, "for another fuel")
    if table.cells.empty:
        raise InputError(table.label, "", "none of the bills is for gas", "Export those that are")
    if (kind := matches.columns.get("type")) and (
        table.cells[kind.name].str.contains(_KIND_OF_RECORD).any()
    ):
        matches.set_aside("type")
    return matches


def _id_column(names: Iterable[str], settings: Bills) -> str | None:
    """The column that tells homes apart: the study's choice, or else the best of `IDENTIFIERS`."""
    if settings.id_column:
        return normalise(settings.id_column)
    kinds = {name: TABLE_OF_BILLS.given_by([name]) for name in names}
    return next((name for kind in _IDENTIFIERS for name in kinds if kind in kinds[name]), None)


def _identifiers(matches: Matches, settings: Bills) -> tuple[pd.Series, str]:
    """Each row's customer, and that column's header. With no such column, all are one home."""
    table = matches.table
    for kind in _IDENTIFIERS:
        matches.candidates.pop(kind, None)
    if (name := _id_column(table.headers, settings)) is None:
        return pd.Series("", table.cells.index, dtype="str"), ""
    if name not in table.cells:
        cause = f"there is no column {quote(settings.id_column or name)}"
        raise InputError(table.label, "header", cause, "Correct id_column")
    return table.cells[name].str.replace(_SPACES, " ", regex=True), quote(table.headers[name])


def _check_identifiers(label: str, identifiers: pd.Series, header: str) -> None:
    if not header:
        return
    faults = FaultList()
    faults.where(label, identifiers == "", f"{header} is empty", "Give every bill its customer")
    faults.where(
        label,
        identifiers.str.fullmatch(_ROUNDED_NUMBER),
        f"a spreadsheet has rounded {header}, so customers may be mixed up",
        "Export it again, with that column as text",
    )
    faults.stop_if_any()


def _true_bills(metered: MeteredGas, periods: pd.DataFrame, changes: Changes) -> pd.DataFrame:
    before = changes.rows_left_out
    bills = gas_between_reads(metered, periods, changes, slack=DAY)
    if bills.empty or changes.rows_left_out - before > len(periods) / 2:
        cause = f"too few of its rows give the gas between two reads. {changes.warning}"
        remedy = "If the bills of several homes are mixed, set id_column to what tells them apart"
        raise InputError(metered.label, "", cause.rstrip(". "), remedy)
    return bills


def _unused_column_warnings(matches: Matches, settings: Bills) -> list[str]:
    """An export has many columns of no use here. Warn only of those that look meant for us."""
    matches.unknown = [
        name
        for name in matches.unknown
        if not (is_about_gas(name, settings) or TABLE_OF_BILLS.given_by([name]) & {*_IDENTIFIERS})
    ]
    return [warning for warning in matches.warnings() if not warning.endswith("is not used.")]


def _customers(matches: Matches, number: pd.Series, gas: GasProperties) -> pd.DataFrame:
    """One row a customer, indexed by `number`, with their last value in each house column."""
    faults = _PrivateFaults()
    matches.candidates.pop("fuel", None)
    faults.add(*matches.faults())
    faults.stop_if_any()
    for name in _DATES:
        matches.candidates.pop(name, None)
    given = read_columns(matches, faults, gas, with_defaults=False)
    faults.stop_if_any()
    first_row = number.index.to_series().groupby(number).first()
    customers = pd.DataFrame({"id": "row " + first_row.astype("str"), "first_row": first_row})
    customers = customers.join(given.mask(given == "").groupby(number).last())
    return customers.assign(station=customers["station"].fillna("") if "station" in given else "")
