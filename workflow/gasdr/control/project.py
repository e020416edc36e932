"""A project's own controller: the class in `controllers/NAME.py`, checked before it is trusted."""

import inspect
import re
import sys
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from pydantic import TypeAdapter, ValidationError

from gasdr.base.errors import InputError
from gasdr.base.project_code import (
    FOLDER,
    as_shown,
    blaming_project_code,
    files_imported_by,
    import_project_file,
    is_project_code,
    project_fault,
    project_file,
)
from gasdr.control.capped import Capped
from gasdr.control.case import Case
from gasdr.control.controller import Controller
from gasdr.control.proposal import Proposal
from gasdr.control.swept import Swept

_GUIDE = "See docs/library.md#your-own-controller"


def project_controller(name: str) -> type[Controller]:
    file = project_file(name)
    if not file.is_file():
        cause = "this controller's file is missing"
        raise InputError(file, "", cause, "Put it back, or work in the project's folder")
    if not re.fullmatch(r"[a-z][a-z0-9_]{0,39}", name):
        remedy = "Rename it with up to 40 lower-case letters, digits and _, starting with a letter"
        raise InputError(file, "", "its name cannot be a key of a study", remedy)
    module = import_project_file(name)
    if "__controller__" not in vars(module):
        kind = _class_in(module, file)
        _check_class(kind, file)
        with blaming_project_code(file):
            _check_defaults(kind)
        for method in ("propose", "within"):
            function = getattr(kind, method, None)
            if inspect.isfunction(function) and is_project_code(function.__module__):
                setattr(kind, method, _checked(function))
        vars(module)["__controller__"] = kind
    return module.__controller__


def source_files(kind: type[Controller]) -> list[Path]:
    """What decides its schedules: its code, and the files that it lists in `DATA_FILES`."""
    listed = getattr(sys.modules.get(kind.__module__), "DATA_FILES", ())
    data = [listed] if isinstance(listed, str | Path) else listed
    return [*files_imported_by(kind.name()), *(FOLDER / file for file in data)]


def class_fault(kind: type[Controller], cause: str, remedy: str, key: str = "") -> InputError:
    """An error that points at the line of the key or method `key`, or else at the class's."""
    file = project_file(kind.name())
    lines = file.read_text(encoding="utf-8", errors="replace").split("\n")
    starts = [rf"\s+({key}\s*[:=]|def {key}\()"] if key else []
    for start in (*starts, rf"class {kind.__name__}\b"):
        for number, line in enumerate(lines, 1):
            if re.match(start, line):
                return InputError(file, f"line {number}", cause, remedy)
    return InputError(file, "", cause, remedy)


def _class_in(module: ModuleType, file: Path) -> type[Controller]:
    own = {
        each
        for each in vars(module).values()
        if isinstance(each, type)
        and issubclass(each, Controller)
        and each.__module__ == module.__name__
    }
    named = vars(module).get("CONTROLLER")
    if isinstance(named, type) and named in own:
        return named
    if not own:
        cause = "it defines no subclass of Controller or Capped"
        raise InputError(file, "", cause, f"Add one. {_GUIDE}")
    if named is not None or len(own) > 1:
        choices = " or ".join(sorted(f"`CONTROLLER = {each.__name__}`" for each in own))
        raise InputError(file, "", "it is unclear which class to use", f"End it with {choices}")
    return own.pop()


def _check_class(kind: type[Controller], file: Path) -> None:
    examples = {"title": "Outage", "action": "cutting off the gas"}
    for key, example in examples.items():
        if key in kind.model_fields:
            cause = f"with a type, {key} would be a key of the study"
            raise class_fault(kind, cause, f'Write it like `{key} = "{example}"`', key)
        words = getattr(kind, key, None)
        if not (isinstance(words, str) and words.strip()):
            remedy = f'Give it the report\'s words, such as `{key} = "{example}"`'
            raise class_fault(kind, f"{kind.__name__} has no {key}", remedy, key)
    base, method = (Capped, "within") if issubclass(kind, Capped) else (Controller, "propose")
    if getattr(kind, method) is getattr(base, method):
        raise class_fault(kind, f"{kind.__name__} has no method {method}", f"Add it. {_GUIDE}")
    if not kind.is_programme:
        cause = "only the baseline can have is_programme = False"
        raise class_fault(kind, cause, "Remove that line", "is_programme")
    try:
        missing = [path for path in source_files(kind) if not path.is_file()]
    except TypeError:
        raise InputError(file, "DATA_FILES", "this is no list of names", "Make it one") from None
    if missing:
        cause = f"there is no file {missing[0]}"
        raise InputError(file, "DATA_FILES", cause, f"Give names within {FOLDER}/")


def _check_defaults(kind: type[Controller]) -> None:
    """Refuses a key's faulty default here, so that the error names the controller's file."""
    for key, field in kind.model_fields.items():
        if isinstance(field.default, Swept):
            remedy = f"Write `{key}: Annotated[float, Swept(...)]`"
            raise class_fault(kind, f"Swept is given as the value of {key}", remedy, key)
        if field.is_required() or field.default_factory:
            continue
        try:
            TypeAdapter(field.rebuild_annotation()).validate_python(field.default)
        except ValidationError as error:
            cause = f"{field.default!r} is not allowed as the default of {key}"
            raise class_fault(kind, cause, error.errors()[0]["msg"], key) from None


def _checked(method: Callable[..., Any]) -> Callable[..., Proposal]:
    """Compiled code does not check an array's bounds, so a wrong schedule must never reach it."""
    code = inspect.unwrap(method).__code__
    file, place = as_shown(code.co_filename), f"line {code.co_firstlineno}"

    @wraps(method)
    def checked(self: Controller, case: Case, *others: Any) -> Proposal:
        try:
            inspect.signature(method).bind(self, case, *others)
        except TypeError:
            takes = "self, case, allowance" if others else "self, case"
            cause = f"{method.__name__} has the wrong arguments"
            raise InputError(file, place, cause, f"Write ({takes})") from None
        try:
            proposal = method(self, case, *others)
        except SystemExit as error:  # it would end the job, or the notebook, without a word
            raise project_fault(error) or error from error
        if objection := _objection_to(proposal, case):
            raise InputError(file, place, f"{method.__name__} {objection[0]}", objection[1])
        proposal.on = np.ascontiguousarray(proposal.on, dtype=bool)
        return proposal

    return checked


def _objection_to(proposal: Any, case: Case) -> tuple[str, str] | None:
    """The cause and the remedy, if this is no schedule for these houses."""
    if not isinstance(proposal, Proposal):
        return f"returned {type(proposal).__name__}, not a Proposal", "Return Proposal(on)"
    on, shape = proposal.on, (case.fleet.size, case.steps)
    if not isinstance(on, np.ndarray) or on.shape != shape:
        found = f"the shape {on.shape}" if isinstance(on, np.ndarray) else f"a {type(on).__name__}"
        return f"gave {found} for its schedule", f"Give an array of {shape}: [house, control step]"
    if on.dtype != bool and not ((on == 0) | (on == 1)).all():
        return "gave a schedule with values other than 0 and 1", "A furnace is either on or off"
    if proposal.cap is not None and np.shape(proposal.cap) != (case.steps,):
        return "gave a cap that is not one value for each control step", "Subclass Capped instead"
    others = ~case.taking_part
    if others.any() and (on[others] != case.thermostat_schedule()[others]).any():
        remedy = "Leave them on the thermostat: change only the rows of case.taking_part"
        return "changed the schedule of homes that do not take part", remedy
    return None
