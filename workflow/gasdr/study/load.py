"""Reads and validates a study. Every cluster job does so, so this imports nothing heavy."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from gasdr.base.errors import InputError
from gasdr.base.project_code import (
    FOLDER,
    blaming_project_code,
    forget_project_code,
    project_file,
    project_names,
)
from gasdr.control import CONTROLLERS, controller_class
from gasdr.files.faults import Faults
from gasdr.study.folder import STUDY_FOLDER
from gasdr.study.json_schema import Shape, shape_of, study_shape
from gasdr.study.names import check_names
from gasdr.study.project_controllers import check_keys
from gasdr.study.python_keys import KEYS_LABEL, nodes_of_keys, without_line
from gasdr.study.schema import Study, definition_with
from gasdr.study.sweeps import SWEPT
from gasdr.study.validation_errors import explain
from gasdr.study.yaml_syntax import fault_at, read_nodes
from gasdr.study.yaml_values import Entries, Place, ValueReader, is_null, text_of


def load_study(path: Path) -> Study:
    """The validated study, or a GasdrError that lists all its faults."""
    return _validated(read_nodes(path), path)


def study_from_keys(keys: Mapping[str, Any]) -> Study:
    """The same for keys given from Python. `based_on` names a study in config/studies."""
    try:
        return _validated(nodes_of_keys(keys), STUDY_FOLDER / KEYS_LABEL)
    except Faults as error:
        raise Faults(list(map(without_line, error.faults)), error.total) from None
    except InputError as error:
        raise without_line(error) from None


def _validated(root: yaml.MappingNode, path: Path) -> Study:
    reader, offered = ValueReader(), project_names()
    # Any file in controllers/ may be a key. Only those that the study names are imported.
    keys = study_shape()["properties"]
    top_level = {"properties": keys | {name: {} for name in offered if name not in keys}}
    entries = _with_inherited(root, [path], reader, top_level)
    entries = {key: nodes for key, nodes in entries.items() if not is_null(nodes[1])}
    definition, shape = _definition([name for name in offered if name in entries])
    reader.places[()] = Place(root, root, shape)
    data = reader.section(entries, shape, ())
    try:
        study = definition.model_validate(data)
    except ValidationError as error:
        reader.faults += explain(error, reader)
    if reader.faults:
        raise Faults(sorted(reader.faults, key=_file_and_line))
    return study


def _definition(names: Sequence[str]) -> tuple[type[Study], Shape]:
    """For a study whose keys name these files in the project's controllers/, read afresh."""
    for name in names:
        if name in CONTROLLERS or hasattr(Study, name):
            cause = f"gasdr already uses the name {name}"
            raise InputError(project_file(name), "", cause, "Rename the file")
    # A file such as weather.py may well be there, for controllers to import.
    if not (names := [name for name in names if name not in Study.model_fields]):
        return Study, study_shape()
    forget_project_code()
    kinds = [controller_class(name) for name in names]
    check_keys(kinds, SWEPT)
    with blaming_project_code(project_file(names[0]) if len(names) == 1 else FOLDER):
        definition = definition_with(kinds)
        return definition, shape_of(definition)


def _file_and_line(fault: InputError) -> tuple[str, int]:
    return fault.source, int(fault.place.removeprefix("line ").partition(",")[0])


def _with_inherited(
    root: yaml.Node, chain: list[Path], reader: ValueReader, shape: Shape
) -> Entries:
    """The top-level entries of the last file in `chain`, over those of its base."""
    entries = reader.entries(root, shape, ())
    if "based_on" not in entries or is_null(entries["based_on"][1]):
        return entries
    key, value = entries["based_on"]
    name = text_of(value).removesuffix(".yaml")
    try:
        check_names([name])
    except ValueError:
        remedy = "Give the name of one study in the same folder"
        raise fault_at(key, "based_on", "this is not a study's name", remedy) from None
    base = chain[-1].with_name(f"{name}.yaml")
    if not base.is_file():
        others = sorted({path.stem for path in base.parent.glob("*.yaml")} - {chain[-1].stem})
        remedy = f"Name one of {', '.join(others[:20])}" if others else "Put it in that folder"
        raise fault_at(key, "based_on", f"there is no study {base}", remedy)
    if any(path.exists() and base.samefile(path) for path in chain):
        circle = " → ".join(path.stem for path in [*chain, base])
        cause = f"the studies are based on each other in a circle ({circle})"
        raise fault_at(key, "based_on", cause, "Remove one based_on")
    return _with_inherited(read_nodes(base), [*chain, base], reader, shape) | entries
