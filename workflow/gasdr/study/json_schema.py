"""What the study's definition allows at each key, read from its JSON schema."""

from collections.abc import Iterator
from functools import cache
from typing import Any, get_args

from pydantic import BeforeValidator
from pydantic.json_schema import GenerateJsonSchema

from gasdr.base.fields import Sweep
from gasdr.study.schema import Study

Shape = dict[str, Any]

_WRAP_SINGLE_VALUE = next(m.func for m in get_args(Sweep) if isinstance(m, BeforeValidator))
_NOUNS = {
    "number": "a number",
    "integer": "a whole number",
    "string": "text",
    "boolean": "`true` or `false`",
    "object": "a section of keys",
}
_BOUNDS = {
    "minimum": "≥ {:,}",
    "exclusiveMinimum": "> {:,}",
    "maximum": "≤ {:,}",
    "exclusiveMaximum": "< {:,}",
    "maxLength": "of up to {:,} characters",
}


class _StudySchema(GenerateJsonSchema):
    def function_before_schema(self, schema: Any) -> Shape:
        if "json_schema_input_schema" in schema:
            # A shorthand's type may refer to the section that it stands for, which early releases
            # of pydantic 2.11 define only within the validator.
            self.generate_inner(schema["schema"])
        shape = super().function_before_schema(schema)
        if schema["function"]["function"] is _WRAP_SINGLE_VALUE:
            return {"anyOf": [shape["items"], shape | {"minItems": 1, "uniqueItems": True}]}
        return shape

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


@cache
def study_shape() -> Shape:
    return Study.model_json_schema(schema_generator=_StudySchema)


def shape_of(definition: type[Study]) -> Shape:
    """With a project's controllers, references are written out: `alternatives` knows only ours."""
    if definition is Study:
        return study_shape()
    whole = definition.model_json_schema(schema_generator=_StudySchema)
    referred = whole.pop("$defs")

    def written_out(part: Any) -> Any:
        if isinstance(part, list):
            return [written_out(each) for each in part]
        if not isinstance(part, dict):
            return part
        if "$ref" in part:
            return written_out(referred[part["$ref"].rpartition("/")[2]])
        return {key: written_out(each) for key, each in part.items()}

    return written_out(whole)


def alternatives(shape: Shape) -> Iterator[Shape]:
    """The plain shapes that a value may take, other than null."""
    if "$ref" in shape:
        yield from alternatives(study_shape()["$defs"][shape["$ref"].rpartition("/")[2]])
    elif "anyOf" in shape:
        for option in shape["anyOf"]:
            yield from alternatives(option)
    elif shape.get("type") != "null":
        yield shape


def option(shape: Shape, kind: str) -> Shape | None:
    """The alternative of this JSON type, if there is one."""
    return next((plain for plain in alternatives(shape) if plain.get("type") == kind), None)


def choices(shape: Shape) -> list[str]:
    """The fixed words that are allowed."""
    listed = (plain.get("enum", [plain.get("const")]) for plain in alternatives(shape))
    return [str(word) for words in listed for word in words if word is not None]


def sections(shape: Shape, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Shape]]:
    """Every section with fixed keys, and its path. NAME stands for a name of the user's."""
    if (section := option(shape, "object")) is None:
        return
    if "properties" in section:
        yield path, section
        for key, inner in section["properties"].items():
            yield from sections(inner, (*path, key))
    elif isinstance(named := section.get("additionalProperties"), dict):
        yield from sections(named, (*path, "NAME"))


def describe(shape: Shape) -> str:
    """The allowed values in words, such as "a number ≥ 0 and ≤ 1 or `per-house`"."""
    words: list[str] = []
    listed = None
    for plain in alternatives(shape):
        if "enum" in plain or "const" in plain:
            words += [f"`{word}`" for word in choices(plain)]
        elif plain.get("type") == "array":
            listed = plain.get("items", {})
        else:
            # A bound as large as that of a seed is the machine's, and only clutters the text.
            stated = {key: plain[key] for key in _BOUNDS if key in plain and plain[key] < 2**53}
            bounds = [_BOUNDS[key].format(bound) for key, bound in stated.items()]
            noun = _NOUNS.get(plain.get("type", ""), "a value")
            words.append(f"{noun} {' and '.join(bounds)}".strip())
    if not words:
        return f"a list, each {describe(listed or {})}"
    single = " or ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
    return single if listed is None else f"{single}, or a list of them"
