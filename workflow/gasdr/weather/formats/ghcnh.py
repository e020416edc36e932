"""GHCN-hourly, with its time in `DATE` or in columns from `Year` to `Minute`."""

import re
from datetime import UTC

import pandas as pd

from gasdr.base.units import METRE_PER_SECOND
from gasdr.files.header_words import quote_headers
from gasdr.files.numbers import parse_numbers
from gasdr.files.times.clocks import FileTimes
from gasdr.files.times.stamps import from_parts, parse_stamps
from gasdr.weather.formats.isd_csv import REJECTED_CODES
from gasdr.weather.parsing.fields import Field
from gasdr.weather.parsing.tables import column, open_table, temperatures
from gasdr.weather.quantities import WIND
from gasdr.weather.readings import Origin, Readings, WeatherFile

_QUALITY, _SOURCE = "temperature_quality_code", "temperature_source_code"
_PARTS = ("year", "month", "day", "hour", "minute")
_STATION = ("station", "station_id", "station_name", "temperature_source_station_id")
_ISD_SOURCES = ("313", "314", "315", "322", "335", "343", "344", "346")
_SOURCES_WHERE_5_IS_REMOVED = ("220", "221", "222", "223", "347", "348")
# A failed check is a lower-case letter, and was one of these capitals in version 1.0.
_FAILED_CHECK = r"[a-z]|[LFDWKTSV]"
_FAILED_CHECK_UNLESS_ISD = ("C", "U")
_WIND_CODES = ("wind_speed_quality_code", "wind_speed_source_code")


def _accepted_wind(cells: pd.DataFrame) -> pd.Series:
    return cells["wind_speed"].mask(_rejected(cells, *_WIND_CODES), "")


_FIELDS = (Field(WIND, "wind_speed", METRE_PER_SECOND, extract=_accepted_wind, needs=_WIND_CODES),)


def recognises(file: WeatherFile) -> bool:
    marks = {_QUALITY, _SOURCE, "temperature_report_type"} & file.names
    # Anybody's table may have a "Temperature Quality Code", so one mark must be spelled as NOAA's.
    cells = (cell for row in file.first_rows for cell in row)
    spelled = (re.fullmatch(r"\w+", cell) and cell.lower() in marks for cell in cells)
    dated = not file.names.isdisjoint(("date", "year"))
    return bool(marks) and dated and (len(marks) > 1 or any(spelled))


def read(file: WeatherFile) -> Readings:
    wanted = {"temperature", "date", _QUALITY, _SOURCE, *_PARTS, *_STATION}
    table = open_table(file, "temperature", wanted, _FIELDS)
    values = temperatures(file, table, "temperature", table.cells["temperature"])
    rows, notes = values.index, list[str]()
    dated_by = _PARTS if set(_PARTS) <= set(table.cells) else ("date",)
    if dated_by == _PARTS:
        stamps = from_parts(
            file.time_options, [parse_numbers(table, name)[rows] for name in _PARTS]
        )
    else:
        stamps = parse_stamps(file.time_options, column(file, table, "date")[rows], notes)
    flagged = _rejected(table.cells.loc[rows], _QUALITY, _SOURCE)
    named = not table.cells.filter(_STATION[:2]).columns.empty
    stations = table.cells.filter(_STATION).loc[rows] if named else None
    times = FileTimes(stamps, UTC, quote_headers(table, *dated_by))
    origin = Origin(quote_headers(table, "temperature"))
    return Readings(
        "GHCN-hourly",
        times,
        values,
        "C",
        flagged=flagged,
        stations=stations,
        notes=notes,
        origin=origin,
        optional=table.optional(rows, _FIELDS),
    )


def _rejected(cells: pd.DataFrame, *names: str) -> pd.Series:
    """What a code means depends on the source of the reading. `names` are the columns of both."""
    codes = cells.reindex(columns=list(names), fill_value="").astype("str")
    quality, source = (codes[name] for name in names)
    code = quality.str.replace(r"[-.].*", "", regex=True)  # old files spell it out: 9-Missing
    source = source.str.removesuffix(".0")
    return (
        code.isin(REJECTED_CODES)
        | code.str.fullmatch(_FAILED_CHECK)
        | ((code == "5") & source.isin(_SOURCES_WHERE_5_IS_REMOVED))
        | (code.isin(_FAILED_CHECK_UNLESS_ISD) & ~source.isin(_ISD_SOURCES))
    )
