"""What a format's reader is given and what it returns.

Logs and their names hold serial numbers, names and postal codes. So a reader keeps only the
columns that it needs, and no message repeats a cell, a header or a file's name.
"""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.files.content import BINARY_TABLE_MARKS, decode
from gasdr.files.grid import names_of
from gasdr.files.reader import first_rows
from gasdr.files.times.clocks import FileTimes, file_zone, localize
from gasdr.files.times.options import TimeOptions

_HEAD_CHARACTERS = 20_000
_HEAD_LINES = 30


class LeftOut(Exception):
    """Why a home cannot be used. The others go on."""

    @classmethod
    def with_cautions(cls, cause: str, cautions: list[str], remedy: str = "") -> Self:
        """Cells or files that were not read may be what lies behind the cause."""
        return cls(". ".join(filter(None, [", and ".join([cause, *cautions]), remedy])))


def without_quotes(error: InputError) -> str:
    """A message of the shared readers, less whatever it repeats from the file."""
    text = ", ".join(filter(None, [error.source, error.place.partition(",")[0]]))
    cause = re.sub(r"""(?<!\w)['"].*['"]|\(.*\)""", "…", error.cause, flags=re.DOTALL)
    remedy = "Check the file" if re.search(r"""(?<!\w)['"]\w|: \w.*;""", error.remedy) else None
    return f"{text}: {cause}. {remedy or error.remedy}"


class Unreadable(NamedTuple):
    """The cells of one column that are filled in and could not be read."""

    quantity: str  # in words
    cells: int
    first: str  # such as "row 26 of file 1"


@dataclass
class Readings:
    """One file's readings, each for the interval that starts at its time. Any may be missing."""

    format: str
    time: pd.DatetimeIndex  # with a zone; NaT where the home's clock skips the time
    indoor_k: np.ndarray | None = None
    outdoor_k: np.ndarray | None = None
    set_point_k: np.ndarray | None = None
    heat_s: np.ndarray | None = None  # at any stage
    second_stage_s: np.ndarray | None = None
    heat_share: np.ndarray | None = None  # in place of heat_s
    wind_m_s: np.ndarray | None = None
    ghi_w_m2: np.ndarray | None = None
    heat_pump: bool = False
    from_cycles: bool = False  # its run times come from a list of the furnace's cycles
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
    timezone: str = "UTC"  # the home's clock
    unreadable: list[Unreadable] = field(default_factory=list)  # as its reader finds them

    @property
    def is_text(self) -> bool:
        return not self.data.startswith(BINARY_TABLE_MARKS)

    @cached_property
    def text(self) -> str:
        return decode(self.data, self.label)

    @cached_property
    def head(self) -> str:
        return self.text[:_HEAD_CHARACTERS] if self.is_text else ""

    @cached_property
    def first_rows(self) -> list[list[str]]:
        """The normalised cells of the rows among which a table's header must be."""
        head = "\n".join(self.head.split("\n")[:_HEAD_LINES]).encode()
        return [names_of(row) for row in first_rows(head or self.data, self.label)]

    @property
    def time_options(self) -> TimeOptions:
        """A log's dates are the calendar's, in whatever order its rows come."""
        return TimeOptions(
            self.label, self.timezone, day_first=self.day_first, gas_day_start_hour=0
        )

    def count_unreadable(self, quantity: str, wrong: pd.Series) -> None:
        """`wrong` is true, by row, for each cell that could not be read."""
        if wrong.any():
            first = f"row {wrong.idxmax()} of {self.label}"
            self.unreadable.append(Unreadable(quantity, int(wrong.sum()), first))

    def in_true_time(self, times: FileTimes) -> pd.DatetimeIndex:
        """The times with a zone, by their own UTC offsets or else by the file's clock."""
        time, offset = times.stamps["time"], times.stamps["offset"]
        if offset.notna().all():
            return pd.DatetimeIndex(time - offset).tz_localize("UTC")
        if offset.notna().any():
            raise LeftOut(
                f"{self.label}: only some times have a UTC offset. Give it to all or none"
            )
        if times.clock == "unknown" or not (zone := file_zone(self.time_options, times)):
            raise LeftOut(f"{self.label}: its titles name several time zones. Keep one")
        return pd.DatetimeIndex(localize(time, zone))


def ran_over_an_hour(seconds: np.ndarray) -> bool:
    """Whether a heater is really in use: an installer's test of a wire does not count."""
    return bool(np.nansum(seconds) > SECONDS_PER_HOUR)
