"""For the rules that download and prepare a study's houses, weather and pipe network."""

from collections.abc import Iterable
from pathlib import Path

from gasdr import RESOURCES
from gasdr.base.checksums import code_checksum, file_checksum
from gasdr.base.units import STUDY_PRESSURES
from gasdr.control.conditions import houses_name
from gasdr.control.run import Run
from gasdr.jobs.planning.studies import SCRIPTS, StudyPlan, Wildcards, plan_of
from gasdr.network.settings import NetworkSource
from gasdr.weather.settings import Scenario

PRESSURE_FILES = ["pressures", "pressure_maps", "house_pressures"]


def draw_files(plan: StudyPlan, seeds: Iterable[int | None]) -> list[str]:
    """The house tables of these seeds. None stands for `houses.parquet`, which is not listed."""
    return sorted({f"{plan.results}/{houses_name(seed)}" for seed in seeds if seed is not None})


def all_draws(wildcards: Wildcards) -> list[str]:
    plan = plan_of(wildcards)
    return draw_files(plan, plan.study.house_seeds)


def plan_files(plan: StudyPlan, runs: Iterable[Run]) -> list[str]:
    """The offsets that these runs carry out."""
    return sorted({f"{plan.results}/{run.plan_file}" for run in runs if run.plan_file})


def house_settings(wildcards: Wildcards) -> str:
    """Of one draw alone, so that a further seed redoes no other's solves."""
    seed = wildcards.get("seed")
    return plan_of(wildcards).study.houses.draw(seed and int(seed)).model_dump_json()


def fetched_houses(wildcards: Wildcards) -> list[str]:
    plan = plan_of(wildcards)
    if plan.study.houses.logs:
        return [f"{plan.results}/fits.parquet"]
    if plan.study.houses.bills:
        return [f"{plan.results}/bill_fits.parquet"]
    return [f"{plan.work}/downloads/houses"] if plan.study.houses.pinned else []


def house_file_checksum(wildcards: Wildcards) -> str:
    """A user's file is followed by content, since a copy can change it and keep an old date."""
    file = plan_of(wildcards).study.houses.own_file
    return file_checksum(Path(file).expanduser()) if file else ""


def house_code(wildcards: Wildcards) -> str:
    builder = plan_of(wildcards).study.houses.builder.module
    return code_checksum(SCRIPTS / "houses.py", builder, *RESOURCES.glob("*.csv"))


def weather_files(plan: StudyPlan, scenarios: Iterable[str]) -> list[str]:
    return [f"{plan.results}/weather/{scenario}.parquet" for scenario in scenarios]


def all_weather(wildcards: Wildcards) -> list[str]:
    plan = plan_of(wildcards)
    return weather_files(plan, plan.study.weather)


def _scenario(wildcards: Wildcards) -> Scenario:
    return plan_of(wildcards).study.weather[wildcards.scenario]


def scenario_settings(wildcards: Wildcards) -> str:
    return _scenario(wildcards).model_dump_json()


def downloaded_weather(wildcards: Wildcards) -> list[str]:
    plan, scenario = plan_of(wildcards), _scenario(wildcards)
    if scenario.forecast:
        return [f"{plan.results}/forecasts/{wildcards.scenario}.json"]
    return (
        [f"{plan.work}/downloads/weather/{wildcards.scenario}"] if scenario.needs_download else []
    )


def weather_file_checksums(wildcards: Wildcards) -> str:
    return " ".join(map(file_checksum, _scenario(wildcards).own_files))


def download_settings(wildcards: Wildcards) -> str:
    """What decides a download. So a forecast is kept while its place stays the same."""
    houses = plan_of(wildcards).study.houses
    source = _scenario(wildcards) if wildcards.get("scenario") else houses.pinned or houses
    if isinstance(source, Scenario) and not (source.url or source.forecast):
        return source.model_dump_json(exclude={"shift_k"})
    return source.model_dump_json(include={"url", "sha256", "forecast"})


def _network(wildcards: Wildcards) -> NetworkSource:
    network = plan_of(wildcards).study.network
    assert network, "only a study with a network asks for its files"
    return network


def network_settings(wildcards: Wildcards) -> str:
    """Without the sweep of supply pressures, which changes no pipe."""
    swept = {f"supply_pressure_{unit}" for unit in STUDY_PRESSURES}
    return _network(wildcards).model_dump_json(exclude=swept)


def network_checksums(wildcards: Wildcards) -> list[str]:
    return [file_checksum(Path(file).expanduser()) for file in _network(wildcards).files]


def downloaded_network(wildcards: Wildcards) -> list[str]:
    return [f"{plan_of(wildcards).work}/downloads/network"] if _network(wildcards).url else []


def network_file(wildcards: Wildcards) -> list[str]:
    plan = plan_of(wildcards)
    return [f"{plan.results}/network.parquet"] if plan.study.network else []


def pressure_files(wildcards: Wildcards) -> list[str]:
    plan = plan_of(wildcards)
    return [f"{plan.results}/{name}.parquet" for name in PRESSURE_FILES if plan.study.network]


def houses_label(wildcards: Wildcards) -> str:
    plan = plan_of(wildcards)
    return plan.study.houses.file or plan.file
