"""Building blocks of the study's typed definition."""

import re
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

T = TypeVar("T")


class Settings(BaseModel):
    """One section of a study file."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, validate_default=True
    )


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _each_once(values: list[T]) -> list[T]:
    if not values:
        raise ValueError("the list is empty. Give at least one value")
    seen = set()
    for value in values:
        if value in seen:
            raise ValueError(f"{value} is listed twice. List each value once")
        seen.add(value)
    return values


def _web_address(url: str) -> str:
    if not re.match(r"https?://[^/\s]", url, re.IGNORECASE):
        raise ValueError(f"{url!r} is not a web address. For a file on disk, use `file`")
    return url


def _checksum(digest: str) -> str:
    if not re.fullmatch(r"[0-9a-fA-F]{64}", digest):
        raise ValueError("a checksum has 64 hex digits. Copy it from `sha256sum FILE`")
    return digest.lower()


def check_pinned(url: str | None, sha256: str | None) -> None:
    if url and not sha256:
        raise ValueError("url has no checksum. Add sha256, as `sha256sum FILE` prints it")
    if sha256 and not url:
        raise ValueError("sha256 only applies to a url. Remove it")


def file_name_alone(section: type[Settings]) -> BeforeValidator:
    """Lets a file's name stand for a whole section, as `meter: a.csv` for `{file: a.csv}`."""

    def as_section(value: Any) -> Any:
        return {"file": value} if isinstance(value, str) else value

    return BeforeValidator(as_section, json_schema_input_type=section | str)


# A list of values to sweep; a single value stands for a list of one.
Sweep = Annotated[list[T], BeforeValidator(_as_list), AfterValidator(_each_once)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]
Seed = Annotated[int, Field(ge=0, lt=2**63)]
WebAddress = Annotated[str, AfterValidator(_web_address)]
Checksum = Annotated[str, AfterValidator(_checksum)]
