"""The text above and below a table: its title rows and legend."""

from itertools import pairwise

from gasdr.files.footers import is_value
from gasdr.files.grid import Table
from gasdr.files.times.zones import fold


def statements(table: Table) -> list[str]:
    """That text as lower-case lines, such as `time zone: -6`."""
    rows = [[fold(cell) for cell in row] for row in (*table.preamble, *table.footer.values())]
    lines: list[str] = []
    used = None
    for row, below in pairwise([*rows, []]):
        filled = list(filter(None, row))
        if row is used or not filled:
            continue
        # A row of names over a row of their values, as in NSRDB's files.
        paired = len(below) == len(row) and (len(filled) > 2 or is_value(below[0]))
        if paired and len(filled) > 1 and not any(map(is_value, filled)):
            lines += [f"{name}: {value}" for name, value in zip(row, below, strict=True)]
            used = below if any(map(is_value, below)) else None
        if used is not below:
            lines.append(": ".join(filled).lstrip("#/* "))
    return lines
