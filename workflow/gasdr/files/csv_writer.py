"""The one writer of CSV files, which keeps users' text as text."""

import re

import pandas as pd

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def _as_text(value: object) -> object:
    """A spreadsheet would run text that starts like a formula, but not after an apostrophe."""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def csv_text(frame: pd.DataFrame) -> str:
    """The header and every row, with numbers at full precision and without the index."""
    texts = [key for key in frame if not pd.api.types.is_numeric_dtype(frame[key])]
    frame = frame.assign(**{key: frame[key].map(_as_text) for key in texts})
    return frame.rename(columns=_as_text).to_csv(index=False, lineterminator="\n")
