"""A table of daily mean temperatures, or of highs and lows, with one column or one a station."""

import re
from dataclasses import replace

import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import normalise
from gasdr.files.header_words import UNITS, quote_headers, words
from gasdr.files.reader import Table, read_table
from gasdr.files.times.columns import find_time_columns
from gasdr.files.times.headers import DATE_PARTS, is_time
from gasdr.files.times.table import read_times
from gasdr.weather import outdoor_air
from gasdr.weather.formats.plain import read_unit
from gasdr.weather.parsing.preamble import Preamble
from gasdr.weather.parsing.tables import temperatures
from gasdr.weather.readings import Origin, Readings, WeatherFile
from gasdr.weather.stations import station_key

# Words that may stand beside mean, high or low in a column's name.
_BESIDE = re.compile("daily|day|air|outdoor|outside|drybulb|dry|bulb|temperature|temp|2m|deg|^t")
_MEAN, _HIGH, _LOW = "mean|avg|average|", "max|maximum|high", "min|minimum|low"


def read_daily(file: WeatherFile) -> Readings | None:
    """The daily means, each put at noon. None unless the file is a table with dates alone."""
    notes: list[str] = []
    options = replace(file.time_options, gas_day_start_hour=0)
    named = {normalise(options.time_column or "date"), *DATE_PARTS[0]}

    def is_header(names: list[str]) -> bool:
        is_timed = any(name in named or is_time(name) for name in names)
        return is_timed and len(list(filter(None, names))) > 1

    try:
        table = read_table(file.data, file.label, is_header)
        dates = find_time_columns(options, table, notes)
    except InputError:
        return None
    if dates.clock:
        return None
    times = read_times(options, table, dates, notes)
    days = times.stamps["time"]
    if (days != days.dt.normalize()).any():
        return None
    times.stamps = times.stamps.assign(time=days + pd.Timedelta(hours=12))
    others = [name for name in table.cells if name not in dates.names]
    names = _temperature_columns(file, table, others)
    origin = Origin(quote_headers(table, *names))
    unit = read_unit(file, table, names[0], Preamble(table), origin)
    columns = [
        temperatures(file, table, name, table.cells[name][days.index], unit or file.scenario.unit)
        for name in names
    ]
    means = pd.concat(columns, axis=1).mean(axis=1, skipna=False).dropna()
    stations = table.cells.filter(outdoor_air.STATION_NAMES).loc[means.index]
    if _station_column(file, table, others):
        stations = pd.DataFrame({"station": file.scenario.station}, means.index)
    return Readings(
        "daily means",
        times.of_rows(means.index),
        means,
        unit,
        stations=stations,
        notes=notes,
        origin=origin,
        are_daily_means=True,
    )


def _stem(header: str) -> str:
    return "".join(word for word in words(header) if word not in UNITS)


def _station_column(file: WeatherFile, table: Table, names: list[str]) -> list[str]:
    """The column that is named after the wanted station, as `KBED` or `KBED (F)`."""
    wanted = station_key(file.scenario.station or "")
    return [name for name in names if wanted and station_key(_stem(table.headers[name])) == wanted]


def _temperature_columns(file: WeatherFile, table: Table, names: list[str]) -> list[str]:
    """The column of the day's mean, or else those of its high and its low."""
    if chosen := file.scenario.temperature_column:
        found = [name for name in names if name == normalise(chosen)]
        if not found:
            raise file.error("", f"there is no column {chosen!r}", "Correct temperature_column")
        return found
    if own := _station_column(file, table, names):
        return own[:1]
    filled = [name for name in names if table.cells[name].str.contains(r"\d").any()]

    def named(kind: str) -> list[str]:
        stems = {name: _stem(table.headers[name]) for name in filled}
        return [
            n for n, stem in stems.items() if stem and re.fullmatch(kind, _BESIDE.sub("", stem))
        ]

    if len(means := named(_MEAN)) == 1:
        return means
    if not means and len(named(_HIGH)) == len(named(_LOW)) == 1:
        return named(_HIGH) + named(_LOW)
    wanted = f"station {file.scenario.station}" if file.scenario.station else "the mean temperature"
    cause = f"it is not clear which column is {wanted}: {quote_headers(table, *filled[:20])}"
    raise file.error("", cause, "Set temperature_column to the right one")
