"""A study's keys, given from Python, as the YAML that a user would have typed for them."""

import os
from collections.abc import Iterable, Mapping
from datetime import date, time, tzinfo
from typing import Any

import numpy as np
import yaml
from pydantic import BaseModel

from gasdr.base.errors import InputError
from gasdr.study.yaml_values import MAX_VALUES

KEYS_LABEL = "the study"  # stands for a file's name in errors
_DEEPEST = 20


def nodes_of_keys(keys: Mapping[str, Any]) -> yaml.MappingNode:
    text = yaml.safe_dump(_plain(keys, ()), sort_keys=False)
    loader = yaml.BaseLoader(text)
    loader.name = KEYS_LABEL
    root = loader.get_single_node()
    assert isinstance(root, yaml.MappingNode)
    return root


def without_line(fault: InputError) -> InputError:
    """The lines of that YAML mean nothing to the user."""
    if fault.source != KEYS_LABEL or not fault.place.startswith("line "):
        return fault
    return InputError(fault.source, fault.place.partition(", ")[2], fault.cause, fault.remedy)


def _plain(value: Any, path: tuple[str, ...], depth: int = 0) -> Any:
    """Paths and times as text, NumPy's numbers as Python's, and any sequence as a list."""
    place = ".".join(path)
    if depth > _DEEPEST:
        raise InputError(KEYS_LABEL, path[0], "it is nested too deeply", "Check the brackets")
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[s]")
    if isinstance(value, np.generic) or (isinstance(value, np.ndarray) and value.ndim == 0):
        value = value.item()
    if isinstance(value, BaseModel):
        value = value.model_dump(mode="json", exclude_unset=True)
    if value is None or type(value) in (bool, int, float):
        return value
    if isinstance(value, str | date | time | tzinfo):
        return str(value)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return {str(key): _plain(each, (*path, str(key)), depth + 1) for key, each in value.items()}
    is_table = getattr(value, "ndim", 1) > 1
    if isinstance(value, Iterable) and not (is_table or isinstance(value, bytes | set | frozenset)):
        # The reader refuses a list this long, so an endless one need not be gone through.
        listed = zip(range(MAX_VALUES + 1), value, strict=False)
        return [_plain(each, path, depth + 1) for _, each in listed]
    remedy = "Give a number, text, a list or a dict. Save a table as a file, and give its path"
    raise InputError(KEYS_LABEL, place, f"a {type(value).__name__} is not allowed here", remedy)
