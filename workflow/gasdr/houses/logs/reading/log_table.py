"""A log that is a table, read as the quantities that its format declares."""

from datetime import UTC
from functools import partial

import numpy as np
import pandas as pd

from gasdr.base.units import DURATION, TEMPERATURE, to_kelvin
from gasdr.files.cells import read_numbers
from gasdr.files.columns import Column, match_columns
from gasdr.files.grid import Keep
from gasdr.files.layout import Layout, Quantity
from gasdr.files.reader import read_table
from gasdr.files.times.clocks import Clock
from gasdr.files.times.columns import TimeColumns
from gasdr.files.times.table import has_time, read_times
from gasdr.houses.logs.reading.log_file import LeftOut, LogFile

# The quantities that formats share. Each format gives them its own names.
_temperature = partial(Quantity, units=TEMPERATURE, unit_optional=True)
indoor = partial(_temperature, "indoor", words="indoor temperature", required=True)
outdoor = partial(_temperature, "outdoor", words="outdoor temperature")
set_point = partial(_temperature, "set_point", words="set point")
run_time = partial(Quantity, units=DURATION, unit_optional=True, words="run time")

_READINGS = (-100, 4000)  # in any usual unit, which settles whether 1,200 is a fraction
_A_DATE = r"^\W*\d|\d:\d|\d,? \d{4}"


def is_header(layout: Layout, names: list[str]) -> bool:
    given = layout.given_by(names)
    return all(given.intersection(group) for group in layout.required)


def has_header(file: LogFile, layout: Layout) -> bool:
    return any(is_header(layout, names) for names in file.first_rows)


class LogTable:
    """Ask for its times first, which takes the rows that have none off the table."""

    def __init__(
        self, file: LogFile, layout: Layout, keep: Keep = None, short_rows: bool = False
    ) -> None:
        self.file = file
        self.table = read_table(
            file.data,
            file.label,
            partial(is_header, layout),
            keep or layout.knows,
            short_rows=short_rows,
        )
        if self.table.next_table_row is not None:
            raise LeftOut(
                f"{file.label}, row {self.table.next_table_row}: a second table starts, with other "
                "columns. Keep each in a file of its own"
            )
        matches = match_columns(self.table, layout)
        self.candidates, self.columns = matches.candidates, matches.columns

    def times(self, *quantities: str, utc: bool = False) -> pd.DatetimeIndex:
        """From the column of stamps, or those of the date and the time of day."""
        names = [self.columns[quantity].name for quantity in quantities]
        return self.times_in(TimeColumns(names[:1], names[1:]), utc)

    def times_in(self, columns: TimeColumns, utc: bool = False) -> pd.DatetimeIndex:
        file, table = self.file, self.table
        dated = has_time(table, columns) & table.cells[columns.date[0]].str.contains(_A_DATE)
        if not dated.all():
            undated = table.cells[~dated & ~table.cells.index.isin(table.footer)]
            file.count_unreadable("time", undated[self.columns["indoor"].name].str.match(r"\d"))
        if not dated.any():
            table.cells = table.cells[dated]
            return pd.DatetimeIndex([], tz=UTC)
        rows = table.cells.index[dated]
        clock: Clock = UTC if utc else "local"
        notes: list[str] = []  # not passed on, as they quote cells
        times = read_times(file.time_options, table, columns, notes, rows=rows, clock=clock)
        table.cells = table.cells[dated]
        stamps = times.stamps["time"]
        if stamps.duplicated().mean() > 0.5 and (stamps == stamps.dt.normalize()).all():
            raise LeftOut(f"{file.label}: its rows have dates and no times of day. Add those")
        time = file.in_true_time(times)
        if times.hour_ending and time.nunique() > 1:
            time -= time.unique().sort_values().diff().median()
        return time

    def text(self, quantity: str) -> pd.Series:
        """Empty if there is no such column."""
        if quantity not in self.columns:
            return pd.Series("", self.table.cells.index, dtype="str")
        return self.table.cells[self.columns[quantity].name]

    def values(self, quantity: str) -> np.ndarray:
        """In SI units, or as written if the file states no unit. NaN where there is none."""
        column = self.columns.get(quantity)
        typed = self._typed(column)
        return column.unit.to_si(typed) if column and column.unit else typed

    def temperatures(self, unit: str | None = None) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Indoors, outdoors and the set point, in kelvin.

        A column that states no unit has that of the indoor one, which is `unit` or else shown by
        its values.
        """
        columns = [self.columns.get(name) for name in ("indoor", "outdoor", "set_point")]
        typed = [self._typed(column) for column in columns]
        stated = [column and column.unit and column.unit.symbol for column in columns]
        shared = stated[0] or unit or _unit_of_indoor(typed[0])
        inside, outside, target = map(to_kelvin, typed, [own or shared for own in stated])
        return inside, outside, target

    def _typed(self, column: Column | None) -> np.ndarray:
        if column is None or self.table.cells.empty:
            return np.full(len(self.table.cells), np.nan)
        numbers = read_numbers(self.table, column, within=_READINGS)
        self.file.count_unreadable(column.quantity.in_words, numbers.unreadable)
        return numbers.typed.to_numpy()


def _unit_of_indoor(values: np.ndarray) -> str:
    """No lived-in home is warm enough in one of the three scales to be mistaken for another."""
    known = values[np.isfinite(values)]
    middle = np.median(known) if len(known) else 0
    return "C" if middle < 40 else "F" if middle < 200 else "K"
