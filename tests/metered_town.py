"""A town with known figures and its meter, from a simulation that shares no code with the fit."""

from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

import simulated_bills as truth
from billed import lived_in
from gasdr.notebook import run_study

HOMES, DWELLINGS = 200, 30_000
LAG_SHARE, MORE_GAIN_K, SETBACK_FACTOR, BASE_FACTOR = 0.4, 2, 0.5, 1.5
STEPS = {"state_step_s": 300, "control_step_s": 600, "deadband_k": 1, "warm_up_hours": 24}
SNAP_START = pd.Timestamp("2030-01-10")


class Town(NamedTuple):
    houses: pd.DataFrame
    outdoor_k: np.ndarray  # [hour]
    therms: np.ndarray  # [hour], of all its dwellings


def therms_of(houses, outdoor_k):
    """Each hour's, where `outdoor_k` holds for that hour."""
    lagged = pd.Series(outdoor_k).ewm(alpha=1 - np.exp(-1 / 48), adjust=False).mean().to_numpy()
    watts = truth.burn(houses, outdoor_k + LAG_SHARE * (lagged - outdoor_k))[0].mean(axis=1)
    return DWELLINGS * watts * 3600 / truth.THERM_J


@cache
def town(days=365, seed=0):
    """Its homes are not those that a study starts from, even before they are changed."""
    houses, outdoor_k = lived_in(2 * HOMES)[HOMES:], truth.climate(days, seed)
    houses = houses.assign(
        gain_w=houses["gain_w"] + MORE_GAIN_K * houses["ua_w_k"],
        night_drop_k=SETBACK_FACTOR * houses["night_drop_k"],
        other_gas_kg_s=BASE_FACTOR * houses["other_gas_kg_s"],
    )
    return Town(houses, outdoor_k, therms_of(houses, outdoor_k))


def hours(count, first=truth.FIRST_DAY):
    return pd.date_range(first, periods=count, freq="h")


def weather_table(outdoor_k, first=truth.FIRST_DAY):
    """Each value is that of the middle of its hour."""
    middles = hours(outdoor_k.size, first) + pd.Timedelta(minutes=30)
    return pd.DataFrame({"time": middles, "temperature_c": (outdoor_k - 273.15).round(2)})


def meter_table(therms):
    return pd.DataFrame({"time": hours(therms.size), "gas_therms": therms.round(2)})


def daily(meter):
    days = meter.groupby(meter["time"].dt.strftime("%Y-%m-%d").rename("date"))["gas_therms"]
    return days.sum().reset_index()


def snap_k(coldest_day_k):
    """Five days, of which the fourth has this mean."""
    day = np.arange(5 * 24) / 24
    return coldest_day_k + np.interp(day, [1.5, 3, 4, 5], [15, 0, 0, 8]) + truth.daily_swing(day)


def study_keys(folder, meter, outdoor_k, coldest_day_k=250, **calibrate):
    """A study of the snap, with homes that are calibrated to this meter."""
    snap = weather_table(snap_k(coldest_day_k), SNAP_START)
    files = {"meter": meter, "weather": weather_table(outdoor_k), "snap": snap}
    for name, table in files.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    clock = {"timezone": truth.ZONE, "file_timezone": truth.ZONE}
    sources = {
        name: {"file": str(folder / f"{name}.csv"), "file_timezone": truth.ZONE}
        for name in ("meter", "weather")
    }
    period = {"start": f"{SNAP_START + pd.Timedelta(hours=1)}", "hours": 117}
    return STEPS | {
        "houses": {"generate": {"count": HOMES, "stock": "lived-in"}},
        "weather": {"snap": {"file": str(folder / "snap.csv"), **clock, **period}},
        "calibrate": sources | {"timezone": truth.ZONE} | calibrate,
    }


def recovered(folder, known, noise=0.0, is_daily=False, colder_by_k=8):
    """The calibration's record, and the relative error of the peak hour in a colder snap."""
    errors = 1 + noise * np.random.default_rng(0).standard_normal(known.therms.size)
    meter = meter_table(known.therms * errors)
    coldest = truth.by_day(known.outdoor_k).min() - colder_by_k
    keys = study_keys(folder, daily(meter) if is_daily else meter, known.outdoor_k, coldest)
    results = run_study(keys, folder / "out")
    run = results.summary.iloc[0]
    therms_per_kg = 52.2e6 / truth.THERM_J
    peak = run["peak_hourly_kg_s"] * run["scale"] * 3600 * therms_per_kg
    snap = snap_k(coldest)
    settled = therms_of(known.houses, np.concatenate([np.full(5 * 24, snap[0]), snap]))
    return record_of(results), peak / settled[5 * 24 :].max() - 1


def record_of(results):
    return results.study["houses"]["facts"]["calibration"]["calibration"]


def known_figures(known):
    """The town's, under the names of a record's `after`, with its total `ua_w_k`."""
    houses = known.houses
    ua, drop = houses["ua_w_k"], houses["night_drop_k"].fillna(0)
    free_w = houses["gain_w"] + houses["sun_w"] * 2 / np.pi * 10 / 24
    return {
        "ua_w_k": DWELLINGS * ua.mean(),
        "balance_point_k": (ua * (houses["set_point"] - drop * 9 / 24) - free_w).sum() / ua.sum(),
        "lag_48h_share": LAG_SHARE,
        "night_drop_k": drop.mean(),
        "base_load_kg_s": DWELLINGS * houses["other_gas_kg_s"].mean(),
    }


def found_figures(record):
    totals = {
        key: record["dwellings"] * record["after"][key] for key in ("ua_w_k", "base_load_kg_s")
    }
    return record["after"] | totals
