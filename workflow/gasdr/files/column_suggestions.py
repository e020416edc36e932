"""Advice on a column whose name is not known. A new name must keep its meaning and its unit."""

import difflib
import re
from collections.abc import Collection
from typing import NamedTuple

from gasdr.base.units import ONE, normalise, run_together, unit_named
from gasdr.files.faults import quote
from gasdr.files.layout import Layout, Quantity


class Suggestion(NamedTuple):
    quantity: str  # that the column may have been meant as
    hint: str  # for the warning that it is not used
    remedy: str  # for the error, if that quantity is missing
    is_about_unit: bool = False  # the name is right, and its unit is missing or unknown


def suggest(header: str, layout: Layout, found: Collection[str]) -> Suggestion | None:
    """Advice towards one of the quantities that are not yet `found`."""
    name, shown = normalise(header[:200]), quote(header)
    alike = next((a for a in layout.look_alikes if re.search(a.pattern, _letters(name))), None)
    if alike and alike.quantity not in found:
        remedy = f"{shown} cannot be taken for it. {alike.advice}"
        return Suggestion(alike.quantity, alike.advice, remedy)
    if (meant := _respell(name, layout)) and meant[0].name not in found:
        quantity, names = meant
        choice = names[0] if len(names) == 1 else f"{either(names)}, whichever is its unit"
        remedy = f"If {shown} is meant, rename it {choice}"
        hint = f"The nearest known name is {choice}"
        return Suggestion(quantity.name, hint, remedy, layout.knows(header))
    if (opening := _with_unknown_ending(name, layout)) and opening.name not in found:
        hint = (
            f"The end of its name is no unit of {opening.in_words}. If it is that quantity, "
            f"convert its values to give {either(headers_of(opening))}"
        )
        return Suggestion(opening.name, hint, f"{shown} is not used. {hint}", True)
    return None


def either(names: list[str]) -> str:
    return f"{', '.join(names[:-1])} or {names[-1]}" if names[1:] else names[0]


def headers_of(quantity: Quantity) -> list[str]:
    """Its usual name in each unit."""
    if not quantity.units or quantity.units[0] is ONE:
        return [quantity.usual_name]
    return [quantity.header(unit) for unit in quantity.units]


def _letters(name: str) -> str:
    return run_together(name)[-1]


def _respell(name: str, layout: Layout) -> tuple[Quantity, list[str]] | None:
    """The names meant by one with a slip, or with no unit. A stated unit is kept."""
    words = name.split("_")
    # A unit is whole words, or the k of kBtu would pass for a slip at the end of the name.
    splits = [("_".join(words[:at]), "_".join(words[at:])) for at in range(1, len(words))]
    for quantity in layout:
        for known in quantity.names.split():
            for start, end in splits:
                if _is_slip(start, known) and (unit := unit_named(end, quantity.units)):
                    return quantity, [quantity.header(unit)]
            if _is_slip(name, known):
                return quantity, headers_of(quantity)
    return None


def _with_unknown_ending(name: str, layout: Layout) -> Quantity | None:
    """The quantity whose name opens this one, though what follows is none of its units."""
    known = [(each, q) for q in layout if q.units for each in q.names.split()]
    opening = [pair for pair in known if name.startswith(f"{pair[0]}_")]
    return max(opening, key=lambda pair: len(pair[0]))[1] if opening else None


def _is_slip(name: str, known: str) -> bool:
    """At most one letter is wrong, missing, extra or out of place."""
    typed, right = _letters(name), _letters(known)
    if typed[:1] != right[:1]:
        return False
    if len(right) <= 4:  # `note` is no slip for `node`
        return sorted(typed) == sorted(right)
    blocks = difflib.SequenceMatcher(None, typed, right).get_matching_blocks()
    return max(len(typed), len(right)) - sum(block.size for block in blocks) <= 1
