"""From a scenario's settings to its weather at every state step."""

from dataclasses import dataclass, field
from datetime import datetime, tzinfo
from pathlib import Path

import numpy as np
import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.files.content import read_bytes
from gasdr.files.times.clocks import on_clock, seconds_from, show
from gasdr.weather import design_day
from gasdr.weather.cleaning import Record
from gasdr.weather.coverage import why_left_out
from gasdr.weather.merge import join
from gasdr.weather.optional import over_run
from gasdr.weather.period import check_run, coldest_start
from gasdr.weather.quantities import OPTIONAL
from gasdr.weather.readings import WeatherFile
from gasdr.weather.record import read_record
from gasdr.weather.settings import COLDEST, Scenario


@dataclass
class Weather:
    # One row a state step, both ends: `time`, `temperature_k` and the optional quantities it has.
    frame: pd.DataFrame
    notes: list[str]
    synthetic: bool
    source: str
    left_out: str = ""  # why a winter has no rows
    # Why each optional quantity that the source has a column for is not used.
    quantities_left_out: dict[str, str] = field(default_factory=dict)

    @property
    def quantities(self) -> list[str]:
        return list(self.frame.columns.drop("time"))


def source_label(scenario: Scenario) -> str:
    """The source as the user knows it, which is never the path of a downloaded copy."""
    if place := scenario.forecast:
        return f"forecast for {place.latitude:g}, {place.longitude:g}"
    files = ", ".join(scenario.files or [])
    return scenario.file or files or scenario.url or f"station {scenario.station}"


def _record_of(scenario: Scenario, path: Path | None) -> Record | None:
    """The readings of the scenario's files. None for a winter for which a station has none."""
    label = source_label(scenario)
    if scenario.files:
        paths = scenario.own_files
        files = (WeatherFile(read_bytes(each, str(each)), str(each), scenario) for each in paths)
        return join(list(map(read_record, files)), paths)
    assert path is not None
    if scenario.winter and scenario.downloads_station and path.read_bytes().count(b"\n") <= 1:
        return None
    return read_record(WeatherFile(read_bytes(path, label), label, scenario))


def _left_out(reason: str, label: str) -> Weather:
    frame = pd.DataFrame(
        {"time": pd.DatetimeIndex([], dtype="M8[us]"), "temperature_k": np.empty(0)}
    )
    return Weather(frame, [f"This winter is left out: {reason}."], False, label, reason)


def build_weather(
    name: str, scenario: Scenario, state_step_s: int, path: Path | None, study_file: str
) -> Weather:
    """`path` is the user's file or the downloaded copy, and None for a design day or `files`."""
    if day := scenario.design_day:
        start = scenario.period[0] or design_day.NOMINAL_START
        first = _on_clock(start, scenario.zone or start.tzinfo, study_file, f"weather.{name}")
        frame = design_day.design_weather(day, _steps(first, scenario, state_step_s))
        weather = Weather(frame, [], True, design_day.describe(day))
    else:
        label, record = source_label(scenario), _record_of(scenario, path)
        if record is None:
            return _left_out("the station has no readings", label)
        if scenario.winter and (reason := why_left_out(record, scenario)):
            return _left_out(reason, label)
        place = f"for weather.{name} of {study_file}"
        run, notes = choose_run(record, scenario, state_step_s, place)
        weather = _interpolate(record, scenario, run, notes)
    weather.frame["temperature_k"] += scenario.shift_k
    return weather


def _interpolate(
    record: Record, scenario: Scenario, run: pd.DatetimeIndex, notes: list[str]
) -> Weather:
    known = record.temperature_k
    kelvin = np.interp(seconds_from(run[0], run), seconds_from(run[0], known.index), known)
    frame = pd.DataFrame({"time": run, "temperature_k": kelvin})
    description, unused = record.description, {}
    if scenario.start == COLDEST and not scenario.winter:  # winters are described as one
        description += f"; the coldest {scenario.hours:g} hours start at {show(run[0])}"
    for quantity in (each for each in OPTIONAL if each.name in record.optional):
        series = over_run(quantity, record.optional[quantity.name], run, scenario.max_gap_hours)
        if series.values is None:
            unused[quantity.name] = series.origin
            description += f"; {quantity.in_words}: not used, as {series.origin}"
        else:
            frame[quantity.name] = series.values.to_numpy()
            description += f"; {quantity.in_words}: {series.origin}"
    source = f"{source_label(scenario).rpartition('/')[2]} ({description})"
    return Weather(frame, notes, False, source, quantities_left_out=unused)


def choose_run(
    record: Record, scenario: Scenario, step_s: float, place: str
) -> tuple[pd.DatetimeIndex, list[str]]:
    """The times of a run that the record covers, and the notes on them."""
    label, zone = source_label(scenario), record.temperature_k.index.tz
    first, last = scenario.period
    start = first and _on_clock(first, zone, label, place)
    if scenario.start == COLDEST:
        end = last and _on_clock(last, zone, label, place)
        start = coldest_start(record, scenario, (start, end), label, place)
    elif first and first.tzinfo is None and scenario.zone is None and str(zone) == "UTC":
        record.notes.append(
            "The readings are in UTC, so `start` and the results are too. "
            "Set `timezone` for local time."
        )
    run = _steps(start or record.temperature_k.index[0], scenario, step_s)
    return run, record.notes + check_run(record, scenario, run, label, place)


def _on_clock(moment: datetime, zone: tzinfo | None, label: str, place: str) -> pd.Timestamp:
    try:
        return on_clock(moment, zone)
    except ValueError as error:
        raise InputError(label, place, *error.args) from None


def _steps(start: pd.Timestamp, scenario: Scenario, step_s: float) -> pd.DatetimeIndex:
    count = round(scenario.hours * SECONDS_PER_HOUR / step_s)
    return pd.date_range(start, periods=count + 1, freq=pd.Timedelta(seconds=step_s), unit="us")
