"""A study file as YAML nodes, which keep each value as typed and know its file and line."""

import re
from pathlib import Path

import yaml

from gasdr.base.errors import InputError
from gasdr.base.limits import MAX_STUDY_BYTES
from gasdr.files.content import decode, read_bytes

_ODD_SPACES = re.compile("[\t\u00a0\u2000-\u200a\u202f\u3000]")
# Invisible marks, and the fence around an example that was copied from a page of Markdown.
_PASTED = re.compile("[\u200b\u200e\u200f\u2060]|^```[a-z]* *$", re.MULTILINE)
_INDENT = re.compile(r"^[ \t]+(?=[^\s#])", re.MULTILINE)
# What PyYAML says, and what that means to the person who typed the file.
_PROBLEMS = {
    "mapping values are not allowed": (
        "a key stands where none can",
        "Check the indentation, and that the line above has a colon and a space after its key",
    ),
    "could not find expected ':'": (
        "this is not a `key: value` line",
        "Put a colon and a space after the key",
    ),
    "expected <block end>": (
        "this line does not fit with those above it",
        "Indent the keys of a section equally, and put nothing after a closing quote or bracket",
    ),
    "expected ',' or": ("a bracket is not closed, or a comma is missing", "Add it"),
    "quoted scalar: found unexpected": ("a quotation mark is not closed", "Close it"),
    "double-quoted scalar": (
        "a backslash in double quotes starts an escape",
        "Write the path with / or in single quotes",
    ),
    "another document": ("a second document starts here", "Remove the `---`"),
    "alias": ("a value that starts with * must name an earlier &anchor", "Put text in quotes"),
}


def fault_at(node: yaml.Node, path: str, cause: str, remedy: str) -> InputError:
    place = f"line {node.start_mark.line + 1}" + (f", {path}" if path else "")
    return InputError(node.start_mark.name, place, cause, remedy)


def read_nodes(path: Path) -> yaml.MappingNode:
    """Parse the file. Nothing is constructed from it, so no tag can run code."""
    label = str(path)
    text = _plain_spaces(decode(read_bytes(path, label, MAX_STUDY_BYTES), label), label)
    try:
        loader = yaml.BaseLoader(text)
        loader.name = label
        root = loader.get_single_node()
    except yaml.MarkedYAMLError as error:
        raise _syntax_fault(error, label) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        cause = f"there is a control character (U+{error.character:04X})"
        raise InputError(label, f"line {line}", cause, "Type the line again") from None
    except (ValueError, OverflowError):  # from an escape such as \U that names no character
        place = f"line {loader.line + 1}"
        raise InputError(label, place, *_PROBLEMS["double-quoted scalar"]) from None
    except RecursionError:
        raise InputError(label, "", "it is nested too deeply", "Check the brackets") from None
    if not isinstance(root, yaml.MappingNode):
        remedy = "A study needs the sections `houses:` and `weather:`"
        raise InputError(label, "", "the file holds no `key: value` lines", remedy)
    return root


def _plain_spaces(text: str, label: str) -> str:
    """Undo what editors and web pages do to white space, wherever the meaning is certain."""
    indents = list(_INDENT.finditer(text))
    tabbed = next((indent for indent in indents if "\t" in indent[0]), None)
    # Spaces after tabs align text. An indent that opens with a space depends on a tab's width.
    if tabbed and any(indent[0].startswith(" ") for indent in indents):
        line = text.count("\n", 0, tabbed.start()) + 1
        cause = "a tab indents this line and spaces are used too, so its depth is unclear"
        raise InputError(label, f"line {line}", cause, "Indent with spaces only")
    text = _INDENT.sub(lambda indent: indent[0].expandtabs(), text)
    return _ODD_SPACES.sub(" ", _PASTED.sub("", text))


def _syntax_fault(error: yaml.MarkedYAMLError, label: str) -> InputError:
    said = f"{error.context}: {error.problem}"
    unknown = (f"this is not valid YAML ({error.problem})", "Correct it, or put the text in quotes")
    cause, remedy = next((words for key, words in _PROBLEMS.items() if key in said), unknown)
    # What was left open is best shown where it began, not where the parser gave up.
    left_open = re.match("while (scanning|parsing a flow)", error.context or "")
    mark = (error.context_mark if left_open else None) or error.problem_mark
    return InputError(label, f"line {mark.line + 1}" if mark else "", cause, remedy)
