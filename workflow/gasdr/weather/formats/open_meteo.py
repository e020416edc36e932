"""Open-Meteo exports: plain tables at one fixed UTC offset, whatever zone they name."""

import re
from dataclasses import replace
from itertools import pairwise

import pandas as pd

from gasdr.base.units import WATT_PER_M2, normalise
from gasdr.files.reader import Table
from gasdr.weather.formats import plain
from gasdr.weather.outdoor_air import is_temperature
from gasdr.weather.parsing.fields import Field
from gasdr.weather.quantities import SUN
from gasdr.weather.readings import Readings, WeatherFile

_OFFSET = "utc_offset_seconds"
_COLUMN = re.compile(r"temperature_2m( \(.*\))?")
_BLOCK_HEADER = re.compile(r'^"?(?:location_id"?[,;\t]"?)?time"?[,;\t].*', re.MULTILINE)
_FIELDS = (
    Field(SUN, "shortwave_radiation_instant_w_m2", WATT_PER_M2),
    Field(SUN, timing="ending"),
)


def recognises(file: WeatherFile) -> bool:
    """By its title rows or, as those can be left out, by its own spelling of two columns."""
    if _OFFSET in file.names and any(_OFFSET in map(normalise, row) for row in _titles(file)):
        return True
    return any("time" in row and any(map(_COLUMN.fullmatch, row)) for row in file.first_rows)


def _titles(file: WeatherFile) -> list[list[str]]:
    return [row for row in file.first_rows if not any(map(is_temperature, row))]


def read(file: WeatherFile) -> Readings:
    table = plain.open_plain(_longest_block(file))
    readings = plain.from_table(file, table, fields=_FIELDS)
    readings.format = "Open-Meteo"
    stamps, offsets = readings.times.stamps, _offsets(file, table)
    if offsets and not file.scenario.file_timezone:
        places = table.cells.get("location_id", pd.Series(next(iter(offsets)), stamps.index))
        stated = pd.to_timedelta(places[stamps.index].map(offsets), unit="s")
        stamps["offset"] = stamps["offset"].fillna(stated)
        hours = " or ".join(f"UTC{seconds / 3600:+g}" for seconds in sorted(set(offsets.values())))
        readings.times.offset_source = f"{hours}, from {_OFFSET} in the title rows"
    elif readings.times.clock == "local":
        readings.times.clock = "unknown"
    return readings


def _longest_block(file: WeatherFile) -> WeatherFile:
    """Blank out all but the longest table of temperatures, so that lines keep their numbers."""
    headers = list(_BLOCK_HEADER.finditer(file.text)) if file.head else []
    if len({header[0] for header in headers}) < 2:
        return file
    text = file.text
    blocks = list(pairwise([*(header.start() for header in headers), len(text)]))

    def merit(block: tuple[int, int]) -> tuple[bool, int]:
        header = text[block[0] : block[1]].partition("\n")[0]
        return re.search(r"temperature_2m(?!_)", header) is not None, text.count("\n", *block)

    start, end = max(blocks, key=merit)
    title = text[: blocks[0][0]]
    blanks = "\n" * text.count("\n", len(title), start)
    return replace(file, data=(title + blanks + text[start:end]).encode())


def _offsets(file: WeatherFile, table: Table) -> dict[str, int]:
    """The offset in seconds of each place in the title rows, by the row's first cell."""
    for at, row in enumerate(table.preamble):
        if _OFFSET in (names := [normalise(cell) for cell in row]):
            position = names.index(_OFFSET)
            try:
                return {
                    place[0]: int(place[position].replace("−", "-"))
                    for place in table.preamble[at + 1 :]
                }
            except (IndexError, ValueError):
                cause = f"{_OFFSET} is not a whole number"
                raise file.error("title rows", cause, "Download the file again") from None
    return {}
