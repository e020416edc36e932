"""The times of a table's rows, whichever columns hold them and whichever clock they are on."""

import pandas as pd

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.files.grid import Table
from gasdr.files.header_words import quote_headers
from gasdr.files.times import utility_days
from gasdr.files.times.cells import DaysAndHours, read_days_and_hours
from gasdr.files.times.clocks import DAY, HOUR, Clock, FileTimes, file_zone
from gasdr.files.times.columns import TimeColumns
from gasdr.files.times.options import TimeOptions
from gasdr.files.times.stamps import stamps_of
from gasdr.files.times.stated_clock import read_stated_clock


def has_time(table: Table, columns: TimeColumns) -> pd.Series:
    """False for rows such as "Average", or one of units, which have no digit in their time."""
    digits = table.cells[columns.names].apply(lambda part: part.str.contains(r"\d"))
    return digits.all(axis=1) & ~table.cells.index.isin(table.footer)


def read_times(
    options: TimeOptions,
    table: Table,
    columns: TimeColumns,
    notes: list[str],
    *,
    rows: pd.Index | None = None,
    clock: Clock = "local",
    day_first: bool | None = None,
    places: pd.Series | None = None,
) -> FileTimes:
    """The times of `rows`, by default all that have one. What was assumed is added to `notes`.

    `clock` and `day_first` are the format's own, and hold where the table states none. `places`
    names each row's station or meter, if the table holds several.
    """
    if rows is None:
        rows = table.cells.index[has_time(table, columns)]
    written = read_days_and_hours(options, table, columns, rows, notes, day_first)
    times = FileTimes(written.stamps, found_in=quote_headers(table, *columns.names))
    read_stated_clock(options, table, columns, times)
    if times.clock == "local":
        times.clock = clock
    _put_on_calendar(
        options, written, times, pd.Series("", rows) if places is None else places, notes
    )
    return times


def _put_on_calendar(
    options: TimeOptions,
    written: DaysAndHours,
    times: FileTimes,
    places: pd.Series,
    notes: list[str],
) -> None:
    """Correct the stamps for gas days and for numbered hours on the days when clocks change."""
    days, hours = written.days, written.hours
    if days.empty:
        return
    start = written.start_hour
    # Whether hour 1 is the gas day's first hour, and not one o'clock.
    counted = bool(start) and written.numbered and (hours.min() > 0 or written.gas_hours)
    counted = counted and utility_days.rolled_over(days, hours) is None
    if start and counted:
        days = days + start * HOUR
        times.found_in += f", as hours into gas days that begin at {start}:00 on their date"
    else:
        # No gas day begins so late that such times of day could be its last.
        daytime = not written.numbered and hours.min() >= 9 and hours.max() > 10
        doubtful = written.gas_days and not daytime
        late = utility_days.after_midnight(options, days, hours, start, doubtful, written.ending)
        if late.any():
            days = days + late.astype(int) * DAY
            minutes = round(hours[late].max() * 60)
            moved = f"times up to {minutes // 60:02}:{minutes % 60:02} on the day after their date"
            times.found_in += f", with {moved}"
            notes.append(f"The table's days run past midnight, so it was read with {moved}.")
    stamps = stamps_of(
        days + (hours * SECONDS_PER_HOUR).round() * pd.Timedelta(seconds=1),
        written.stamps["offset"],
    )
    times.stamps = stamps
    to_24 = hours.max() >= 24 and hours.min() > 0
    hourly = (hours % 1 == 0).all() and (written.numbered or written.ending or to_24)
    times.hour_ending = bool(written.ending or to_24)
    if hourly and times.hour_ending:
        times.found_in += ", each at the end of its hour"
    if not (hourly or hours.max() > 24) or stamps["offset"].notna().any():
        return
    zone = None if times.clock == "unknown" else file_zone(options, times)
    changed = utility_days.number_hours(options, days, hours, zone, places, counted)
    if not changed.empty:
        stamps.loc[changed.index] = stamps_of(changed["time"], changed["offset"])
        times.offset_source = ""
    if (hours > 24).any():
        notes.append("The hours of a 25-hour day were taken in the order of their rows.")
