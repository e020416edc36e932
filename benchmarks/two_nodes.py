"""CPU time of a study of lived-in homes, against the same homes with air and mass as one node."""

import argparse
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time
from typing import Any

from gasdr.houses.sources import build_houses
from gasdr.jobs.precompile import compile_kernels
from gasdr.study.schema import Study

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from solved import solve_study

SNAP = {"mean_c": -8, "swing_k": 8, "snap_drop_k": 14, "snap_start_hour": 6, "snap_hours": 48}
SHARED: dict[str, Any] = {
    "weather": {"cold-snap": {"design_day": SNAP, "hours": 48}},
    "state_step_s": 300,
    "control_step_s": 600,
    "deadband_k": 1,
    "warm_up_hours": 24,
}
CONTROLLERS = {
    "decentralized": {"look_ahead_hours": 3, "replan_hours": 1, "comfort_band_k": 2},
    "centralized": {"look_ahead_hours": 6, "replan_hours": 3, "peak_fraction": 0.7, "gap": 0.02},
    "coldest_first": {"peak_fraction": 0.7},
}


def seconds(folder: Path, settings: dict[str, Any]) -> float:
    began = process_time()
    solve_study(folder, **SHARED, **settings)
    return process_time() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--houses", type=int, default=200)
    generate = {"count": parser.parse_args().houses, "seed": 1, "stock": "lived-in"}
    study = Study.model_validate(SHARED | {"houses": {"generate": generate}})
    houses, *_ = build_houses(study.houses, study.physics, None)
    with TemporaryDirectory() as temporary:
        tables = {nodes: Path(temporary, f"{nodes}.parquet") for nodes in (1, 2)}
        houses.assign(air_share=1.0).to_parquet(tables[1])
        houses.to_parquet(tables[2])
        for name, section in CONTROLLERS.items():
            compile_kernels(name)
            one, two = (
                seconds(
                    Path(temporary, f"{name}{nodes}"),
                    {"houses": {"file": str(table)}, name: section},
                )
                for nodes, table in tables.items()
            )
            print(
                f"{name}: one node {one:.2f} s, two {two:.2f} s, ratio {two / one:.1f}", flush=True
            )


if __name__ == "__main__":
    main()
