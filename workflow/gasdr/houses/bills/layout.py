"""The columns of a table of bills, apart from those about its gas."""

from dataclasses import replace

from gasdr.base.units import NUMBER
from gasdr.files.layout import Layout, Quantity
from gasdr.houses.table.layout import FURNACE_OUTPUT, HOUSE_TABLE, NIGHT_HOURS

_OF_A_NUMBER = "id no num nbr number code key service gas"
_OF_A_DATE = "date day dt service bill billing period usage meter read reading"

# Of these, the first that a table has tells its homes apart. A premise outlasts its accounts.
IDENTIFIERS = (
    Quantity("id", HOUSE_TABLE["id"].names + " home_id"),
    Quantity("premise", "premise premises service_point mprn", extras=_OF_A_NUMBER),
    Quantity("account", "account acct", extras=f"{_OF_A_NUMBER} customer"),
    Quantity("customer", "customer cust home house", extras=_OF_A_NUMBER),
    Quantity("meter", "meter", extras=f"{_OF_A_NUMBER} serial"),
    Quantity("address", "address", extras="service street"),
    Quantity("name", "name", extras="customer"),
)
DATES = (
    Quantity(
        "start",
        "start from begin",
        extras=_OF_A_DATE,
        pattern="(previous|prior|last)(meter)?read(ing)?date",
    ),
    Quantity(
        "end",
        "end to through thru until",
        extras=_OF_A_DATE,
        pattern="(current|present)?(meter)?read(ing)?date|dateread",
    ),
    Quantity("period", "billing_period bill_period service_period period"),
    Quantity("date", "date"),
    Quantity("days", "days", NUMBER, extras="number of no billing billed bill service in period"),
)
# What a house table may say of a home and bills do not show. Each may be left empty.
CARRIED_OVER = (
    *("type", "node", "efficiency", "furnace_burn_rate", FURNACE_OUTPUT.name, "comfort_weight"),
    *("set_point", "night_drop_k", *NIGHT_HOURS, "capacitance_j_k", "air_share", "coupling_w_k"),
)

TABLE_OF_BILLS = Layout(
    [
        *IDENTIFIERS,
        *DATES,
        Quantity("fuel", "fuel commodity service service_type fuel_type"),
        Quantity("station", "station weather_station", may_be_empty=True),
        *(replace(HOUSE_TABLE[name], may_be_empty=True, required=False) for name in CARRIED_OVER),
    ],
    rows="bills",
    usual="id, start, end, therms",
    page="docs/meters.md",
)
