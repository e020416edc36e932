"""Small seeded studies that between them have every pair of features."""

import random
from itertools import combinations

import numpy as np
import pandas as pd

from library.test_resstock import results as resstock_results

SNAP = {"mean_c": -6, "swing_k": 6, "snap_drop_k": 10, "snap_start_hour": 0, "snap_hours": 12}
# Keys that are added to a study. Those that change its houses or weather are in `study_keys`.
FEATURES = {
    "frontier": {"frontier": {"max_shortfall_k": [2, 3]}},
    "setback": {"setback": {"drop_k": 1, "start_hour": 4, "event_hours": 4, "stagger_hours": 3}},
    "set points": {"set_points": {"max_drop_k": 1.2, "max_preheat_k": 0.6, "groups": 3}},
    "type 1": {"decentralized": {"comfort_band_k": 1, "look_ahead_hours": 1}},
    "forecasts": {"forecast_error": ["none", "high"]},
    "mass": {"mass_factor": [1, 0.5]},
    "overrides": {"overrides": {"tolerance_k": [2.5, 4]}},
    "participation": {"participation": 0.8, "exempt_below_c": 17},
    "dead bands": {"deadband_k": [0.5, 1]},
    "calibrate": {},
    "celsius": {"report": {"temperature_unit": "C"}},
    **{
        name: {}
        for name in ("winters", "draws", "network", "supply", "resstock", "late start", "release")
    },
}
MOST_AT_ONCE = 6


def covering_sets():
    """Greedily, until each pair of features has been in one study together."""
    chance, missing, found = random.Random(1), set(combinations(FEATURES, 2)), []
    while missing:
        tries = [chance.sample(list(FEATURES), MOST_AT_ONCE) for _ in range(300)]
        tries = [[name for name in FEATURES if name in each] for each in tries]
        found.append(max(tries, key=lambda each: len(missing & set(combinations(each, 2)))))
        missing -= set(combinations(found[-1], 2))
    return found


def write(table, path):
    pd.DataFrame(table).to_csv(path, index=False)
    return str(path)


def study_keys(features, folder):
    seed = [1, 2] if "draws" in features else 3
    houses, scale = {"generate": {"count": 12, "stock": "lived-in", "seed": seed}}, 1
    if "resstock" in features:
        file = write(resstock_results(*({"size": 22.0 + n} for n in range(12))), folder / "r.csv")
        houses, scale = {"resstock": {"file": file, "seed": seed, "oversizing": 2}}, 250
    weather = {"design_day": SNAP, "hours": 40}
    if "late start" in features:
        weather["start"] = "2019-01-15 13:00"
    if "winters" in features:
        times = pd.date_range("2000-12-01", "2002-03-01", freq="3h")
        days, first = (times - times[0]) / pd.Timedelta("1D"), 0.55 * ("late start" in features)
        dips = [
            depth * np.exp(-(((days - day) / 0.3) ** 2)) for day, depth in ((40, 15), (405.2, 19))
        ]
        before = sum(np.exp(-(((days - day + first) / 0.2) ** 2)) for day in (40, 405.2))
        file = write({"time": times, "temperature_c": -sum(dips) - before}, folder / "w.csv")
        weather = {"file": file, "hours": 48, "winters": {"from": 2001, "until": 2002}}
    keys = {"houses": houses, "weather": {"snap": weather}, "warm_up_hours": 12, "deadband_k": 1}
    keys |= {"state_step_s": 300, "control_step_s": 600}
    capped = {} if "frontier" in features else {"peak_fraction": [0.6, 0.85]}
    if "release" in features:
        capped["release_at_shortfall_k"] = 2.5
    keys["days_ahead" if "forecasts" in features else "coldest_first"] = capped
    if "network" in features:
        names = [f"n{n}" for n in range(13)]
        nodes = {"node": names, "supply_mbar": [50, *[None] * 12]}
        pipes = {"from": names[:-1], "to": names[1:], "length_m": 60, "diameter_mm": 31}
        keys["network"] = {
            "nodes": write(nodes, folder / "nodes.csv"),
            "pipes": write(pipes | {"roughness_mm": 0.1}, folder / "pipes.csv"),
            "minimum_pressure_mbar": 25,
        }
    if "calibrate" in features:
        times = pd.date_range("2020-01-01", periods=24 * 25, freq="h", tz="UTC")
        outdoor_c = -3 + 14 * np.sin(np.arange(times.size) / 40)
        meter = {"time": times, "therms": scale * (0.3 + 0.08 * (16 - outdoor_c))}
        keys["calibrate"] = {
            "meter": write(meter, folder / "meter.csv"),
            "weather": write({"time": times, "temperature_c": outdoor_c}, folder / "past.csv"),
            **{"timezone": "UTC", "dwellings": 12 * scale, "homes_share": 0.7},
        }
    if "supply" in features:
        keys["supply"] = {"hourly_limit_therms": 3.3 * scale, "gas_day_limit_therms": 62 * scale}
    for name in features:
        keys |= FEATURES[name]
    return keys
