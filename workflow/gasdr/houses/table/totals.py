"""Rows of a house table that are no houses: totals, averages and notes, wherever they stand.

A label alone is weak evidence, as a home can be called Total Care and be of the type `average`.
So is arithmetic alone, as a duplex can be two flats. Most rows need both to be left out.
"""

import re

import numpy as np
import pandas as pd

from gasdr.base.errors import InputError
from gasdr.files.columns import Column
from gasdr.files.faults import quote
from gasdr.files.numbers import parse_numbers, split_units
from gasdr.files.reader import Table

_SIZES = ("area", "ua_w_k", "volume", "capacitance_j_k", "furnace_burn_rate", "furnace_output_w")
_SUM = r"(?:sub|grand)?tota+l(?:s|e|es|t)?|totaux|sums?|summe|somme|suma|\w*gesamt\w*|zwischensumme"
_AVERAGE = r"averages?|avg|mean|mittelwert|durchschnitt|moyenne|promedio"
_OTHER = r"median|minimum|maximum|min|max|count|std|stdev|sd|deviation"
_WHOLE = r"all|overall|combined|aggregate|portfolio"
_FILLER = r"grand|sub|of|for|the|weighted|standard|dev|n|homes?|houses?|dwellings?|units?|rows?|\d+"
_KEYWORD = f"{_SUM}|{_AVERAGE}|{_OTHER}|{_WHOLE}"
_NOTE = r"(?i)(sources?|notes?|exported|generated|printed|prepared|page|end of)\b|[*†©]|.*:$"
_NUMBER = r"[-−+.,]*[0-9０-９][0-9０-９.,eE+\-\s]*[^0-9]{0,8}"
_TOLERANCE = 0.005  # totals are rounded, or are of figures that were
_MOST_AVERAGES = 100  # beyond that, the word is a category
_MOST_LISTED = 10


def drop_totals_and_notes(table: Table, columns: dict[str, Column]) -> list[str]:
    """Take such rows out of the table, with a warning for each and for those in doubt."""
    whole = table.cells
    table.cells = whole.drop(index=_notes(whole, columns))
    sizes = [_size(table, columns[name]) for name in _SIZES if name in columns]
    suspect = []
    if sizes and len(table.cells) > 1:
        rows = _Rows(table.cells, np.column_stack(sizes), columns)
        for order in (1, -1):  # a total stands below its houses, or above them
            rows.drop_by_arithmetic(np.flatnonzero(rows.is_house)[::order])
        rows.drop_by_label()
        suspect = list(table.cells.index[rows.suspect & rows.is_house])
        table.cells = table.cells[rows.is_house]
    warnings = []
    for numbers, verdict in (
        (list(whole.index.difference(table.cells.index)), "is not taken as a house"),
        (suspect, "looks like a total, but is taken as a house. If it is none, remove it"),
    ):
        for number in numbers[:_MOST_LISTED]:
            first = next(cell for cell in whole.loc[number] if cell)
            warnings.append(f"{table.label}: row {number} ({quote(first)}) {verdict}.")
        if more := len(numbers[_MOST_LISTED:]):
            warnings[-1] += f" The same goes for {more:,} more."
    return warnings


def _notes(cells: pd.DataFrame, columns: dict[str, Column]) -> pd.Index:
    """Rows with no figures: those worded as a note, and single cells after the last house."""
    filled = (cells != "").sum(axis=1)
    sparse = cells[filled <= 2]
    if sparse.empty or len(sparse) == len(cells):
        return cells.index[:0]
    first = sparse.where(sparse != "").bfill(axis=1).iloc[:, 0]
    numeric = [column.name for column in columns.values() if column.unit]
    has_number = sparse[numeric].apply(lambda texts: texts.str.fullmatch(_NUMBER)).any(axis=1)
    is_last = sparse.index > filled.index[filled > 2][-1]
    alone = is_last & (filled[sparse.index] == 1) & ~has_number
    return sparse.index[alone | first.str.match(_NOTE)]


def _size(table: Table, column: Column) -> np.ndarray:
    cells = split_units(table.cells[column.name])[0]
    try:  # `within` reads 120,000 as a whole number; only ratios matter here
        return parse_numbers(table, column.name, cells, (1000, np.inf)).to_numpy()
    except InputError:
        return np.full(len(cells), np.nan)


def _has_word(words: str, texts: pd.Series) -> np.ndarray:
    """Whether each text has one of these words, as a whole word."""
    return texts.str.contains(f"(?i)(?:^|[^a-z])(?:{words})(?:$|[^a-z])").to_numpy()


def _is_title(words: str, label: str) -> bool:
    """Whether a word heads a row (`North total`, `Sum of 2 homes`), unlike in `Mean Street`."""
    ending = rf"(?<![a-z])(?:{words})(?:[\W_]+(?:{_KEYWORD}|{_FILLER}))*"
    return bool(re.search(rf"{ending}(?:\W*$|\s*[(:,]|\s+(?:of|for|[-–])\s)", label.lower()))


def _style(name: str) -> tuple[bool, bool, bool]:
    """What ids of one series have in common."""
    return bool(re.search(r"\d", name)), bool(re.search(r"[^\W\d]{3}", name)), name.isascii()


class _Rows:
    """The rows by position, and which of them are still taken as houses.

    `sizes` is [row, column]: the figures that a total would add up. A row is `labelled` if its
    label has a word such as total, mean or all, and `suspect` if it may be a total but is kept.
    """

    def __init__(self, cells: pd.DataFrame, sizes: np.ndarray, columns: dict[str, Column]) -> None:
        self.sizes = sizes
        self.is_house, self.suspect = np.ones(len(cells), bool), np.zeros(len(cells), bool)
        used = {column.name for column in columns.values()}
        unused = [name for name in cells if name not in used]
        name = columns["id"].name if "id" in columns else next(iter(unused), None)
        self.names = cells[name] if name else None
        # A label is a row's first words or its id. Further on, `average` describes a house.
        self.labels = cells.iloc[:, 0]
        for other in cells.columns[1:]:
            if other == name and "id" in columns:
                self.labels = self.labels.mask(_has_word(_KEYWORD, cells[other]), cells[other])
            self.labels = self.labels.mask(self.labels == "", cells[other])
        self.says_sum, self.labelled = (
            _has_word(_SUM, self.labels),
            _has_word(_KEYWORD, self.labels),
        )
        if (self.labelled & ~self.says_sum).sum() > _MOST_AVERAGES:
            at_end = np.arange(len(cells)) >= len(cells) - _MOST_LISTED
            self.labelled = self.labelled & (self.says_sum | at_end)
        self.repeats = self.labels[_has_word(_KEYWORD, self.labels)].value_counts()
        needed = [c.name for n, c in columns.items() if n in ("id", "type", "set_point")]
        self.has_gap = (cells[needed] == "").any(axis=1).to_numpy()

    def drop_by_arithmetic(self, order: np.ndarray) -> None:
        """Compare each row with the houses since the last total, and with all those before it."""
        houses: list[int] = []
        start, in_block, in_all = 0, 0.0, 0.0  # `houses[start:]` came since the last total
        misses = 0  # comparisons that failed, which are slow and so are limited
        # The sum of a row's sizes adds up as each of them does, and is quick to compare.
        sums = np.nansum(self.sizes[order], axis=1)
        for at, size in zip(order.tolist(), sums.tolist(), strict=True):
            near = min(abs(size - in_block), abs(size - in_all)) <= _TOLERANCE * size
            if size and (near or (self.labelled[at] and misses < 2 * _MOST_AVERAGES)):
                if self._is_summary(at, houses[start:]) or (start and self._is_summary(at, houses)):
                    self.is_house[at], start, in_block = False, len(houses), 0.0
                    continue
                misses += 1
            houses.append(at)
            in_block, in_all = in_block + size, in_all + size

    def _is_summary(self, at: int, houses: list[int]) -> bool:
        """Whether the row is the sum, mean or other statistic of these houses, and is no house."""
        label = self.labels.iloc[at]
        given = ~np.isnan(self.sizes[at])
        row, others = self.sizes[at, given], pd.DataFrame(self.sizes[houses][:, given])

        def equals(statistic: str) -> bool:
            return np.allclose(row, others.agg(statistic), rtol=_TOLERANCE, atol=0)

        if len(houses) < 2:
            return bool(houses) and _is_title(_SUM, label) and equals("sum")
        if equals("sum"):
            if self.labelled[at]:
                return True
            self.suspect[at] |= len(row) > 1 and len(houses) == self.is_house.sum() - 1
            return len(row) > 1 and self._is_unlike(at, houses)
        if not self.labelled[at] or not (others.nunique() > 1).any():
            return False
        if _is_title(_OTHER, label):
            return any(map(equals, ("median", "min", "max")))
        return _is_title(_KEYWORD, label) and equals("mean")

    def _is_unlike(self, at: int, houses: list[int]) -> bool:
        """Whether a row lacks what the houses have, or is not named as they are."""
        if self.has_gap[at] or self.names is None:
            return bool(self.has_gap[at])
        return _style(self.names.iloc[at]) not in set(map(_style, self.names.iloc[houses]))

    def drop_by_label(self) -> None:
        """Totals of other houses, or with other weights, which only their wording gives away."""
        plain = np.flatnonzero(self.is_house & ~self.labelled)
        if not plain.size:
            return
        for at in np.flatnonzero(self.is_house & self.labelled):
            label = self.labels.iloc[at]
            is_lone = self.repeats[label] == 1
            # Max is someone's name, unless it follows a total.
            words = _AVERAGE if self.is_house[at - 1] else _KEYWORD
            if _is_title(_SUM, label) or (is_lone and at > plain[-1] and _is_title(words, label)):
                self.is_house[at] = False
            elif self.says_sum[at] or (is_lone and _is_title(f"{_AVERAGE}|{_WHOLE}", label)):
                self.suspect[at] = True
