"""Faults between the cells of one row of a house table."""

import pandas as pd

from gasdr.base.errors import InputError
from gasdr.files.columns import Matches
from gasdr.files.faults import FaultList, quote
from gasdr.houses.constants import Physics
from gasdr.houses.table.layout import NIGHT_HOURS
from gasdr.physics.columns import Columns
from gasdr.physics.weather_terms import parts_of_ua


def check_rows(given: pd.DataFrame, matches: Matches, faults: FaultList, physics: Physics) -> None:
    """`given` holds the table's values in SI units."""
    table, columns = matches.table, matches.columns
    values = given.reindex(columns=list(matches.layout.quantities))

    def refuse(name: str, rows: pd.Series, cause: str, remedy: str) -> None:
        if name in columns:
            faults.where(table.label, rows, cause, remedy, columns[name].header)

    def is_empty(name: str) -> pd.Series | bool:
        return table.cells[columns[name].name] == "" if name in columns else True

    def need(name: str, rows: pd.Series, why: str) -> None:
        refuse(name, rows & is_empty(name), f"the cell is empty, but {why}", "Fill it in")
        if name not in columns and rows.any():
            cause = f"there is no column {name}, but in row {rows.idxmax()} {why}"
            faults.add(InputError(table.label, "header", cause, "Add it"))

    if "heat_transfer_w_m2_k" in columns:
        instead = f", or {quote(columns['ua_w_k'].header)}" if "ua_w_k" in columns else ""
        neither = pd.Series(is_empty("heat_transfer_w_m2_k") & is_empty("ua_w_k"))
        refuse("heat_transfer_w_m2_k", neither, "the cell is empty", f"Fill it in{instead}")

    has_mass, coupling = values["air_share"].between(0, 1, "neither"), values["coupling_w_k"]
    need("coupling_w_k", has_mass, "the air's share is under 1")
    cause = "0 cuts the mass off from the air"
    refuse("coupling_w_k", has_mass & (coupling == 0), cause, "Give more, or an air share of 1")
    if "air_share" not in columns:
        need("air_share", coupling > 0, "a coupling is given")

    drops, (start, end) = values["night_drop_k"] > 0, (values[name] for name in NIGHT_HOURS)
    for name in NIGHT_HOURS:
        need(name, drops, "the set point drops at night")
    if "night_drop_k" not in columns:
        need("night_drop_k", start.notna() | end.notna(), "the night has hours")
    cause, remedy = "the night ends when it starts", "Give two different hours, or a drop of 0"
    refuse("night_until_hour", drops & (start % 24 == end % 24), cause, remedy)

    kappa = values["heat_transfer_w_m2_k"].fillna(physics.heat_transfer_w_m2_k)
    ua = values["ua_w_k"].fillna(kappa * values["area"])
    for names, part in parts_of_ua(Columns(values)).items():
        if used := [name for name in names if name in columns]:
            headers = " with ".join(quote(columns[name].header) for name in used)
            cause = f"the heat loss given by {headers} is more than UA, of which it is a part"
            refuse(used[0], ua * (1 + 1e-9) < part, cause, "Check the units, or raise UA")
