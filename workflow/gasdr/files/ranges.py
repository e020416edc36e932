"""Values outside their quantity's range, and the unit that they may have been meant in."""

import math

import pandas as pd

from gasdr.base.units import GasProperties, Unit
from gasdr.files.columns import Column
from gasdr.files.faults import FaultList
from gasdr.files.numbers import split_units
from gasdr.files.reader import Table

_ROUNDING = 1e-12


def limits_as_typed(column: Column, gas: GasProperties) -> tuple[float, float] | None:
    if not (column.quantity.limits and column.unit):
        return None
    low, high = column.quantity.limits
    return column.unit.from_si(low, gas), column.unit.from_si(high, gas)


def check_limits(
    table: Table,
    column: Column,
    typed: pd.Series,
    si: pd.Series,
    faults: FaultList,
    gas: GasProperties,
) -> None:
    """`typed` holds the column's numbers in its own unit, and `si` the same in SI units."""
    if not (column.quantity.limits and column.unit):
        return
    cells, (low, high), unit = table.cells[column.name], column.quantity.limits, column.unit
    wrong = (si < low - abs(low) * _ROUNDING) | (si > high + abs(high) * _ROUNDING)
    if not wrong.any():
        return
    has_unit = split_units(cells)[1] != ""
    ends = " to ".join(_plain(unit.from_si(end, gas)) for end in (low, high))

    def cause(row: int) -> str:
        stated = cells[row] if has_unit[row] else f"{cells[row]} {unit.symbol}".rstrip()
        return f"{stated} is outside the plausible range, {ends} {unit.symbol}".rstrip()

    def remedy(row: int) -> str:
        right = typed[~wrong & ~has_unit]
        fitting = [] if has_unit[row] else _fitting_units(column, typed[row], right, gas)
        advice = "; ".join(
            f"{f'in {each.symbol}' if each.symbol else 'a fraction'}, "
            f"name the column {column.quantity.header(each)}"
            for each in fitting
        )
        return f"Correct it, or if it is {advice}" if advice else "Correct it"

    faults.where(table.label, wrong, cause, remedy, column.header)


def _fitting_units(
    column: Column, typed: float, right: pd.Series, gas: GasProperties
) -> list[Unit]:
    """Units in which a value is typical, and which would misread none that is `right`."""
    quantity = column.quantity
    limits = quantity.limits or (-math.inf, math.inf)
    low, high = quantity.typical or limits
    fitting = [
        unit
        for unit in quantity.units
        if low <= unit.to_si(typed, gas) <= high
        and not unit.to_si(right, gas).between(*limits).any()
    ]
    if column.unit and "Btu" in column.unit.symbol:  # a lost prefix is likelier than a change to SI
        return [unit for unit in fitting if "Btu" in unit.symbol]
    return fitting


def _plain(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.5g}"
