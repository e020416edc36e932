"""Checks that a project's own controllers fit in beside gasdr's, in a study and in its results."""

import json
import re
from collections.abc import Iterable, Mapping

import numpy as np

from gasdr.base.project_code import blaming_project_code, project_file
from gasdr.control import CONTROLLERS, controller_class
from gasdr.control.controller import Controller, Section
from gasdr.control.project import class_fault
from gasdr.control.run import Run
from gasdr.control.swept import Swept, as_text

# The report reads a meaning into gasdr's other swept keys, so a controller can only inherit those.
_SHAREABLE = {*controller_class("setback").swept(), "look_ahead_hours"}
# Columns that the summary or the report's tables give every run.
_COLUMNS = {
    *("run", "controller", "engine", "baseline_run", "setting", "programme", "family"),
    *("safe", "sound", "seeds", "row", "line", "size", "gas", "swept", "synthetic", "windows"),
}


def check_keys(kinds: Iterable[type[Controller]], built_in: Mapping[str, Swept]) -> None:
    """Each swept key is a column of the summary, and a column has one meaning and one type."""
    marks = dict(built_in)
    for kind in kinds:
        parents = [each for each in kind.__mro__ if each.__module__.startswith("gasdr.")]
        inherited = {key for each in parents for key in getattr(each, "model_fields", ())}
        for key in (key for key in kind.model_fields if key not in inherited):
            mark = kind.swept().get(key)
            is_column = key in _COLUMNS or (key in built_in and key not in _SHAREABLE)
            if key in Section.model_fields or hasattr(Controller, key) or (mark and is_column):
                raise class_fault(kind, f"gasdr already uses the name {key}", "Rename it", key)
            if mark and (other := marks.setdefault(key, mark)).column != mark.column:
                cause = f"another controller has {key} as a column of {other.column}"
                raise class_fault(kind, cause, "Rename it", key)


def check_runs(runs: Iterable[Run], hours: Mapping[str, float]) -> None:
    """Tries all that later steps ask of a project's controller, short of solving.

    `hours` is the length of each scenario.
    """
    named: dict[str, Run] = {}
    for run in runs:
        controller, kind = run.controller, type(run.controller)
        if kind.name() in CONTROLLERS:
            continue
        for key, mark in kind.swept().items():
            _check_mark(controller, key, mark)
        with blaming_project_code(project_file(kind.name())):
            work = controller.work(1, run.steps(hours[run.weather]), run.control_step_s)
            if not work.seconds > 0:
                raise class_fault(kind, "work must take some time", "Correct it", "work")
            _check_event_end(controller)
            if Run.from_json(run.to_json()).controller.model_dump() != controller.model_dump():
                cause = "its settings change when they are stored and read again"
                raise class_fault(kind, cause, "Use numbers, text, lists and true or false")
        if named.setdefault(run.name.lower(), run).to_json() != run.to_json():
            cause = f"two runs would have the name {run.name}"
            raise class_fault(kind, cause, 'Put {} for the value in each Swept, as in "from{}h"')


def _check_event_end(controller: Controller) -> None:
    ends = controller.event_end_hours
    if ends is not None and not (np.shape(ends) == (2,) and ends[0] <= ends[1]):
        cause = f"event_end_hours is {ends!r}"
        remedy = "Return (first, last): the hours at which the first and the last home's event ends"
        raise class_fault(type(controller), cause, remedy, "event_end_hours")


def _check_mark(controller: Controller, key: str, mark: Swept) -> None:
    kind, value = type(controller), getattr(controller, key)
    if value is None:
        return
    columns = ("float64", "Int64", "boolean", "str")
    is_number = isinstance(value, int | float) or (isinstance(value, str) and value == mark.plain)
    if mark.column not in columns or not (is_number or mark.column == "str"):
        cause = f"{key} is {as_text(value)!r}, which does not fit a column of {mark.column}"
        raise class_fault(kind, cause, 'For text, give its Swept column="str"', key)
    if value == mark.plain:
        return
    stored = {"str": as_text, "float64": float}.get(mark.column, lambda same: same)(value)
    try:
        json.dumps(mark.plain)
        in_name = mark.in_name.format(as_text(value))
        mark.in_words.format(stored, unit="C")
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        cause = f"the Swept of {key} cannot be filled in with {as_text(value)!r} ({error})"
        raise class_fault(
            kind, cause, 'Write it like Swept("from{}h", "from hour {:g}")', key
        ) from None
    if not re.fullmatch(r"[A-Za-z0-9_.+-]+", in_name):
        cause = f"{key} would put {in_name!r} in a run's name, which is also a folder's"
        raise class_fault(kind, cause, "Use only ASCII letters, digits and _ . + - there", key)
