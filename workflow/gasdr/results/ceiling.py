"""The ceiling: an hourly peak that no controller can get below within the comfort limits."""

from pathlib import Path

import pyarrow as pa

from gasdr.base.storage import write_parquet
from gasdr.control.case import Case
from gasdr.control.prepared import read_case
from gasdr.control.run import Run
from gasdr.physics.fleet import flow_of
from gasdr.solvers.relaxed.peak_bound import lowest_peak


def ceiling_of(case: Case) -> float:
    """In kg/s, or infinite if no schedule keeps the limits."""
    limits, rows = case.conditions.comfort_limits, case.taking_part
    assert limits
    fixed = flow_of(case.fleet, case.timeline, case.thermostat_schedule() & ~rows[:, None])
    homes = case.fleet.take(rows), case.start.take(rows), case.timeline
    return lowest_peak(*homes, fixed, limits.max_shortfall_k, limits.max_rise_k, case.threads)


def write_ceiling(run: Run, houses: Path, weather: Path, output: Path, threads: int = 1) -> None:
    case = read_case(run, houses, weather)
    case.threads = threads
    write_parquet(output, pa.table({"ceiling": [run.name], "peak_kg_s": [ceiling_of(case)]}))
