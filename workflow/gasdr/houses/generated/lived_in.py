"""Houses with air and mass, and people in them. docs/houses.md has each figure's source.

A dwelling type takes its time constant, air share and coupling together from one fit to a log, as
a small air share goes with a long time constant. Types and fits were paired in the order of their
time constants, which is an assumption. Two of the nine fits are not used: their air alone has a
time constant of 76 and 119 h, against 9 to 21 h in the rest.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from gasdr import RESOURCES
from gasdr.base.units import FAHRENHEIT_PER_KELVIN, JOULES_PER_THERM, SECONDS_PER_HOUR, to_kelvin

# Without the sample's one home at 55 °F, which marks a vacant home.
SET_POINTS_F = {60: 1, 65: 3, 67: 6, 68: 21, 70: 20, 72: 12, 75: 4}  # value: weight
NIGHT_SETBACK_SHARE = 0.406
NIGHT_DROPS_F = {3: 25.8, 6: 11.6, 12: 4.6}
NIGHT_FROM_HOUR, NIGHT_UNTIL_HOUR, LARGEST_SHIFT_H = 22, 7, 5
GAIN_K = 3.7  # times UA
SUN_W_M2 = 6  # of floor
OTHER_GAS_W = 155 * JOULES_PER_THERM / (365 * 24 * SECONDS_PER_HOUR)


def lived_in_houses(
    dwellings: pd.DataFrame, rng: np.random.Generator, higher_j_kg: float
) -> pd.DataFrame:
    """A house for each row of dwelling types, all but its furnace."""
    # One row of draws a house, so that a larger stock starts with the houses of a smaller one.
    draws = rng.uniform(-1, 1, (len(dwellings), 14)).T
    size, loss, mass, air, coupling, gain, sun = draws[:7]
    warmth, start, habit, depth, early, late, other_gas = draws[7:]
    floor_area = dwellings["floor_area_m2"] * (1 + 0.1 * size)
    ua = floor_area * dwellings["heat_loss_w_m2_k"] * (1 + 0.2 * loss)
    time_constant_s = dwellings["lived_in_time_constant_h"] * SECONDS_PER_HOUR * (1 + 0.2 * mass)
    set_point = to_kelvin(_weighted_choice(SET_POINTS_F, warmth), "F")
    sets_back = (habit + 1) / 2 < NIGHT_SETBACK_SHARE
    drop = _weighted_choice(NIGHT_DROPS_F, depth) / FAHRENHEIT_PER_KELVIN
    # ResStock's shifts are uniform, but logged furnaces run most in the early morning. So ours are
    # triangular, as the mean of two draws is. People set their thermostats to half hours.
    shift = np.round(LARGEST_SHIFT_H * (early + late)) / 2
    return pd.DataFrame(
        {
            "type": dwellings["type"],
            "ua_w_k": ua,
            "capacitance_j_k": ua * time_constant_s,
            "air_share": dwellings["lived_in_air_share"] * (1 + 0.2 * air),
            "coupling_w_k": ua * dwellings["lived_in_coupling_per_ua"] * (1 + 0.2 * coupling),
            "efficiency": dwellings["efficiency"],
            "set_point": set_point,
            "initial_temperature": set_point + 0.5 * start,
            "gain_w": ua * GAIN_K * (1 + 0.4 * gain),
            "sun_w": floor_area * SUN_W_M2 * (1 + 0.6 * sun),
            "night_drop_k": np.where(sets_back, drop, np.nan),
            "night_from_hour": NIGHT_FROM_HOUR + shift,
            "night_until_hour": NIGHT_UNTIL_HOUR + shift,
            "other_gas_kg_s": OTHER_GAS_W / higher_j_kg * (1 + 0.65 * other_gas),
        }
    )


def lived_in_like(
    ua_w_k: pd.Series, seed: int, higher_j_kg: float, floor_area_m2: pd.Series | None = None
) -> pd.DataFrame:
    """For each home of a known heat loss, a house of any type that is scaled to it.

    The sun goes by the floor area if there is one, and else by the heat loss as all the rest does.
    """
    types, count = pd.read_csv(RESOURCES / "dwelling_types.csv"), len(ua_w_k)
    random = np.random.default_rng(seed)
    kind = types.iloc[random.permutation(max(count, len(types)))[:count] % len(types)]
    kind = kind.reset_index(drop=True)
    scaled = ["capacitance_j_k", "coupling_w_k", "gain_w"]
    if floor_area_m2 is None:
        scaled.append("sun_w")
    else:
        kind["floor_area_m2"] = floor_area_m2.fillna(kind["floor_area_m2"])
    model = lived_in_houses(kind, random, higher_j_kg)
    scale = ua_w_k / model["ua_w_k"]
    return model.assign(ua_w_k=ua_w_k, **{name: model[name] * scale for name in scaled})


def _weighted_choice(weights: Mapping[int, float], draws: np.ndarray) -> np.ndarray:
    """A value for each draw from −1 to 1, as often as its weight says."""
    edges = np.cumsum(list(weights.values()))
    return np.array(list(weights))[np.searchsorted(edges, (draws + 1) / 2 * edges[-1])]
