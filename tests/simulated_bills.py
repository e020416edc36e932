"""Homes with known figures and their bills, from a simulation that shares no code with the library.

It steps by backward Euler, under thermostats that modulate.
"""

import numpy as np
import pandas as pd

ZONE = "UTC-6"
THERM_J = 105_505_585.262
FIRST_DAY = pd.Timestamp("2021-07-01")
STEPS_AN_HOUR = 2
# Hot water and cooking, hour by hour.
_OTHER_GAS = np.interp(np.arange(24), [0, 4, 7, 13, 19, 23], [0.5, 0.3, 1.8, 0.9, 1.5, 0.7])


def climate(days, seed=0):
    """Hourly kelvin from 1 July, in a climate like Chicago's."""
    random, spells = np.random.default_rng(seed), np.zeros(days + 1)
    for day in range(1, days + 1):
        spells[day] = 0.7 * spells[day - 1] + 2.9 * random.standard_normal()
    day = np.arange(24 * days) / 24
    season = 283.5 + 13.5 * np.cos(2 * np.pi * (day - 20) / 365)
    return season + np.interp(day, np.arange(days + 1), spells) + daily_swing(day)


def daily_swing(day):
    return 4 * np.cos(2 * np.pi * (day - 15 / 24))


def burn(houses, outdoor_k, seasons=False):
    """Gas in watts and indoor kelvin, each [hour, house], for a house table and hourly weather.

    With `seasons`, the sun is weaker and the tap water colder in winter, as no fit is told.
    """
    own = {name: column.to_numpy() for name, column in houses.select_dtypes("number").items()}
    step_s, ua, coupling = 3600 / STEPS_AN_HOUR, own["ua_w_k"], own["coupling_w_k"]
    air_w_k = own["air_share"] * own["capacitance_j_k"] / step_s
    mass_w_k = (1 - own["air_share"]) * own["capacitance_j_k"] / step_s
    to_mass = coupling * mass_w_k / (coupling + mass_w_k)
    rating_w = own["furnace_burn_rate"] * own["heating_value_j_kg"]
    other_w = own["other_gas_kg_s"] * own["heating_value_j_kg"]
    night_hours = (own["night_until_hour"] - own["night_from_hour"]) % 24
    air, mass = own["set_point"].copy(), own["set_point"].copy()
    gas, indoor = np.zeros((2, len(outdoor_k), len(houses)))
    for step in range(len(outdoor_k) * STEPS_AN_HOUR):
        hour, clock = step // STEPS_AN_HOUR, (step + 0.5) / STEPS_AN_HOUR % 24
        summer = np.cos(2 * np.pi * hour / 8760) if seasons else 0
        sun = max(np.sin(np.pi * (clock - 8) / 10), 0) * (clock > 8) * (1 + 0.4 * summer)
        is_night = (clock - own["night_from_hour"]) % 24 < night_hours
        wanted = own["set_point"] - np.where(is_night, own["night_drop_k"], 0)
        inflow = air_w_k * air + to_mass * mass + ua * outdoor_k[hour]
        inflow += own["gain_w"] + own["sun_w"] * sun
        total = air_w_k + to_mass + ua
        heat = np.clip(wanted * total - inflow, 0, rating_w * own["efficiency"])
        air = (inflow + heat) / total
        mass = (mass_w_k * mass + coupling * air) / (mass_w_k + coupling)
        other = other_w * _OTHER_GAS[hour % 24] / _OTHER_GAS.mean() * (1 - 0.2 * summer)
        gas[hour] += (heat / own["efficiency"] + other) / STEPS_AN_HOUR
        indoor[hour] += air / STEPS_AN_HOUR
    return gas, indoor


def bills_of(daily_w, noise=0.0, seed=0):
    """From mean watts as [day, home]. Meters are read on different days, 28 to 33 days apart.

    Each bill is off by a share with the standard deviation `noise`, for what occupants do.
    """
    random, (days, homes) = np.random.default_rng(seed), daily_w.shape
    reads = random.integers(28, 34, (homes, days // 28 + 1))
    reads[:, 0] = random.integers(0, 20, homes)
    reads = reads.cumsum(axis=1)
    home, bill = np.nonzero(reads[:, 1:] <= days)
    start, end = reads[home, bill], reads[home, bill + 1]
    total = np.vstack([np.zeros(homes), daily_w.cumsum(axis=0)]) * 86_400 / THERM_J
    therms = (total[end, home] - total[start, home]) * (
        1 + noise * random.standard_normal(len(end))
    )
    dates = pd.date_range(FIRST_DAY, periods=days).strftime("%Y-%m-%d")
    return pd.DataFrame(
        {
            "id": home + 700_400_100,
            "start": dates[start],
            "end": dates[end - 1],
            "therms": therms.round(2),
        }
    )


def by_day(hourly):
    return hourly.reshape(-1, 24, *hourly.shape[1:]).mean(axis=1)


def daily_table(outdoor_k):
    means = by_day(outdoor_k) - 273.15
    return pd.DataFrame(
        {"date": pd.date_range(FIRST_DAY, periods=len(means)), "temperature_c": means.round(2)}
    )


def hourly_table(outdoor_k):
    times = pd.date_range(FIRST_DAY, periods=len(outdoor_k), freq="h")
    return pd.DataFrame({"time": times, "temperature_c": (outdoor_k - 273.15).round(2)})
