"""Loading a study file. Light to import, as every job's Snakefile does so."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from gasdr.base.errors import InputError
from gasdr.files.faults import Faults
from gasdr.study.explain import explain
from gasdr.study.folder import STUDY_FOLDER
from gasdr.study.json_schema import study_shape
from gasdr.study.names import check_names
from gasdr.study.python_keys import KEYS_LABEL, nodes_of_keys, without_line
from gasdr.study.schema import Study
from gasdr.study.syntax import fault_at, read_nodes
from gasdr.study.values import Entries, Reader, Spot, is_null, text_of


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
    reader, shape = Reader(), study_shape()
    reader.places[()] = Spot(root, root, shape)
    data = reader.section(_with_inherited(root, [path], reader), shape, ())
    try:
        study = Study.model_validate(data)
    except ValidationError as error:
        reader.faults += explain(error, reader)
    if reader.faults:
        raise Faults(sorted(reader.faults, key=_file_and_line))
    return study


def _file_and_line(fault: InputError) -> tuple[str, int]:
    return fault.source, int(fault.place.removeprefix("line ").partition(",")[0])


def _with_inherited(root: yaml.Node, chain: list[Path], reader: Reader) -> Entries:
    """The top-level entries of the last file in `chain`, over those of its base."""
    entries = reader.entries(root, study_shape(), ())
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
    return _with_inherited(read_nodes(base), [*chain, base], reader) | entries
