"""Pydantic's validation errors in the user's terms: file, line, key, cause and remedy."""

import difflib
import re
from collections.abc import Iterator

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from gasdr.base.errors import InputError
from gasdr.files.faults import quote
from gasdr.study.json_schema import Shape, choices, describe, option
from gasdr.study.yaml_syntax import fault_at
from gasdr.study.yaml_values import KeyPath, Place, ValueReader, dotted, text_of


def explain(error: ValidationError, reader: ValueReader) -> Iterator[InputError]:
    """One fault for each place, leaving out those that follow from a fault already noted."""
    objections = [(_locate(details, reader), details) for details in error.errors()]
    # A union objects once for each of its members. The member that got furthest is the one meant.
    outer = {path[:length] for path, _ in objections for length in range(len(path))}
    unsound = {path[:length] for path in reader.left_out for length in range(len(path) + 1)}
    told = {path for path, details in objections if details["type"] == "missing"}
    for path, details in objections:
        place = reader.places[path]
        if details["type"] == "missing":
            if (*path, key := str(details["loc"][-1])) not in unsound:
                yield _missing(place, path, key)
        elif not (path in unsound or path in outer or path in told):
            told.add(path)
            yield fault_at(place.key, dotted(path), *_words(details, place))


def _locate(details: ErrorDetails, reader: ValueReader) -> KeyPath:
    """The place that was typed, without the names of union members that pydantic puts in."""
    path: KeyPath = ()
    for part in details["loc"][: -1 if details["type"] == "missing" else None]:
        if (*path, part) in reader.places:
            path = (*path, part)
    return path


def _missing(place: Place, path: KeyPath, key: str) -> InputError:
    wanted = (option(place.shape, "object") or {}).get("properties", {}).get(key, {})
    remedy = f"Add it, as {describe(wanted)}"
    return fault_at(place.key, dotted(path), f"the key {key} is missing", remedy)


def _words(details: ErrorDetails, place: Place) -> tuple[str, str]:
    if details["type"] == "value_error":
        cause, _, remedy = str(details["ctx"]["error"]).rstrip(".").rpartition(". ")
        return (cause, remedy) if cause else (remedy, "Correct it")
    if details["type"] == "too_short":
        return "there are too few entries", f"Give at least {details['ctx']['min_length']}"
    text = text_of(place.value)
    return f"{quote(text)} is not allowed" if text else "this is not allowed", _remedy(
        text_of(place.key), text, place.shape
    )


def _remedy(key: str, text: str, shape: Shape) -> str:
    is_numeric = option(shape, "number") or option(shape, "integer")
    if is_numeric and re.fullmatch(r"[-\d.]+(, ?[-\d.]+)+", text):
        listed = ", and a list in brackets: [1, 3]" if option(shape, "array") else ""
        return f"Write numbers with a decimal point and no commas{listed}"
    if close := difflib.get_close_matches(text.lower(), choices(shape), n=1):
        return f"The nearest valid value is {close[0]}"
    if not choices(shape) and (section := option(shape, "object")) and "properties" in section:
        if key in section["properties"]:
            return "Give the scenario a name, such as `cold-snap:`, and indent this key under it"
        return f"Indent its keys under it: {', '.join(section['properties'])}"
    return f"Give {describe(shape)}"
