"""The JSON that `pandapipes.to_json` writes, and the tables and columns in it."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gasdr.base.errors import InputError
from gasdr.files.content import decode, read_bytes
from gasdr.files.faults import FaultList
from gasdr.files.layout import Quantity

MAX_JSON_BYTES = 256 * 1024**2
# What taking apart JSON of an unexpected shape may raise.
MALFORMED = (ValueError, TypeError, LookupError, AttributeError, RecursionError, OverflowError)
_SAVE_AGAIN = "Save the network again with pandapipes.to_json"
_NO_TABLE: dict[str, list[Any]] = {"columns": [], "index": [], "data": []}


def unwrap(entry: Any) -> Any:
    """pandapipes wraps each object with the name of its class, often as JSON within a string."""
    if not isinstance(entry, dict):
        return entry
    inner = entry.get("_object", entry)
    return json.loads(inner) if isinstance(inner, str) else inner


class SavedTables:
    """A file's tables. Faults in their cells are collected in `faults`."""

    def __init__(self, path: Path, label: str) -> None:
        self.content, self.label = _load(path, label), label
        self.faults = FaultList()

    @property
    def kinds(self) -> list[str]:
        """The names of all its tables."""
        entries = self.content.items()
        return [k for k, v in entries if isinstance(v, dict) and v.get("_class") == "DataFrame"]

    def table(self, kind: str) -> pd.DataFrame:
        """Cells as they were saved, by places such as `pipe 7`. The column `_index` has the 7."""
        try:
            saved = unwrap(self.content.get(kind, _NO_TABLE))
            index = [_as_name(value) for value in saved["index"]]
            places = [f"{kind} {name}" for name in index]
            frame = pd.DataFrame(saved["data"], places, saved["columns"], dtype=object)
        except MALFORMED:
            raise InputError(self.label, kind, "the table is damaged", _SAVE_AGAIN) from None
        if frame.index.has_duplicates or frame.columns.has_duplicates:
            cause = "the table has an index or a column twice"
            raise InputError(self.label, kind, cause, "Give each its own")
        return frame.assign(_index=pd.array(index, dtype="str"))

    def names(self, table: pd.DataFrame, *columns: str) -> pd.Series:
        """The indexes, as text, by which a column refers to another table."""
        return self._column(table, *columns).map(_as_name).astype("str")

    def numbers(
        self,
        table: pd.DataFrame,
        column: str,
        if_absent: float | None = None,
        if_empty: float | None = None,
    ) -> pd.Series:
        """A column of numbers. Unless it has a default, a missing column or cell is a fault."""
        if if_absent is not None and column not in table:
            return pd.Series(if_absent, table.index, float)
        cells = self._column(table, column)
        numbers = cells.map(as_number).astype(float)
        if if_empty is not None:
            numbers = numbers.mask(cells.isna(), if_empty)
        self.faults.where(self.label, numbers.isna(), f"{column} is not a number", "Fill it in")
        return numbers

    def flags(self, table: pd.DataFrame, column: str) -> pd.Series:
        """A column of true and false, which is all true if the table lacks it."""
        if column not in table:
            return pd.Series(True, table.index)
        unclear = ~table[column].map(as_number).isin([0, 1])
        self.faults.where(self.label, unclear, f"{column} is not true or false", "Correct it")
        return table[column].map(bool).astype(bool)

    def checked(self, values: pd.Series, quantity: Quantity) -> pd.Series:
        """The same SI values, with a fault for each that is outside the quantity's limits."""
        low, high = quantity.limits or (-np.inf, np.inf)
        unit = quantity.units[0]

        def cause(place: str) -> str:
            value = f"{unit.from_si(values[place]):g} {unit.symbol}".rstrip()
            limits = f"{unit.from_si(low):,.10g} to {unit.from_si(high):,.10g} {unit.symbol}"
            return f"the {quantity.in_words}, {value}, is outside {limits.rstrip()}"

        outside = (values < low) | (values > high)
        self.faults.where(self.label, outside, cause, "Correct it, or check its unit")
        return values

    def _column(self, table: pd.DataFrame, *names: str) -> pd.Series:
        """The first of these columns that the table has, as versions name it differently."""
        for name in names:
            if name in table:
                return table[name]
        if len(table):
            raise InputError(self.label, table.index[0], f"it has no {names[0]}", _SAVE_AGAIN)
        return pd.Series(index=table.index, dtype=object)


def _load(path: Path, label: str) -> dict[str, Any]:
    text = decode(read_bytes(path, label, MAX_JSON_BYTES), label)
    remedy = f"{_SAVE_AGAIN}, or name two tables as `nodes` and `pipes`"
    try:
        content = unwrap(json.loads(text))
        if isinstance(content, dict) and "junction" in content:
            return content
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}"
        raise InputError(label, place, "this is not JSON, or it is cut short", remedy) from None
    except MALFORMED:
        pass
    raise InputError(label, "", "this is not a pandapipes network", remedy)


def as_number(value: Any) -> float:
    """NaN for anything but a finite number."""
    return float(value) if isinstance(value, int | float) and abs(value) < 1e300 else np.nan


def _as_name(value: Any) -> str:
    """An index as text. A column that once held a gap is saved as floats."""
    return str(value).removesuffix(".0")
