"""The homes that were fitted to their bills, and the customers who were left out."""

from dataclasses import replace

from gasdr.base.units import CONDUCTANCE, SECONDS_PER_HOUR
from gasdr.presentation.tables.table import Column, Exhibit, grouped, with_interval
from gasdr.presentation.view import View

_PARTS = ("", "_low", "_high")
_SECONDS_PER_DAY = 24 * SECONDS_PER_HOUR


def billed_homes(view: View) -> Exhibit | None:
    settings = view.study["settings"]
    if not settings["houses"].get("bills"):
        return None
    fits = view.results.read("bill_fits")
    conductance = CONDUCTANCE[-1 if view.unit == "F" else 0]
    kg_a_day = _SECONDS_PER_DAY / settings["physics"]["higher_heating_value_j_kg"]
    rows = fits[
        ["id", "accepted", "bills", "held_out_error_pct", "coldest_bill_error_pct", "reason"]
    ]
    for part in _PARTS:
        rows[f"ua{part}_{conductance.suffix}"] = conductance.from_si(fits[f"ua{part}_w_k"])
        rows[f"balance_point{part}_deg"] = view.temperature(fits[f"balance_point{part}_k"])
        rows[f"base_load{part}_kg"] = fits[f"base_load{part}_w"] * kg_a_day
    base_load = with_interval(f"Base load ({view.gas.name} a day)", "base_load", "_kg", 2)
    columns = [
        Column("id", "Customer's first row"),
        Column("accepted", "Used"),
        Column("bills", "Bills", 0),
        *with_interval(f"Heat loss ({conductance.symbol})", "ua", f"_{conductance.suffix}", 0),
        *with_interval(f"Balance point ({view.degrees})", "balance_point", "_deg", 1),
        *(replace(column, unit=view.gas) for column in base_load),
        *grouped(
            "Held-out error (%)",
            ("held_out_error_pct", "All bills", 0),
            ("coldest_bill_error_pct", "Coldest", 0),
        ),
        Column("reason", "Left out for"),
    ]
    caption = (
        "Each figure has a 90 % interval, which leaves out any error in the furnace's efficiency. "
        "The balance point is the day's mean outdoor temperature below which the home burns gas "
        "for heat. Each bill is predicted from the customer's others: the errors are the CV(RMSE) "
        "of all, and how far the coldest is predicted too high."
    )
    rows = rows[[each.key for each in columns]]
    return Exhibit("bill_fits", "Homes from bills", caption, rows, columns, measured=True)
