"""The mean outdoor temperature of each day that was billed, at each customer's station."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from pydantic import ValidationError

from gasdr.base.errors import InputError
from gasdr.files.times.clocks import DAY
from gasdr.houses.bills.settings import Bills
from gasdr.weather.past.history import read_history
from gasdr.weather.past.settings import PastWeather
from gasdr.weather.settings import Scenario


class DailyWeather(NamedTuple):
    days: pd.DataFrame  # `station`, `day` and `temperature_k`; the study's own station is ""
    notes: list[str]
    understood: str


def read_daily_weather(
    settings: Bills, stations: pd.DataFrame, download: Callable[[Scenario], Path]
) -> DailyWeather:
    """`stations` has each `station`, its `first_row`, and the `start` and `end` of its bills."""
    parts, notes, sources = [], list[str](), []
    for station, row, start, end in stations[["station", "first_row", "start", "end"]].to_numpy():
        source = _source(settings, station, row)
        try:
            history = read_history(source, settings.timezone, (start, end + DAY), download)
        except InputError as error:
            if error.source != source.label:
                raise
            section = f"`weather: {{file: {source.label}, …}}`"
            is_key = "`" in error.remedy or "_column" in error.remedy
            remedy = f"{error.remedy} (in {section})" if is_key else error.remedy
            raise InputError(error.source, error.place, error.cause, remedy) from None
        means = history.daily_means_k()
        if (billed := means[(means.index >= start) & (means.index < end)]).empty:
            cause = f"it has no whole day from {start:%Y-%m-%d} to {end - DAY:%Y-%m-%d}"
            raise InputError(source.label, "", cause, "Give weather that covers the bills")
        parts.append(
            pd.DataFrame({"station": station, "day": billed.index, "temperature_k": billed})
        )
        # Which clock a table is on hardly moves a day's mean.
        said = (note for note in history.record.notes if "file_timezone" not in note)
        notes += (f"{source.label}: {note}" for note in said)
        sources.append(source.label)
    understood = f"Weather: the daily means of {', '.join(dict.fromkeys(sources))}."
    return DailyWeather(pd.concat(parts, ignore_index=True), list(dict.fromkeys(notes)), understood)


def _source(settings: Bills, station: str, row: int) -> PastWeather:
    """A customer's own station is picked from the study's file, or else downloaded."""
    if not station:
        if settings.weather is None:
            remedy = "Add `weather` under bills, such as an airport code, or a column `station`"
            raise InputError(settings.file, f"row {row}", "this customer has no weather", remedy)
        return settings.weather
    keys = settings.weather.model_dump() if settings.weather else {}
    try:
        return PastWeather.model_validate(keys | {"station": station})
    except ValidationError:
        cause = "this customer's station is no GHCN id or airport code"
        raise InputError(settings.file, f"row {row}", cause, "Give one, such as ORD") from None
