"""What a study of logged homes promises, beside what those homes really do.

The homes are OCHRE's, from the reference data, or those of `other_homes.py`. Their true responses
are for furnaces that modulate. A study has 20 houses a home, so that its own are not lumpy.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.interpolate import make_interp_spline

import other_homes
from gasdr.houses.coefficients import complete
from gasdr.houses.constants import Physics
from gasdr.houses.logs.settings import Logs
from gasdr.houses.logs.stock import stock_of
from gasdr.notebook import run_study
from gasdr.physics.fleet import Fleet
from gasdr.physics.simulator import simulate
from gasdr.physics.thermostat import regulate, warm_up
from gasdr.physics.timeline import Timeline

PROMISED_K, COPIES, STEP_S = 3, 20, 300
OFF_FROM_HOUR, OFF_HOURS = 20, 4
_OFF_UNTIL_STEP = 12 * (OFF_FROM_HOUR + OFF_HOURS)
_KW_PER_KG_S = Physics().higher_heating_value_j_kg / 1000


class Truth(NamedTuple):
    homes: pd.DataFrame  # a table of logs
    snap: dict  # a scenario's keys
    gas_kw: np.ndarray  # [step], of all homes on ideal thermostats
    fall_k: np.ndarray  # [home], after `OFF_HOURS` with no heat
    shortfall_k: pd.Series  # the worst home's, by the cap in kW; empty if it is not known


class Outcome(NamedTuple):
    cut_pct: float
    cap_kw: float
    true_cap_kw: float
    shortfall_k: float  # the true one, under the cap that was named
    gas_error: float
    peak_error: float
    fall_errors: pd.Series  # of each home's best fit, by whether its log shows how it cools
    falls_covered: np.ndarray  # whether each home's true fall is in its 90 % interval
    caveats: list[str]


def ochre(folder: Path, air=7, snap="sunny", setback=None, measured=True):
    """`setback` keeps only the homes with one, or without. `measured` gives them wind and sun."""
    sets_back = pd.read_csv(folder / "fleet.csv")["night_drop_f"] > 0
    homes = pd.read_csv(folder / ("homes.csv" if air == 7 else f"homes_air{air}.csv"))
    homes["log"] = f"{folder}/" + homes["log"]
    if setback is not None:
        homes = homes[sets_back == setback].copy()
    if measured:
        homes["weather"] = str(folder / "log_weather.csv.gz")
    courses = pd.read_csv(folder / "truth.csv.gz", index_col="run")
    ideal, unheated = (courses.loc[f"{snap}-air{air}-{kind}"] for kind in ("reference", "off-20"))
    ideal_c, unheated_c = (
        run[homes["id"] + "_c"].to_numpy()[_OFF_UNTIL_STEP - 1] for run in (ideal, unheated)
    )
    runs = pd.read_csv(folder / "truth_runs.csv").query(
        "weather == @snap and air_multiplier == @air and kind == 'fluid' and preheat_k == 0"
    )
    runs = runs[runs["homes"] == len(homes)].sort_values("cap_kw")
    if setback is False:
        runs = runs.head(0)  # the runs of six homes are of the other six
    scenario = {"file": str(folder / f"snap_weather_{snap}.csv.gz"), "timezone": "UTC-7"}
    return Truth(
        homes,
        scenario | {"start": "2018-02-12 00:00"},
        ideal[homes["id"] + "_kw"].sum(axis=1).to_numpy(),
        ideal_c - unheated_c,
        runs.set_index("cap_kw")["shortfall_max_k"],
    )


def simulated(folder: Path, seed: int, count=8, with_setback=4) -> Truth:
    """Writes five weeks of logs, and a snap, into the folder."""
    rng = np.random.default_rng(seed)
    fleet = other_homes.Homes(rng, count, with_setback)
    winter, snap = other_homes.winter(rng, 35), other_homes.snap(rng)
    files = [str(folder / f"log-{number}.csv") for number in range(count)]
    for file, log in zip(files, fleet.logs(rng, winter), strict=True):
        log.to_csv(file)
    snap.to_csv(folder / "snap.csv")
    start = snap.index[other_homes.SETTLING_DAYS * other_homes.STEPS_A_DAY]
    homes = {"id": range(count), "log": files, "timezone": "UTC", "furnace_kw": fleet.input_kw}
    unheated = fleet.in_snap(snap, [0], OFF_FROM_HOUR)
    gas_kw = unheated.firing[:-1, 0] @ fleet.input_kw
    caps_kw = _peak_hour(gas_kw) * np.linspace(0.5, 1, 14)
    air_c = fleet.in_snap(snap, caps_kw).air_c
    return Truth(
        pd.DataFrame(homes).assign(efficiency=other_homes.EFFICIENCY),
        {"file": str(folder / "snap.csv"), "timezone": "UTC", "start": f"{start:%Y-%m-%d %H:%M}"},
        gas_kw,
        np.subtract(*unheated.air_c[_OFF_UNTIL_STEP - 1]),
        pd.Series((air_c[:, :1] - air_c[:, 1:]).max(axis=(0, 2)), caps_kw),
    )


def _peak_hour(gas_kw: np.ndarray) -> float:
    return pd.Series(gas_kw).rolling(12).mean().max()


def _read_off(x, y, at: float) -> float:
    """Between the two nearest runs, or on their line beyond the last."""
    order = np.argsort(x)
    return float(make_interp_spline(x[order], y[order], k=1)(at)) if len(x) else np.nan


def judge(truth: Truth, folder: Path, control_step_s=STEP_S) -> Outcome:
    """Runs the study as a user would, and puts its answer to the true homes."""
    truth.homes.to_csv(folder / "homes.csv", index=False)
    keys = {
        "houses": {"logs": {"file": str(folder / "homes.csv"), "count": COPIES * len(truth.homes)}},
        "weather": {"snap": truth.snap | {"hours": 72}},
        "state_step_s": STEP_S,
        "control_step_s": control_step_s,
        "deadband_k": 1,
        "warm_up_hours": 24,
        "coldest_first": {},
        "frontier": {"max_shortfall_k": PROMISED_K},
    }
    results = run_study(keys, folder / "results")
    (answer,) = results.answer
    cap_kw = answer["named"]["cap_kg_s"] * _KW_PER_KG_S / COPIES
    baseline = results.read("summary").query("controller == 'baseline'").iloc[0]
    gas_kwh, peak_kw = baseline[["gas_kg", "peak_hourly_kg_s"]] * _KW_PER_KG_S / COPIES / [3600, 1]
    caps, shortfalls = truth.shortfall_k.index.to_numpy(), truth.shortfall_k.to_numpy()
    fits = results.read("fits")
    weather = pd.read_parquet(folder / "results/weather/snap.parquet")
    # One more draw has nine chances in ten of lying within the range of 19.
    drawn = np.array([_falls_k(fits, weather, seed) for seed in range(2, 21)])
    return Outcome(
        answer["peak_hourly_cut_pct"],
        cap_kw,
        _read_off(shortfalls, caps, PROMISED_K),
        _read_off(caps, shortfalls, cap_kw),
        gas_kwh / (truth.gas_kw.sum() / 12) - 1,
        peak_kw / _peak_hour(truth.gas_kw) - 1,
        pd.Series(_falls_k(fits, weather) / truth.fall_k - 1, fits["shows_cooling"]),
        (drawn.min(axis=0) <= truth.fall_k) & (truth.fall_k <= drawn.max(axis=0)),
        stock_of(fits, [], Logs(file="homes.csv"), Physics()).facts["caveats"],
    )


def _falls_k(fits: pd.DataFrame, weather: pd.DataFrame, seed=1) -> np.ndarray:
    """Of one house a home, from its ideal thermostat's course, when its furnace is put out."""
    table = stock_of(fits, [], Logs(file="homes.csv", seed=seed), Physics()).table
    fleet = Fleet.of(complete(table, Physics()), STEP_S)
    series = {name: weather[[name]].to_numpy() for name in ("wind_m_s", "ghi_w_m2")}
    timeline = Timeline.of(weather[["temperature_k"]].to_numpy(), STEP_S, **series)
    before, during = (
        timeline.part(*steps)
        for steps in ((0, 12 * OFF_FROM_HOUR), (12 * OFF_FROM_HOUR, _OFF_UNTIL_STEP))
    )
    _, held = regulate(fleet, warm_up(fleet, timeline, 288, 0), before, 0)
    start = held._replace(air=held.reference_air, mass=held.reference_mass)
    _, end = simulate(fleet, start, during, np.zeros((fleet.size, during.steps), bool))
    return end.reference_air - end.air
