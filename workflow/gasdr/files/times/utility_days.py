"""Utilities' calendars: gas days, and hours that are numbered through a change of the clocks."""

from datetime import tzinfo

import pandas as pd

from gasdr.files.times.clocks import DAY, HOUR, offset_of
from gasdr.files.times.options import TimeOptions

_WRAP_HOURS = -18  # from late evening back to the small hours
_MOST_BACKWARD = 1 / 3  # of rows in no order half step back in time, and some wrap by chance


def after_midnight(
    options: TimeOptions,
    days: pd.Series,
    hours: pd.Series,
    start: int | None,
    are_gas_days: bool,
    ending: bool,
) -> pd.Series:
    """Which rows are of the morning after their date, as the last hours of a gas day are.

    `start` is the hour at which a gas day begins, `are_gas_days` whether the header calls the dates
    so, and `ending` whether times end their hour.
    """
    if start is not None:
        return (hours <= start if ending and start else hours < start) & (hours < 24)
    late = rolled_over(days, hours)
    if late is None and are_gas_days:
        raise options.error(
            "",
            "its dates are gas days, and the order of its rows does not show when one begins",
            "Look that hour up on the file's clock, and set gas_day_start_hour. Hours numbered "
            "from 1 are then counted from it; if yours are hours of the clock, write them as 01:00",
        )
    if late is None:
        return pd.Series(False, days.index)
    if not are_gas_days and days[late].nunique() == 1 and hours[late].max() > 0:
        raise options.error(
            f"line {late.idxmax()}",
            "the times pass midnight here and the date stays the same",
            "If the dates are gas days, set gas_day_start_hour to the hour at which one begins. "
            "If the rows are only out of order, set it to 0",
        )
    return late


def rolled_over(days: pd.Series, hours: pd.Series) -> pd.Series | None:
    """Which rows are past midnight though their date has not changed, as in a table of gas days.

    None unless the order of the rows shows that, and all dates agree on when a day begins.
    """
    steps = hours.diff()[days == days.shift()]
    order = slice(None, None, -1 if steps[steps != 0].median() < 0 else 1)
    day, hour = days.iloc[order], hours.iloc[order]
    run = (day != day.shift()).cumsum()
    wraps = (hour.diff() <= _WRAP_HOURS) & (run == run.shift())
    backward = (day + hour * HOUR).diff() < pd.Timedelta(0)
    if not wraps.any() or (backward & ~wraps).mean() > _MOST_BACKWARD:
        return None
    after = wraps.groupby(run).cummax()
    last, first = hour[after].max(), hour[~after & run.isin(run[wraps])].min()
    if last > first:
        return None

    def longest_step(late: pd.Series) -> pd.Timedelta:
        return (day + (hour + 24 * late) * HOUR).sort_values().diff().max()

    # The days that run through midnight may be incomplete, and so leave the boundary open.
    choices = (after | ((hour <= last) & (hour < first)), after | (hour < first))
    return min(choices, key=longest_step).reindex(days.index)


def number_hours(
    options: TimeOptions,
    starts: pd.Series,
    hours: pd.Series,
    zone: tzinfo | None,
    places: pd.Series,
    counted: bool,
) -> pd.DataFrame:
    """Stamps for the rows whose hour is no time of day, since the clocks change on their day.

    `starts` is when each row's day begins, and `counted` whether all hours count from then.
    `places` names each row's station or meter, as each numbers its own hours.
    """
    found = [pd.DataFrame({"time": starts[:0], "offset": starts[:0] - starts[:0]})]
    long_days, from_one = [], hours.min() > 0
    for start in starts.unique():
        if zone is None:
            break
        opening, closing = offset_of(zone, start), offset_of(zone, start + DAY)
        if opening == closing:
            continue
        is_long_day = opening > closing
        change = next(n for n in range(25) if offset_of(zone, start + n * HOUR) != opening)
        if is_long_day:
            long_days.append(start)
        else:
            change -= 1  # the hour that is skipped still has the old offset
        on_day = starts == start
        for _, labels in hours[on_day].groupby(places[on_day]):
            if counted and not is_long_day and labels.max() > 22 + from_one:
                cause = f"{start:%Y-%m-%d} has 24 hours, and only 23 in {zone}"
                remedy = "Number that day's hours without a gap, or give the file's clock"
                raise options.error(f"line {labels.idxmax()}", cause, f"{remedy} as file_timezone")
            elapsed = labels if counted else _elapsed(labels, change, is_long_day, from_one)
            if elapsed is not None:
                found.append(pd.DataFrame({"time": start + elapsed * HOUR, "offset": opening}))
    if (extra := (hours > 24) & ~starts.isin(long_days)).any():
        line = extra.idxmax()
        where = "no time zone is known" if zone is None else f"clocks in {zone} do not go back then"
        raise options.error(
            f"line {line}",
            f"{starts[line]:%Y-%m-%d} has an hour 25, and {where}",
            f"Set {'`timezone`' if zone is None else 'file_timezone'} to the name of the zone "
            "whose clocks the file follows",
        )
    return pd.concat(found)


def _elapsed(labels: pd.Series, change: int, is_long_day: bool, from_one: bool) -> pd.Series | None:
    """The labels as hours since midnight, on a day whose clocks change `change` hours in.

    None if the labels are plain times of day. `from_one` says that hours are numbered from 1.
    """
    if labels.diff().median() < 0:
        labels = labels.iloc[::-1]
    if not is_long_day:
        if not (labels == change).any():
            return None  # 1, 3, 4
        if from_one and not (labels == change + 1).any():
            return labels - (labels > change)  # 1, 2, 4
        return labels if labels.max() <= 22 + from_one else None
    again = (labels.shift() == change) & labels.isin((change, 25))
    if from_one and again.sum() == 1:
        return (labels + (labels > change)).mask(again, change + 1)  # 1, 2, 2, 3 or 1, 2, 25, 3
    counts_through = labels.max() == 24 + from_one and labels.is_unique
    return labels if counts_through else None
