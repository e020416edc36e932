"""Typical years, whose months come from different years and must not be sorted by them."""

import calendar

import pandas as pd

from gasdr.files.times.stamps import stamps_of
from gasdr.weather.readings import Readings, WeatherFile

_SECOND = pd.Timedelta(seconds=1)
_MONTH = pd.Timedelta(days=27)


def redate(file: WeatherFile, rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Give the rows the scenario's year, and let a whole year repeat across New Year."""
    notes.append(
        "This is a typical year: its months come from different years, so the dates are "
        "nominal, and it leaves out extreme cold."
    )
    first, last = file.scenario.period
    leap_day = (rows["month"] == 2) & (rows["day"] == 29)
    if not (named := first or last):
        year = int(rows["year"].iloc[0])
        years = [year - 1 if calendar.isleap(year) and not leap_day.any() else year]
    elif rows["month"].nunique() < 12:
        years = [named.year]
    else:
        years = list(range(named.year - 1, (last or named).year + 2))
    copies = [rows[~leap_day | calendar.isleap(year)].assign(year=year) for year in years]
    return pd.concat(copies, ignore_index=len(copies) > 1)


def join_months(file: WeatherFile, readings: Readings) -> None:
    """If the readings are a typical year, date them so that each month runs into the next."""
    time = readings.times.stamps["time"]
    if not time.sort_values().diff().max() > _MONTH:
        return
    # Where a day's hours run to 24:00, a midnight belongs to the month before it.
    for lag in (_SECOND, 0 * _SECOND):
        at = (time - lag).dt
        rows = pd.DataFrame({"year": at.year, "month": at.month, "day": at.day, "line": time.index})
        if _is_typical(rows):
            break
    else:
        return
    rows["elapsed"] = time - at.normalize()
    rows = redate(file, rows.sort_values("month", kind="stable"), readings.notes)

    def copied(values: pd.Series) -> pd.Series:
        return values.loc[rows["line"]].set_axis(rows.index)

    days = pd.to_datetime(rows[["year", "month", "day"]])
    readings.times.stamps = stamps_of(
        days + rows["elapsed"], copied(readings.times.stamps["offset"])
    )
    readings.temperature = copied(readings.temperature)
    for optional in readings.optional.values():
        if optional.values is not None:
            optional.values = copied(optional.values)
    if readings.stations is not None:
        readings.stations = copied(readings.stations)


def _is_typical(rows: pd.DataFrame) -> bool:
    """Each month is of one year, and the end of one is followed by the next, of another year."""
    if (rows.groupby("month")["year"].nunique() > 1).any():
        return False
    if rows["month"].nunique() == 12 and rows["year"].nunique() > 2:
        return True  # even if somebody has sorted it
    before = rows.shift()
    seams = (rows["month"] == before["month"] + 1) & (rows["day"] == 1) & (before["day"] >= 28)
    changed = rows["year"] != before["year"]
    return bool(rows["month"].is_monotonic_increasing and (seams & changed).any())
