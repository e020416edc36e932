"""Calibrates one draw of a study's houses to its meter, and writes `calibration.parquet`."""

from pathlib import Path

import pandas as pd

from gasdr.base.storage import read_about, write_parquet
from gasdr.calibration.calibrate import calibrate
from gasdr.calibration.measurements import Measurements
from gasdr.calibration.record import Calibration
from gasdr.calibration.settings import Calibrate, StudyBaseline
from gasdr.houses.constants import Physics
from gasdr.houses.settings import HouseSource
from gasdr.houses.sources import build_houses
from gasdr.steps.houses import path_of
from gasdr.study.checks import check_step


def calibrate_houses(
    source: HouseSource,
    physics: Physics,
    fetched: Path | None,
    settings: Calibrate,
    baseline: StudyBaseline,
    stored: tuple[Path, Path],
    first_draw: Path | None,
    study_file: str,
    output: Path,
) -> None:
    """`stored` is the meter and its weather. `first_draw` is this step's file for that draw."""
    houses = build_houses(source, physics, path_of(source, fetched)).table
    check_step(houses, baseline.state_step_s, 1, study_file)
    about = read_about(stored[0])
    intervals, weather = map(pd.read_parquet, stored)
    measured = Measurements(intervals, weather, about.pop("is_hourly"))
    first = Calibration(**read_about(first_draw)["calibration"]) if first_draw else None
    record, rows = calibrate(houses, measured, settings, baseline, first)
    about |= {"note": settings.note, "calibration": record.model_dump()}
    write_parquet(output, rows, about)
