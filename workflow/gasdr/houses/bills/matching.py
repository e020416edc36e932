"""A whole house for each home, which burns the gas that its bills show.

Over a day, the mass of a house gives back what it takes, so by `physics/house.py`

    efficiency · gas = UA · (mean indoors − outdoors) − free heat.

UA is therefore the slope times the efficiency, and the free heat is UA times the distance from the
mean indoor temperature down to the balance point. The rest comes from the lived-in stock.
"""

import numpy as np
import pandas as pd

from gasdr.base.units import ZERO_CELSIUS_K, steps_in
from gasdr.houses.bills.layout import CARRIED_OVER
from gasdr.houses.bills.sampling import cold_of_a_heating_day
from gasdr.houses.coefficients import complete
from gasdr.houses.constants import ASSUMED_EFFICIENCY, Physics
from gasdr.houses.generated.generate import with_rated_furnaces
from gasdr.houses.generated.lived_in import lived_in_like
from gasdr.physics.fleet import Fleet
from gasdr.physics.simulator import trace
from gasdr.physics.sun import MEAN_SUN
from gasdr.physics.thermostat import warm_up
from gasdr.physics.timeline import Timeline

TYPE = "billed"
# A drawn set point moves if the free heat would be outside these multiples of the stock's.
_FREE_HEAT_RANGE = (0.5, 2)
_SET_POINT_RANGE_K = (ZERO_CELSIUS_K + 15, ZERO_CELSIUS_K + 25)
_STEP_S = 300
_HOUSES_AT_ONCE = 4000  # bounds the memory of their temperatures


def matching_houses(
    homes: pd.DataFrame, seed: int, mass_factor: float, heating_day_k: float, physics: Physics
) -> pd.DataFrame:
    """One house for each of `homes`, as the columns that `complete` makes a house table of.

    `homes` has each one's fit, `design_k`, `coldest_day_k` and any house columns that its bills
    gave. In the result, `furnace_replaced` marks those whose own furnace was too small.
    """
    higher_j_kg = physics.higher_heating_value_j_kg
    given = homes.reindex(columns=list(CARRIED_OVER))
    efficiency, balance = given["efficiency"].fillna(ASSUMED_EFFICIENCY), homes["balance_point_k"]
    model = lived_in_like(homes["slope_w_k"] * efficiency, seed, higher_j_kg)
    model["capacitance_j_k"] *= mass_factor
    houses = model.assign(
        id=homes["id"],
        type=TYPE,
        efficiency=efficiency,
        other_gas_kg_s=homes["base_load_w"] / higher_j_kg,
    )
    houses = given.combine_first(houses).astype({"type": "str"})

    # The most that a setback can take off the day's mean. It takes less, as a house cools slowly.
    night_hours = (houses["night_until_hour"] - houses["night_from_hour"]) % 24
    deepest = (houses["night_drop_k"] * night_hours / 24).fillna(0)
    usual_k = (model["gain_w"] + MEAN_SUN * model["sun_w"]) / model["ua_w_k"]
    lowest, highest = (balance + deepest + share * usual_k for share in _FREE_HEAT_RANGE)
    drawn = model["set_point"].clip(lowest, highest).clip(*_SET_POINT_RANGE_K)
    houses["set_point"] = given["set_point"].fillna(drawn)
    houses["initial_temperature"] += houses["set_point"] - model["set_point"]

    def with_mean_indoors(indoor_k: pd.Series) -> pd.DataFrame:
        """The houses, with the free heat that gives their balance point at this mean."""
        free_k = (indoor_k - balance).clip(lower=0)
        # With no free heat left to take away, only a greater loss burns the gas of a usual day.
        cold = cold_of_a_heating_day(balance.to_numpy(), heating_day_k)
        ua = model["ua_w_k"] * cold / (cold + indoor_k - free_k - balance).clip(lower=cold / 2)
        free = {name: model[name] * free_k / usual_k for name in ("gain_w", "sun_w")}
        return _with_furnaces(houses.assign(ua_w_k=ua, **free), homes, higher_j_kg)

    first_guess = with_mean_indoors(houses["set_point"] - deepest)
    lost = _lost_to_setback_k(complete(first_guess, physics), heating_day_k)
    return with_mean_indoors(houses["set_point"] - lost.clip(0, deepest).fillna(deepest))


def _with_furnaces(houses: pd.DataFrame, homes: pd.DataFrame, higher_j_kg: float) -> pd.DataFrame:
    """A home keeps its furnace if that meets the coldest billed day. Others get a rated one."""
    by_output = houses["furnace_output_w"] / houses["efficiency"] / higher_j_kg
    own = houses["furnace_burn_rate"].fillna(by_output)
    coldest_w = homes["slope_w_k"] * (homes["balance_point_k"] - homes["coldest_day_k"])
    is_too_small = own * higher_j_kg < coldest_w
    sized = with_rated_furnaces(houses, homes["design_k"], higher_j_kg)
    burn_rate = own.mask(is_too_small).fillna(sized["furnace_burn_rate"])
    return sized.assign(furnace_burn_rate=burn_rate, furnace_replaced=is_too_small)


def _lost_to_setback_k(houses: pd.DataFrame, outdoor_k: float) -> pd.Series:
    """How far each house's mean lies below its set point, on a day that repeats itself."""
    steps = steps_in(24, _STEP_S)
    day = Timeline.of(np.full((steps, 1), outdoor_k), _STEP_S)
    lost = np.zeros(len(houses))
    setting_back = np.flatnonzero(houses["night_drop_k"] > 0)
    for first in range(0, setting_back.size, _HOUSES_AT_ONCE):
        rows = setting_back[first : first + _HOUSES_AT_ONCE]
        fleet = Fleet.of(houses.iloc[rows], _STEP_S)
        start = warm_up(fleet, day, steps, deadband=0)
        course = trace(fleet, start, day, np.zeros((rows.size, steps), bool)).reference
        lost[rows] = -course.mean(axis=(1, 2))
    return pd.Series(lost)
