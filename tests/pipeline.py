"""A study from houses to summary through the library alone, which is far quicker than Snakemake."""

from types import SimpleNamespace

import numpy as np
import pandas as pd

from gasdr.base.storage import write_parquet
from gasdr.control.conditions import houses_name
from gasdr.control.records import SCHEMAS
from gasdr.houses.sources import build_houses
from gasdr.jobs.batch import solve_batch
from gasdr.jobs.batching import jobs_of
from gasdr.network.build import build_network, place_houses
from gasdr.network.graph import write_network
from gasdr.results.gather import gather
from gasdr.results.pipes import replay_pressures
from gasdr.results.replay import replay_study
from gasdr.results.summary import summarise
from gasdr.study.schema import Study
from gasdr.study.sweeps import expand_runs
from gasdr.weather.scenario import build_weather

ABOUT = {
    "source": "<generated>",
    "sha256": "abc123",
    "synthetic": True,
    "notes": [],
    "understood": "",
}


def solve_study(folder, **settings):
    study = Study.model_validate(settings)
    runs = expand_runs(study, "study.yaml")
    path = study.houses.own_file
    houses, *_ = build_houses(study.houses, study.physics, path)
    write_parquet(houses_file := folder / "houses.parquet", houses, ABOUT)
    for seed in study.houses.seeds:
        drawn, *_ = build_houses(study.houses.draw(seed), study.physics, path)
        write_parquet(folder / houses_name(seed), drawn, ABOUT)
    weather = {name: folder / "weather" / f"{name}.parquet" for name in study.weather}
    for name, scenario in study.weather.items():
        series = build_weather(name, scenario, study.state_step_s, scenario.file, "study.yaml")
        write_parquet(weather[name], series.frame, ABOUT)

    if study.network:
        reading = build_network(study.network, study.network.files)
        write_network(folder / "network.parquet", place_houses(reading, houses, "houses"))

    parts = {}
    for run in sorted(runs.values(), key=lambda run: len(run.controller.earlier_runs())):
        earlier = [parts[name][0]["caps"] for name in run.controller.earlier_runs()]
        for job in jobs_of(study, run, len(houses)):
            outputs = {kind: folder / "runs" / run.name / f"{job.first}.{kind}" for kind in SCHEMAS}
            parts.setdefault(run.name, []).append(outputs)
            rows = slice(job.first, job.last + 1)
            solve_batch(run, rows, houses_file, weather[run.weather], outputs, earlier)
    paths = {"schedules": folder / "schedules", "windows": folder / "windows"}
    paths["caps"] = folder / "caps.parquet"
    for kind, schema in SCHEMAS.items():
        gather([part[kind] for name in runs for part in parts[name]], runs, schema, paths[kind])

    replayed = {name: folder / f"{name}.parquet" for name in ("house_results", "flow", "trace")}
    replay_study(runs, houses_file, weather, paths["schedules"], paths["caps"], 0, replayed)
    if study.network:
        replay_pressures(runs, folder)
        paths |= {name: folder / f"{name}.parquet" for name in ("pressures", "house_pressures")}
    summary = summarise(runs, folder, study)
    paths |= replayed
    tables = {name: pd.read_parquet(path) for name, path in paths.items()}
    return SimpleNamespace(
        folder=folder,
        study=study,
        runs=runs,
        houses=houses,
        weather=weather,
        summary=summary,
        **tables,
    )


def schedule_of(results, run):
    """[house, control step]."""
    return np.stack(results.schedules.loc[results.schedules["run"] == run, "furnace_on"])
