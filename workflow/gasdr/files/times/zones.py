"""How people write time zones and UTC offsets. Light enough for the Snakefile."""

import re
from datetime import UTC, timedelta, timezone, tzinfo
from difflib import get_close_matches
from functools import cache
from typing import Annotated
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator

_OFFSET = re.compile(r"(?:utc|gmt)?\s*([+-])(\d{1,2})(?::?(\d\d))?(?: utc)?")
_ABBREVIATION_HOURS = {
    **dict.fromkeys(("z", "utc", "gmt"), 0),
    **{"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
    **{"akst": -9, "akdt": -8, "hst": -10, "cet": 1, "cest": 2},
}
_REGIONS = {
    "atlantic": ("America/Halifax", -4),
    "eastern": ("America/New_York", -5),
    "central": ("America/Chicago", -6),
    "mountain": ("America/Denver", -7),
    "pacific": ("America/Los_Angeles", -8),
    "alaska": ("America/Anchorage", -9),
}
_REGION = re.compile(
    rf"(?:\((?:utc|gmt)[^)]*\) )?(?:us )?({'|'.join(_REGIONS)})"
    r"(?: (standard|daylight)\b| prevailing| time\b|\)|$)"
)
_PREVAILING = re.compile(r"([ecmp])(?:pt\b|t(?:\)|$)|[sd]t[/ ]\1[sd]t\b)")  # EPT, ET, EST/EDT


def fold(text: str) -> str:
    """Lower case, with plain spaces and minus signs."""
    return " ".join(text.lower().replace("−", "-").split())


def parse_offset(text: str) -> timedelta | None:
    """The UTC offset written as `Z`, `-06:00`, `UTC-6` or `CST`."""
    text = fold(text)
    if text in _ABBREVIATION_HOURS:
        return timedelta(hours=_ABBREVIATION_HOURS[text])
    if not (match := _OFFSET.fullmatch(text)):
        return None
    sign, hours, minutes = match[1], int(match[2]), int(match[3] or 0)
    if hours > 14 or minutes > 59:
        return None
    return timedelta(hours=hours, minutes=minutes) * (-1 if sign == "-" else 1)


@cache
def _zone_names() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}


def parse_zone(text: str) -> tzinfo:
    """A named zone, in any letter case, or a fixed offset."""
    key = fold(text).replace(" ", "_")
    # CET is both an offset and a zone that keeps summer time; people mean the zone.
    if key != "cet" and (offset := parse_offset(text)) is not None:
        return timezone(offset) if offset else UTC
    names = _zone_names()
    if key in names:
        return ZoneInfo(names[key])
    near = [name for name in sorted(names) if name.endswith(f"/{key}")]
    near.sort(key=lambda name: not name.startswith("us/"))
    near = near or get_close_matches(key, names, n=1)
    example = names[near[0]] if near else "America/Chicago"
    raise ValueError(
        f"{text!r} is not a time zone. Give a name such as {example}, or an offset such as UTC-6"
    )


def checked_zone_name(text: str) -> str:
    """The same text. Raises `ValueError` if it names no time zone."""
    parse_zone(text)
    return text


ZoneName = Annotated[str, AfterValidator(checked_zone_name)]  # the type of a study's key


def zone_in_words(text: str) -> tzinfo | None:
    """The zone with whose name folded `text` opens: `eastern time`, `et`, `america/chicago`."""
    if short := _PREVAILING.match(text):
        text = next(name for name in _REGIONS if name[0] == short[1])
    if region := _REGION.match(text):
        name, hours = _REGIONS[region[1]]
        if not region[2]:
            return ZoneInfo(name)
        return timezone(timedelta(hours=hours + (region[2] == "daylight")))
    if re.match(r"(coordinated )?universal time|greenwich mean|zulu|z\)", text):
        return UTC
    if re.match(r"cet[/ ]cest", text):
        return parse_zone("CET")
    named = re.match(r"[a-z]+(/[a-z_+\d-]+)+", text)
    return parse_zone(named[0]) if named and named[0] in _zone_names() else None
