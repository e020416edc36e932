"""Builds the summary table, run by run."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import datetime
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from gasdr.control.optimiser import Optimiser
from gasdr.control.prepared import houses_of, scale_of, step_times
from gasdr.control.project import class_fault
from gasdr.control.run import Run
from gasdr.results.gather import pieces
from gasdr.results.metrics import METRICS
from gasdr.results.metrics.economics import bill_changes
from gasdr.results.metrics.outcome import Outcome
from gasdr.results.pipes import pressure_statistics
from gasdr.results.solves import COUNTS, solve_statistics
from gasdr.results.vocabulary import Vocabulary
from gasdr.study.schema import Study


def _by_run(path: Path) -> Iterator[tuple[str, pd.DataFrame]]:
    for name, group in groupby(pieces(path), key=lambda piece: piece[0]):
        yield name, pa.concat_tables(table.drop_columns("run") for _, table in group).to_pandas()


def outcomes(
    runs: Mapping[str, Run], folder: Path, study: Study
) -> Iterator[tuple[Outcome, Outcome]]:
    """Each replayed run in the results folder, with its baseline."""
    read, scale = cache(pd.read_parquet), scale_of(folder / "houses.parquet")
    caps = dict(_by_run(folder / "caps.parquet"))
    losing_pressure = set()
    if study.network:
        homes_below = pressure_statistics(folder, study.control_step_s)
        losing_pressure = set(homes_below.query("homes_below_minimum_pressure > 0").index)
    # A run with no event of its own is measured after its scenario's earliest-ending one.
    first_end: dict[str, tuple[float, float]] = {}
    for run in runs.values():
        if end := run.controller.event_end_hours:
            first_end[run.weather] = min(end, first_end.get(run.weather, end))

    @cache
    def times_of(scenario: str) -> list[datetime]:
        weather = pq.ParquetFile(folder / "weather" / f"{scenario}.parquet").read()
        return step_times(weather, study.control_step_s // study.state_step_s)

    baselines = {}
    tables = (_by_run(folder / f"{name}.parquet") for name in ("house_results", "flow"))
    for (name, by_house), (_, by_step) in zip(*tables, strict=True):
        run = runs[name]
        outcome = Outcome(
            run=run,
            by_house=by_house,
            by_step=by_step,
            caps=caps.get(name),
            houses=read(houses_of(run, folder / "houses.parquet")),
            study=study,
            times=times_of(run.weather),
            scale=scale,
            event_end_hours=run.controller.event_end_hours or first_end.get(run.weather),
            loses_pressure=name in losing_pressure,
        )
        if name == run.baseline_name:
            baselines[name] = outcome
        yield outcome, baselines[run.baseline_name]


def _settings(outcome: Outcome, swept: Iterable[str]) -> dict[str, Any]:
    run, controller = outcome.run, outcome.run.controller
    row: dict[str, Any] = {"run": run.name, "weather": run.weather, "controller": controller.name()}
    row |= dict.fromkeys(swept)
    for group in run.groups:
        row |= group.columns()
    engine = controller.engine if isinstance(controller, Optimiser) else None
    row |= {"engine": engine, "baseline_run": run.baseline_name, "cap_limited_by": ""}
    if outcome.caps is not None:
        found = outcome.caps.iloc[0]
        row |= {"peak_fraction": found["peak_fraction"], "cap_limited_by": found["limited_by"]}
    return row


def _without_overrides(run: Run) -> Run:
    return run.but(overrides=None)


def _without_margin(run: Run) -> Run:
    even_odds = {"forecast_confidence": 0.5}
    return run.but(forecast=run.forecast and run.forecast.model_copy(update=even_odds))


def _lost(measure: pd.Series, runs: Mapping[str, Run], plainer: Callable[[Run], Run]) -> np.ndarray:
    """[run]: the measure of the run `plainer(run)`, such as that with no overrides, less its own.

    NaN if that is the run itself, or is not in the study.
    """
    twins = pd.Index([plainer(runs[name]).name for name in measure.index])
    return np.where(twins == measure.index, np.nan, measure.reindex(twins).array - measure.array)


def _refuse_same_names(study: Study, measures: Iterable[str]) -> None:
    for kind in study.project_controllers:
        for key in filter(kind.swept().__contains__, measures):
            raise class_fault(kind, f"{key} is the name of a result", "Rename it", key)


def summarise(runs: Mapping[str, Run], folder: Path, study: Study) -> pd.DataFrame:
    rows, swept = [], Vocabulary.of(study).swept
    for outcome, baseline in outcomes(runs, folder, study):
        rows.append(_settings(outcome, swept))
        for metric in METRICS:
            measures = metric(outcome, baseline)
            _refuse_same_names(study, measures)
            rows[-1] |= measures
    types = {key: mark.column for key, mark in swept.items()}
    summary = (
        pd.DataFrame(rows).astype(types | {"engine": "str", "within_limits": "boolean"}).copy()
    )
    by_name = summary.set_index("run")
    summary["override_cost_pct"] = _lost(by_name["peak_hourly_cut_pct"], runs, _without_overrides)
    summary["margin_cost_kg"] = _lost(by_name["gas_saved_net_kg"], runs, _without_margin)
    summary = summary.join(solve_statistics(folder / "windows"), on="run")
    if study.network:
        summary = summary.join(pressure_statistics(folder, study.control_step_s), on="run")
    summary[COUNTS] = summary[COUNTS].fillna(0).astype(int)
    return summary


BILLS = pa.schema({"run": pa.string(), "house": pa.int64(), "bill_change": pa.float64()})


def bills(runs: Mapping[str, Run], folder: Path, study: Study) -> Iterator[pa.Table]:
    for outcome, baseline in outcomes(runs, folder, study):
        if outcome is not baseline:
            houses, change = outcome.by_house["house"], bill_changes(outcome, baseline)
            yield pa.table([pa.repeat(outcome.run.name, len(houses)), houses, change], schema=BILLS)
