"""All the result files that tables, figures and the report are made from, without Snakemake."""

import json
from functools import cache

import numpy as np
import pandas as pd

from gasdr.base.storage import write_parquet
from gasdr.control.prepared import read_case
from gasdr.jobs.ceilings import ceiling_run
from gasdr.results.audit import COLUMNS as AUDIT_COLUMNS
from gasdr.results.best_runs import best_runs
from gasdr.results.ceiling import ceiling_of
from gasdr.results.description import describe
from gasdr.results.winters import over_winters
from pipeline import ABOUT, solve_study

ODD_WARNING = "</script><script>mind</script> a_b.csv"
THERMS_A_KG = 52.2 / 105.505585262
ODD_NODE = "<img src=x onerror=alert(1)>%{x}&amp;"
SNAP = {"mean_c": -4, "swing_k": 2, "snap_drop_k": 14, "snap_start_hour": 0, "snap_hours": 8}
SMALL = {
    "houses": {"generate": {"count": 12, "stock": "realistic", "seed": 1}},
    "weather": {"snap": {"design_day": SNAP, "hours": 24}},
    "state_step_s": 600,
    "control_step_s": 600,
    "warm_up_hours": 6,
}


def finish_study(folder, types=None, **settings):
    """As the workflow would, but for the audit's solves. `types` renames the dwelling types."""
    solved, houses = solve_study(folder, **settings), folder / "houses.parquet"
    study, runs, weather, summary = solved.study, solved.runs, solved.weather, solved.summary
    if types:
        write_parquet(houses, solved.houses.assign(type=types), ABOUT)
    write_parquet(folder / "summary.parquet", summary)
    audit = solved.windows.head(1).assign(outcome="too large to check")
    write_parquet(folder / "audit.parquet", audit.reindex(columns=AUDIT_COLUMNS))
    if study.frontier:
        bounded = {ceiling_run(r).name: ceiling_run(r) for r in runs.values() if r.comfort_limits}
        cases = {name: read_case(r, houses, weather[r.weather]) for name, r in bounded.items()}
        peaks = {name: ceiling_of(case) for name, case in cases.items()}
        write_parquet(folder / "frontier.parquet", best_runs(runs, summary, pd.Series(peaks)))
        if study.winters:
            write_parquet(folder / "winters.parquet", over_winters(runs, folder, study))
    (folder / "checked.json").write_text(json.dumps({"warnings": [ODD_WARNING]}))
    described = describe("trial", study, houses, weather, folder / "checked.json", summary)
    (folder / "study.json").write_text(json.dumps(described))
    return folder


@cache
def town(root):
    """One street of twelve homes, too narrow for them in the colder of two scenarios."""
    (folder := root / "town").mkdir()
    names = [*(f"n{n}" for n in range(12)), ODD_NODE]
    nodes = {
        "node": names,
        "x": range(13),
        "y": np.arange(13) % 3,
        "supply_mbar": [50, *[None] * 12],
    }
    pipes = {"from": names[:-1], "to": names[1:], "length_m": 60, "diameter_mm": 33}
    network = {"minimum_pressure_mbar": 25}
    for name, table in (("nodes", nodes), ("pipes", pipes | {"roughness_mm": 0.1})):
        network[name] = str(folder / f"{name}.csv")
        pd.DataFrame(table).to_csv(network[name], index=False)
    mild = {"design_day": {"mean_c": 12}, "hours": 24, "start": "2019-02-03 06:00"}
    return finish_study(
        folder,
        **SMALL | {"weather": {"mild": mild} | SMALL["weather"]},
        network=network,
        setback={"drop_k": 1, "start_hour": 2, "event_hours": 3},
        coldest_first={"keep_pressure": True},
    )
