"""The clock that a table says its times are on."""

import re
from datetime import timedelta, timezone

from gasdr.files.grid import Table
from gasdr.files.header_words import quote_headers, words
from gasdr.files.preamble import statements
from gasdr.files.times.clocks import Clock, FileTimes
from gasdr.files.times.columns import TimeColumns
from gasdr.files.times.headers import ZONE_NAMES, clock_named
from gasdr.files.times.options import TimeOptions
from gasdr.files.times.zones import parse_offset, parse_zone, zone_in_words

_ZONE_KEY = re.compile(
    r"(?P<local>local |station |site )?(?:time[ _]?zone|\btz|(?:utc|gmt)[ _]offset)\b"
)
_TIMES_ARE = re.compile(r"\b(?:time|timestamp|date|hour|data)s?\b(?:.*?\b(?:in|are|is)\b|\s*[:=(])")
_ABOUT_THE_EXPORT = re.compile(r"generat|export(ed| time| date)|creat|download|print|retriev|updat")
_LINK = re.compile(r"(?<!not )\b(?:in|are|is) |(?<=[a-z])\s*[:=(]\s*")
# `All times Eastern`, `Time standard: UTC`, `Hourly temperatures (UTC)`.
_BEFORE_A_CLOCK = re.compile(
    r"\b(?:times?|timestamps?|clock)(?: (?:are|shown|given|listed|as|use|standard|basis))*[ :=]+"
    r"|\b(?:hourly|temperatures?|readings|observations)\b\D*[(:,] ?(?=(?:utc|gmt)\)?$)"
)
_A_PLACE_TOO = re.compile(r"(\w\w?|\w{6,8})(\)|$)")  # Hartford (CT), Illinois (Central)


def read_stated_clock(
    options: TimeOptions, table: Table, columns: TimeColumns, times: FileTimes
) -> None:
    """Set `times.clock` from the header or the row under it, a column of zones or the titles."""
    named = [table.headers[name] for name in reversed(columns.names)]
    under = table.cells[columns.names].iloc[:1].to_numpy().ravel()
    under_names = [cell for cell in under if not re.search(r"\d\d.\d\d.\d|\d{4}|^\d", cell)]
    for header in named + under_names:
        if (clock := clock_named(header)) != "local":
            times.clock, times.clock_source = clock, "from the header"
            break
    if times.clock == "local" and not options.file_timezone:
        _read_zone_column(options, table, times)
    stated = _clock_in_titles(statements(table))
    # A column that calls itself local is not on the UTC that a title speaks of.
    local = any("local" in words(header) for header in named) and str(stated) == "UTC"
    refines = times.clock == "local standard" and isinstance(stated, timezone)
    if stated and not local and (times.clock == "local" or (refines and str(stated) != "UTC")):
        times.clock, times.clock_source = stated, "from the title rows"


def _read_zone_column(options: TimeOptions, table: Table, times: FileTimes) -> None:
    zones = table.cells.filter(ZONE_NAMES).loc[times.stamps.index]
    if zones.empty or times.stamps["offset"].notna().all():
        return
    written = zones.iloc[:, 0]
    source = f"from the column {quote_headers(table, written.name)}"
    offsets = {text: parse_offset(text) for text in written.unique()}
    if None not in offsets.values():
        times.stamps["offset"] = times.stamps["offset"].fillna(written.map(offsets))
        times.offset_source = f"each row's UTC offset, {source}"
        return
    try:
        (times.clock,) = {parse_zone(text) for text in offsets if text}
    except ValueError:
        cause = "this column does not name one known time zone"
        place = f"column {quote_headers(table, written.name)}"
        raise options.error(place, cause, "Add file_timezone") from None
    times.clock_source = source


def _clock_in_titles(lines: list[str]) -> Clock | None:
    """The clock that the title rows state, if any.

    What they say of the times outweighs a time zone, which may be only the station's.
    """
    said, zones, local_zones = (list[Clock | None]() for _ in range(3))
    for line in lines:
        if key := _ZONE_KEY.search(line):
            value = re.sub(r"^(\s*\((h|hrs?|hours)\)|[\s:=>]|->|is\b)*", "", line[key.end() :])
            (local_zones if key["local"] else zones).append(_clock(value, may_be_number=True))
        elif not _ABOUT_THE_EXPORT.search(line):
            links = list(_BEFORE_A_CLOCK.finditer(line))
            links += _LINK.finditer(line) if _TIMES_ARE.search(line) else []
            rests = [line[link.end() :] for link in links]
            if not re.search("time|clock", line):
                rests = [rest for rest in rests if not _A_PLACE_TOO.match(rest)]
            said += map(_clock, rests)
    exact = [clock for clock in said if clock and not isinstance(clock, str)]
    if "local standard" in said and not exact:
        fixed = (clock for clock in zones + local_zones if isinstance(clock, timezone))
        return next(fixed, "local standard")
    for clocks in (exact, zones, local_zones):
        if stated := set(clocks) - {None}:
            return stated.pop() if len(stated) == 1 else "unknown"
    return None


def _clock(text: str, may_be_number: bool = False) -> Clock | None:
    """The clock with which `text` opens. If it `may_be_number`, `-6` and `-06:00` are offsets."""
    if re.match(r"lst\b|(local )?standard time", text):
        return "local standard"
    if zone := zone_in_words(text):
        return zone
    offset = r"(?:utc|gmt) ?[+-]\d+(?::\d\d)?|[a-z]{3,4}\b"
    if may_be_number:
        offset += r"|[+-]\d\d:?\d\d(?!\d)"
    if (word := re.match(rf"\(?({offset})", text)) and parse_offset(word[1]) is not None:
        return parse_zone(word[1])
    if may_be_number and (hours_text := re.match(r"[+-]?\d\d?(\.\d+)?(?![\d/-])", text)):
        hours_ahead = float(hours_text[0])
        return timezone(timedelta(hours=hours_ahead)) if abs(hours_ahead) <= 14 else None
    return None
