"""Over many winters: the cap, in absolute terms, that is safe in all and in nine of ten."""

import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from gasdr.control.prepared import read_case
from gasdr.control.run import Run
from gasdr.results.cap_search import PARTS, TOO_LOW, CapTrials
from gasdr.study.schema import Study

_MOST_TRIALS = 20
COLUMNS = {
    "winters": "str",
    "run": "str",
    "controller": "str",
    "max_shortfall_k": "float64",
    "winters_counted": "int64",
    "winters_with_safe_cap": "int64",
    "cap_every_winter_kg_s": "float64",
    "cap_nine_in_ten_kg_s": "float64",
    "winters_not_recovered": "Int64",
    "worst_winter": "int64",
    "baseline_peak_hourly_kg_s": "float64",
}


def _replay(case: CapTrials, cap_kg_s: float) -> tuple[bool, bool]:
    """Whether this cap is safe, and whether the homes have recovered from it."""
    broken = case.violations(cap_kg_s, TOO_LOW)
    return broken in ([], ["recovery"]), not broken


def _safe_in(cases: list[CapTrials], own_caps: np.ndarray, wanted: int) -> tuple[float, int | None]:
    """The cap that is safe in `wanted` winters, and in how many of them homes do not recover.

    A cap above a winter's own need not be safe there, so it is replayed in every winter.
    """
    cap = float(np.sort(own_caps)[wanted - 1])
    for _ in range(_MOST_TRIALS if math.isfinite(cap) else 0):
        safe, recovered = np.array([_replay(case, cap) for case in cases]).T
        if safe.sum() >= wanted:
            return cap, int((safe & ~recovered).sum())
        cap *= 1 + 1 / PARTS
    return np.nan, None


def over_winters(runs: Mapping[str, Run], folder: Path, study: Study) -> pd.DataFrame:
    """One row for each set of winters and setting whose frontier was found."""
    summary = pd.read_parquet(folder / "summary.parquet").set_index("run")
    groups: dict[tuple[str, str], list[Run]] = {}
    for name, winters in study.winters.items():
        for run in runs.values():
            if run.comfort_limits and run.weather in winters:
                groups.setdefault((name, run.name.removeprefix(run.weather)), []).append(run)
    rows = []
    for (name, _), group in groups.items():
        weather = [folder / "weather" / f"{run.weather}.parquet" for run in group]
        cases = [
            CapTrials(r, read_case(r, folder / "houses.parquet", w))
            for r, w in zip(group, weather, strict=True)
        ]
        found = summary.loc[[run.name for run in group]]
        own_caps = np.where(found["within_limits"], found["cap_kg_s"], np.inf)
        most = math.ceil(9 * len(group) / 10)
        safe_in = {count: _safe_in(cases, own_caps, count) for count in {len(group), most}}
        worst = group[int(own_caps.argmax())]
        rows.append(
            (
                name,
                worst.name,
                worst.controller.name(),
                found["max_shortfall_k"].iloc[0],
                len(group),
                np.isfinite(own_caps).sum(),
                safe_in[len(group)][0],
                np.fmin(safe_in[most][0], safe_in[len(group)][0]),
                safe_in[len(group)][1],
                study.winters[name][worst.weather],
                summary.loc[found["baseline_run"], "peak_hourly_kg_s"].max(),
            )
        )
    return pd.DataFrame(rows, columns=list(COLUMNS)).astype(COLUMNS)
