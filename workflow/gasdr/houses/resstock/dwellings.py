"""A study's houses, drawn so that each stands for as many of ResStock's dwellings as any other."""

import math
from pathlib import Path

import numpy as np
import pandas as pd

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.houses.constants import Physics
from gasdr.houses.generated.lived_in import lived_in_like
from gasdr.houses.resstock.filters import list_reasons, select_homes
from gasdr.houses.resstock.settings import ResStock
from gasdr.houses.stock import Stock
from gasdr.houses.weighted_draw import draw_by_weight, name_copies

SECONDS_PER_YEAR = 365 * 24 * SECONDS_PER_HOUR
_FROM_THE_FILE = "id type ua_w_k efficiency set_point night_drop_k night_from_hour night_until_hour"


def read_resstock(settings: ResStock, physics: Physics, path: Path) -> Stock:
    """`path` is the user's file, or the downloaded copy of the url."""
    homes, left_out, notes, file = select_homes(settings, path)
    weights = homes["weight"].to_numpy()
    drawn = draw_by_weight(weights, settings.count or len(homes), settings.seed[0])
    houses = as_houses(homes.iloc[drawn], settings, physics)
    dwellings, used = math.fsum(weights), len(np.unique(drawn))
    understood = f"ResStock: {len(file.rows):,} homes read, {len(homes):,} kept"
    if left_out:
        understood += f", {sum(left_out.values()):,} left out ({list_reasons(left_out)})"
    understood += f". {len(houses):,} houses stand for {dwellings:,.0f} dwellings"
    if not np.array_equal(drawn, np.arange(len(homes))):
        understood += f", drawn by weight from {used:,} of those kept, with seed {settings.seed[0]}"
    if len(houses) > len(homes):
        notes.append(
            f"{file.label}: {len(houses):,} houses are drawn from only {len(homes):,} homes. "
            "The copies of a home have its heat loss, furnace and habits."
        )
    return Stock(houses, notes, f"{understood}.", {"dwellings": dwellings, "left_out": left_out})


def as_houses(homes: pd.DataFrame, settings: ResStock, physics: Physics) -> pd.DataFrame:
    """The given columns of a house table, one row for each of `homes`, which may repeat."""
    homes = homes.reset_index(drop=True)
    heating_value = physics.higher_heating_value_j_kg
    rating = settings.oversizing * homes["furnace_output_w"] / homes["efficiency"]
    houses = homes.reindex(columns=_FROM_THE_FILE.split()).assign(
        id=name_copies(homes["id"]),
        furnace_burn_rate=rating / heating_value,
        heating_value_j_kg=heating_value,
        other_gas_kg_s=homes["other_gas_j"] / SECONDS_PER_YEAR / heating_value,
    )
    return houses.assign(**_borrowed(homes, settings.seed[0], heating_value))


def _borrowed(homes: pd.DataFrame, seed: int, heating_value: float) -> dict[str, pd.Series]:
    """What ResStock does not give, from lived-in houses of any type, scaled to each home."""
    model = lived_in_like(homes["ua_w_k"], seed, heating_value, homes["floor_area_m2"])
    start = model["initial_temperature"] - model["set_point"]
    kept = ("capacitance_j_k", "coupling_w_k", "gain_w", "air_share", "sun_w")
    return {name: model[name] for name in kept} | {
        "initial_temperature": homes["set_point"] + start
    }
