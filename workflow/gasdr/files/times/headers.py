"""What a column's name says of its times."""

import re
from datetime import timezone

from gasdr.base.units import normalise
from gasdr.files.header_words import LONGEST_NAME_WORDS, OTHER_TIME, TIME, TIME_QUALIFIERS, words
from gasdr.files.times.clocks import Clock
from gasdr.files.times.zones import fold, parse_offset, zone_in_words

DATE_PARTS = (
    ("year", "yyyy", "yr"),
    ("month", "mo", "mm"),
    ("day", "dy", "dd"),
    ("hour", "hr", "hh"),
    ("minute", "min"),
)
DAY_OF_YEAR = ("doy", "day_of_year", "julian_day")
ZONE_NAMES = ("timezone", "time_zone", "tz")


def is_time(header: str) -> bool:
    said = words(header)
    if len(said) == 1 and (said[0] == "lst" or parse_offset(said[0]) is not None):
        return said[0] != "z"  # a column of times may be named after its clock
    fits = len(said) <= LONGEST_NAME_WORDS and "zone" not in said
    return fits and not TIME.isdisjoint(said)


def is_period(header: str) -> bool:
    """`Period Start` may hold times, though `Interval` is as often a length or a number."""
    said = set(words(header))
    return bool(said & {"period", "interval"}) and said <= TIME_QUALIFIERS | {"period"}


def is_only_time(header: str) -> bool:
    """`Hour Ending` is, and `Rain 1 hr` is not."""
    return set(words(header)) <= TIME | TIME_QUALIFIERS


def is_other_time(header: str) -> bool:
    return not OTHER_TIME.isdisjoint(words(header))


def is_gas_day(header: str) -> bool:
    said = set(words(header))
    return "gas" in said and bool(said & {"day", "date", "dt"})


def clock_named(header: str) -> Clock:
    """As in `time_utc`, `TimeUTC`, `Time (GMT-06:00)` or `Time (Eastern)`."""
    said = words(header)
    phrases = fold(header).split("(")[1:] + [" ".join(said[at:]) for at in range(len(said))]
    if zone := next(filter(None, map(zone_in_words, phrases)), None):
        return zone
    shifted = re.findall(r"(?:utc|gmt)\s*[+-][\d:]+", fold(header))
    for word in shifted or said:
        if len(word) > 2 and (offset := parse_offset(word)) is not None:
            return timezone(offset)
        if word in ("lst", "hnl"):
            return "local standard"
    return "local"


def may_hold_times(header: str) -> bool:
    """Whether a table's reader must keep this column for `read_times`."""
    name = normalise(header)
    listed = any(name in names for names in (*DATE_PARTS, DAY_OF_YEAR, ZONE_NAMES))
    return not name or listed or is_time(header) or is_period(header)
