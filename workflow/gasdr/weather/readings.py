"""What a format's reader is given and what it returns."""

from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Literal, Self

import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import normalise
from gasdr.files.content import BINARY_TABLE_MARKS, decode
from gasdr.files.reader import first_rows
from gasdr.files.times.clocks import FileTimes
from gasdr.files.times.options import TimeOptions
from gasdr.weather.settings import Scenario, TemperatureUnit

_HEAD_BYTES = 64 * 1024


@dataclass
class WeatherFile:
    """A file's unzipped content, its name in messages, and what the user says about it."""

    data: bytes
    label: str
    scenario: Scenario

    @cached_property
    def text(self) -> str:
        return decode(self.data, self.label)

    @cached_property
    def head(self) -> str:
        """The ASCII in the first lines, whatever the encoding. Enough to tell formats apart."""
        if self.data.startswith(BINARY_TABLE_MARKS):
            return ""
        text = self.data[:_HEAD_BYTES].replace(b"\0", b"").decode("ascii", "ignore")
        return text.replace("\r\n", "\n").replace("\r", "\n")

    @cached_property
    def first_rows(self) -> list[list[str]]:
        return first_rows(self.head.encode() or self.data, self.label)

    @cached_property
    def names(self) -> set[str]:
        """The normalised cells of the first rows, among which are a table's column names."""
        return {normalise(cell) for cell in set().union(*self.first_rows)}

    @cached_property
    def time_options(self) -> TimeOptions:
        said = self.scenario
        return TimeOptions(
            self.label,
            said.timezone,
            said.file_timezone,
            said.day_first,
            said.time_column,
            said.gas_day_start_hour,
        )

    def error(self, place: str, cause: str, remedy: str) -> InputError:
        return InputError(self.label, place, cause, remedy)


@dataclass
class Origin:
    """Where in a file its temperatures were found, and how their unit is known."""

    temperature: str = "its temperatures"
    unit: str = "as the format defines"
    written_unit: str = ""  # of readings that the reader has converted


# Whether a value holds at its time, or is of the interval that ends or starts then.
Timing = Literal["moment", "ending", "starting"]


@dataclass
class OptionalReadings:
    """A file's column for wind, sun or another optional quantity."""

    values: pd.Series | None  # in SI units, by line number; None if the column cannot be used
    origin: str  # where and how it was read, or why it was not
    timing: Timing | None = None  # if the format defines it
    is_total: bool = False  # the values are sums over their intervals

    @classmethod
    def left_out(cls, reason: str) -> Self:
        return cls(None, reason)


@dataclass
class Readings:
    """A file's readings as written: unordered, repeated, missing and flagged ones included.

    The series share one index, the line numbers in the file.
    """

    format: str
    times: FileTimes
    temperature: pd.Series
    unit: TemperatureUnit | None  # of `temperature`; None if the file does not say
    _: KW_ONLY
    flagged: pd.Series | None = None  # true where the file calls a reading suspect or wrong
    # One or more columns by which a row's station is known, its id first.
    stations: pd.DataFrame | None = None
    notes: list[str] = field(default_factory=list)
    origin: Origin = field(default_factory=Origin)
    optional: dict[str, OptionalReadings] = field(default_factory=dict)  # by quantity
    are_daily_means: bool = False  # which bills and meters can use, and a scenario cannot
