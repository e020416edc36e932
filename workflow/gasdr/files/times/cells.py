"""From the cells of a table's time columns to each row's date and its hours into that date."""

import re
from dataclasses import dataclass

import pandas as pd

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.files.grid import Table
from gasdr.files.header_words import quote_headers, words
from gasdr.files.numbers import parse_numbers
from gasdr.files.times.clocks import DAY, HOUR
from gasdr.files.times.columns import TimeColumns, without_midnight
from gasdr.files.times.headers import is_gas_day
from gasdr.files.times.options import TimeOptions
from gasdr.files.times.stamps import from_parts, parse_stamps

# HE 02, and the marks that the hour which comes twice is given: 2*, 02X, 02:00 DST.
_HOUR_MARKS = r"(?i)^he ?|\.0$|\s*(?:\*|dst|x)$"
_SPAN = r"(\d\d?:\d\d) ?(?:-|–|to) ?(\d\d?:\d\d)$"


@dataclass
class DaysAndHours:
    """Each row's date and hour as written, before they are put on the calendar and the clock.

    A gas day's date need not be the calendar's, nor an hour's number the clock's.
    """

    stamps: pd.DataFrame
    days: pd.Series  # midnights
    hours: pd.Series  # into that day, up to 25
    numbered: bool  # hours are written 1, 2, 3 and not as times of day
    ending: bool  # the header says that a time ends its hour
    gas_days: bool = False  # the header calls the dates gas days
    gas_hours: bool = False  # the header says that hours count from the gas day's start
    start_hour: int | None = None  # of the gas day, as the user gives it


def read_days_and_hours(
    options: TimeOptions,
    table: Table,
    columns: TimeColumns,
    rows: pd.Index,
    notes: list[str],
    day_first: bool | None,
) -> DaysAndHours:
    cells, typed = table.cells.loc[rows], [table.headers[name] for name in columns.names]
    ending = any({"ending", "end", "he"} & set(words(header)) for header in typed)
    if order := re.search(r"(?i)\b(mm?\W?dd?|dd?\W?mm?)\W?yy", typed[0]):
        day_first = order[1][0] in "dD"
    # Beside a column of gas days, another of dates is the calendar's.
    calendar = any(map(is_gas_day, table.headers.values())) and not is_gas_day(typed[0])
    start = 0 if calendar else options.gas_day_start_hour
    dates = _starts_of_spans(_dates(options, table, columns.date, rows), notes)
    if not columns.clock:
        text = (
            dates.str.replace(r"(?i)(:\d\d) ?(?:dst|\*)$", r"\1", regex=True) if ending else dates
        )
        stamps = parse_stamps(options, text, notes, day_first)
        days = (stamps["time"] - pd.Timedelta(seconds=int(ending))).dt.normalize()
        hours = (stamps["time"] - days) / HOUR
        return DaysAndHours(stamps, days, hours, numbered=False, ending=ending, start_hour=start)

    cells[columns.clock[0]] = _starts_of_spans(cells[columns.clock[0]], notes)
    clock, numbered = _clocks(options, table, columns.clock, cells)
    ending |= bool(cells[columns.clock[0]].str.match(r"(?i)he").any())
    is_hour_25 = clock.str.fullmatch("25:00(:00)?")
    clock = clock.mask(is_hour_25, "24:00")
    if dates.str.fullmatch(r"\d{5}").all():  # a spreadsheet's day numbers
        dates = parse_stamps(options, dates, notes)["time"].dt.strftime("%Y-%m-%d")
    dates = without_midnight(dates).str.replace(r"[T ]\d\d?:\d\d.*$", "", regex=True)
    gas_hours = numbered and "gas" in words(typed[-1])
    gas_days = gas_hours or is_gas_day(typed[0])
    stamps = parse_stamps(options, (dates + " " + clock).str.strip(), notes, day_first)
    days = stamps["time"].dt.normalize() - clock.str.startswith("24").astype(int) * DAY
    hours = (stamps["time"] - days) / HOUR + is_hour_25
    return DaysAndHours(stamps, days, hours, numbered, ending, gas_days, gas_hours, start)


def _starts_of_spans(text: pd.Series, notes: list[str]) -> pd.Series:
    """Cut spans such as `05:00-06:00` to their start. An end that never moves is a UTC offset."""
    spans = text.head(24).str.extract(_SPAN).dropna()
    if spans[1].nunique() < 2:
        return text
    start, end = (pd.to_timedelta(spans[part] + ":00", errors="coerce") for part in spans)
    if ((end - start) % DAY).value_counts().max() < max(2, len(spans) - 2):  # but for DST
        return text
    notes.append("Its times are spans, and each reading was put at the start of its span.")
    return text.str.replace(_SPAN, r"\1", regex=True)


def _dates(options: TimeOptions, table: Table, names: list[str], rows: pd.Index) -> pd.Series:
    """Dates as text: from one column, from a year and a day of it, or from year, month and day."""
    if len(names) == 1:
        return table.cells.loc[rows, names[0]]
    year, *rest = (parse_numbers(table, name)[rows] for name in names)
    year = year.mask(year < 69, year + 2000).mask(year.between(69, 100, "left"), year + 1900)
    zero = 0 * year
    if len(rest) == 2:
        days = from_parts(options, [year, *rest, zero])["time"]
    else:
        first = from_parts(
            options, [year, zero + 1, (zero + 1).where(rest[0].between(1, 366)), zero]
        )
        days = first["time"] + (rest[0] // 1 - 1) * DAY
    codes, distinct = pd.factorize(days)
    return pd.Series(distinct.strftime("%Y-%m-%d")[codes], rows, dtype="str")


def _clocks(
    options: TimeOptions, table: Table, names: list[str], cells: pd.DataFrame
) -> tuple[pd.Series, bool]:
    """Times of day as text, and whether they were written as the numbers of hours."""
    if cells[names[0]].str.fullmatch(r"\d\d:\d\d(:\d\d)?").all():  # the usual spelling, or no rows
        return cells[names[0]], False
    clock, *minute = (cells[name].str.replace(_HOUR_MARKS, "", regex=True) for name in names)
    if clock.str.fullmatch(r"\d+\.00+").all():
        clock = clock.str.replace(r"\..*", "", regex=True)
    in_hours = {"hour", "hr", "hh"} & set(words(table.headers[names[0]]))
    decimal = clock.str.fullmatch(r"\d\d?(\.\d+)?").all() and clock.str.contains(r"\.").any()
    # 6.5 and 6.25 are decimal hours, and 6.30 is a time of day.
    if in_hours and decimal and not clock.str.fullmatch(r"\d+(\.(15|[0-5]0|45))?").all():
        seconds = (clock.astype(float) * SECONDS_PER_HOUR).round().astype(int)
        parts = [part.astype(str).str.zfill(2) for part in (seconds // 60 % 60, seconds % 60)]
        return (seconds // SECONDS_PER_HOUR).astype(str) + ":" + parts[0] + ":" + parts[1], False
    if not clock.str.fullmatch(r"\d{1,4}").all():
        return clock, False
    numbers = clock.astype(int)
    if clock.str.len().max() > 2 or (numbers.max() > 25 and (numbers % 5 == 0).all()):
        packed = clock.str.zfill(4)  # hours and minutes run together
        return packed.str.slice(stop=-2) + ":" + packed.str.slice(start=-2), False
    if numbers.max() > 25:
        line = (numbers > 25).idxmax()
        place = f"line {line}, column {quote_headers(table, names[0])}"
        remedy = "Give each row its own date and its time of day"
        raise options.error(place, f"{clock[line]} is not an hour of a day", remedy)
    if minute:
        sixty = minute[0] == "60"
        hour = (numbers + sixty).astype(str)
        return hour + ":" + minute[0].mask(sixty, "0").str.zfill(2), False
    return clock + ":00", True
