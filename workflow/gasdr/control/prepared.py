"""A run's case, from the prepared houses and weather."""

from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from gasdr.base.storage import read_about
from gasdr.calibration.other_load import non_residential_kg_s
from gasdr.control.case import Case
from gasdr.control.conditions import houses_name
from gasdr.control.dispatch import Dispatch
from gasdr.control.offsets.plan_file import read_plan
from gasdr.control.run import Run
from gasdr.network.graph import read_network
from gasdr.physics.fleet import Fleet
from gasdr.physics.timeline import Timeline, by_hour
from gasdr.physics.weather_terms import MEASURED


def step_times(weather: pa.Table, substeps: int) -> list[datetime]:
    """When each control step starts, on the scenario's clock."""
    return [time.as_py() for time in list(weather["time"])[:-1:substeps]]


def timeline_of(run: Run, weather: pa.Table) -> tuple[Timeline, list[datetime]]:
    substeps = run.control_step_s // run.state_step_s
    measured = {
        name: np.array(weather[name], dtype=float)[:-1].reshape(-1, substeps)
        for name in ("temperature_k", *(each.name for each in MEASURED))
        if name in weather.column_names
    }
    outdoor = measured.pop("temperature_k")
    times = step_times(weather, substeps)
    hour = np.array([time.hour + time.minute / 60 + time.second / 3600 for time in times])
    return Timeline.of(outdoor, run.control_step_s, hour, run.other_gas_shape, **measured), times


def read_numbers(houses: str | Path) -> pa.Table:
    """A house table without its text, which no case needs."""
    with pq.ParquetFile(houses) as file:
        return file.read(
            [each.name for each in file.schema_arrow if "string" not in str(each.type)]
        )


def scale_of(houses: str | Path) -> float:
    """The dwellings that each simulated home of this house table stands for."""
    dwellings = read_about(houses).get("facts", {}).get("dwellings")
    return dwellings / pq.read_metadata(houses).num_rows if dwellings else 1.0


def with_calibrated_load(case: Case, houses: str | Path, table: pa.Table) -> Case:
    """With the other gas that a calibration of this house table found, if it had one."""
    if not (about := read_about(houses).get("facts", {}).get("calibration")):
        return case
    found, timeline = about["calibration"], case.timeline
    if shape := found["other_gas_shape"]:
        timeline = timeline._replace(other_gas=by_hour(shape, timeline.hour))
    if (share := found["homes_share"] or 1) == 1:
        return replace(case, timeline=timeline)
    fleet = Fleet.of(table, case.conditions.state_step_s)
    rest = non_residential_kg_s(fleet, timeline, share) / fleet.other_gas.sum()
    timeline = timeline._replace(other_gas=timeline.other_gas + rest)
    return replace(case, timeline=timeline, non_residential=rest)


def houses_of(run: Run, houses: str | Path) -> Path:
    """The run's own table: `houses`, or its draw beside that."""
    seed = run.homes.house_seed
    return Path(houses) if seed is None else Path(houses).parent / houses_name(seed)


def plan_of(run: Run, houses: str | Path) -> Dispatch | None:
    """The offsets that the run carries out, if it has any. They lie beside the houses."""
    file = run.plan_file
    return read_plan(Path(houses).parent / file, houses_of(run, houses)) if file else None


def read_case(run: Run, houses: str | Path, weather: str | Path) -> Case:
    return read_case_to_plan(run, houses, weather).with_plan(plan_of(run, houses))


def read_case_to_plan(run: Run, houses: str | Path, weather: str | Path) -> Case:
    """Without its plan. The network, for a controller that needs it, lies beside the houses."""
    table = read_numbers(houses_of(run, houses))
    case = Case.of(run, table, *timeline_of(run, pq.ParquetFile(weather).read()))
    case = with_calibrated_load(case, houses_of(run, houses), table)
    case.scale = scale_of(houses_of(run, houses))
    if run.needs_network:
        case.network = read_network(Path(houses).with_name("network.parquet"))
    return case
