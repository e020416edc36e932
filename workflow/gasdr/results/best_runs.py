"""The frontier's table: each controller's best run within each limit, beside the ceiling."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from gasdr.control.conditions import (
    BaselineSettings,
    ComfortLimits,
    Enrolment,
    ForecastSettings,
    Overrides,
)
from gasdr.control.run import Run
from gasdr.study.sweeps import ceiling_run

CEILING = "ceiling"
_ROUNDING = 1e-9
_LIMITS = list(ComfortLimits.swept())
_CONDITIONS = [
    key
    for group in (BaselineSettings, Enrolment, Overrides, ForecastSettings)
    for key in group.swept()
]
_OF_A_SAFE_CAP = ["peak_fraction", "cap_kg_s", "peak_hourly_kg_s", "peak_hourly_cut_pct"]
_COLUMNS = [
    *("weather", "baseline_run", *_LIMITS, "controller", "run", *_OF_A_SAFE_CAP),
    *("share_of_ceiling_pct", "within_limits", "recovered", "recovery_hours", *_CONDITIONS),
    "violations",
]


def read_ceilings(paths: Iterable[Path]) -> pd.Series:
    return pd.concat(map(pd.read_parquet, paths)).set_index(CEILING)["peak_kg_s"]


def _check_proof(searched: pd.DataFrame) -> None:
    below = searched["peak_hourly_kg_s"] < searched["bound"] * (1 - _ROUNDING)
    for run in searched[searched["within_limits"] & below].itertuples():
        raise AssertionError(
            f"{run.run} keeps the limits with an hourly peak of {run.peak_hourly_kg_s} kg/s, below "
            f"the ceiling's {run.bound}. This is a fault in gasdr: please report it."
        )


def _ceiling_rows(searched: pd.DataFrame) -> pd.DataFrame:
    shared = ["weather", "baseline_run", *_LIMITS, *BaselineSettings.swept(), *Enrolment.swept()]
    rows = searched.drop_duplicates(CEILING)
    return rows[[*shared, CEILING, "ceiling_cut"]].assign(
        controller=CEILING,
        peak_hourly_kg_s=rows["bound"],
        peak_hourly_cut_pct=rows["ceiling_cut"],
        within_limits=np.isfinite(rows["bound"]),
    )


def best_runs(runs: Mapping[str, Run], summary: pd.DataFrame, ceilings: pd.Series) -> pd.DataFrame:
    """A run that breaks no limit is best, then one within the comfort limits, then the lowest."""
    listed = (run for run in runs.values() if run.is_on_frontier)
    names = {run.name: ceiling_run(run).name for run in listed}
    searched = summary[summary["run"].isin(names)].copy()
    usual = searched["baseline_run"].map(summary.set_index("run")["peak_hourly_kg_s"])
    searched[CEILING] = searched["run"].map(names)
    searched["bound"] = ceilings[searched[CEILING]].to_numpy()
    possible_pct = 100 * (1 - searched["bound"] / usual.where(usual > 0))
    searched["ceiling_cut"] = possible_pct.mask(possible_pct.abs() < _ROUNDING, 0.0)
    _check_proof(searched)

    searched["is_acceptable"] = searched["violations"] == ""
    merit = ["is_acceptable", "within_limits", "peak_hourly_kg_s", "gas_kg"]
    ranked = searched.sort_values(merit, ascending=[False, False, True, True], kind="stable")
    best = ranked.drop_duplicates([CEILING, "controller", *_CONDITIONS]).sort_index()
    table = pd.concat([_ceiling_rows(searched), best], ignore_index=True)
    table.loc[~table["within_limits"], _OF_A_SAFE_CAP] = np.nan
    possible = table["ceiling_cut"].where(table["ceiling_cut"] > 0)
    table["share_of_ceiling_pct"] = 100 * (table["peak_hourly_cut_pct"] / possible)
    together = np.argsort(pd.factorize(table[CEILING])[0], kind="stable")
    table = table.iloc[together][_COLUMNS].reset_index(drop=True)
    return table.astype({"within_limits": "boolean", "recovered": "boolean"})
