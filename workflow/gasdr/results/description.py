"""What produced a study's results, and what a reader should be warned of."""

import json
import platform
from collections.abc import Iterable, Iterator, Mapping
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow.parquet as pq

from gasdr.base.checksums import file_checksum
from gasdr.base.layout import GIVEN_PLANS, PLANS
from gasdr.base.storage import FORMAT_VERSION, read_about
from gasdr.control.controller import Controller
from gasdr.control.project import source_files
from gasdr.control.run import Run
from gasdr.control.tariff import CapPrices
from gasdr.physics.weather_terms import MEASURED, usual_weather
from gasdr.results.cautions import method_notes, run_warnings
from gasdr.results.labels import counted, listed
from gasdr.results.vocabulary import ControllerWords, Vocabulary
from gasdr.study.notes import merged_notes
from gasdr.study.products import optional_results
from gasdr.study.schema import Study

_PACKAGES = ("gasdr", "snakemake", "numba", "numpy", "pandas", "pyarrow", "pyomo", "highspy")


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:  # a clone that runs in conda is never installed
        return "not installed"


def _winters(years: Mapping[str, int], about: Mapping[str, Any]) -> dict[str, Any]:
    reasons = {scenario: about[scenario].get("left_out") for scenario in years}
    return {
        "scenarios": {name: year for name, year in years.items() if not reasons[name]},
        "left_out": {year: reasons[name] for name, year in years.items() if reasons[name]},
    }


def _flat_tariffs(study: Study, caps: Path) -> Iterator[str]:
    section = study.section("decentralized")
    for name, tariff in ((section and section.tariff) or {}).items():
        if isinstance(tariff, CapPrices):
            rows = pd.read_parquet(caps, filters=[("run", "==", tariff.prices_of)])
            if len(set(tariff.factors(rows))) == 1:
                yield (
                    f"The tariff {name} is flat, as {tariff.prices_of} put no price on its cap. "
                    "Follow a run with a lower cap."
                )


def _usual_weather(houses: Path, weather: Mapping[str, Path]) -> dict[str, list[str]]:
    """For each scenario: those of `wind` and `sun` that homes respond to and it does not have."""
    columns = [each.house_column for each in MEASURED]
    table = pd.read_parquet(
        houses, columns=[c for c in pq.read_schema(houses).names if c in ["house", *columns]]
    )
    if len(table.columns) == 1:
        return {}
    return {
        name: [each.quantity for each in usual_weather(table, pd.read_parquet(path))]
        for name, path in weather.items()
    }


def _project_controller(kind: type[Controller]) -> dict[str, Any]:
    checksums = {path.as_posix(): file_checksum(path) for path in source_files(kind)}
    return ControllerWords.of(kind).to_json() | {"sha256": checksums}


def describe(
    name: str,
    study: Study,
    houses: Path,
    weather: Mapping[str, Path],
    checked: str | Path,
    summary: pd.DataFrame,
) -> dict[str, Any]:
    input_warnings = json.loads(Path(checked).read_text(encoding="utf-8"))["warnings"]
    about_houses = read_about(houses)
    if others := study.houses.seeds[1:]:
        seeds = f"{'seeds' if others[1:] else 'seed'} {listed(others, 10)}"
        about_houses["understood"] += f" The study is also run on the houses of {seeds}."
    if further := study.further_house_seeds:
        about_houses["understood"] += (
            f" Caps and plans are also tried on {counted(len(further), 'further draw')}."
        )
    about_weather = {scenario: read_about(path) for scenario, path in weather.items()}
    for scenario, quantities in _usual_weather(houses, weather).items():
        about_weather[scenario]["usual"] = quantities
    notes = merged_notes({name: about["notes"] for name, about in about_weather.items()})
    notes += _flat_tariffs(study, Path(houses).with_name("caps.parquet"))
    about_network = read_about(Path(houses).with_name("network.parquet")) if study.network else None
    if about_network and study.network:
        notes += about_network["notes"]
        about_network["understood"] += study.network.supply_in_words
    unit, words = study.report.temperature_unit, Vocabulary.of(study)
    return {
        "format_version": FORMAT_VERSION,
        "name": name,
        "settings": study.model_dump(mode="json"),
        "houses": about_houses,
        "weather": {
            name: about for name, about in about_weather.items() if not about.get("left_out")
        },
        "winters": {name: _winters(years, about_weather) for name, years in study.winters.items()},
        "network": about_network,
        "controllers": {
            kind.name(): _project_controller(kind) for kind in study.project_controllers
        },
        "warnings": input_warnings
        + about_houses["notes"]
        + notes
        + run_warnings(summary, unit, words),
        "notes": method_notes(summary, unit, words),
        "versions": {"python": platform.python_version()} | {p: _version(p) for p in _PACKAGES},
    }


def remove_former_files(folder: Path, study: Study, runs: Iterable[Run]) -> None:
    """Nothing else would clear the files of a scenario or a feature that has been removed."""
    for name, wanted in optional_results(study).items():
        if not wanted:
            (folder / name).unlink(missing_ok=True)
    forecasts = {name for name, scenario in study.weather.items() if scenario.forecast}
    plans = {Path(run.plan_file).stem for run in runs if run.plan_file}
    has_schedule = (section := study.section("set_points")) and section.schedule
    for pattern, current in (
        (f"{PLANS}/*.parquet", set() if has_schedule else plans),
        (f"{GIVEN_PLANS}/*.parquet", set(study.weather) if has_schedule else set()),
        ("weather/*.parquet", set(study.weather)),
        ("forecasts/*.json", forecasts),
        ("draws/*.parquet", set(map(str, study.house_seeds))),
    ):
        for path in folder.glob(pattern):
            if path.stem not in current:
                path.unlink()
