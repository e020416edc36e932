"""What the readers of tables share: opening one, and its temperature cells."""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import TEMPERATURE, unit_named
from gasdr.files.cells import read_numbers
from gasdr.files.columns import Column
from gasdr.files.faults import quote
from gasdr.files.grid import IsHeader
from gasdr.files.reader import Table, read_table
from gasdr.weather.parsing.fields import Field, columns_of, read_optional
from gasdr.weather.quantities import AIR_TEMPERATURE, OPTIONAL
from gasdr.weather.readings import OptionalReadings, WeatherFile


@dataclass(kw_only=True)
class WeatherTable(Table):
    """A table whose `cells` lack wind and sun, so those cannot change how the rest is read."""

    all_cells: pd.DataFrame | None  # None if the table could be read only without them

    def optional(self, rows: pd.Index, fields: Sequence[Field]) -> dict[str, OptionalReadings]:
        if self.all_cells is None:
            reason = "the table could be read only for its times and temperatures"
            return {each.name: OptionalReadings.left_out(reason) for each in OPTIONAL}
        return read_optional(replace(self, cells=self.all_cells), rows, fields)


def read_weather_table(
    file: WeatherFile,
    header_test: Callable[[], IsHeader],
    is_needed: Callable[[str], bool],
    is_optional: Callable[[str], bool],
) -> WeatherTable:
    """The file's one table. `header_test` gives a fresh test of rows for each pass over it."""

    def read(keep: Callable[[str], bool]) -> Table:
        table = read_table(file.data, file.label, header_test(), keep)
        if table.next_table_row is not None:
            cause = "a second table with other columns starts here"
            raise file.error(f"line {table.next_table_row}", cause, "Keep one table in the file")
        return table

    with suppress(InputError):  # as when joined files agree only in the columns that are needed
        whole = read(lambda name: is_needed(name) or is_optional(name))
        cells = whole.cells[[name for name in whole.cells if is_needed(name.partition(".")[0])]]
        needed = replace(whole, cells=cells[(cells != "").any(axis=1)])
        return WeatherTable(**vars(needed), all_cells=whole.cells)
    return WeatherTable(**vars(read(is_needed)), all_cells=None)


def open_table(
    file: WeatherFile, marker: str, columns: Collection[str], fields: Sequence[Field]
) -> WeatherTable:
    """The `columns` and `fields` that exist in the table whose header holds `marker`."""
    optional = columns_of(fields) | {quantity.name for quantity in OPTIONAL}

    def is_header(names: list[str]) -> bool:
        return marker in names

    table = read_weather_table(file, lambda: is_header, columns.__contains__, optional.__contains__)
    table.cells = table.without_footer()
    for name in table.cells.filter(["date", "year"]).columns[:1]:  # a row of totals has no date
        table.cells = table.cells[table.cells[name].str.contains(r"\d")]
    return table


def column(file: WeatherFile, table: Table, name: str) -> pd.Series:
    if name not in table.cells:
        cause = f"there is no {name.upper()} column"
        raise file.error("", cause, "Download the data again with that column selected")
    return table.cells[name]


def temperatures(
    file: WeatherFile, table: Table, name: str, text: pd.Series, unit: str | None = None
) -> pd.Series:
    """The numbers in `text`, from column `name`, without the rows that say they have none.

    A cell may have the column's `unit` after its number.
    """
    header = table.headers[name]
    # As a further column, since the rows that are left out may still show the decimal mark.
    cells = table.cells.assign(_text=text.reindex(table.cells.index, fill_value=""))
    written = replace(table, cells=cells, headers=table.headers | {"_text": header})
    own = Column("_text", header, AIR_TEMPERATURE, unit_named(unit or "", TEMPERATURE))
    numbers = read_numbers(written, own)
    if count := numbers.unreadable.sum():
        line = numbers.unreadable.idxmax()
        cause = f"{quote(text[line])} is not a temperature"
        if count > 1:
            cause += f", and is the first of {count:,} such cells"
        place = f"line {line}, column {quote(header)}"
        raise file.error(place, cause, "Correct it, or leave the cell empty")
    return numbers.typed.dropna()
