"""Simulates every stored schedule, and writes `house_results`, `flow` and `trace`."""

from collections.abc import Mapping
from pathlib import Path

from gasdr.base.layout import weather_file
from gasdr.control.run import Run
from gasdr.results.replay import replay_study


def replay_schedules(runs: Mapping[str, Run], example_house: int, folder: Path) -> None:
    replay_study(
        runs,
        folder / "houses.parquet",
        {run.weather: weather_file(folder, run.weather) for run in runs.values()},
        folder / "schedules",
        folder / "caps.parquet",
        example_house,
        {name: folder / f"{name}.parquet" for name in ("house_results", "flow", "trace")},
    )
