"""Our houses beside ResStock's own results for the same homes."""

from pathlib import Path

import numpy as np
import pandas as pd

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.houses.coefficients import complete
from gasdr.houses.constants import Physics
from gasdr.houses.resstock.dwellings import as_houses
from gasdr.houses.resstock.filters import select_homes
from gasdr.houses.resstock.settings import ResStock
from gasdr.physics.house import HeatBalance
from gasdr.physics.sun import MEAN_SUN
from gasdr.physics.weather_terms import Outdoors, drivers_of

_PLACES = ("state", "weather_file_city")
_COORDINATES = {"latitude": "weather_file_latitude", "longitude": "weather_file_longitude"}
_HOURS_PER_YEAR = 365 * 24


def beside_resstock(settings: ResStock, physics: Physics, path: Path) -> pd.DataFrame:
    """A whole house table with each kept home once, whatever `count` is, and ResStock's figures.

    These are `weight`, `design_temperature` (K), `resstock_heating_gas_j` (a year's),
    `resstock_peak_heat_w`, `state`, `weather_file_city`, `latitude` and `longitude`.
    """
    homes, _, _, file = select_homes(settings, path, [*_PLACES, *_COORDINATES.values()])
    theirs = pd.DataFrame(
        {
            "weight": homes["weight"],
            "design_temperature": homes["design_temperature"],
            "resstock_heating_gas_j": homes["heating_gas_j"],
            "resstock_peak_heat_w": file.numbers("peak_heat_w", homes.index),
        }
        | {name: file.text(name).loc[homes.index] for name in _PLACES}
        | {name: file.numbers(column, homes.index) for name, column in _COORDINATES.items()}
    )
    ours = complete(as_houses(homes, settings, physics), physics)
    return ours.join(theirs.reset_index(drop=True))


def steady_heating(houses: pd.DataFrame, outdoor: np.ndarray) -> pd.DataFrame:
    """Each house's `heating_gas_j` in a year and `peak_heat_w`, were it to store no heat.

    `outdoor` is a year's hourly temperatures in K, of which some may be missing. The year takes
    setbacks and sun at their daily means. The peak is the coldest hour's, with neither.
    """
    outdoor = outdoor[~np.isnan(outdoor)]
    balance = HeatBalance.of(houses)
    in_mean_sun, in_the_dark = (
        drivers_of(Outdoors.of(outdoor, sun), SECONDS_PER_HOUR) for sun in (MEAN_SUN, 0)
    )
    night_share = (houses["night_until_hour"] - houses["night_from_hour"]) % 24 / 24
    mean_set_point = houses["set_point"] - (houses["night_drop_k"] * night_share).fillna(0)
    mean_heat = []
    for row, indoor in enumerate(mean_set_point.to_numpy()[:, None]):
        need = balance.take([row]).steady_need_w(indoor, outdoor, in_mean_sun)
        mean_heat.append(need.clip(0, balance.furnace_w[row]).mean())
    coldest, set_point = [outdoor.argmin()], houses["set_point"].to_numpy()
    peak = balance.steady_need_w(set_point, outdoor[coldest], in_the_dark[:, coldest])[:, 0]
    seconds = _HOURS_PER_YEAR * SECONDS_PER_HOUR
    return pd.DataFrame(
        {
            "heating_gas_j": np.array(mean_heat) * seconds / houses["efficiency"],
            "peak_heat_w": peak.clip(0, balance.furnace_w),
        }
    )
