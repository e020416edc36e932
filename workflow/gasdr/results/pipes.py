"""Replays every run through the pipe network: who loses pressure, when and for how long."""

from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from gasdr.base.storage import table_writer
from gasdr.base.units import BAR, SECONDS_PER_HOUR
from gasdr.control.case import Case
from gasdr.control.pressure import house_flows
from gasdr.control.run import Run
from gasdr.network.graph import read_network
from gasdr.results.replay import scheduled_cases

MOST_MAPS = 72  # a run's, beside its worst moment


def pressure_tables(run: Run, case: Case, on: np.ndarray) -> dict[str, pa.Table]:
    hydraulics, name, step_h = (
        case.hydraulics,
        run.name,
        run.control_step_s / SECONDS_PER_HOUR,
    )
    network, homes = hydraulics.network, hydraulics.network.house_node
    stretch = max(case.timeline.steps_an_hour, -(-case.steps // MOST_MAPS))
    lowest, steps_below = np.full(network.size, np.inf), np.zeros(network.size)
    rows, maps = [], dict[int, tuple[tuple[float, float], int, np.ndarray]]()
    for t in range(case.steps):
        gauge, delivered, margin = hydraulics.solve(network.loads(house_flows(case, t, on[:, t])))
        bar, below = gauge / BAR.scale, margin < 0
        # Among nodes that get nothing, the margin says which is furthest from getting any.
        node = int((gauge if delivered.all() else np.where(delivered, np.inf, margin)).argmin())
        rows.append((bar[node], node, below[homes].sum(), (~delivered)[homes].sum()))
        lowest, steps_below = np.minimum(lowest, bar), steps_below + below
        severity = (bar[node], margin[node])
        if t // stretch not in maps or severity < maps[t // stretch][0]:
            maps[t // stretch] = severity, t, bar.astype(np.float32)
    lowest_bar, nodes, homes_below, unserved = map(np.array, zip(*rows, strict=True))
    severities, moments, pressures = zip(*maps.values(), strict=True)
    tables = {
        "pressures": {
            "hour": np.arange(case.steps) * run.control_step_s / SECONDS_PER_HOUR,
            "lowest_bar": lowest_bar,
            "node": pa.array(network.node[nodes], pa.string()),
            "homes_below_minimum": homes_below,
            "homes_unserved": unserved,
        },
        "pressure_maps": {
            "hour": np.array(moments) * run.control_step_s / SECONDS_PER_HOUR,
            "is_worst": np.arange(len(maps)) == severities.index(min(severities)),
            "pressure_bar": list(pressures),
        },
        "house_pressures": {
            "house": case.fleet.house,
            "lowest_bar": lowest[homes],
            "hours_below_minimum": steps_below[homes] * step_h,
        },
    }
    made = {kind: pa.table(columns) for kind, columns in tables.items()}
    return {
        kind: each.add_column(0, "run", pa.repeat(name, len(each))) for kind, each in made.items()
    }


def replay_pressures(runs: Mapping[str, Run], folder: Path) -> None:
    """From the files in a results folder, into it."""
    houses, network = folder / "houses.parquet", read_network(folder / "network.parquet")
    weather = {run.weather: folder / "weather" / f"{run.weather}.parquet" for run in runs.values()}
    with ExitStack() as stack:
        writers = {}
        for run, case, _, batches in scheduled_cases(runs, houses, weather, folder / "schedules"):
            case.network = network
            for kind, table in pressure_tables(
                run, case, np.vstack([on for _, on in batches])
            ).items():
                if kind not in writers:
                    writer = table_writer(folder / f"{kind}.parquet", table.schema)
                    writers[kind] = stack.enter_context(writer)
                writers[kind].write_table(table)


def pressure_statistics(folder: Path, step_s: int) -> pd.DataFrame:
    """The summary's columns, by run."""
    steps = pd.read_parquet(folder / "pressures.parquet")
    homes = pd.read_parquet(folder / "house_pressures.parquet").set_index("run")
    worst = steps.loc[steps.groupby("run")["lowest_bar"].idxmin()].set_index("run")
    steps_below = (steps["homes_below_minimum"] > 0).groupby(steps["run"]).sum()
    return pd.DataFrame(
        {
            "lowest_pressure_bar": worst["lowest_bar"],
            "lowest_pressure_hour": worst["hour"],
            "lowest_pressure_node": worst["node"],
            "homes_below_minimum_pressure": (homes["hours_below_minimum"] > 0).groupby("run").sum(),
            "hours_below_minimum_pressure": steps_below * step_s / SECONDS_PER_HOUR,
            "homes_unserved": (homes["lowest_bar"] == 0).groupby("run").sum(),
        }
    )
