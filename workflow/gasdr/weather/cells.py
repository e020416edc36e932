"""What the readers of tables share: opening one, and its temperature cells."""

from collections.abc import Collection

import pandas as pd

from gasdr.files.numbers import parse_numbers
from gasdr.files.reader import Table, read_table
from gasdr.weather.readings import WeatherFile

_MISSING = (
    r"|mm?|na|n/a|#n/a|n\.a\.|nan|<na>|null|none|nil|missing|[-–—*?./]+|no ?data|bad|error|fault"
    r"|offline|#(value|div/0|ref|num)!"
)


def open_table(file: WeatherFile, marker: str, columns: Collection[str]) -> Table:
    """The `columns` that exist in the table whose header holds `marker`."""
    table = read_table(file.data, file.label, lambda names: marker in names, columns.__contains__)
    check_single(file, table)
    table.cells = table.cells.drop(list(table.footer), errors="ignore")
    for name in table.cells.filter(["date", "year"]).columns[:1]:  # a row of totals has no date
        table.cells = table.cells[table.cells[name].str.contains(r"\d")]
    return table


def check_single(file: WeatherFile, table: Table) -> None:
    if table.next_table_row is not None:
        cause = "a second table with other columns starts here"
        raise file.error(f"line {table.next_table_row}", cause, "Keep one table in the file")


def column(file: WeatherFile, table: Table, name: str) -> pd.Series:
    if name not in table.cells:
        cause = f"there is no {name.upper()} column"
        raise file.error("", cause, "Download the data again with that column selected")
    return table.cells[name]


def temperatures(file: WeatherFile, table: Table, name: str, text: pd.Series) -> pd.Series:
    """The numbers in `text`, from column `name`, without the rows that say they have none."""
    text = text[~text.str.fullmatch(_MISSING, case=False)]
    numbers = parse_numbers(table, name, text)
    if numbers.isna().any():
        line = numbers.isna().idxmax()
        place = f"line {line}, column {table.headers[name]!r}"
        cause = f"{text[line][:40]!r} is not a temperature"
        raise file.error(place, cause, "Correct it, or leave the cell empty")
    return numbers
