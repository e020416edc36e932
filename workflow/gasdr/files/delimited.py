"""Tables in text, separated by commas, semicolons, tabs or pipes."""

import csv
import itertools
import re
from collections.abc import Iterable, Iterator
from functools import partial

from gasdr.base.errors import InputError
from gasdr.files.footers import FIRST_ROWS, LAST_ROWS, Row, find_footer
from gasdr.files.grid import (
    HEADER_SEARCH_ROWS,
    Header,
    IsHeader,
    Keep,
    NoHeader,
    Table,
    names_of,
)

_DELIMITERS = ",;\t|"
_MAX_HEADER_CHARACTERS = 100_000


def read_delimited(
    text: str, label: str, is_header: IsHeader, keep: Keep, short_rows: bool
) -> Table:
    lines = text.split("\n")
    delimiters = _DELIMITERS
    if declared := re.match(r'"?sep=(.)', lines[0], re.IGNORECASE):  # Excel's convention
        delimiters, lines[0] = declared[1], ""
    above: list[list[str]] = []
    filled = ((at, line) for at, line in enumerate(lines) if line.strip(_DELIMITERS + ' "'))
    for at, line in itertools.islice(filled, HEADER_SEARCH_ROWS):
        delimiter = max(delimiters, key=partial(_likelihood, lines, at))
        cells, line_count = _split_at_line(lines, at, delimiter)
        if len(line) <= _MAX_HEADER_CHARACTERS and is_header(names_of(cells)):
            header = Header(cells, keep)
            footer = _footer(lines, at + line_count, delimiter, header)
            rows = _body(lines, at + line_count, delimiter, header, footer, label, short_rows)
            table = header.collect(rows, above, label, delimiter)
            table.footer = footer
            return table
        above.append(cells)
    raise NoHeader(label, above)


def _likelihood(lines: list[str], at: int, delimiter: str) -> tuple[bool, bool, int]:
    """Ranks a delimiter. Best is one that splits the next row alike, and is not a comma."""
    cells, line_count = _split_at_line(lines, at, delimiter)
    alike = len(cells) > 1 and len(cells) == len(
        _split_at_line(lines, at + line_count, delimiter)[0]
    )
    return alike, alike and delimiter != ",", len(cells)


def _split_at_line(lines: list[str], at: int, delimiter: str) -> tuple[list[str], int]:
    """A row's cells and how many lines it takes: a spreadsheet's header may wrap in quotes."""
    start = (line[:_MAX_HEADER_CHARACTERS] + "\n" for line in lines[at : at + 3])
    reader = csv.reader(start, delimiter=delimiter, skipinitialspace=True)
    try:
        return [cell.strip() for cell in next(reader, [])], reader.line_num
    except csv.Error:
        return [lines[at]], 1


def _footer(lines: list[str], start: int, delimiter: str, header: Header) -> dict[int, list[str]]:
    def rows(places: Iterable[int]) -> Iterator[Row]:
        for at in places:
            if lines[at].strip(delimiter + ' \t"'):
                cells = _split_at_line([lines[at]], 0, delimiter)[0]
                if lines[at].count('"') % 2 or header.starts(cells[0]):
                    return  # part of a cell that wraps, or another table
                yield at + 1, cells

    below = range(start, len(lines))
    first = list(itertools.islice(rows(below), FIRST_ROWS))
    last = list(itertools.islice(rows(reversed(below)), LAST_ROWS))[::-1]
    return dict(find_footer(first, last, len(header.names)))


def _records(
    lines: list[str], start: int, delimiter: str, needed: int, label: str
) -> Iterator[tuple[int, list[str], int]]:
    """Each row's line number, at least its first `needed` cells, and how many it has in all."""
    numbered = enumerate(itertools.islice(lines, start, None), start + 1)
    blank = delimiter + ' \t"'
    for number, line in numbered:
        if not line.lstrip(blank):
            continue
        if '"' not in line:  # much quicker, as the columns to the right are never split
            yield number, line.split(delimiter, needed), line.count(delimiter) + 1
            continue
        cells = _split_quoted(line, (more for _, more in numbered), delimiter)
        if cells is None:
            cause = 'a cell opens with a quotation mark (") that is not closed'
            raise InputError(label, f"row {number}", cause, "Close or remove it")
        yield number, cells, len(cells)


def _split_quoted(line: str, rest: Iterator[str], delimiter: str) -> list[str] | None:
    """The cells of a row that may go on over more lines, or None if a quote is left open."""
    source = (text + "\n" for text in itertools.chain([line], rest, ["\0"]))
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    try:
        cells = next(reader)
    except csv.Error:
        return None
    if reader.line_num > 1:
        # A stray quote that a later one closes would swallow whole rows as the text of one cell.
        inner = [part for cell in cells if "\n" in cell for part in cell.split("\n")]
        if "\0" in inner or sum(part.count(delimiter) for part in inner) >= len(cells) - 1:
            return None
    return cells


def _body(
    lines: list[str],
    start: int,
    delimiter: str,
    header: Header,
    footer: dict[int, list[str]],
    label: str,
    short_rows: bool,
) -> Iterator[Row]:
    """The rows under the header, each checked to have its values under the right names."""
    # Numbers of cells: the header's, those up to its last name, and those up to the last kept.
    full = len(header.names)
    named = max(at + 1 for at, typed in enumerate(header.typed.values()) if typed or not at)
    needed = max(header.kept.values(), default=0) + 1
    expected = None  # of every row, once the first has shown it
    for number, cells, width in _records(lines, start, delimiter, needed, label):
        if number in footer and width != (expected or full):
            if not cells[0].startswith("#"):
                yield number, [f"{delimiter} ".join(filter(None, footer[number]))] + [""] * needed
            continue
        is_allowed_short = short_rows and needed <= width < named and not cells[0].startswith("#")
        if width != expected and not is_allowed_short:
            if width != full and cells[0].startswith("#"):
                continue
            # Some programs end every row, or only the header, with a spare delimiter. The first
            # row shows which; a later row that differs from it has gained or lost a cell.
            if width == 1 or header.starts(cells[0]):
                width = full
            elif expected is None and width >= named:
                expected = width
            else:
                raise _ragged(label, number, width, expected or named, delimiter)
        if width > full:
            beyond_header = delimiter.join(cells).rsplit(delimiter, width - full)[1:]
            if "".join(beyond_header).strip():
                raise _ragged(label, number, width, full, delimiter)
        yield number, cells if len(cells) >= needed else cells + [""] * (needed - len(cells))


def _ragged(label: str, number: int, width: int, expected: int, delimiter: str) -> InputError:
    cause = f"it has {width} cells where {expected} are expected, so values may be misplaced"
    if width < expected:
        remedy = f"Complete the row, with a {delimiter!r} for each empty cell, or remove it"
    else:
        remedy = f"Put values that hold a {delimiter!r} in quotes, or remove cells of no column"
    return InputError(label, f"row {number}", cause, remedy)
