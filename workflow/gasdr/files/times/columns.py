"""Which columns of a table hold its times."""

from collections.abc import Collection
from dataclasses import dataclass, field

import pandas as pd

from gasdr.base.units import normalise
from gasdr.files.grid import Table
from gasdr.files.header_words import quote_headers, words
from gasdr.files.times.headers import (
    DATE_PARTS,
    DAY_OF_YEAR,
    clock_named,
    is_gas_day,
    is_only_time,
    is_other_time,
    is_period,
    is_time,
)
from gasdr.files.times.options import TimeOptions

_CLOCK_ALONE = (
    r"(?i)(?:he ?)?\d{1,2}(?:[:h.]\d\d){0,2}(?:\.\d+)?\s*(?:[a-z*].{0,9}|[+-] ?[\d:]+)?|\d{3,4}"
)
_MIDNIGHT = r"[T ]0?0:00(:00)?$"
_ENDS = {"start", "begin", "beginning", "from", "end", "ending", "to"}
_SAMPLE_ROWS = 50


@dataclass
class TimeColumns:
    date: list[str]  # a date or a whole stamp; a year and a day of it; or year, month and day
    clock: list[str] = field(default_factory=list)  # a time of day, or an hour and a minute

    @property
    def names(self) -> list[str]:
        return self.date + self.clock


def without_midnight(dates: pd.Series) -> pd.Series:
    """A spreadsheet gives a date alone as that day's midnight."""
    return dates.str.replace(_MIDNIGHT, "", regex=True)


def _has_times(text: pd.Series) -> bool:
    return bool(without_midnight(text).str.contains(":").any())


def find_time_columns(
    options: TimeOptions, table: Table, notes: list[str], values: Collection[str] = ()
) -> TimeColumns:
    """The columns that give each row's time. `values` are those known to hold readings."""
    chosen = normalise(options.time_column or "") or None
    sample = table.without_footer().head(_SAMPLE_ROWS)
    candidates = sample.drop(columns=list(values))
    counters = [name for name in candidates if name != chosen and _is_counter(candidates[name])]
    found = _find(options, table, candidates.drop(columns=counters), chosen, notes)
    if found is None and counters:  # a spreadsheet's day numbers look like a counter
        found = _find(options, table, candidates, chosen, notes)
    elif found and "" in counters and _lacks_hours(sample, found):
        found.clock = [""]
        notes.append("The unnamed first column was taken as the hour. Name it if that is wrong.")
    if found:
        return found
    if values and not any(sample[name].str.contains(r"\d").any() for name in values):
        raise options.error("", "the table holds no readings", "Download it again for other dates")
    remedy = "Add one with times such as 2019-01-30 06:00, or set time_column"
    raise options.error("", "no column holds dates", remedy)


def _is_counter(column: pd.Series) -> bool:
    """Whether the column may be the row numbers that pandas and R save with a table."""
    numbers = column[column.str.contains(r"\d")]
    return column.name in ("", "index") and bool(numbers.str.fullmatch(r"\d{1,7}").all())


def _lacks_hours(sample: pd.DataFrame, found: TimeColumns) -> bool:
    """Whether the dates repeat, and nothing but the unnamed column tells their rows apart."""
    dated = not found.clock and not _has_times(sample[found.date[0]])
    return dated and bool(sample.duplicated(found.date).any())


def _dates_and_clocks(
    table: Table, sample: pd.DataFrame, chosen: str | None
) -> tuple[list[str], list[str]]:
    """The columns that hold a date, with or without a time of day, and those with only that."""
    dates, clocks = list[str](), list[str]()
    periods = [name for name in sample if name != chosen and is_period(table.headers[name])]
    for name in sorted(sample, key=periods.__contains__):
        text, header = sample[name][sample[name].str.contains(r"\d")], table.headers[name]
        if name in periods:  # a last resort for the time of day
            timed = clocks or any(_has_times(sample[date]) for date in dates)
            if timed or not _has_times(text) or text.nunique() < 2:
                continue
        elif not (name in ("", chosen) or is_time(header)) or text.empty:
            continue
        if not text.str.fullmatch(_CLOCK_ALONE).all() or _are_dates(header, text):
            if name == chosen or not text.str.fullmatch(r"[-+]?\d{1,4}([.,]\d*)?").all():
                dates.append(name)
        elif name == chosen or (_names_a_clock(header) if name else chosen is None):
            clocks.append(name)
    if chosen:
        dates, clocks = ([chosen] if chosen in names else names for names in (dates, clocks))
    return dates, clocks


def _find(
    options: TimeOptions, table: Table, sample: pd.DataFrame, chosen: str | None, notes: list[str]
) -> TimeColumns | None:
    """Whole stamps if there are any, or a date with the time of day that suits it best."""
    dates, clocks = _dates_and_clocks(table, sample, chosen)
    whole = [name for name in dates if _has_times(sample[name])]
    bare = [name for name in dates if name not in whole]
    if bare and clocks:  # these are the time, and a stamp beside them may be of something else
        whole = [name for name in whole if not is_other_time(table.headers[name])]
    # The stamp of a day's start, over that day's hours, is only a date.
    hours = [sample[name].nunique() for name in clocks if is_only_time(table.headers[name])]
    if whole and sample[whole[0]].nunique() * 2 >= max(hours, default=0):
        return TimeColumns([_choose_column(options, table, sample, whole, notes)])

    year, month, day, hour, minute = (
        [name for name in names if name in sample][:1] for names in DATE_PARTS
    )
    day_of_year = [name for name in DAY_OF_YEAR if name in sample][:1]
    if dates:
        date = [_choose_column(options, table, sample, dates, notes)]
    elif year and ((month and day) or day_of_year):
        date = year + (month + day if month and day else day_of_year)
    else:
        return None

    def fitness(name: str) -> tuple[int, ...]:
        header, dated = table.headers[name], table.headers[date[0]]
        return (
            not is_other_time(header),
            clock_named(header) == clock_named(dated),
            len(set(words(header)) & set(words(dated)) - {"gas"}),
            sample[name].str.contains(":").any(),
            is_only_time(header),
        )

    clock = [max(clocks, key=fitness)] if clocks else hour
    numbered = clock and not sample[clock[0]].str.contains(":").any()
    return TimeColumns(date, clock + (minute if numbered else []))


def _are_dates(header: str, text: pd.Series) -> bool:
    """30.01.2019 and 30 Jan 19 open as a time of day does, and 10.01.19 could be one."""
    if text.str.fullmatch(r"\d\d?\.\d\d\.\d\d").all():
        return not {"date", "day", "datum", "fecha"}.isdisjoint(words(header))
    return bool(text.str.fullmatch(r"(?i)\d\d?(\.\d\d\.\d{4}|\s*[a-z. ]{3,}\d{2,4})").all())


def _names_a_clock(header: str) -> bool:
    said = set(words(header))
    return not said & {"index", "day", "date"} or bool(said & {"time", "hour", "hr"})


def _choose_column(
    options: TimeOptions, table: Table, sample: pd.DataFrame, names: list[str], notes: list[str]
) -> str:
    """The column of the readings' own times. Several may tell the same time in different ways."""
    names = [name for name in names if not is_other_time(table.headers[name])] or names
    names = [name for name in names if sample[name].nunique() > 1] or names
    names = [name for name in names if not is_gas_day(table.headers[name])] or names
    digits = sample[names].apply(lambda text: text.str.replace(r"\D", "", regex=True))
    names = [name for name in names if name == names[0] or (digits[name] != digits[names[0]]).any()]
    if len(names) == 1:
        return names[0]
    zoned = [
        name
        for name in names
        if clock_named(table.headers[name]) not in ("local", "local standard")
        or sample[name].str.contains(r"(?:Z|:\d\d ?[+-]\d\d:?\d\d|UTC)$|^\d{9,13}$").any()
    ]
    ends = [name for name in names if _ENDS & set(words(table.headers[name]))]
    if len(set(names) - {*zoned, *ends}) > 1:
        cause = f"it has several columns of times: {quote_headers(table, *names)}"
        raise options.error(
            "", cause, "Set time_column to the one that says when each was measured"
        )
    # A stated clock beats an assumed one, but only `timezone` can bring it back to local time.
    exact = zoned and options.timezone and not options.file_timezone
    name = zoned[0] if exact else names[0]
    notes.append(
        f"Of several columns of times, {quote_headers(table, name)} was used. "
        "Set time_column for another."
    )
    return name
