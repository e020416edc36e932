"""What `gasdr check` says of a study."""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import pandas as pd
import yaml

from gasdr.base.units import SECONDS_PER_HOUR, from_kelvin
from gasdr.houses.stock import Stock
from gasdr.jobs.batching import check_job_count
from gasdr.study.inputs import read_inputs
from gasdr.study.load import load_study
from gasdr.study.project import CONFIG_FILE, check_syntax, read_configuration
from gasdr.weather.scenario import Weather

_RUNS_LISTED = 12


def _houses(stock: Stock) -> Iterator[str]:
    houses = stock.table
    hours = 1 / houses["alpha"] / SECONDS_PER_HOUR
    yield f"Houses: {len(houses):,}"
    yield f"  {stock.understood}"
    yield f"  Time constants: {hours.min():.3g} to {hours.max():.3g} h, median {hours.median():.3g}"
    kinds = {
        "two nodes": houses["air_share"] < 1,
        "a night setback": houses["night_drop_k"] > 0,
        "free heat": houses["gain_w"] + houses["sun_w"] > 0,
        "other gas": houses["other_gas_kg_s"] > 0,
    }
    if found := [f"{has.sum():,} with {kind}" for kind, has in kinds.items() if has.any()]:
        yield f"  {', '.join(found)}."


def _scenario(name: str, weather: Weather) -> Iterator[str]:
    first, last = weather.frame["time"].iloc[[0, -1]]
    period = " to ".join(time.isoformat(" ", "minutes") for time in (first, last))
    kelvin = weather.frame["temperature_k"].agg(["min", "max"])
    (low_c, high_c), (low_f, high_f) = (from_kelvin(kelvin, unit) for unit in "CF")
    yield f"Weather {name}: {(last - first) / pd.Timedelta(hours=1):g} h, {period}"
    yield f"  {weather.source}"
    yield f"  {low_c:z.1f} to {high_c:z.1f} °C ({low_f:z.1f} to {high_f:z.1f} °F)"


def describe_study(path: Path) -> list[str]:
    """Reads the study with its houses and weather, and solves nothing."""
    check_syntax()
    config = yaml.safe_load(CONFIG_FILE.read_bytes()) if CONFIG_FILE.exists() else {}
    study = load_study(path)
    inputs = read_inputs(study, str(path), read_configuration(config))
    check_job_count(study, inputs.runs.values(), len(inputs.stock.table), str(path))
    lines, warnings = list(_houses(inputs.stock)), list(inputs.stock.notes)
    for name, weather in inputs.weather.items():
        lines += [] if weather.left_out else _scenario(name, weather)
        warnings += [f"{name}: {note}" for note in weather.notes]
    if inputs.network and study.network:
        lines += ["Network", f"  {inputs.network.understood}{study.network.supply_in_words}"]
        warnings += inputs.network.notes
    lines.append(f"Runs: {len(inputs.runs):,}")
    for controller, group in groupby(inputs.runs.values(), lambda run: run.controller.name()):
        names = [run.name for run in group]
        lines += [f"  {controller}: {len(names):,}", *(f"    {n}" for n in names[:_RUNS_LISTED])]
        if len(names) > _RUNS_LISTED:
            lines.append(f"    and {len(names) - _RUNS_LISTED:,} more")
    lines += [f"warning: {warning}" for warning in warnings + inputs.warnings]
    return [*lines, f"{path} can be run."]
