"""The parameters that calibration fits, and what each does to a house table.

None changes a house's time constants, its daytime set point, or how far above outdoors its furnace
can hold it, since a meter shows none of those.
"""

from typing import Any

import numpy as np
import pandas as pd
from pydantic import BaseModel

from gasdr.physics.columns import Columns
from gasdr.physics.sun import MEAN_SUN
from gasdr.physics.weather_terms import DEFAULT_USUAL_WIND_M_S

# The columns that grow with a house's size. Multiplied alike, they change no temperature.
_EXTENSIVE = [
    *("area", "volume", "ua_w_k", "capacitance_j_k", "coupling_w_k", "furnace_burn_rate"),
    *("gain_w", "sun_w", "solar_aperture_m2", "stack_w_k2", "wind_loss_w_k_m_s"),
    *("lagged_loss_6h_w_k", "lagged_loss_48h_w_k"),
]


class Adjustment(BaseModel, frozen=True):
    """Changes to every house, by default none. A share is of its UA, and adds to its own."""

    gain_k: float = 0  # free heat over UA, by which the balance point falls
    lag_6h_share: float = 0
    lag_48h_share: float = 0
    wind_share_m_s: float = 0  # for each m/s
    sun_k: float = 0  # the usual sun's peak over UA
    lagged_sun_share: float = 0  # of the sun's heat
    # Where the sun was measured: the GHI that gives a house with no aperture its usual sun's peak.
    usual_sun_w_m2: float | None = None
    setback_factor: float = 1
    size_factor: float = 1
    base_load_kg_s: float | None = None  # of the mean home

    def applied_to(self, houses: pd.DataFrame) -> pd.DataFrame:
        table, ua = Columns(houses), houses["ua_w_k"].to_numpy()
        changed: dict[str, Any] = {}

        def add(column: str, share: float, most: Any = np.inf) -> np.ndarray:
            """Raise a column by `share` times UA, to at most `most`, and return it."""
            if not share and column not in table:
                return np.zeros(ua.size)
            changed[column] = np.clip(table.optional(column) + share * ua, 0, most)
            return np.asarray(changed[column])

        add("gain_w", self.gain_k)
        changed |= self._sun(table, add("sun_w", self.sun_k))
        quick = add("lagged_loss_6h_w_k", self.lag_6h_share, ua)
        add("lagged_loss_48h_w_k", self.lag_48h_share, ua - quick)
        usual_wind = table.optional("usual_wind_m_s", DEFAULT_USUAL_WIND_M_S)
        add("wind_loss_w_k_m_s", self.wind_share_m_s, ua / np.maximum(usual_wind, 1))
        drop = houses["night_drop_k"] * self.setback_factor
        changed["night_drop_k"] = drop.where(drop > 0)
        if self.base_load_kg_s is not None:
            own = houses["other_gas_kg_s"]
            changed["other_gas_kg_s"] = self.base_load_kg_s * (own / own.mean() if own.any() else 1)
        houses = houses.assign(**changed)
        sized = {name: houses[name] * self.size_factor for name in _EXTENSIVE if name in houses}
        return houses.assign(**sized, beta=houses["beta"] / self.size_factor)

    def _sun(self, table: Columns, usual_w: np.ndarray) -> dict[str, np.ndarray]:
        """The columns that go with a usual sun of `usual_w`."""
        changed, own = {}, table.optional("solar_aperture_m2")
        if self.usual_sun_w_m2 or own.any():
            ratio = np.divide(
                usual_w, table["sun_w"], out=np.ones(own.size), where=table["sun_w"] > 0
            )
            new = usual_w / self.usual_sun_w_m2 if self.usual_sun_w_m2 else 0
            changed["solar_aperture_m2"] = np.where(own > 0, own * ratio, new)
        if self.lagged_sun_share:
            share = table.optional("lagged_sun_share") + self.lagged_sun_share
            changed["lagged_sun_share"] = np.clip(share, 0, 1)
        return changed


def share_of_ua(houses: pd.DataFrame, column: str) -> float:
    """The fleet's total of a column, over its total UA."""
    return float(Columns(houses).optional(column).sum() / houses["ua_w_k"].sum())


def balance_point_k(houses: pd.DataFrame) -> float:
    """The day's mean outdoor temperature at which the fleet's free heat just meets its losses."""
    table = Columns(houses)
    night_hours = (table.optional("night_until_hour") - table.optional("night_from_hour")) % 24
    indoor_k = table["set_point"] - table.optional("night_drop_k") * night_hours / 24
    free_k = share_of_ua(houses, "gain_w") + MEAN_SUN * share_of_ua(houses, "sun_w")
    return float(np.average(indoor_k, weights=table["ua_w_k"])) - free_k
