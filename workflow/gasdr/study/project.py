"""A project's configuration: config/config.yaml, with any `--config` values over it."""

import difflib
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml
from pydantic import AliasChoices, ConfigDict, Field, ValidationError, field_validator
from pydantic_core import ErrorDetails

from gasdr.base.errors import InputError
from gasdr.base.fields import Settings
from gasdr.downloads.settings import Services
from gasdr.files.faults import Faults, quote

CONFIG_FILE = Path("config/config.yaml")
DOWNLOAD_CACHE = Path("downloads")


class Configuration(Settings):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    studies: list[str] = Field([], description="Names of the studies that run by default.")
    mirror: str | None = Field(
        None,
        validation_alias=AliasChoices("GASDR_MIRROR", "mirror"),
        description="A folder in which downloads are looked up before the network.",
    )
    full_log: bool = Field(False, description="Show Snakemake's log, and no progress bar.")
    services: Services = Field(Services(), description="Where downloads come from.")

    @field_validator("studies", mode="before")
    @classmethod
    def _as_list(cls, value: Any) -> Any:
        return value if isinstance(value, list) else [value]

    @property
    def mirror_folder(self) -> Path | None:
        folder = os.environ.get("GASDR_MIRROR") or self.mirror
        return Path(folder).expanduser() if folder else None


def check_syntax(path: Path = CONFIG_FILE) -> None:
    """Snakemake's own message for a broken file names neither the file nor the line."""
    try:
        content = yaml.safe_load(path.read_text(encoding="utf-8"))
    except FileNotFoundError:
        return  # --configfile may stand in for it
    except (yaml.YAMLError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        cause = f"this is not valid YAML in UTF-8 ({getattr(error, 'problem', error)})"
        remedy = "Check the brackets and quotes, and indent with spaces"
        raise InputError(path, f"line {mark.line + 1}" if mark else "", cause, remedy) from None
    if not isinstance(content, dict):
        raise InputError(path, "", "it holds no `key: value` lines", "Write `studies: [example]`")


def read_configuration(config: Mapping[str, Any]) -> Configuration:
    """`config` is the file with any `--config` values over it. A null stands for the default."""
    given = {key: value for key, value in config.items() if value is not None}
    if "GASDR_MIRROR" in given:
        given.pop("mirror", None)
    try:
        return Configuration.model_validate(given)
    except ValidationError as error:
        raise Faults([_fault(details) for details in error.errors()]) from None


def project_configuration() -> Configuration:
    """That of the project in the working directory, or the defaults if there is none."""
    check_syntax()
    given = yaml.safe_load(CONFIG_FILE.read_bytes()) if CONFIG_FILE.exists() else {}
    return read_configuration(given)


def _fault(details: ErrorDetails) -> InputError:
    keys = [part for part in details["loc"] if isinstance(part, str)]
    fields = (Services if len(keys) > 1 else Configuration).model_fields
    if keys and details["type"] != "extra_forbidden":
        wanted = "Input should be a section of keys" if details["type"] == "model_type" else None
        cause = f"{quote(str(details['input']))} is not allowed"
        return InputError(CONFIG_FILE, ".".join(keys), cause, wanted or details["msg"])
    close = difflib.get_close_matches(str(details["loc"][-1]), fields, n=1)
    remedy = f"The nearest valid key is {close[0]}" if close else f"Use {', '.join(fields)}"
    return InputError(
        CONFIG_FILE, ".".join(map(str, details["loc"])), "this key is unknown", remedy
    )
