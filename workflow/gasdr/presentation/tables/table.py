"""A table, apart from the format that it is written in."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import Any

import pandas as pd

from gasdr.presentation.measures import ShownUnit

# Rows beyond these are only in the CSV file.
MOST_ROWS = 400


@dataclass(frozen=True)
class Column:
    key: str
    heading: str
    digits: int | None = None  # decimals of a number; None for text
    group: str = ""  # a heading shared with its neighbours
    unit: ShownUnit | None = None  # a reader's, if not that of the key, which the CSV file keeps

    @property
    def numeric(self) -> bool:
        return self.digits is not None

    def _cell(self, value: Any, spread: float) -> str:
        if pd.isna(value):
            return "–"
        if isinstance(value, bool):
            return "yes" if value else "no"
        if self.digits is None:
            return " ".join(str(value).split())
        scale = self.unit.scale if self.unit else 1
        digits = max(self.digits - round(math.log10(scale)), 0)
        text = f"{value * scale:z,.{digits}f}"
        return text if math.isnan(spread) else f"{text} ± {spread * scale:,.{digits}f}"

    def cells(self, rows: pd.DataFrame) -> list[str]:
        spread = f"{self.key}_sd"
        spreads = rows[spread].tolist() if spread in rows else [math.nan] * len(rows)
        return list(map(self._cell, rows[self.key].tolist(), spreads))


RUN_COLUMNS = [Column("weather", "Scenario"), Column("setting", "Setting")]
VIOLATIONS = Column("violations", "Limits broken")


def grouped(group: str, *columns: tuple[str, str, int | None] | Column) -> list[Column]:
    each = (column if isinstance(column, Column) else Column(*column) for column in columns)
    return [replace(column, group=group) for column in each]


def with_interval(group: str, stem: str, unit: str, digits: int) -> list[Column]:
    parts = {"": "Best", "_low": "From", "_high": "To"}
    return grouped(group, *((stem + part + unit, words, digits) for part, words in parts.items()))


@dataclass(frozen=True)
class Exhibit:
    name: str  # of the files
    title: str
    caption: str
    rows: pd.DataFrame
    columns: list[Column]
    excerpt: pd.DataFrame | None = None  # what a reader is shown, if not all rows
    even_if_empty: bool = False  # where having no rows is itself a result
    csv_keys: tuple[str, ...] = ()  # the CSV file's columns, where they are more or in other order
    measured: bool = False  # so nothing in it is synthetic
    technical: bool = False  # so the report keeps the paper's terms in it

    @property
    def shown(self) -> pd.DataFrame:
        rows = self.rows if self.excerpt is None else self.excerpt
        return rows.head(MOST_ROWS) if len(rows) > MOST_ROWS else rows

    @cached_property
    def cells(self) -> list[list[str]]:
        shown = self.shown
        return list(map(list, zip(*(each.cells(shown) for each in self.columns), strict=True)))

    @property
    def groups(self) -> list[tuple[str, int]]:
        """The upper row of headings, each with the columns it spans. Empty if there is none."""
        names = [column.group for column in self.columns]
        return [(name, len(list(span))) for name, span in groupby(names)] if any(names) else []

    def in_plain_words(self) -> "Exhibit":
        """With each programme named by what it does."""
        named = Column("programme", "Programme")
        columns = [named if each.key == "setting" else each for each in self.columns]
        return self if self.technical else replace(self, columns=columns)
