"""Telling the legend, credits and notes under a table from its last rows."""

import re
from collections.abc import Sequence

Row = tuple[int, list[str]]  # its number in the file, and its cells

FIRST_ROWS = 5
LAST_ROWS = 500
_NUMBER = re.compile(r"[-−+$(]?[.,]?\d[\d.,\s]*(?:[eE][-+]?\d+)?\s*[^\s\d]{0,4}")
_MOMENT = re.compile(r"\d[:h]\d\d|\d[-/. ]\w{1,9}[-/. ]\d")
_TOTAL = re.compile(r"(?i)\s*((grand )?totals?|sum|average|mean)\b")
_PROSE = re.compile(
    r"\b(?!jan|feb|march|april|august|sept|octob|novem|decem|\w+day\b)[^\W\d_]{5}|\b[a-z]+:", re.I
)


def _is_moment(cell: str) -> bool:
    return _MOMENT.search(cell) is not None and not _PROSE.search(cell)


def is_value(cell: str) -> bool:
    """A number, perhaps with a unit, or a date or time."""
    cell = cell.strip()
    return len(cell) < 50 and (_NUMBER.fullmatch(cell) is not None or _is_moment(cell))


def find_footer(first: Sequence[Row], last: Sequence[Row], width: int) -> list[Row]:
    """Those of the `last` rows that are text under the table, which opens with the `first`.

    A row that might be one of the table's own, cut short, counts only below an empty line or
    below a row that is surely text.
    """
    # The first row with a value shows what the table's own rows are like.
    model = next((row for row in first if any(map(is_value, row[1]))), None)
    if model is None:
        return []
    start = len(last)
    for at in reversed(range(len(last))):
        number, cells = last[at]
        filled = [cell for cell in cells if cell.strip()]
        values = sum(map(is_value, filled))
        if number <= model[0] or _is_moment(cells[0]):
            break
        labelled = not is_value(cells[0]) and (is_value(model[1][0]) or cells[0].endswith(":"))
        ragged = len(cells) != width
        total = _TOTAL.match(cells[0]) is not None
        if (
            not values
            or (labelled and total)
            or (labelled and (values == 1 or (ragged and values == len(filled) - 1)))
        ):
            start = at
        elif not (ragged and values == 1):
            break
        elif at and last[at - 1][0] < number - 1:
            start = at
    return list(last[start:])
