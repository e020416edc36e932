"""Over many winters: the cap, in absolute terms, that is safe in all and in nine of ten."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gasdr.base.layout import weather_file
from gasdr.control.capped import Capped
from gasdr.control.prepared import read_case
from gasdr.control.run import Run
from gasdr.results.cap_search import CapTrials
from gasdr.results.common_cap import lowest_common_cap
from gasdr.results.verdict import hourly_peak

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


def _compare(
    runs: list[Run], own: pd.DataFrame, years: Mapping[str, int], folder: Path
) -> dict[str, Any]:
    """Runs that differ only in their winter. `own` has a row of `caps` for each."""
    winters = [
        CapTrials(run, read_case(run, folder / "houses.parquet", weather_file(folder, run.weather)))
        for run in runs
    ]
    # A search that found no safe cap stands at the whole peak, with no lower cap that limited it.
    has_safe_cap = (own["peak_fraction"] < 1) | (own["limited_by"] != "")
    own_caps = own["cap_kg_s"].tolist()
    caps = {}
    for share in (1, 0.9):
        cap, holds = lowest_common_cap([[each] for each in winters], own_caps, share)
        caps[share] = cap if holds else np.nan
    not_recovered = None
    if np.isfinite(caps[1]):
        not_recovered = sum(bool(each.violations(caps[1], ["recovery"])) for each in winters)
    worst = runs[int(np.where(has_safe_cap, own_caps, np.inf).argmax())]
    assert worst.comfort_limits
    return {
        "run": worst.name,
        "controller": worst.controller.name(),
        "max_shortfall_k": worst.comfort_limits.max_shortfall_k,
        "winters_counted": len(runs),
        "winters_with_safe_cap": has_safe_cap.sum(),
        "cap_every_winter_kg_s": caps[1],
        "cap_nine_in_ten_kg_s": np.fmin(caps[0.9], caps[1]),
        "winters_not_recovered": not_recovered,
        "worst_winter": years[worst.weather],
        "baseline_peak_hourly_kg_s": max(
            hourly_peak(each.case.baseline_flow, worst.control_step_s) for each in winters
        ),
    }


def over_winters(
    runs: Mapping[str, Run], folder: Path, winters: Mapping[str, Mapping[str, int]]
) -> pd.DataFrame:
    """One row for each set of winters and each run in it whose frontier was found.

    `winters` has, for each set, the year of each of its scenarios.
    """
    caps = pd.read_parquet(folder / "caps.parquet", filters=[("hour", "==", 0)]).set_index("run")
    groups: dict[tuple[str, str], list[Run]] = {}
    for name, years in winters.items():
        for run in runs.values():
            if run.is_on_frontier and isinstance(run.controller, Capped) and run.weather in years:
                groups.setdefault((name, run.name.removeprefix(run.weather)), []).append(run)
    rows = [
        {"winters": name}
        | _compare(group, caps.loc[[run.name for run in group]], winters[name], folder)
        for (name, _), group in groups.items()
    ]
    return pd.DataFrame(rows, columns=list(COLUMNS)).astype(COLUMNS)
