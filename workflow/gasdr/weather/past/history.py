"""Reads past weather, from files, an address or a station."""

from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.files.content import read_bytes
from gasdr.files.times.clocks import seconds_from
from gasdr.weather.cleaning import Record, clean
from gasdr.weather.interpolation import interpolated
from gasdr.weather.merge import join
from gasdr.weather.past.daily import read_daily
from gasdr.weather.past.settings import PastWeather, station_over
from gasdr.weather.readings import WeatherFile
from gasdr.weather.record import read_record
from gasdr.weather.settings import Scenario

_LONGEST_GAP_S = 6 * SECONDS_PER_HOUR
_LEAST_HOURS_A_DAY = 18


class History(NamedTuple):
    record: Record  # on the clock of `timezone`
    is_daily: bool  # it then has each day's mean, at noon

    def daily_means_k(self) -> pd.Series:
        """The mean temperature by date, for the days that the readings cover."""
        readings = self.record.temperature_k
        if not self.is_daily:
            hours = pd.date_range(readings.index[0], readings.index[-1], freq="h")
            known, wanted = (seconds_from(hours[0], times) for times in (readings.index, hours))
            hourly = interpolated(wanted, known, readings.to_numpy(), _LONGEST_GAP_S)
            readings = pd.Series(hourly, hours).dropna()
        days = readings.groupby(pd.DatetimeIndex(readings.index).tz_localize(None).normalize())
        return days.mean()[self.is_daily | (days.size() >= _LEAST_HOURS_A_DAY)]


def read_history(
    source: PastWeather,
    timezone: str,
    period_utc: tuple[datetime, datetime],
    download: Callable[[Scenario], Path],
) -> History:
    """All the weather that the source holds, hourly or daily.

    `period_utc`, in times with no zone, decides only which of a station's years are fetched.
    """
    keys = source.model_dump(exclude={"file", "files", "url", "sha256"}, exclude_none=True)
    if source.url:
        paths = {source.label: download(Scenario(url=source.url, sha256=source.sha256))}
    elif source.downloads_station:
        first, last = period_utc
        last = min(last, datetime.now(UTC).replace(tzinfo=None))
        paths, keys = {source.label: download(station_over(keys["station"], first, last))}, {}
    else:
        paths = {source.file or str(path): path for path in source.own_files}
    files = [
        WeatherFile(read_bytes(path, label), label, Scenario(file=label, timezone=timezone, **keys))
        for label, path in paths.items()
    ]
    parts = list(map(_read_hourly_or_daily, files))
    if len({part.is_daily for part in parts}) > 1:
        cause = "some of these files are daily and some are hourly"
        raise InputError(source.label, "", cause, "Keep one kind")
    if len(parts) == 1:
        return parts[0]
    return History(join([part.record for part in parts], list(paths.values())), parts[0].is_daily)


def _read_hourly_or_daily(file: WeatherFile) -> History:
    try:
        return History(read_record(file), is_daily=False)
    except InputError:
        if (daily := read_daily(file)) is None:
            raise
    return History(clean(file, daily), is_daily=True)
