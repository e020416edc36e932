"""Joins what several inputs have to say, so that one cause gives one warning."""

from collections.abc import Iterable, Mapping

_MOST_NAMED = 3


def merged_notes(notes: Mapping[str, Iterable[str]]) -> list[str]:
    """Each different note once, after the names of the scenarios that have it."""
    names_of: dict[str, list[str]] = {}
    for name, own in notes.items():
        for note in own:
            names_of.setdefault(note, []).append(name)
    return [f"{some_of(names)}: {note}" for note, names in names_of.items()]


def some_of(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")
