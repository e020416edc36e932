"""Replays schedules against the real weather: the source of every reported number."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from itertools import groupby
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from gasdr.base.progress import Progress
from gasdr.base.storage import table_writer
from gasdr.base.units import FAHRENHEIT_PER_KELVIN, SECONDS_PER_HOUR
from gasdr.control.case import Case
from gasdr.control.dispatch import NO_GROUP
from gasdr.control.offsets.programme import OffsetProgramme
from gasdr.control.prepared import (
    houses_of,
    plan_of,
    read_numbers,
    timeline_of,
    with_calibrated_load,
)
from gasdr.control.records import schedule_matrix
from gasdr.control.run import Run
from gasdr.physics.fleet import add_flow
from gasdr.physics.house import HeatBalance
from gasdr.physics.simulator import Tally, simulate, trace
from gasdr.physics.timeline import Timeline
from gasdr.results.gather import pieces

Batches = Iterable[tuple[np.ndarray, np.ndarray]]  # (house numbers, their schedules), in order
_MOST_KEPT_BYTES = 50e6


def trace_table(run: Run, case: Case, on: np.ndarray) -> pa.Table:
    """A case of one house at every state step, both ends."""
    lit, start = np.repeat(on, case.timeline.outdoor.shape[1]), case.start
    course, set_point = trace(case.fleet, start, case.timeline, on), case.fleet.set_point
    has_mass = case.fleet.two_node[0]
    return pa.table(
        {
            "run": pa.repeat(run.name, lit.size + 1),
            "house": np.repeat(case.fleet.house, lit.size + 1),
            "hour": np.arange(lit.size + 1) * run.state_step_s / SECONDS_PER_HOUR,
            "temperature_k": set_point + np.append(start.air, course.air),
            "furnace_on": np.append(lit, lit[-1]),
            "reference_k": set_point + np.append(start.reference_air, course.reference),
            "mass_k": set_point + np.append(start.mass, course.mass) * (1 if has_mass else np.nan),
        }
    )


def _groups(run: Run, case: Case) -> pa.Array:
    """Null for a home that is sent no offsets."""
    if not isinstance(run.controller, OffsetProgramme):
        return pa.nulls(case.fleet.size, pa.int64())
    dispatch = run.controller.dispatch(run, case.steps, case.plan)
    rows = dispatch.rows_of(case.fleet.house, case.taking_part)
    return pa.array(dispatch.numbers[rows], pa.int64(), mask=rows == NO_GROUP)


def _house_table(
    run: Run, case: Case, on: np.ndarray, balance: HeatBalance, tally: Tally
) -> pa.Table:
    fleet, timeline, start = case.fleet, case.timeline, case.start
    course, end = simulate(fleet, start, timeline, on, tally)
    free_j, lost_j = balance.free_and_lost_j(timeline, course.above_outdoors_sum, run.state_step_s)
    other_gas = fleet.other_gas * timeline.other_gas.sum() * run.control_step_s
    billed = gas = fleet.burn_rate * on.sum(axis=1) * run.control_step_s + other_gas
    homes_own = timeline.other_gas
    if case.non_residential is not None:  # which is on no home's bill
        homes_own = timeline.other_gas - case.non_residential
        billed = gas - fleet.other_gas * case.non_residential.sum() * run.control_step_s
    if (factor := run.controller.price_factors(case)) is not None:
        surcharge = fleet.burn_rate * np.where(on, factor - 1, 0).sum(axis=1)
        surcharge += fleet.other_gas * ((factor - 1) * homes_own).sum()
        billed = billed + case.taking_part * surcharge * run.control_step_s
    return pa.table(
        {
            "run": pa.repeat(run.name, fleet.size),
            "house": fleet.house,
            "taking_part": case.taking_part,
            "deviation_f": course.deviation * FAHRENHEIT_PER_KELVIN,
            "coldest_k": fleet.set_point + course.lowest,
            "degree_hours_k": course.below_sum * run.state_step_s / SECONDS_PER_HOUR,
            "gas_kg": gas,
            "heat_lost_j": lost_j,
            "start_k": fleet.set_point + start.air,
            "end_k": fleet.set_point + end.air,
            "shortfall_k": course.shortfall,
            "rise_k": course.rise,
            "other_gas_kg": other_gas,
            "billed_gas_kg": billed,
            "free_heat_j": free_j,
            "mass_start_k": fleet.set_point + np.where(fleet.two_node, start.mass, start.air),
            "mass_end_k": fleet.set_point + np.where(fleet.two_node, end.mass, end.air),
            "override_hours": course.overridden_steps * run.control_step_s / SECONDS_PER_HOUR,
            "group": _groups(run, case),
        }
    )


@dataclass
class Replay:
    """The three tables of one run."""

    house_results: pa.Table
    flow: pa.Table
    trace: pa.Table


def replay_run(
    run: Run, everyone: Case, houses: pa.Table, batches: Batches, example_house: int
) -> Replay:
    count, steps = everyone.fleet.size, everyone.steps
    flow, tally, tables = np.zeros(steps), Tally.empty(steps), []
    balance = HeatBalance.of(houses)
    for rows, on in batches:
        case = everyone.take(rows)
        tables.append(_house_table(run, case, on, balance.take(case.fleet.house), tally))
        add_flow(case.fleet, case.timeline.other_gas, on, flow)
        if example_house in rows:
            example = trace_table(run, everyone.take([example_house]), on[rows == example_house])
    mean = tally.indoor_sum / count
    totals = {
        "run": pa.repeat(run.name, steps),
        "hour": np.arange(steps) * run.control_step_s / SECONDS_PER_HOUR,
        "gas_kg_s": flow,
        "indoor_mean_k": mean,
        "indoor_coldest_k": tally.coldest,
        "indoor_warmest_k": tally.warmest,
        "indoor_sd_k": np.sqrt(np.maximum(tally.square_sum / count - mean * mean, 0)),
        "shortfall_mean_k": tally.shortfall_sum / count,
        "shortfall_max_k": tally.shortfall_max,
        "other_gas_kg_s": everyone.fleet.other_gas.sum() * everyone.timeline.other_gas,
        "homes_overriding": tally.overriding.astype(np.int64),
    }
    if everyone.non_residential is not None:
        totals["non_residential_kg_s"] = everyone.fleet.other_gas.sum() * everyone.non_residential
    return Replay(pa.concat_tables(tables), pa.table(totals), example)


def scheduled_cases(
    runs: Mapping[str, Run], houses: Path, weather: Mapping[str, Path], schedules: Path
) -> Iterator[tuple[Run, Case, pa.Table, Batches]]:
    """Each stored run as a case of all houses, with their table and its schedules."""
    progress = Progress("replay: run", len(runs))
    timelines: dict[str, tuple[Timeline, list[datetime]]] = {}
    read = lru_cache(maxsize=1)(read_numbers)
    for name, group in groupby(pieces(schedules), key=lambda piece: piece[0]):
        run = runs[name]
        if run.weather not in timelines:
            if sum(kept.drivers.nbytes for kept, _ in timelines.values()) > _MOST_KEPT_BYTES:
                timelines.clear()  # thirty whole winters would fill the memory
            timelines[run.weather] = timeline_of(run, pq.ParquetFile(weather[run.weather]).read())
        batches = ((rows["house"].to_numpy(), schedule_matrix(rows)) for _, rows in group)
        table = read(houses_of(run, houses))
        case = Case.of(run, table, *timelines[run.weather])
        yield run, with_calibrated_load(case, houses_of(run, houses), table), table, batches
        progress.advance()


def replay_study(
    runs: Mapping[str, Run],
    houses: Path,
    weather: Mapping[str, Path],
    schedules: Path,
    caps: Path,
    example_house: int,
    outputs: Mapping[str, Path],
) -> None:
    """`outputs` gives a file for each field of `Replay`."""
    earlier = dict(pieces(caps))
    with ExitStack() as stack:
        writers = {}
        for run, case, table, batches in scheduled_cases(runs, houses, weather, schedules):
            case = case.with_plan(plan_of(run, houses))
            case.earlier_caps = earlier
            for name, part in vars(replay_run(run, case, table, batches, example_house)).items():
                if name not in writers:
                    writers[name] = stack.enter_context(table_writer(outputs[name], part.schema))
                writers[name].write_table(part)
