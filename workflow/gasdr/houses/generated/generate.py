"""Seeded synthetic stocks from our table of dwelling types. docs/houses.md has the assumptions."""

import numpy as np
import pandas as pd

from gasdr import RESOURCES
from gasdr.base.units import WATTS_PER_BTU_H, to_kelvin
from gasdr.houses.constants import Physics
from gasdr.houses.generated.lived_in import lived_in_houses
from gasdr.houses.generated.settings import Generate
from gasdr.houses.stock import Stock

CEILING_HEIGHT_M = 2.5
OVERSIZING = 1.2
FURNACE_SIZE_STEP_W = 20_000 * WATTS_PER_BTU_H


def generate_stock(settings: Generate, physics: Physics) -> Stock:
    """Houses in SI units, which take the dwelling types in turn."""
    types = pd.read_csv(RESOURCES / "dwelling_types.csv")
    dwellings = types.iloc[np.arange(settings.count) % len(types)].reset_index(drop=True)
    rng = np.random.default_rng(settings.seed[0])
    if settings.stock == "lived-in":
        houses = lived_in_houses(dwellings, rng, physics.higher_heating_value_j_kg)
    else:
        houses = _one_node_houses(dwellings, rng, light=settings.stock == "light")
    if settings.stock != "light":
        design_k = to_kelvin(settings.design_temperature_c, "C")
        houses = with_rated_furnaces(houses, design_k, physics.higher_heating_value_j_kg)
    return Stock(houses, [], f"The {settings.stock} stock, with seed {settings.seed[0]}.")


def _one_node_houses(
    dwellings: pd.DataFrame, rng: np.random.Generator, light: bool
) -> pd.DataFrame:
    # One row of draws a house, so that a larger stock starts with the houses of a smaller one.
    size, loss, mass, warmth, start = rng.uniform(-1, 1, (len(dwellings), 5)).T
    scale = 1 + 0.1 * size
    floor_area = dwellings["floor_area_m2"] * scale
    houses = pd.DataFrame({"type": dwellings["type"], "set_point": 293.5 + 1.5 * warmth})
    houses["initial_temperature"] = houses["set_point"] + 0.5 * start
    if light:  # the areas are no real envelopes: they give the paper's time constants
        return houses.assign(
            area=dwellings["light_area_m2"] * scale * (1 + 0.05 * loss),
            volume=floor_area * CEILING_HEIGHT_M,
            furnace_burn_rate=dwellings["light_burn_rate_kg_s"],
        )
    return houses.assign(
        ua_w_k=floor_area * dwellings["heat_loss_w_m2_k"] * (1 + 0.2 * loss),
        capacitance_j_k=floor_area * 1e3 * dwellings["heat_capacity_kj_m2_k"] * (1 + 0.15 * mass),
        efficiency=dwellings["efficiency"],
    )


def with_rated_furnaces(
    houses: pd.DataFrame, design_k: float | pd.Series, higher_j_kg: float
) -> pd.DataFrame:
    """Each gets the smallest furnace on sale that exceeds its load at `design_k` by a margin."""
    design_load = houses["ua_w_k"] * (houses["set_point"] - design_k)
    size_steps = np.ceil(OVERSIZING * design_load / houses["efficiency"] / FURNACE_SIZE_STEP_W)
    return houses.assign(
        furnace_burn_rate=size_steps * (FURNACE_SIZE_STEP_W / higher_j_kg),
        heating_value_j_kg=higher_j_kg,
    )
