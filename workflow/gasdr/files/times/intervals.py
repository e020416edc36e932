"""Tables whose rows are each about an interval, as a meter's are, and not about a moment."""

from collections.abc import Collection
from dataclasses import replace

import pandas as pd

from gasdr.files.grid import Table
from gasdr.files.times.clocks import localize, place_in_time
from gasdr.files.times.columns import TimeColumns, find_time_columns
from gasdr.files.times.headers import is_gas_day
from gasdr.files.times.options import TimeOptions
from gasdr.files.times.table import read_times


def read_intervals(
    options: TimeOptions,
    table: Table,
    notes: list[str],
    values: Collection[str] = (),
    are_totals: bool = False,
) -> pd.DataFrame:
    """The `start` and `end` of each row that has a time, by line number.

    A date alone stands for its whole day, from `gas_day_start_hour` if that is given. Any other
    time opens an interval of the table's usual length, or closes it if the table is hour-ending.
    `values` are the columns that are known to hold readings. If they `are_totals`, which run on,
    each was read at its row's time, or at the end of its day.
    """
    columns = find_time_columns(options, table, notes, values)
    if (days := _whole_days(options, table, columns, notes)) is not None:
        if are_totals:
            notes.append(
                "Its running totals have dates alone, so each was taken as read at the end of its "
                "day. Add the time of day if that is wrong."
            )
        return days
    times = read_times(options, table, columns, notes)
    time = place_in_time(options, times, notes)
    steps = time.drop_duplicates().sort_values().diff().dropna()
    if steps.empty:
        cause = "it has only one time, which does not show how long an interval is"
        raise options.error("", cause, "Give a longer period")
    length = steps.mode().iloc[0]
    if times.hour_ending or are_totals:
        return pd.DataFrame({"start": _later(time, -length), "end": time})
    return pd.DataFrame({"start": time, "end": _later(time, length)})


def _later(time: pd.Series, by: pd.Timedelta) -> pd.Series:
    """Rows that are a day apart keep their time of day when the clocks change, if they can."""
    if abs(by) != pd.Timedelta(days=1) or time.dt.tz is None or time.dt.hour.nunique() > 1:
        return time + by
    return localize(time.dt.tz_localize(None) + by, time.dt.tz).fillna(time + by)


def _whole_days(
    options: TimeOptions, table: Table, columns: TimeColumns, notes: list[str]
) -> pd.DataFrame | None:
    """None unless the rows have dates alone."""
    if columns.clock:
        return None
    assumed = list[str]()
    times = read_times(replace(options, gas_day_start_hour=0), table, columns, assumed)
    dates = times.stamps["time"]
    if (dates != dates.dt.normalize()).any():
        return None
    if options.gas_day_start_hour is None and is_gas_day(table.headers[columns.date[0]]):
        cause = "its dates are gas days, and nothing says when one begins"
        raise options.error("", cause, "Set gas_day_start_hour to that hour on the file's clock")

    def placed(hours: int) -> pd.Series:
        stamps = times.stamps.assign(time=dates + pd.Timedelta(hours=hours))
        return place_in_time(options, replace(times, stamps=stamps), assumed)

    hour = options.gas_day_start_hour or 0
    days = pd.DataFrame({"start": placed(hour), "end": placed(hour + 24)})
    notes.extend(dict.fromkeys(assumed))
    return days
