"""Finished studies, with awkward text in them, to make tables, figures and reports from."""

import json
from functools import cache

import numpy as np
import pandas as pd

from gasdr.base.storage import read_about, write_parquet
from gasdr.notebook import run_study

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


def finish_study(folder, types=None, **keys):
    """Audited briefly, and with a warning full of markup. `types` renames the dwelling types."""
    results = run_study({"audit": {"windows": 1, "time_limit_s": 0.05}} | keys, folder, audit=True)
    if types:
        houses = folder / "houses.parquet"
        write_parquet(houses, results.houses.assign(type=types), read_about(houses))
    described = results.study
    described["name"] = "trial"
    described["warnings"].insert(0, ODD_WARNING)
    described["houses"] |= {"source": "<generated>", "sha256": "abc123", "synthetic": True}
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
