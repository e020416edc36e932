"""Checks the prepared houses and weather against each other, and writes `checked.json`."""

import json
from collections.abc import Iterable
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq

from gasdr.base.atomic import write_text
from gasdr.base.layout import weather_file
from gasdr.base.storage import read_about
from gasdr.control.conditions import houses_name
from gasdr.study.checks import check_inputs
from gasdr.study.input_requirements import InputRequirements
from gasdr.study.notes import merged_notes


def check_prepared_inputs(
    requirements: InputRequirements,
    house_seeds: Iterable[int],
    scenarios: Iterable[str],
    study_file: str,
    folder: Path,
) -> None:
    """The file has the number of houses, the warnings, and the winters with too little data."""
    seeds: list[int | None] = [*sorted(house_seeds, key=houses_name)]
    draws = ((seed, pd.read_parquet(folder / houses_name(seed))) for seed in seeds or [None])
    weather = {name: pd.read_parquet(weather_file(folder, name)) for name in scenarios}
    notes = {
        name: read_about(folder / file)["notes"] for name, file in requirements.schedules.items()
    }
    checked = {
        "houses": pq.read_metadata(folder / "houses.parquet").num_rows,
        "warnings": check_inputs(draws, weather, requirements, study_file) + merged_notes(notes),
        "left_out": [name for name, frame in weather.items() if frame.empty],
    }
    write_text(folder / "checked.json", json.dumps(checked))
