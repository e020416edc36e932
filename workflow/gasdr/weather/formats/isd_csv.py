"""NOAA's Integrated Surface Database as CSV, where `TMP` is tenths of °C and a quality code."""

import re
from datetime import UTC

import pandas as pd

from gasdr.base.units import Unit
from gasdr.files.header_words import quote_headers
from gasdr.files.times.clocks import FileTimes
from gasdr.files.times.stamps import parse_stamps
from gasdr.weather.parsing.fields import Field
from gasdr.weather.parsing.tables import column, open_table
from gasdr.weather.quantities import WIND
from gasdr.weather.readings import Origin, Readings, WeatherFile

REJECTED_CODES = ("2", "3", "6", "7")  # suspect or erroneous
MISSING = 9999
TENTHS_M_S = Unit("tenths of m/s", "", 0.1)


def accepted_wind(cells: pd.DataFrame) -> pd.Series:
    """`wnd` ends with four digits of speed and a quality code, as in 030,1,N,0082,1."""
    text = cells["wnd"].str.replace(",", "")
    return text.str.slice(-5, -1).mask(text.str.endswith(REJECTED_CODES), "")


_FIELDS = (Field(WIND, "wnd", TENTHS_M_S, extract=accepted_wind),)


def recognises(file: WeatherFile) -> bool:
    cells = (cell for row in file.first_rows for cell in row)
    paired = "tmp" in file.names and any(re.fullmatch(r"[+−-]?\d{4},\w", cell) for cell in cells)
    return "date" in file.names and (paired or {"call_sign", "quality_control"} <= file.names)


def read(file: WeatherFile) -> Readings:
    table = open_table(file, "date", {"date", "tmp", "station", "name", "call_sign"}, _FIELDS)
    text = column(file, table, "tmp")
    text = text[text != ""].str.replace("−", "-")
    if not (paired := text.str.fullmatch(r"[+-]?\d{4},\w")).all():
        line = paired.idxmin()
        cause = f"{text[line][:40]!r} is not a TMP value such as -0172,1"
        raise file.error(f"line {line}", cause, "Use the file as NOAA gives it")
    tenths = text.str.slice(stop=-2).astype(float)
    values = tenths[tenths != MISSING] / 10
    rows, notes = values.index, list[str]()
    stamps = parse_stamps(file.time_options, table.cells["date"][rows], notes)
    flagged = text[rows].str.endswith(REJECTED_CODES)
    stations = table.cells.filter(["station", "name", "call_sign"]).loc[rows]
    times = FileTimes(stamps, UTC, quote_headers(table, "date"))
    origin = Origin(f"{quote_headers(table, 'tmp')}, in tenths")
    return Readings(
        "ISD",
        times,
        values,
        "C",
        flagged=flagged,
        stations=stations,
        notes=notes,
        origin=origin,
        optional=table.optional(rows, _FIELDS),
    )
