"""From the clock that a file was written on to true elapsed time, and on to the user's clock."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from typing import Literal

import numpy as np
import pandas as pd

from gasdr.files.times.options import TimeOptions
from gasdr.files.times.zones import parse_zone

HOUR, DAY = pd.Timedelta(hours=1), pd.Timedelta(days=1)

# A zone, or how the zone follows from the user's.
Clock = tzinfo | Literal["local", "local standard", "unknown"]


@dataclass
class FileTimes:
    """A file's times as written, by line number, and what the file says of their clock."""

    stamps: pd.DataFrame  # `time` and `offset`
    clock: Clock = "local"  # of the rows without an offset
    # The next three say, in words for the user, where each was found.
    found_in: str = "its dates"
    clock_source: str = "as the format defines"
    offset_source: str = "the UTC offset given with each time"
    hour_ending: bool = False  # each time is the end of the interval that its row is about

    def of_rows(self, rows: pd.Index) -> "FileTimes":
        return replace(self, stamps=self.stamps.loc[rows])


def show(time: pd.Timestamp) -> str:
    return f"{time:%Y-%m-%d %H:%M %Z}".strip()


def seconds_from(origin: pd.Timestamp, times: pd.Index) -> np.ndarray:
    return np.asarray((times - origin) / pd.Timedelta(seconds=1))


def place_in_time(
    options: TimeOptions, times: FileTimes, notes: list[str], start: datetime | None = None
) -> pd.Series:
    """The times on the user's clock or else the file's, and naive if no zone is known.

    `start` is a moment that the user has named. Failing `timezone`, its offset, or the one that
    the file has then, is the clock of the result.
    """
    time, offset = times.stamps["time"], times.stamps["offset"]
    if offset.notna().all():
        placed = (time - offset).dt.tz_localize(UTC)
        near = time.min() if start is None else start.replace(tzinfo=None)
        own: tzinfo = timezone(offset[(time - near).abs().idxmin()].to_pytimedelta())
    elif (zone := file_zone(options, times)) is not None:
        if not (options.file_timezone or isinstance(times.clock, tzinfo)):
            said = "no time zone" if times.clock == "local" else "no UTC offset"
            notes.append(
                f"The file states {said}, so its times were taken as {zone}. "
                "Set file_timezone if that is wrong."
            )
        bare = offset.isna()
        placed = (time - offset).dt.tz_localize(UTC)
        placed[bare] = _localize_all(options, time[bare], zone).dt.tz_convert(UTC)
        own = zone
    elif offset.notna().any():
        cause = "this time has no UTC offset and others have one"
        raise options.error(f"line {offset.isna().idxmax()}", cause, "Add file_timezone")
    else:
        return time
    return placed.dt.tz_convert(options.zone or (start and start.tzinfo) or own)


def file_zone(options: TimeOptions, times: FileTimes) -> tzinfo | None:
    """The clock of the rows that carry no offset, if it is known."""
    if options.file_timezone:
        return parse_zone(options.file_timezone)
    if isinstance(times.clock, tzinfo):
        return times.clock
    zone = options.zone
    if zone is None:
        return None
    if times.clock == "unknown":
        cause = "this file does not say which clock it was downloaded on"
        remedy = "Look up the time zone that the download was set to, and give it as file_timezone"
        raise options.error("", cause, remedy)
    if times.clock == "local standard":
        year = times.stamps["time"].max().year
        zone = timezone(min(offset_of(zone, pd.Timestamp(year, month, 15)) for month in (1, 7)))
    return zone


def describe_clock(options: TimeOptions, times: FileTimes) -> str:
    """The clock on which the file's times were read, and how it is known."""
    if times.stamps["offset"].notna().all() and times.offset_source:
        return times.offset_source
    zone = file_zone(options, times)
    if options.file_timezone:
        stated = isinstance(times.clock, tzinfo) and str(times.clock) != str(zone)
        return f"{zone}, from file_timezone" + (f" in place of {times.clock}" if stated else "")
    if isinstance(times.clock, tzinfo):
        return f"{zone}, {times.clock_source}"
    if times.clock == "local standard":
        where = f"taken to be that of `timezone`, {zone}" if zone else "with times used as written"
        return f"local standard time, {times.clock_source}, {where}"
    if zone is None:
        return "not stated, so times are used as written"
    return f"{zone}, assumed from `timezone` as the file states none"


def offset_of(zone: tzinfo, time: pd.Timestamp) -> timedelta:
    return zone.utcoffset(time.to_pydatetime()) or timedelta(0)


def localize(time: pd.Series, zone: tzinfo) -> pd.Series:
    """Naive times, in the order of their rows, as times in `zone`. NaT where its clocks skip one.

    When clocks go back, an hour comes twice. Its rows are of the first pass until the time stops
    advancing, and of the second from there on. So an hour that is written once is the first.
    """
    placed = time.dt.tz_localize(zone, ambiguous="NaT", nonexistent="NaT")
    twice = time[placed.isna() & time.notna()]
    if twice.empty:
        return placed
    if time.iloc[0] > time.iloc[-1]:  # the newest row comes first
        twice = twice.iloc[::-1]
    turned = twice.diff() <= pd.Timedelta(0)
    second_pass = turned.groupby(twice.dt.normalize()).cummax()
    summer = ~second_pass.reindex(time.index, fill_value=False).to_numpy(bool)
    return time.dt.tz_localize(zone, ambiguous=summer, nonexistent="NaT")


def _localize_all(options: TimeOptions, time: pd.Series, zone: tzinfo) -> pd.Series:
    placed = localize(time, zone)
    if placed.isna().any():
        line = placed.isna().idxmax()
        standard = timezone(offset_of(zone, time[line] - timedelta(days=1)))
        raise options.error(
            f"line {line}",
            f"clocks in {zone} skip {show(time[line])}, so the file is on another clock",
            f"Find out which, and give it: `file_timezone: {standard}` only if it is standard time "
            "all year, or `file_timezone: UTC` if it is that",
        )
    return placed


def on_clock(moment: datetime, zone: tzinfo | None) -> pd.Timestamp:
    """A moment from the study on the clock of the run. A ValueError holds cause and remedy."""
    stamp = pd.Timestamp(moment)
    if stamp.tzinfo is not None:
        if zone is None:
            raise ValueError(
                f"{show(stamp)} has a UTC offset but the file's clock is not known",
                "Add file_timezone, the clock that the file was written on",
            )
        return stamp.tz_convert(zone)
    placed = stamp.tz_localize(zone, ambiguous="NaT", nonexistent="NaT")
    if pd.isna(placed):
        raise ValueError(
            f"clocks in {zone} change at {show(stamp)}, so that time comes twice or not at all",
            "Write it with a UTC offset",
        )
    return placed
