"""A user's house table in SI units, or all its faults by row and column."""

from pathlib import Path

import pandas as pd

from gasdr.base.limits import MAX_HOUSES
from gasdr.base.units import GasProperties
from gasdr.files.cells import read_columns
from gasdr.files.columns import Column, Matches, match_columns, open_table
from gasdr.files.faults import FaultList, quote
from gasdr.houses.constants import Physics
from gasdr.houses.stock import Stock
from gasdr.houses.table.consistency import check_rows
from gasdr.houses.table.layout import FURNACE_OUTPUT, HOUSE_TABLE
from gasdr.houses.table.plausibility import plausibility_warnings
from gasdr.houses.table.totals import drop_totals_and_notes


def read_stock(path: Path, label: str, physics: Physics) -> Stock:
    """The quantities that the table gives, indexed by its row numbers."""
    higher_j_kg = physics.higher_heating_value_j_kg
    table = open_table(path, label, HOUSE_TABLE, MAX_HOUSES)
    matches = match_columns(table, HOUSE_TABLE)
    _choose_furnace_column(matches)
    columns = matches.columns
    warnings = matches.warnings() + drop_totals_and_notes(table, columns)
    warnings += matches.encoding_warnings("id", "type", "node")
    faults = FaultList()
    given = read_columns(matches, faults, GasProperties(higher_j_kg), with_defaults=False)
    check_rows(given, matches, faults, physics)
    faults.stop_if_any()
    if FURNACE_OUTPUT.name in given:
        input_w = given.pop(FURNACE_OUTPUT.name) / given["efficiency"]
        given = given.assign(
            furnace_burn_rate=input_w / higher_j_kg, heating_value_j_kg=higher_j_kg
        )
    elif (unit := columns["furnace_burn_rate"].unit) and unit.is_heat:
        given["heating_value_j_kg"] = higher_j_kg
    warnings += plausibility_warnings(given, columns, physics, label)
    return Stock(given, warnings, _describe(given, columns, physics))


def _choose_furnace_column(matches: Matches) -> None:
    """The output serves only in place of the input, and only with an efficiency."""
    columns = matches.columns
    output = columns.get(FURNACE_OUTPUT.name)
    if output and ("furnace_burn_rate" in columns or "efficiency" not in columns):
        why = "A furnace is given by the gas going in, which is its output over its efficiency"
        matches.set_aside(FURNACE_OUTPUT.name, why)
        remedy = f"{why}. For {quote(output.header)}, add a column efficiency"
        matches.remedies["furnace_burn_rate"] = remedy


def _describe(given: pd.DataFrame, columns: dict[str, Column], physics: Physics) -> str:
    said = f"Read {'; '.join(column.read_as for column in columns.values())}."
    if "efficiency" not in given:
        said += " No efficiency is given, so it is 1."
    if given.reindex(columns=["ua_w_k", "heat_transfer_w_m2_k"]).isna().all(axis=1).any():
        said += f" UA is area × the study's κ of {physics.heat_transfer_w_m2_k:g} W/(m²·K)."
    return said
