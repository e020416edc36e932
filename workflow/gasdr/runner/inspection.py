"""What `gasdr check` says of a study."""

from collections.abc import Collection, Iterator
from itertools import groupby
from pathlib import Path

import pandas as pd

from gasdr.base.layout import weather_file
from gasdr.base.storage import read_about
from gasdr.base.units import SECONDS_PER_HOUR, from_kelvin
from gasdr.calibration.record import Calibration
from gasdr.control.project import source_files
from gasdr.control.run import Run
from gasdr.runner.inputs import prepared_study
from gasdr.study.load import load_study
from gasdr.study.notes import merged_notes

_RUNS_LISTED = 12


def _houses(file: Path) -> Iterator[str]:
    houses = pd.read_parquet(file)
    hours = 1 / houses["alpha"] / SECONDS_PER_HOUR
    yield f"Houses: {len(houses):,}"
    yield f"  {read_about(file)['understood']}"
    yield f"  Time constants: {hours.min():.3g} to {hours.max():.3g} h, median {hours.median():.3g}"
    kinds = {
        "two nodes": houses["air_share"] < 1,
        "a night setback": houses["night_drop_k"] > 0,
        "free heat": houses["gain_w"] + houses["sun_w"] > 0,
        "other gas": houses["other_gas_kg_s"] > 0,
    }
    if found := [f"{has.sum():,} with {kind}" for kind, has in kinds.items() if has.any()]:
        yield f"  {', '.join(found)}."


def _meter(file: Path) -> Iterator[str]:
    about = read_about(file)
    yield f"Meter: {about['source']}"
    yield f"  {about['understood']}"
    yield f"  {Calibration(**about['calibration']).errors_in_words}"


def _scenario(name: str, file: Path) -> Iterator[str]:
    weather = pd.read_parquet(file)
    first, last = weather["time"].iloc[[0, -1]]
    period = " to ".join(time.isoformat(" ", "minutes") for time in (first, last))
    kelvin = weather["temperature_k"].agg(["min", "max"])
    (low_c, high_c), (low_f, high_f) = (from_kelvin(kelvin, unit) for unit in "CF")
    yield f"Weather {name}: {(last - first) / pd.Timedelta(hours=1):g} h, {period}"
    yield f"  {read_about(file)['source']}"
    yield f"  {low_c:z.1f} to {high_c:z.1f} °C ({low_f:z.1f} to {high_f:z.1f} °F)"


def _runs(runs: Collection[Run]) -> Iterator[str]:
    yield f"Runs: {len(runs):,}"
    for controller, group in groupby(runs, lambda run: run.controller.name()):
        names = [run.name for run in group]
        yield f"  {controller}: {len(names):,}"
        yield from (f"    {name}" for name in names[:_RUNS_LISTED])
        if len(names) > _RUNS_LISTED:
            yield f"    and {len(names) - _RUNS_LISTED:,} more"


def describe_study(path: Path) -> list[str]:
    """Reads the study with its houses and weather, and solves nothing."""
    study = load_study(path)
    with prepared_study(study, str(path)) as prepared:
        folder, checked = prepared.folder, prepared.checked
        lines = list(_houses(folder / "houses.parquet"))
        warnings = read_about(folder / "houses.parquet")["notes"]
        if study.calibrate:
            lines += _meter(folder / "calibration.parquet")
        notes = {}
        for name in study.weather:
            file = weather_file(folder, name)
            if name not in checked.left_out:
                lines += _scenario(name, file)
            notes[name] = read_about(file)["notes"]
        warnings += merged_notes(notes)
        if study.network:
            about = read_about(folder / "network.parquet")
            lines += ["Network", f"  {about['understood']}{study.network.supply_in_words}"]
            warnings += about["notes"]
    for kind in study.project_controllers:
        lines.append(f"Controller {kind.name()}: {', '.join(map(str, source_files(kind)))}")
    lines += _runs(prepared.runs.values())
    lines += [f"warning: {warning}" for warning in warnings + checked.warnings]
    return [*lines, f"{path} can be run."]
