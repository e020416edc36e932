"""The same study gives the same digits with and without a processor's vector routines."""

import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
from numpy._core._multiarray_umath import __cpu_dispatch__

import metered_town as towns

SNAP = {"mean_c": -13, "swing_k": 6, "snap_drop_k": 8, "snap_hours": 9}
SHARED = {
    "weather": {"cold": {"design_day": SNAP, "hours": 10}},
    "warm_up_hours": 2,
    "state_step_s": 300,
    "control_step_s": 600,
    "setback": {"drop_k": 2, "start_hour": 1, "event_hours": 2, "stagger_hours": 1},
    "set_points": {"max_drop_k": 2, "max_preheat_k": 1, "groups": 3, "period_hours": 2},
    "decentralized": {"comfort_weight": 0.99, "comfort_band_k": 1},
    "centralized": {"look_ahead_hours": 2, "peak_fraction": 0.6, "objective": ["mean", "fair"]},
    "coldest_first": {"preheat_k": 1},
    "days_ahead": {"peak_fraction": 0.6},
    "frontier": {"max_shortfall_k": 3, "controllers": "coldest_first"},
    "forecast_error": "low",
    "forecast_confidence": 0.8,
    "overrides": {"tolerance_k": 4, "spread_k": 1},
}
STUDIES = {
    stock: SHARED | {"houses": {"generate": {"count": 20, "stock": stock}}}
    for stock in ("light", "lived-in")
}
METER = {"meter": "meter.csv", "weather": "weather.csv", "timezone": "UTC-6", "homes_share": 0.7}
STUDIES["calibrated"] = STUDIES["lived-in"] | {"calibrate": METER, "centralized": None}
JOB = f"""
import os, pathlib, sys
from solved import solve_study
os.chdir(pathlib.Path(sys.argv[1]).parent)
for stock, study in {STUDIES!r}.items():
    folder = pathlib.Path(sys.argv[1], stock)
    solve_study(folder, **study).summary.to_parquet(folder / "summary.parquet")
"""
PLAINEST = {
    "NPY_DISABLE_CPU_FEATURES": " ".join(__cpu_dispatch__),
    "NUMBA_CPU_NAME": "generic",
    "NUMBA_CPU_FEATURES": "",
    "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX512F,-AVX2,-FMA,-FMA4,-AVX",
    "OPENBLAS_CORETYPE": "Prescott" if os.uname().machine == "x86_64" else "",
}
FILES = ["houses.parquet", "weather/cold.parquet", "schedules", "windows", "caps.parquet"]
FILES += ["house_results.parquet", "flow.parquet", "summary.parquet"]


def test_vector_routines_change_no_digit(tmp_path):
    known = towns.town(240)
    towns.meter_table(known.therms).to_csv(tmp_path / "meter.csv", index=False)
    towns.weather_table(known.outdoor_k).to_csv(tmp_path / "weather.csv", index=False)
    for name, switches in (("usual", {}), ("plainest", PLAINEST)):
        command = [sys.executable, "-c", JOB, tmp_path / name]
        subprocess.run(
            command, cwd=Path(__file__).parents[1], env=os.environ | switches, check=True
        )
    for stock in STUDIES:
        for file in FILES:
            tables = (
                pd.read_parquet(tmp_path / name / stock / file) for name in ("usual", "plainest")
            )
            untimed = (table.filter(regex="^(?!.*seconds)") for table in tables)
            pd.testing.assert_frame_equal(*untimed, check_exact=True, obj=f"{stock} {file}")
