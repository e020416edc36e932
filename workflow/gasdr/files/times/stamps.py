"""Columns of dates and times, however they are spelled.

They are read into *stamps*: a frame with the `time` as written and its `offset` from UTC, which is
NaT where the row gives none. Each distinct date and time of day is parsed once, so decades of rows
cost little.
"""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.files.times.options import TimeOptions
from gasdr.files.times.spelling import STAMP, YEARS, parse_clock, parse_date

_ISO_REMEDY = "Write times as 2019-01-30 06:00"
_SPREADSHEET_EPOCH = pd.Timestamp("1899-12-30")
_UNBROKEN = pd.Timedelta(hours=6)
# Rarer spellings, brought into forms that `STAMP` splits.
_REWRITES = (
    (r"[\s\p{Zs}]+", " "),
    ("−", "-"),
    (r"^((?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d)[ :_]?([0-2]\d(?:\d\d){0,2})$", r"\1t\2"),
    (r"^(\d{4}-\d\d-\d\d)[ -](\d\d?)$", r"\1 \2:00"),
    (
        r"^(\D*\d\d? )?(\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?(?: [a-z]{2}t| utc)?),? (\d.*\d)$",
        r"\1\3 \2",
    ),
)


def stamps_of(time: pd.Series, offset: pd.Series | pd.Timedelta | None = None) -> pd.DataFrame:
    # Given None, pandas 3.0.0 would fill the series with its largest duration.
    given = np.full(len(time), "NaT", "timedelta64[s]") if offset is None else offset
    offsets = pd.Series(given, index=time.index, dtype="timedelta64[s]")
    return pd.DataFrame({"time": time.astype("datetime64[s]"), "offset": offsets})


def from_parts(options: TimeOptions, parts: Sequence[pd.Series]) -> pd.DataFrame:
    """Stamps from numbers for year, month, day, hour and, optionally, minute."""
    year, month, day, hour = parts[:4]
    minute = parts[4] if len(parts) > 4 else 0 * hour
    valid = (
        year.between(YEARS[0], YEARS[-1])
        & month.isin(range(1, 13))
        & day.isin(range(1, 32))
        & hour.between(0, 24)
        & minute.between(0, 60)
    )
    packed = (year * 10_000 + month * 100 + day).where(valid, 0).astype("int64")
    days = pd.to_datetime(packed.astype(str), format="%Y%m%d", errors="coerce")
    if days.isna().any():
        line = days.isna().idxmax()
        written = " ".join(f"{part[line]:g}" for part in parts)
        cause = f"{written} is not a year, month, day and hour"
        raise options.error(f"line {line}", cause, "Correct or remove the line")
    return stamps_of(
        days + pd.to_timedelta((hour * SECONDS_PER_HOUR + minute * 60).round(), unit="s")
    )


def parse_stamps(
    options: TimeOptions, texts: pd.Series, notes: list[str], day_first: bool | None = None
) -> pd.DataFrame:
    """Stamps from text. What had to be inferred is added to `notes`.

    `day_first` is the order that the file states, which holds unless the dates rule it out.
    """
    if (plain := _from_iso(texts)) is not None:
        return plain
    regular = pa.array(texts.str.lower(), pa.string())
    for pattern, replacement in _REWRITES:
        regular = pc.replace_substring_regex(regular, pattern, replacement)
    if (counted := _from_counts(pd.Series(regular, dtype="str").set_axis(texts.index))) is not None:
        return counted
    parts = pc.extract_regex(regular, STAMP)
    dates, *clock_forms = (pd.Series(part, dtype="str") for part in parts.flatten())
    clock_codes, clock_texts = pd.factorize(clock_forms[0] + clock_forms[1] + clock_forms[2])
    clocks = np.array(
        [parse_clock(text) or (None, None) for text in clock_texts], "timedelta64[s]"
    ).reshape(-1, 2)[clock_codes]
    date_codes, date_texts = pd.factorize(dates)
    days = np.array([parse_date(text) for text in date_texts], "datetime64[s]")
    both = pd.DataFrame(days.reshape(-1, 2)[date_codes] + clocks[:, :1], index=texts.index)
    stated = None if day_first is None else both[int(day_first)]
    if stated is not None and options.day_first is None and stated.notna().all():
        time = stated
    else:
        time = _settle_order(options, texts, both[0], both[1], notes)
    if re.match(r"\d\d-\d\d-\d\d\b", first := texts.iloc[0]):
        notes.append(f"{first!r} was read as {time.iloc[0]:%d %B %Y}, with the year last.")
    return stamps_of(time, pd.Series(clocks[:, 1], index=texts.index))


def _from_iso(texts: pd.Series) -> pd.DataFrame | None:
    """The usual spelling, 2019-01-30 06:00, which Arrow reads at a small part of the cost."""
    try:
        parsed = pc.cast(pa.array(texts, pa.string()), pa.timestamp("s"))
    except pa.ArrowException:
        return None
    time = pd.Series(parsed.to_numpy(zero_copy_only=False), texts.index)
    return stamps_of(time) if time.dt.year.between(YEARS[0], YEARS[-1]).all() else None


def _from_counts(texts: pd.Series) -> pd.DataFrame | None:
    """Spreadsheet day numbers and Unix times, whose ranges do not meet."""
    if texts.str.fullmatch(r"\d{5}([.,]\d+)?").all():
        days = texts.str.replace(",", ".").astype(float)
        # Five decimals of a day are good to a second only.
        return stamps_of(_SPREADSHEET_EPOCH + pd.to_timedelta(days, unit="D").dt.round("10s"))
    if texts.str.contains("t").all():
        return None
    # Only some Unix times look like a packed date, which the caller has marked with a t.
    digits = texts.str.replace(r"^(\d{8})t", r"\1", regex=True)
    for pattern, unit in ((r"\d{9,10}(\.\d+)?", "s"), (r"\d{12,13}(\.0+)?", "ms")):
        if digits.str.fullmatch(pattern).all():
            return stamps_of(pd.to_datetime(digits.astype(float), unit=unit), pd.Timedelta(0))
    return None


def _settle_order(
    options: TimeOptions,
    texts: pd.Series,
    month_first: pd.Series,
    day_first: pd.Series,
    notes: list[str],
) -> pd.Series:
    """One order of day and month for the whole column."""
    stated = options.day_first
    unreadable = month_first.isna() & day_first.isna()
    if unreadable.any():
        line = unreadable.idxmax()
        raise options.error(
            f"line {line}", f"{texts[line][:60]!r} is not a date and time", _ISO_REMEDY
        )
    if stated is not None:
        chosen = day_first if stated else month_first
        if chosen.isna().any():
            line = chosen.isna().idxmax()
            cause = f"{texts[line]!r} is not a date with `day_first: {str(stated).lower()}`"
            raise options.error(f"line {line}", cause, "Change or remove day_first")
        return chosen
    if month_first.isna().any() and day_first.isna().any():
        one, other = month_first.isna().idxmax(), day_first.isna().idxmax()
        cause = f"{texts[one]!r} has the day first and {texts[other]!r} the month"
        raise options.error(f"lines {one} and {other}", cause, _ISO_REMEDY)
    if day_first.isna().any() or month_first.equals(day_first):
        return month_first
    if month_first.isna().any():
        return day_first

    line = (month_first != day_first).idxmax()
    # Readings that run on through midnight in one order leap a month in the other.
    unbroken = [t for t in (month_first, day_first) if t.sort_values().diff().max() <= _UNBROKEN]
    if len(unbroken) == 1:
        chosen, reason = unbroken[0], "only that order makes the readings continuous"
    elif re.match(r"\d+\.", texts[line]):
        chosen, reason = day_first, "dates with dots put the day first"
    else:
        cause = f"{texts[line]!r} could be {month_first[line]:%d %B} or {day_first[line]:%d %B}"
        raise options.error(f"line {line}", cause, "Add `day_first: true` or `day_first: false`")
    notes.append(
        f"{texts[line]!r} was read as {chosen[line]:%d %B %Y}, since {reason}. "
        "Set day_first if that is wrong."
    )
    return chosen
