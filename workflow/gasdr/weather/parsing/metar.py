"""The airport reports that some files quote, which are always in UTC and °C.

They settle the clock and the unit of a file that states neither.
"""

import pandas as pd

from gasdr.base.units import from_kelvin, to_kelvin
from gasdr.weather.settings import TemperatureUnit

REASON = "from the airport reports in the file"
_DAY_MINUTES = 24 * 60


def offsets(time: pd.Series, reports: pd.Series) -> pd.Series:
    """Each row's offset from UTC, for the rows whose report is stamped."""
    stamped = reports[reports.str.contains(r"\b\d{6}Z\b")]
    digits = stamped.str.replace(r"(?s)^.*?\b(\d{6})Z\b.*$", r"\1", regex=True).astype("int64")
    local = time[digits.index]
    ahead = (local.dt.hour - digits // 100 % 100) * 60 + local.dt.minute - digits % 100
    # On different days, the row is a day behind UTC if its time of day is the later one.
    other_day = local.dt.day != digits // 10_000
    ahead -= other_day * _DAY_MINUTES * ((ahead > 0) * 2 - 1)
    ahead = (ahead / 15).round() * 15
    return pd.to_timedelta(ahead[ahead.abs() <= 14 * 60], unit="min")


def unit(values: pd.Series, reports: pd.Series) -> TemperatureUnit | None:
    """The one unit in which the values agree with their reports."""
    quoted = reports.str.extract(r" (M?\d\d)/(?:M?\d\d)? ", expand=False).dropna()
    kelvin = to_kelvin(quoted.str.replace("M", "-").astype(float), "C")
    candidates: tuple[TemperatureUnit, ...] = ("C", "F")
    agreeing = [
        candidate
        for candidate in candidates
        if (values[quoted.index] - from_kelvin(kelvin, candidate)).abs().median() < 1.5
    ]
    return agreeing[0] if len(agreeing) == 1 else None
