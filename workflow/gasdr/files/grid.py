"""The table that every file format is read into, and how its header is recognised."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import pandas as pd
import pyarrow as pa

from gasdr.base.errors import InputError
from gasdr.base.units import normalise
from gasdr.files.footers import Row

IsHeader = Callable[[list[str]], bool]
Keep = Callable[[str], bool] | None

HEADER_SEARCH_ROWS = 200
_BATCH_CELLS = 100_000  # Python's strings take several times the memory of Arrow's


@dataclass
class Table:
    """Cells as stripped text, under normalised names, indexed by their row in the file."""

    cells: pd.DataFrame
    headers: dict[str, str]  # normalised name → as typed, also for the columns not kept
    preamble: list[list[str]]  # the rows above the header that are not empty
    label: str
    delimiter: str  # empty for xlsx and Parquet
    next_table_row: int | None = None  # where a second table starts below, which was not read
    code_page: str | None = None  # as guessed for text that is not Unicode
    # The text under the table, by row. These rows are in `cells` too, so that no caller loses one
    # unawares: whole in the first column, if they do not have the table's number of cells.
    footer: dict[int, list[str]] = field(default_factory=dict)

    def without_footer(self) -> pd.DataFrame:
        """`cells`, less the rows that are text under the table."""
        return self.cells.drop(list(self.footer), errors="ignore")


class NoHeader(InputError):
    """No row names the columns that the caller needs."""

    def __init__(self, label: str, first_rows: list[list[str]]) -> None:
        start = ", ".join(first_rows[0])[:80] if first_rows else ""
        cause = f"no row names the columns that are needed; the file starts with {start!r}"
        super().__init__(label, "", cause, "Add a header row, or check that it is the right file")
        self.first_rows = first_rows


def check_rows(count: int, max_rows: int | None, label: str) -> None:
    if max_rows is not None and count > max_rows:
        cause = f"the table is over the limit of {max_rows:,} rows"
        raise InputError(label, "", cause, "Use a part of it")


def names_of(cells: Sequence[str]) -> list[str]:
    return [normalise(cell) for cell in cells]


class Header:
    """The names of a header row, and the positions of the columns to keep."""

    def __init__(self, cells: Sequence[str], keep: Keep) -> None:
        self.names = names_of(cells)
        self.typed: dict[str, str] = {}
        self.kept: dict[str, int] = {}
        seen: Counter[str] = Counter()
        for position, (name, cell) in enumerate(zip(self.names, cells, strict=True)):
            unique = f"{name}.{seen[name]}" if seen[name] else name
            seen[name] += 1
            self.typed[unique] = cell.strip()
            if keep is None or keep(name):
                self.kept[unique] = position

    def table(
        self, cells: pd.DataFrame, preamble: list[list[str]], label: str, delimiter: str = ""
    ) -> Table:
        """Finish a table from the kept columns: strip it, and drop what holds nothing."""
        cells = pd.DataFrame({name: cells[name].str.strip() for name in cells}, index=cells.index)
        filled = cells != ""
        unused = [name for name in cells if not self.typed[name] and not filled[name].any()]
        typed = {name: text for name, text in self.typed.items() if name not in unused}
        cells = cells.drop(columns=unused)[filled.any(axis=1)]
        return Table(cells, typed, preamble, label, delimiter)

    def collect(
        self, rows: Iterable[Row], preamble: list[list[str]], label: str, delimiter: str = ""
    ) -> Table:
        """Read rows that reach the last kept column, up to the header of another table."""
        positions = list(self.kept.values())
        numbers: list[int] = []
        flat: list[str] = []
        batches = []
        next_table_row = None
        for number, cells in rows:
            if self.starts(cells[0]):
                names = names_of(cells)
                if all(names[position] == self.names[position] for position in positions):
                    continue  # files that were joined repeat their header
                next_table_row = number
                break
            numbers.append(number)
            flat += [cells[position] for position in positions]
            if len(flat) >= _BATCH_CELLS:
                batches.append(self._batch(flat))
                flat = []
        columns = pa.concat_tables([*batches, self._batch(flat)])
        frame = pd.DataFrame(
            {name: pd.array(columns[name], dtype="str") for name in self.kept},
            index=pd.Index(numbers, dtype="int64"),
        )
        table = self.table(frame, preamble, label, delimiter)
        table.next_table_row = next_table_row
        return table

    def _batch(self, flat: list[str]) -> pa.Table:
        columns = {name: flat[at :: len(self.kept)] for at, name in enumerate(self.kept)}
        return pa.table({name: pa.array(v, pa.large_string()) for name, v in columns.items()})

    def starts(self, first_cell: str) -> bool:
        """Whether a row opens with this header's first name, as another header would."""
        first = next(iter(self.typed.values()))
        return bool(first) and first_cell.strip() == first
