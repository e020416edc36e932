"""Matching the keys that people type to those of the definition."""

import difflib
import re
from collections.abc import Iterable

from gasdr.study.json_schema import sections, study_shape


def _letters(key: str) -> str:
    return re.sub(r"[\s_-]+", "", key.lower())


def match_key(typed: str, valid: Iterable[str]) -> str | None:
    """The valid key that differs at most in letter case, spaces, hyphens and underscores."""
    return next((key for key in valid if _letters(key) == _letters(typed)), None)


def advise(typed: str, valid: list[str]) -> tuple[str | None, str]:
    """For an unknown key: the valid one that it resembles, if any, and the remedy."""
    if typed.isdecimal():
        return None, "If these are decimals, write the number with a point, not a comma"
    if re.search("[:=]", typed):
        return None, "Write `key: value`, with a space after the colon"
    key = typed.lower()
    close = difflib.get_close_matches(key, valid, n=1)
    close = close or [name for name in valid if key and (key in name or name in key)][:1]
    homes = [
        f"under {'.'.join(path)}" if path else "at the top level"
        for path, section in sections(study_shape())
        if match_key(typed, section["properties"])
    ]
    remedies = [f"It belongs {' or '.join(homes)}, so check its indentation"] if homes else []
    if close:
        in_kelvin = key.endswith("_f") and close[0].endswith("_k")
        unit = ", in kelvin: divide °F by 1.8" if in_kelvin else ""
        remedies.append(f"The nearest valid key here is {close[0]}{unit}")
    remedy = ". ".join(remedies) or f"The keys here are {', '.join(valid)}"
    return (close[0] if close else None), remedy
