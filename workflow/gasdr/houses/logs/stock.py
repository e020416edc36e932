"""A study's houses from `fits.parquet`: one for each fitted home, or any number drawn from them."""

from pathlib import Path

import pandas as pd

from gasdr.base.storage import read_about
from gasdr.base.units import SECONDS_PER_HOUR, WATTS_PER_BTU_H
from gasdr.houses.constants import ASSUMED_EFFICIENCY, Physics
from gasdr.houses.logs.fit.balance import weather_columns
from gasdr.houses.logs.fit.coefficients import Ratios
from gasdr.houses.logs.remarks import (
    ASSUMED_FURNACE_BTU_H,
    caveats,
    no_usable_log,
    understood,
    warnings,
)
from gasdr.houses.logs.sampling import draw_houses
from gasdr.houses.logs.settings import Logs
from gasdr.houses.logs.simulated_house import for_simulation
from gasdr.houses.stock import Stock


def read_fitted(settings: Logs, physics: Physics, path: Path) -> Stock:
    """`path` is the study's `fits.parquet`."""
    return stock_of(pd.read_parquet(path), read_about(path)["notes"], settings, physics)


def stock_of(fits: pd.DataFrame, notes: list[str], settings: Logs, physics: Physics) -> Stock:
    homes = fits[fits["accepted"]].reset_index(drop=True).astype({"shows_cooling": bool})
    refused = fits[~fits["accepted"]]
    if homes.empty:
        raise no_usable_log(settings.label, refused)
    rated = homes.fillna(
        {"furnace_w": ASSUMED_FURNACE_BTU_H * WATTS_PER_BTU_H, "efficiency": ASSUMED_EFFICIENCY}
    )
    draw = (settings.count, settings.seed[0], settings.shares_draws)
    houses = draw_houses(homes, rated["furnace_w"].to_numpy(), *draw)
    of_home = rated.filter(regex="^(type|furnace_w|efficiency|set_point_k|night_.*|usual_.*)$")
    facts = {
        "homes_logged": len(fits),
        "homes_fitted": len(homes),
        "homes_showing_cooling": int(homes["shows_cooling"].sum()),
        "coldest_measured_k": float(homes["coldest_outdoor_k"].median()),
        "caveats": caveats(homes),
    }
    return Stock(
        _as_house_table(houses.join(of_home, on="home"), physics),
        notes + [f"{settings.label}: {note}" for note in warnings(homes, refused)],
        understood(homes, len(fits), settings),
        facts,
    )


def _as_house_table(houses: pd.DataFrame, physics: Physics) -> pd.DataFrame:
    ratios = for_simulation(Ratios(*(houses[name].to_numpy() for name in Ratios._fields)))
    ua = houses["efficiency"] * houses["furnace_w"] / ratios.lift_k
    return houses.filter(regex="^(id|type|efficiency|initial_temperature|night_.*)$").assign(
        **weather_columns(ratios, ua, houses["usual_wind_m_s"], houses["usual_sun_w_m2"]),
        capacitance_j_k=ua * ratios.time_constant_h * SECONDS_PER_HOUR,
        air_share=ratios.air_share,
        coupling_w_k=ua * ratios.coupling_ratio,
        set_point=houses["set_point_k"],
        furnace_burn_rate=houses["furnace_w"] / physics.higher_heating_value_j_kg,
        heating_value_j_kg=physics.higher_heating_value_j_kg,
    )
