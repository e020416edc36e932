"""How people write dates and times of day. Light enough for the Snakefile."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta, timezone

from gasdr.files.times.zones import fold, parse_offset

# Splits a lower-case stamp into its date and its time of day, which may be absent.
# Also run by Arrow, so it keeps to what RE2 knows.
STAMP = (
    r"^(?P<date>.*?)"
    r"(?:(?:^|t|[\s,_]+)(?P<clock>(?:\d{1,2}[:h]\d\d|\d{1,2}\s*[ap]\.?m).*)"
    r"|(?:t|\s)(?P<bare>\d\d(?:\.\d\d){1,2})|t(?P<packed>\d\d(?:\d\d){0,2}(?:z|[+-].*)?))?$"
)
_CLOCK = re.compile(
    r"(?P<hour>\d{1,2})(?:[:h.]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d(?:[.,]\d+)?))?)?"
    r"\s*(?:(?P<half>[ap])\.?\s?m\.?)?\s*(?P<zone>[a-z+-].*)?"
)
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_FILLER = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)[a-z]*|st|nd|rd|th|of|at|[年月日]")
YEARS = range(1800, 2200)


def parse_clock(text: str) -> tuple[timedelta, timedelta | None] | None:
    """Time since midnight, and the UTC offset if one is written. 24:00 is the day's end."""
    if not (match := _CLOCK.fullmatch(text or "0")):
        return None
    hour, minute = int(match["hour"]), int(match["minute"] or 0)
    second = float((match["second"] or "0").replace(",", "."))
    if match["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    elapsed = timedelta(hours=hour, minutes=minute, seconds=round(second))
    if minute > 59 or second > 60 or elapsed > timedelta(days=1):
        return None
    if not match["zone"]:
        return elapsed, None
    offset = parse_offset(match["zone"])
    return None if offset is None else (elapsed, offset)


def _date(year: str, month: str, day: str) -> date | None:
    with suppress(ValueError, OverflowError):
        full_year = int(year)
        if len(year) == 2:
            full_year += 1900 if full_year >= 69 else 2000
        if full_year in YEARS:
            return date(full_year, int(month), int(day))
    return None


def parse_date(text: str) -> tuple[date | None, date | None]:
    """The date read month first and read day first: the same unless the spelling leaves it open."""
    numbers = re.findall(r"\d+", text)
    words = [word for word in re.findall(r"[^\W\d_]+", text) if not _FILLER.fullmatch(word)]
    if ":" in text or len(words) > 1:
        return None, None
    if words:
        months = [str(n) for n, name in enumerate(_MONTHS, 1) if name.startswith(words[0])]
        if len(months) != 1 or len(numbers) != 2:
            return None, None
        year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
        numbers = [year, months[0], day]
    elif len(numbers) == 1 and len(digits := numbers[0]) == 8:
        numbers = [digits[:4], digits[4:6], digits[6:]]
    if len(numbers) != 3:
        return None, None
    if words or len(numbers[0]) == 4:
        return _date(*numbers), _date(*numbers)
    first, second, year = numbers
    return _date(year, first, second), _date(year, second, first)


def parse_moment(text: str, day_first: bool | None = None) -> datetime:
    """One date with an optional time of day and UTC offset."""
    parts = re.match(STAMP, fold(text))
    assert parts is not None
    clock = parse_clock(parts["clock"] or parts["bare"] or parts["packed"] or "")
    days = parse_date(parts["date"])
    possible = set(days if day_first is None else [days[day_first]])
    found = sorted(day for day in possible if day)
    if clock is None or not found:
        raise ValueError(f"{text!r} is not a date and time. Write it as 2019-01-30 06:00")
    if len(found) > 1:
        raise ValueError(f"{text!r} could be {found[0]} or {found[1]}. Write it as year-month-day")
    elapsed, offset = clock
    zone = None if offset is None else timezone(offset)
    return datetime(found[0].year, found[0].month, found[0].day, tzinfo=zone) + elapsed
