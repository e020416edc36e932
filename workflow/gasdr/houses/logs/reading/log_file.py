"""What a format's reader is given and what it returns.

Logs and their names hold serial numbers, names and postal codes. So a reader keeps only the
columns that it needs, and no message repeats a cell, a header or a file's name.
"""

import re
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from gasdr.base.errors import InputError
from gasdr.base.units import to_kelvin
from gasdr.files.content import ZIP_MARK, decode
from gasdr.files.numbers import parse_numbers
from gasdr.files.reader import NoHeader, Table, read_table
from gasdr.files.times.options import TimeOptions
from gasdr.files.times.stamps import parse_stamps

_HEAD_CHARACTERS = 20_000
_HEAD_LINES = 30


class LeftOut(Exception):
    """Why a home cannot be used. The others go on."""


def without_quotes(error: InputError) -> str:
    """A message of the shared readers, less whatever it repeats from the file."""
    text = ", ".join(filter(None, [error.source, error.place.partition(",")[0]]))
    cause = re.sub(r"""(?<!\w)['"].*['"]|\(.*\)""", "…", error.cause, flags=re.DOTALL)
    remedy = "Check the file" if re.search(r"""(?<!\w)['"]\w|: \w.*;""", error.remedy) else None
    return f"{text}: {cause}. {remedy or error.remedy}"


@dataclass
class Readings:
    """One file's readings, each for the interval that starts at its time. Any may be missing."""

    format: str
    time: pd.DatetimeIndex  # with no zone if it is on the home's clock
    indoor_k: np.ndarray | None = None
    outdoor_k: np.ndarray | None = None
    set_point_k: np.ndarray | None = None
    heat_s: np.ndarray | None = None  # at any stage
    second_stage_s: np.ndarray | None = None
    heat_share: np.ndarray | None = None  # in place of heat_s
    wind_m_s: np.ndarray | None = None
    ghi_w_m2: np.ndarray | None = None
    heat_pump: bool = False
    logs_switches: bool = False  # its run times come from the times at which the furnace switched
    cautions: list[str] = field(default_factory=list)

    @property
    def is_on_or_off(self) -> bool:
        share = self.heat_share
        return share is not None and bool(np.isin(share[np.isfinite(share)], (0, 1)).all())


@dataclass
class LogFile:
    data: bytes
    label: str  # such as "file 3"
    day_first: bool | None = None

    @property
    def is_text(self) -> bool:
        return not self.data.startswith((ZIP_MARK, b"PAR1"))

    @cached_property
    def text(self) -> str:
        return decode(self.data, self.label)

    @cached_property
    def head(self) -> str:
        return self.text[:_HEAD_CHARACTERS] if self.is_text else ""

    @cached_property
    def first_rows(self) -> list[list[str]]:
        """Normalised, so that one of them is a table's header."""
        rows: list[list[str]] = []
        head = "\n".join(self.head.split("\n")[:_HEAD_LINES]).encode()
        with suppress(NoHeader):
            read_table(head or self.data, self.label, lambda names: bool(rows.append(names)))  # type: ignore[func-returns-value]
        return rows

    def has_header(self, is_header: Callable[[list[str]], bool]) -> bool:
        return any(map(is_header, self.first_rows))

    def table(self, is_header: Callable[[list[str]], bool], keep: Callable[[str], bool]) -> Table:
        table = read_table(self.data, self.label, is_header, keep)
        if table.next_table_row is not None:
            raise LeftOut(
                f"{self.label}, row {table.next_table_row}: a second table starts, with other "
                "columns. Keep each in a file of its own"
            )
        return table

    def times(self, table: Table, *columns: str, utc: bool = False) -> pd.DatetimeIndex:
        """From stamps, or dates and times of day. Rows with no time are taken off the table."""
        dated = table.cells[columns[0]].str.contains(r"^\W*\d|\d:\d")
        if not dated.all():
            table.cells = table.cells[dated]
        text = table.cells[columns[0]]
        if len(columns) > 1:  # a workbook gives a date as that day's midnight
            text = text.str.removesuffix("T00:00:00") + " " + table.cells[columns[1]]
        return self.parse_times(text, utc)

    def parse_times(self, text: pd.Series, utc: bool = False) -> pd.DatetimeIndex:
        try:  # the usual spelling, at a small part of the cost
            time = pd.DatetimeIndex(pc.cast(pa.array(text), pa.timestamp("s")).to_numpy(False))
        except pa.ArrowException:
            stamps = parse_stamps(TimeOptions(self.label, day_first=self.day_first), text, [])
            time, offset = pd.DatetimeIndex(stamps["time"]), stamps["offset"]
            if offset.notna().all():
                return (time - offset.to_numpy()).tz_localize("UTC")
            if offset.notna().any():
                raise LeftOut(
                    f"{self.label}: only some times have a UTC offset. Give it to all or none"
                ) from None
        return time.tz_localize("UTC") if utc else time


def first_of(table: Table, *names: str) -> str:
    return next((name for name in names if name in table.cells), "")


def numbers(table: Table, name: str) -> np.ndarray:
    """NaN for a cell that holds no number, and throughout if there is no such column."""
    if name not in table.cells:
        return np.full(len(table.cells), np.nan)
    cells = pa.array(table.cells[name])
    try:
        return pc.cast(pc.if_else(pc.equal(cells, ""), None, cells), pa.float64()).to_numpy(False)
    except pa.ArrowException:
        return parse_numbers(table, name, within=(-100, 4000)).to_numpy()


def unit_of_indoor(values: np.ndarray) -> str:
    """No lived-in home is warm enough in one of the three scales to be mistaken for another."""
    known = values[np.isfinite(values)]
    middle = np.median(known) if len(known) else 0
    return "C" if middle < 40 else "F" if middle < 200 else "K"


def temperatures(
    table: Table, indoor: str, outdoor: str, set_point: str, unit: str | None = None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """These columns in kelvin. They share a unit, which by default the indoor values show."""
    inside = numbers(table, indoor)
    unit = unit or unit_of_indoor(inside)
    return (
        to_kelvin(inside, unit),
        to_kelvin(numbers(table, outdoor), unit),
        to_kelvin(numbers(table, set_point), unit),
    )


def holding(*needed: str) -> Callable[[Collection[str]], bool]:
    """A test for a header with all these names."""
    return lambda names: all(name in names for name in needed)


def ran(seconds: np.ndarray) -> bool:
    """For over an hour in all: an installer's test of a wire does not count."""
    return bool(np.nansum(seconds) > 3600)
