"""Fits OCHRE's homes from their logs, plans set points, and carries the dispatch out in OCHRE.

Prints the promised cut and shortfall beside the real ones, and writes them to docs/validation.md.
OCHRE needs an older NumPy, and so Python 3.11 or 3.12. It is installed under `--folder`, where its
runs are kept as well: each is made again only when its inputs change.
"""

import argparse
import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import ochre_homes
import pandas as pd
from ochre_homes import CLOCK, DEADBAND_K, HOMES, SETTLING, STEP, home_of
from validation import PAGE, markdown, with_tables

from gasdr.base.units import FAHRENHEIT_PER_KELVIN, ZERO_CELSIUS_K
from gasdr.houses.constants import Physics
from gasdr.notebook import run_study
from gasdr.results.store import Results
from gasdr.weather.scenario import build_weather
from gasdr.weather.settings import Scenario

REQUIREMENTS = ["ochre-nrel==0.9.2", "numpy==1.26.4", "pandas==2.3.3", "pyarrow==20.0.0"]
GROUPS = 8
SNAP_START, SNAP_HOURS = pd.Timestamp("2018-02-12", tz=CLOCK), 72
# The `utility` study's, which falls to about −26 °C on the second morning.
SNAP = {"mean_c": -8, "swing_k": 8, "snap_drop_k": 14, "snap_hours": 48}
SNAP_FROM_HOUR = 6
STEPS_AN_HOUR = pd.Timedelta(hours=1) // STEP
COLDEST_NIGHT = slice(24 * STEPS_AN_HOUR, 30 * STEPS_AN_HOUR)  # 00:00 to 06:00 on the second day


class Ochre:
    """OCHRE's environment, and the runs that were made in it."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._python = folder / "environment/bin/python"

    def install(self) -> None:
        installed, wanted = self._folder / "environment/installed.txt", "\n".join(REQUIREMENTS)
        if not (installed.exists() and installed.read_text() == wanted):
            venv.create(installed.parent, with_pip=True, symlinks=True)
            pip = [self._python, "-I", "-m", "pip", "install", "--quiet", "--no-compile"]
            subprocess.run([*pip, *REQUIREMENTS], check=True)
            installed.write_text(wanted)

    def run(self, job: str, files: dict[str, str]) -> Path:
        """The folder in which a job of `ochre_homes.py` ran on these files, given as text."""
        script = Path(ochre_homes.__file__)
        inputs = repr((REQUIREMENTS, script.read_bytes(), files)).encode()
        folder = self._folder / f"{job}-{hashlib.sha256(inputs).hexdigest()[:12]}"
        if (folder / "done").exists():
            return folder
        folder.mkdir(exist_ok=True)
        for name, text in files.items():
            (folder / name).write_text(text, encoding="utf-8")
        print(f"Running OCHRE in {folder}", file=sys.stderr)
        one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        with (folder / "ochre.log").open("w") as log:
            command = [self._python, "-I", script, job, folder]
            subprocess.run(command, stdout=log, env=one_thread, check=True)
        (folder / "done").touch()
        return folder

    def carry_out(self, weather: str, dispatch: str, groups: str) -> pd.DataFrame:
        """One row a house and step: `id`, `time`, `gas_w`, `indoor_c` and `shortfall_k`."""
        files = {"weather.csv": weather, "dispatch.csv": dispatch, "groups.csv": groups}
        return pd.read_csv(self.run("snap", files) / "courses.csv")


class Outcome(NamedTuple):
    """Of one run of all the houses."""

    gas_kw: np.ndarray  # [step]: the furnaces' input
    shortfall_k: np.ndarray  # [house]: its largest

    @classmethod
    def in_ochre(cls, courses: pd.DataFrame) -> "Outcome":
        gas_kw = courses.groupby("time")["gas_w"].sum() / 1000
        return cls(gas_kw.to_numpy(), courses.groupby("id")["shortfall_k"].max().to_numpy())

    @classmethod
    def promised(cls, results: Results, run: str) -> "Outcome":
        flow, houses = (results.read(name, runs=[run]) for name in ("flow", "house_results"))
        gas_kw = flow["gas_kg_s"] * Physics().higher_heating_value_j_kg / 1000
        return cls(gas_kw.to_numpy(), houses["shortfall_k"].to_numpy())

    @property
    def hourly_kw(self) -> np.ndarray:
        """[step]: the mean over the hour that starts with it."""
        return np.convolve(self.gas_kw, np.ones(STEPS_AN_HOUR) / STEPS_AN_HOUR, "valid")

    @property
    def peak_kw(self) -> float:
        return self.hourly_kw.max()


def peak_noise_kw(courses: pd.DataFrame) -> float:
    """The standard error of the peak hour's gas, from the scatter among each home's copies.

    For a run with no programme, in which copies differ only by the chance of their cycles.
    """
    first = Outcome.in_ochre(courses).hourly_kw.argmax()
    gas_w = courses.pivot(index="time", columns="id", values="gas_w")
    copies = (gas_w.iloc[first : first + STEPS_AN_HOUR].mean() / 1000).groupby(home_of)
    return float(np.sqrt((copies.var() * copies.size()).sum()))


def snap_weather(logs: Path) -> str:
    """A weather table: the snap's temperatures, with the typical year's wind and sun."""
    settling_hours = SETTLING / pd.Timedelta(hours=1)
    scenario = Scenario.model_validate(
        {
            "design_day": SNAP | {"snap_start_hour": settling_hours + SNAP_FROM_HOUR},
            "hours": settling_hours + SNAP_HOURS,
        }
    )
    air_k = build_weather("snap", scenario, STEP.seconds, None, "snap").frame["temperature_k"]
    typical = pd.read_csv(logs / "typical-weather.csv", index_col="time", parse_dates=True)
    weather = typical[SNAP_START - SETTLING :].iloc[: len(air_k)]
    return weather.assign(temperature_c=air_k.to_numpy() - ZERO_CELSIUS_K).round(2).to_csv()


def study_of(logs: Path, weather: Path) -> dict[str, Any]:
    snap = {"file": weather, "start": SNAP_START.isoformat(), "hours": SNAP_HOURS}
    return {
        "houses": {"logs": {"file": logs / "homes.csv", "count": GROUPS * len(HOMES)}},
        "weather": {"snap": snap | {"timezone": "UTC-7"}},
        "state_step_s": STEP.seconds,
        "control_step_s": STEP.seconds,
        "deadband_k": DEADBAND_K,
        "warm_up_hours": 24,
        "set_points": {
            "max_drop_k": 4 / FAHRENHEIT_PER_KELVIN,
            "max_preheat_k": 2 / FAHRENHEIT_PER_KELVIN,
            "groups": GROUPS,
        },
    }


def figures(usual: Outcome, planned: Outcome) -> dict[str, str]:
    change_pct = 100 * (planned.gas_kw.sum() / usual.gas_kw.sum() - 1)
    return {
        "Peak hour with no programme, kW": f"{usual.peak_kw:.0f}",
        "The coldest night with no programme, kW": f"{usual.gas_kw[COLDEST_NIGHT].mean():.0f}",
        "Peak hour under the plan, kW": f"{planned.peak_kw:.0f}",
        "Cut of the peak hour": f"{100 * (1 - planned.peak_kw / usual.peak_kw):.1f} %",
        "Change in the snap's gas": f"{change_pct:+.1f} %",
        "Worst shortfall, K": f"{planned.shortfall_k.max():.1f}",
        "The mean home's, K": f"{planned.shortfall_k.mean():.1f}",
        "Worst shortfall with no programme, K": f"{usual.shortfall_k.max():.1f}",
    }


def table_of(promised: dict[str, str], real: dict[str, str], noise_kw: float) -> str:
    rows = [(name, promised[name], real[name]) for name in promised]
    rows.append(("Standard error of a peak hour, kW", "", f"{noise_kw:.0f}"))
    signed = ((name, *(cell.replace("-", "−") for cell in cells)) for name, *cells in rows)
    return markdown("Figure | Promised | In OCHRE", signed)


def rows_of(run: str, file: Path) -> str:
    table = pd.read_csv(file, dtype=str)
    return table[table["run"] == run].to_csv(index=False)


def compare(folder: Path) -> str:
    ochre = Ochre(folder)
    ochre.install()
    logs = ochre.run("logs", {})
    weather = snap_weather(logs)
    (folder / "weather.csv").write_text(weather, encoding="utf-8")
    study = folder / "study"
    results = run_study(study_of(logs, folder / "weather.csv"), folder=study)
    # One plan serves every draw of the houses. The promise is the first draw's.
    runs = results.summary.groupby("controller")["run"].min()
    promised = (Outcome.promised(results, runs[name]) for name in ("baseline", "set_points"))

    dispatch, groups = (
        rows_of(runs["set_points"], study / name) for name in ("dispatch.csv", "groups.csv")
    )
    ungrouped = results.houses[["id"]].sort_values("id").assign(group=0).to_csv(index=False)
    usual = ochre.carry_out(weather, "group,start,end,offset_f\n", ungrouped)
    planned = ochre.carry_out(weather, dispatch, groups)
    real = figures(Outcome.in_ochre(usual), Outcome.in_ochre(planned))
    return table_of(figures(*promised), real, peak_noise_kw(usual))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=Path.home() / ".cache/gasdr-ochre")
    table = compare(parser.parse_args().folder.resolve())
    print(table)
    page = with_tables(PAGE.read_text(encoding="utf-8"), {"dispatch": table})
    PAGE.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main()
