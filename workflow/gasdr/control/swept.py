"""Settings of which a run has one value and a study file may list several."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any

from pydantic import Field

from gasdr.base.fields import Settings
from gasdr.base.limits import MAX_HOURS

Hours = Annotated[float, Field(gt=0, le=MAX_HOURS)]
HoursOrZero = Annotated[float, Field(ge=0, le=MAX_HOURS)]
Degrees = Annotated[float, Field(ge=0, le=50)]


@dataclass(frozen=True)
class Swept:
    """Marks such a setting. It becomes part of a run's name and a column of the summary."""

    in_name: str  # its part of a run's name, with `{}` for the value
    in_words: str  # `{unit}` is the report's temperature unit
    plain: Any = None  # the value that is left unsaid
    needs: str = ""  # an earlier setting, while which is plain this one has no effect
    instead_of: str = ""  # an earlier setting, whose values give runs of their own
    column: str = "float64"  # its type in the summary, or else "str", "boolean" or "Int64"
    named: bool = False  # a study gives each value under a name, and a run holds (name, value)
    is_seed: bool = False  # runs that differ only in seeds are reported together


def as_text(value: Any) -> str:
    if isinstance(value, tuple):
        return value[0]
    if isinstance(value, Settings):
        return "-".join(map(as_text, value.model_dump().values()))
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


class Choices(Settings):
    """A group of a run's settings."""

    @classmethod
    @cache
    def swept(cls) -> dict[str, Swept]:
        marks = ((key, mark) for key, field in cls.model_fields.items() for mark in field.metadata)
        return {key: mark for key, mark in marks if isinstance(mark, Swept)}

    def name_parts(self) -> Iterator[str]:
        for key, mark in self.swept().items():
            if (value := getattr(self, key)) not in (None, mark.plain):
                yield mark.in_name.format(as_text(value))

    def columns(self) -> dict[str, Any]:
        """For the summary, in which a word is null in a column of numbers."""
        values: dict[str, Any] = {}
        for key, mark in self.swept().items():
            if (value := getattr(self, key)) is not None and mark.column == "str":
                values[key] = as_text(value)
            elif not isinstance(value, str):
                values[key] = value
        return values
