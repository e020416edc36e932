"""From the columns that a source gives to the whole house table, with its coefficients."""

import numpy as np
import pandas as pd

from gasdr.houses.constants import Physics
from gasdr.houses.table.layout import NIGHT_HOURS, QUANTITIES
from gasdr.physics.weather_terms import HOUSE_COLUMNS as WEATHER_COLUMNS

UNKNOWN_TYPE = "unspecified"
_DEFAULTS = {each.name: each.default for each in QUANTITIES if each.default is not None}


def complete(given: pd.DataFrame, physics: Physics) -> pd.DataFrame:
    """Every column, with defaults filled in, and the paper's `alpha` and `beta`.

    A source whose furnaces are ratings gives the higher value as `heating_value_j_kg`. The columns
    of weather terms are there only if the source gives them.
    """
    names = [quantity.name for quantity in QUANTITIES] + ["heating_value_j_kg"]
    names += [quantity.name for quantity in WEATHER_COLUMNS if quantity.name in given]
    houses = given.reset_index(drop=True).reindex(columns=names)
    defaults = _DEFAULTS | {"heating_value_j_kg": physics.heating_value_j_kg}
    houses = houses.fillna(defaults).astype(dict.fromkeys(defaults, float) | {"node": "str"})
    houses["node"] = houses["node"].mask(houses["node"] == "")
    sets_back = houses["night_drop_k"] > 0
    houses["night_drop_k"] = houses["night_drop_k"].where(sets_back)
    for name in NIGHT_HOURS:
        houses[name] = houses[name].where(sets_back) % 24
    houses.insert(0, "house", np.arange(len(houses)))
    if "id" not in given:
        houses["id"] = houses["house"].astype("str")
    if "type" not in given:
        houses["type"] = UNKNOWN_TYPE
    kappa = houses["heat_transfer_w_m2_k"].fillna(physics.heat_transfer_w_m2_k)
    houses["heat_transfer_w_m2_k"] = kappa.where(houses["ua_w_k"].isna())
    air_j_m3_k = physics.air_heat_capacity_j_kg_k * physics.air_density_kg_m3
    houses["ua_w_k"] = houses["ua_w_k"].fillna(kappa * houses["area"])
    houses["capacitance_j_k"] = houses["capacitance_j_k"].fillna(air_j_m3_k * houses["volume"])
    houses["alpha"] = houses["ua_w_k"] / houses["capacitance_j_k"]
    houses["beta"] = houses["efficiency"] * houses["heating_value_j_kg"] / houses["capacitance_j_k"]
    return houses
