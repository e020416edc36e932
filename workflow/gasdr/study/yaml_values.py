"""YAML nodes as plain data for the study's definition.

Every scalar stays the text that was typed, and the definition alone decides what is a number. So
`1e-5` is a number, `yes` is not, and `007`, `no` and `12:52` stay text where text is wanted.
"""

import itertools
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import yaml

from gasdr.base.errors import InputError
from gasdr.files.faults import quote
from gasdr.study.json_schema import Shape, choices, describe, option
from gasdr.study.key_suggestions import advise, match_key
from gasdr.study.yaml_syntax import fault_at

KeyPath = tuple[str | int, ...]
Entries = dict[str, tuple[yaml.Node, yaml.Node]]  # key → its node and its value's node

MAX_VALUES = 30_000  # aliases can repeat a value far beyond the size of the file
_PLAIN_TAGS = {f"tag:yaml.org,2002:{kind}" for kind in ("str", "int", "float", "seq", "map")}


@dataclass(frozen=True)
class Place:
    """Where a value was typed, and what is allowed there."""

    key: yaml.Node
    value: yaml.Node
    shape: Shape


def dotted(path: KeyPath) -> str:
    return ".".join(part for part in path if isinstance(part, str))


def is_null(node: yaml.Node) -> bool:
    return (
        isinstance(node, yaml.ScalarNode) and not node.style and node.value.lower() in ("null", "~")
    )


def text_of(node: yaml.Node) -> str:
    """A scalar without the curly quotes and long minus signs of word processors."""
    if not isinstance(node, yaml.ScalarNode):
        return ""
    text = re.sub(r"^[“”„‘’‚«](.*)[“”‘’»]$", r"\1", node.value.strip())
    return re.sub(r"^[−–](?=[\d.]+$)", "-", text)


class ValueReader:
    """Walks nodes beside the definition, and notes every place and every fault."""

    def __init__(self) -> None:
        self.places: dict[KeyPath, Place] = {}
        self.faults: list[InputError] = []
        self.left_out: set[KeyPath] = set()  # faulty, so their absence is no further fault
        self._visits = 0

    def _refuse(self, node: yaml.Node, path: KeyPath, cause: str, remedy: str) -> None:
        self.faults.append(fault_at(node, dotted(path), cause, remedy))
        self.left_out.add(path)

    def _visit(self, node: yaml.Node) -> None:
        self._visits += 1
        if self._visits > MAX_VALUES:
            cause = f"the study has over {MAX_VALUES:,} values, counting those that aliases repeat"
            raise fault_at(node, "", cause, "Shorten it")

    def entries(self, node: yaml.Node, shape: Shape, path: KeyPath) -> Entries:
        """A section's entries under their valid keys, with those that `<<` merges in."""
        valid = list(shape.get("properties", ()))
        own: Entries = {}
        merged: Entries = {}
        for key_node, value in node.value:
            self._visit(key_node)
            typed = text_of(key_node)
            key = match_key(typed, valid) if valid else typed
            if typed == "<<":
                merged |= self._merged(key_node, value, shape, path)
            elif key is None:
                close, remedy = advise(typed, valid)
                if not (path or close) and isinstance(value, yaml.MappingNode):
                    remedy += ". A controller of your own needs its file in controllers/"
                self._refuse(key_node, (*path, typed[:60]), "this key is unknown", remedy)
                self.left_out.add((*path, close or typed))
            elif key in own:
                cause = f"this key is also on line {own[key][0].start_mark.line + 1}"
                self.faults.append(fault_at(key_node, dotted((*path, key)), cause, "Keep one"))
            else:
                own[key] = key_node, value
        return merged | own

    def _merged(self, key: yaml.Node, value: yaml.Node, shape: Shape, path: KeyPath) -> Entries:
        merged: Entries = {}
        for source in value.value if isinstance(value, yaml.SequenceNode) else [value]:
            self._visit(source)
            holds_key = source.start_mark.index <= key.start_mark.index < source.end_mark.index
            if isinstance(source, yaml.MappingNode) and not holds_key:
                merged = self.entries(source, shape, path) | merged
            else:
                cause = "`<<` can only merge in another section"
                self._refuse(key, (*path, "<<"), cause, "Give it the *alias of one")
        return merged

    def section(self, entries: Entries, shape: Shape, path: KeyPath) -> dict[str, Any]:
        data = {}
        for key, (key_node, node) in entries.items():
            inner = shape["properties"][key] if "properties" in shape else _named(shape)
            self.places[*path, key] = Place(key_node, node, inner)
            if not is_null(node) and (value := self._value((*path, key))) is not None:
                data[key] = value
        return data

    def _value(self, path: KeyPath) -> Any:
        """The plain value at a place, or None once its fault is noted."""
        place = self.places[path]
        node, shape = place.value, place.shape
        self._visit(node)
        if node.tag not in _PLAIN_TAGS:
            self._refuse(node, path, "tags that start with ! are not supported", "Remove it")
        elif isinstance(node, yaml.ScalarNode):
            return self._scalar(place, path)
        elif isinstance(node, yaml.MappingNode) and (section := option(shape, "object")):
            return self.section(self.entries(node, section, path), section, path)
        elif isinstance(node, yaml.SequenceNode) and (listed := option(shape, "array")):
            return self._list(node, listed.get("items", {}), path)
        else:
            found = "a list" if isinstance(node, yaml.SequenceNode) else "a section of keys"
            self._refuse(place.key, path, f"{found} is not allowed here", f"Give {describe(shape)}")
        return None

    def _scalar(self, place: Place, path: KeyPath) -> str | None:
        text = text_of(place.value)
        wants_integer = option(place.shape, "integer") and not option(place.shape, "number")
        if not text and place.value.start_mark.index == place.value.end_mark.index:
            remedy = f"Give {describe(place.shape)}, or remove it"
            if section := option(place.shape, "object"):
                defaults = "" if "required" in section else ", write {} for its defaults,"
                remedy = f"Indent its keys under it{defaults} or remove it"
            self._refuse(place.key, path, "nothing is given", remedy)
        elif re.search("[\0-\x1f]", text):
            cause = f"{quote(text)} holds a line break or a backslash escape"
            self._refuse(place.key, path, cause, "Write it on one line, and paths with /")
        elif wants_integer and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text):
            cause = f"the point in {text} may mark decimals or thousands"
            self._refuse(place.key, path, cause, "Write the whole number with digits only")
        elif wants_integer and re.fullmatch(r"\d{1,9}(\.\d+)?[eE]\+?\d", text):
            return f"{Decimal(text):f}"
        else:
            return match_key(text, choices(place.shape)) or text
        return None

    def _list(self, node: yaml.SequenceNode, item: Shape, path: KeyPath) -> list[Any] | None:
        if option(item, "number") and (number := _decimal_comma(node)):
            cause = f"{number} may be one number with a decimal comma, or two"
            remedy = f"Write {number.replace(',', '.')} for one, or {number.replace(',', ', ')}"
            self._refuse(node, path, cause, remedy)
            return None
        for index, child in enumerate(node.value):
            self.places[*path, index] = Place(child, child, item)
        return [self._value((*path, index)) for index in range(len(node.value))]


def _named(shape: Shape) -> Shape:
    """The shape of each entry in a section whose keys are the user's own names."""
    named = shape.get("additionalProperties")
    return named if isinstance(named, dict) else {}


def _decimal_comma(node: yaml.SequenceNode) -> str | None:
    """A number that YAML has likely split in two, as in [0,85] or [1,5, 3] but not [1,3]."""
    pairs = list(itertools.pairwise(node.value))
    tight = [(a, b) for a, b in pairs if b.start_mark.index == a.end_mark.index + 1]
    for whole, decimals in ((text_of(a), text_of(b)) for a, b in tight):
        if re.fullmatch(r"-?\d+,\d+", number := f"{whole},{decimals}") and (
            len(tight) < len(pairs)
            or (len(pairs) == 1 and whole == "0")
            or re.match(r"0\d", decimals)
        ):
            return number
    return None
