"""What every source of houses returns."""

from typing import Any, NamedTuple

import pandas as pd

# A caveat that calibration to an hourly meter takes away.
DAILY_SHAPE_UNKNOWN = (
    "Bills do not show when in the day gas is burnt, so the peak hour is that of a synthetic "
    "stock's habits; an hourly meter of these homes would show it."
)


class Stock(NamedTuple):
    table: pd.DataFrame  # one row a house, in SI units
    notes: list[str]  # warnings
    understood: str  # what was read, and as what, in a sentence or two
    facts: dict[str, Any] | None = None  # JSON for the report, such as the dwellings represented
