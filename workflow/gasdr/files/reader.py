"""The one way in for users' tables, whose format is recognised by content."""

from gasdr.files.content import PARQUET_MARK, ZIP_MARK, decode_or_guess
from gasdr.files.delimited import read_delimited
from gasdr.files.grid import (
    HEADER_SEARCH_ROWS,
    IsHeader,
    Keep,
    NoHeader,
    Table,
    check_rows,
)
from gasdr.files.typed import read_parquet, read_workbook

__all__ = ["NoHeader", "Table", "first_rows", "read_table"]


def read_table(
    data: bytes,
    label: str,
    is_header: IsHeader,
    keep: Keep = None,
    max_rows: int | None = None,
    *,
    short_rows: bool = False,
) -> Table:
    """Read delimited text, xlsx or Parquet.

    The header is the first row whose normalised names satisfy `is_header`. Only the columns whose
    normalised name satisfies `keep` are parsed. Repeats of the header are skipped, and a different
    header that opens with the same name ends the table. With `short_rows`, for a program that is
    known to leave out a row's last cells, a row need only reach the last column that is kept.
    """
    if data.startswith(PARQUET_MARK):
        table = read_parquet(data, label, is_header, keep, max_rows)
    elif data.startswith(ZIP_MARK):
        table = read_workbook(data, label, is_header, keep)
    else:
        text, code_page = decode_or_guess(data, label)
        check_rows(text.count("\n") - HEADER_SEARCH_ROWS, max_rows, label)  # before the slow part
        table = read_delimited(text, label, is_header, keep, short_rows)
        table.code_page = code_page
    check_rows(len(table.cells), max_rows, label)
    return table


def first_rows(data: bytes, label: str) -> list[list[str]]:
    """The rows among which a header is looked for, as typed. Formats are told apart by them."""
    rows = []
    try:
        read_table(data, label, is_header=lambda names: False)
    except NoHeader as search:
        rows = search.first_rows
    return rows
