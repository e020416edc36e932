"""Writes what a utility would send: `dispatch.csv`, the events, and `groups.csv`, who gets them."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from functools import cache, lru_cache
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq

from gasdr.base.atomic import atomic, write_text
from gasdr.base.layout import weather_file
from gasdr.base.units import FAHRENHEIT_PER_KELVIN, SECONDS_PER_HOUR
from gasdr.control.dispatch import Event
from gasdr.control.offsets.programme import OffsetProgramme
from gasdr.control.prepared import houses_of, plan_of
from gasdr.control.run import Run
from gasdr.files.csv_writer import csv_text
from gasdr.results.gather import pieces


def _events(runs: Mapping[str, Run], folder: Path) -> Iterator[pd.DataFrame]:
    @cache
    def times_of(scenario: str) -> list[datetime]:
        return pq.ParquetFile(weather_file(folder, scenario)).read(["time"])["time"].to_pylist()

    for run in runs.values():
        if not isinstance(run.controller, OffsetProgramme):
            continue
        times = times_of(run.weather)[:: run.control_step_s // run.state_step_s]
        plan = plan_of(run, folder / "houses.parquet")
        dispatch = run.controller.dispatch(run, len(times) - 1, plan)
        events = pd.DataFrame(dispatch.events(), columns=Event._fields)
        yield pd.DataFrame(
            {
                "run": run.name,
                "group": events["group"],
                "start_hour": events["first"] * run.control_step_s / SECONDS_PER_HOUR,
                "end_hour": events["end"] * run.control_step_s / SECONDS_PER_HOUR,
                "start": [times[step].isoformat() for step in events["first"]],
                "end": [times[step].isoformat() for step in events["end"]],
                "offset_k": events["offset_k"],
                "offset_f": (events["offset_k"] * FAHRENHEIT_PER_KELVIN).round(6),
            }
        )


def _groups(runs: Mapping[str, Run], folder: Path) -> Iterator[pd.DataFrame]:
    @lru_cache(maxsize=1)
    def ids_in(houses: Path) -> pd.Series:
        return pd.read_parquet(houses, columns=["id"])["id"]

    for name, table in pieces(folder / "house_results.parquet"):
        if runs[name].controller.needs_only_set_points:
            homes = table.select(["house", "group"]).drop_null().to_pandas()
            ids = ids_in(houses_of(runs[name], folder / "houses.parquet")).iloc[homes["house"]]
            yield pd.DataFrame({"run": name, "id": ids.array, "group": homes["group"]})


def write_dispatch(runs: Mapping[str, Run], folder: Path) -> None:
    events = list(_events(runs, folder))
    write_text(folder / "dispatch.csv", csv_text(pd.concat(events) if events else _NO_EVENTS))
    with atomic(folder / "groups.csv") as draft, Path(draft).open("wb") as file:
        file.write(b"run,id,group\n")
        for homes in _groups(runs, folder):
            file.write(csv_text(homes).partition("\n")[2].encode())


# Where only winters with too little data have offsets.
_NO_EVENTS = pd.DataFrame(
    columns=["run", "group", "start_hour", "end_hour", "start", "end", "offset_k", "offset_f"]
)
