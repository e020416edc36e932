"""Calibration against meters that we did not simulate: Prague's, and that of OCHRE's homes."""

from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from gasdr.base.units import GasProperties
from gasdr.calibration.calibrate import calibrate
from gasdr.calibration.measurements import read_measurements
from gasdr.houses.sources import build_houses
from gasdr.notebook import run_study
from gasdr.steps.download import downloader
from gasdr.study.load import load_study
from gasdr.study.project import project_configuration

PRAGUE = Path(__file__).resolve().parents[1] / "config/studies/prague.yaml"
_BTU_KWH = 3412.14


def _errors(days):
    """In %, by model, of these judged hours."""
    measured, rows = days["measured_kg_s"], {}
    peaks = days.groupby(days["time"].dt.date).max(numeric_only=True).sum()
    for model in ("predicted", "regression"):
        error = days[f"{model}_kg_s"] - measured
        rows[model, "cv_rmse"] = 100 * np.sqrt((error**2).mean()) / measured.mean()
        rows[model, "bias"] = 100 * error.mean() / measured.mean()
        rows[model, "peak"] = 100 * (peaks[f"{model}_kg_s"] / peaks["measured_kg_s"] - 1)
    return pd.Series(rows)


def prague_scores():
    """Fitted on a year from 1 July, and judged on the next year's ten coldest days.

    The data are for academic research only.
    """
    study, judged = load_study(PRAGUE), {}
    download = downloader(project_configuration(), str(PRAGUE))
    houses = build_houses(study.houses, study.physics, None).table
    gas = GasProperties(52.2e6, btu_per_cubic_foot=1037)
    for year in range(2015, 2019):
        days = date(year, 7, 1), date(year + 1, 7, 1), date(year + 2, 6, 30)
        period = dict(zip(("first_day", "judge_from", "last_day"), days, strict=True))
        settings = study.calibrate.model_copy(update=period)
        measured, *_ = read_measurements(settings, gas, download)
        found = calibrate(houses, measured, settings, study.baseline_to_calibrate)
        judged[f"fitted from {year}"] = found.intervals.query("judged")
    rows = pd.DataFrame({name: _errors(days) for name, days in judged.items()}).T
    rows.loc["mean"] = rows.mean()
    rows.loc["all 40 days"] = _errors(pd.concat(judged.values()))
    return rows


def ochre_errors(folder, reference):
    """In %, in each snap, of `lived-in` homes calibrated to 35 days of the twelve homes' gas."""
    kwh = 0
    for home in pd.read_csv(reference / "homes.csv").itertuples():
        log = pd.read_csv(reference / home.log, index_col="time", parse_dates=True)
        kwh += log["run_time_s"].resample("h").sum() / 3600 * home.furnace_btu_h / _BTU_KWH
    kwh.rename("gas_kwh").to_csv(folder / "meter.csv")
    clock = {"timezone": "UTC-7", "start": "2018-02-09 00:00", "hours": 144}
    keys = {
        "houses": {"generate": {"count": 240, "stock": "lived-in"}},
        "weather": {
            name: {"file": str(reference / f"snap_weather_{name}.csv.gz"), **clock}
            for name in ("sunny", "windy")
        },
        "calibrate": {
            "meter": str(folder / "meter.csv"),
            "weather": str(reference / "log_weather.csv.gz"),
            "timezone": "UTC-7",
            "dwellings": 12,
        },
        **{"state_step_s": 300, "control_step_s": 600, "deadband_k": 1, "warm_up_hours": 24},
    }
    results, rows = run_study(keys, folder / "out"), {}
    truth = pd.read_csv(reference / "truth_runs.csv", index_col="run")
    for run in results.summary.itertuples():
        # The snap is the last 72 hours.
        kw = results.read("flow", [run.run]).query("hour >= 72")["gas_kg_s"] * run.scale * 52.2e3
        true = truth.loc[f"{run.weather}-air7-reference"]
        rows[run.weather] = {
            "gas": 100 * (kw.sum() / 6 / true["gas_kwh"] - 1),
            "peak_hour": 100 * (kw.rolling(6).mean().max() / true["peak_hour_kw"] - 1),
        }
    return pd.DataFrame(rows)
