import json
import re
from pathlib import Path

import jsonschema
import pytest
import yaml

from gasdr.base.errors import GasdrError
from gasdr.study import reference
from gasdr.study.json_schema import describe, sections, study_shape
from gasdr.study.load import load_study

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / reference.PAGE).read_text(encoding="utf-8")
SCHEMA = (ROOT / reference.SCHEMA).read_text(encoding="utf-8")
EXAMPLE = re.search(r"```yaml\n(.*?)```", PAGE, re.DOTALL)[1]


def test_committed_copies_are_current():
    stale = "run `python -m gasdr.study.reference`"
    assert reference.schema_text() == SCHEMA, stale
    assert reference.page_text(PAGE) == PAGE, stale


def test_every_key_is_described_in_its_section_or_in_the_one_that_it_names():
    parts = dict(re.findall(r"^### `?(.+?)`?\n(.*?)(?=^#)", PAGE, re.MULTILINE | re.DOTALL))
    for path, section in sections(study_shape()):
        part = parts[".".join(path) or "Top level"]
        pointer = re.search(r"It shares these keys with \[`(.+?)`.*?: (.*)", part)
        for key, shape in section["properties"].items():
            table = parts[pointer[1]] if pointer and f"`{key}`" in pointer[2] else part
            (row,) = re.findall(rf"^\| \[?`{key}`.*", table, re.MULTILINE)
            assert describe(shape) in row and shape["description"] in row
    assert PAGE.count("| `peak_fraction` |") == 1


def test_the_example_and_its_faults_are_as_the_page_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = Path("config/studies/mine.yaml")
    path.parent.mkdir(parents=True)
    path.write_text(EXAMPLE)
    assert load_study(path).centralized.peak_fraction == [0.85]
    path.write_text(EXAMPLE.replace(" hours:", " hour:").replace("0.85", "85"))
    with pytest.raises(GasdrError) as caught:
        load_study(path)
    assert str(caught.value) in PAGE


@pytest.mark.parametrize(
    ("study", "valid"),
    [
        (EXAMPLE, True),
        ("based_on: paper\ndeadband_k: 1", True),
        ("deadband_k: 1", False),
        (EXAMPLE.replace("0.85", "85"), False),
        (EXAMPLE + "colour: red", False),
    ],
    ids=range(5),
)
def test_json_schema(study, valid):
    validator = jsonschema.Draft202012Validator(json.loads(SCHEMA))
    assert validator.is_valid(yaml.safe_load(study)) == valid
