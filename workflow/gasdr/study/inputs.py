"""A study's houses and weather, read and checked in memory, with no workflow."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gasdr.control.run import Run
from gasdr.downloads.fetch import fetch
from gasdr.houses.sources import load_draws
from gasdr.houses.stock import Stock
from gasdr.network.build import build_network, place_houses
from gasdr.network.graph import NetworkReading
from gasdr.study.checks import check_inputs
from gasdr.study.input_requirements import InputRequirements
from gasdr.study.project import DOWNLOAD_CACHE, Configuration
from gasdr.study.schema import Study
from gasdr.study.sweeps import expand_runs, without_scenarios
from gasdr.weather.scenario import Weather, build_weather
from gasdr.weather.settings import Scenario


@dataclass
class Inputs:
    runs: dict[str, Run]
    draws: dict[int | None, Stock]  # by `house_seed`
    weather: dict[str, Weather]
    network: NetworkReading | None
    warnings: list[str]  # of the checks that need both houses and weather

    @property
    def stock(self) -> Stock:
        return next(iter(self.draws.values()))


def read_inputs(study: Study, label: str, configuration: Configuration) -> Inputs:
    """Downloads what is not yet in the cache or the mirror. `label` names the study in errors."""

    def download(source: Any) -> Path:
        return fetch(
            source, DOWNLOAD_CACHE, configuration.mirror_folder, configuration.services, label
        )

    def file_of(scenario: Scenario) -> Path | None:
        if scenario.needs_download:
            return download(scenario)
        return Path(scenario.file).expanduser() if scenario.file else None

    runs = expand_runs(study, label)
    draws = load_draws(study.houses, study.physics, download)
    weather = {
        name: build_weather(name, scenario, study.state_step_s, file_of(scenario), label)
        for name, scenario in study.weather.items()
    }
    frames = {name: each.frame for name, each in weather.items()}
    tables = [(seed, stock.table) for seed, stock in draws.items()]
    warnings = check_inputs(tables, frames, InputRequirements.of(study, runs.values()), label)
    network = None
    if source := study.network:
        paths = [Path(file).expanduser() for file in source.files] or [download(source)]
        network = place_houses(
            build_network(source, paths), tables[0][1], study.houses.file or label
        )
    runs = without_scenarios(runs, [name for name, each in weather.items() if each.left_out])
    return Inputs(runs, draws, weather, network, warnings)
