"""The study file's section for houses, in which each source is registered by its key."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from gasdr.base.fields import Checksum, Settings, WebAddress, check_pinned
from gasdr.houses.bills.settings import Bills
from gasdr.houses.generated.settings import Generate
from gasdr.houses.logs.settings import LogsOrFile
from gasdr.houses.resstock.settings import ResStock
from gasdr.weather.settings import Scenario


@dataclass(frozen=True)
class Builder:
    """The function that returns a source's `Stock`, named so that only its users import it.

    It takes the source's section, the physics and, if the section names a `file` or `url`, that
    file's path. A source whose file has to go through jobs of its own is given their result.
    """

    function: str

    @property
    def module(self) -> str:
        return self.function.partition(":")[0]


_TABLE = Builder("gasdr.houses.sources:read_house_table")
_GENERATED = Builder("gasdr.houses.generated.generate:generate_stock")
_RESSTOCK = Builder("gasdr.houses.resstock.dwellings:read_resstock")
_LOGS = Builder("gasdr.houses.logs.stock:read_fitted")
_BILLS = Builder("gasdr.houses.bills.stock:read_billed")


class HouseSource(Settings):
    """Exactly one source of houses."""

    file: Annotated[str | None, _TABLE] = Field(None, description="A house table.")
    url: Annotated[WebAddress | None, _TABLE] = Field(None, description="Address of a house table.")
    sha256: Checksum | None = Field(None, description="Checksum of the file at `url`.")
    generate: Annotated[Generate | None, _GENERATED] = Field(None, description="A synthetic stock.")
    resstock: Annotated[ResStock | None, _RESSTOCK] = Field(
        None, description="Homes from ResStock's results."
    )
    logs: Annotated[LogsOrFile | None, _LOGS] = Field(
        None, description="Homes fitted to thermostat logs."
    )
    bills: Annotated[Bills | None, _BILLS] = Field(None, description="Homes fitted to gas bills.")

    @classmethod
    def _builders(cls) -> dict[str, Builder]:
        marks = ((key, mark) for key, field in cls.model_fields.items() for mark in field.metadata)
        return {key: mark for key, mark in marks if isinstance(mark, Builder)}

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        *others, last = keys = self._builders()
        given = [key for key in keys if getattr(self, key)]
        if not given:
            raise ValueError(f"no source of houses is given. Add {', '.join(others)} or {last}")
        if len(given) > 1:
            raise ValueError(f"{' and '.join(given)} are given together. Keep one")
        check_pinned(self.url, self.sha256)
        return self

    @property
    def key(self) -> str:
        return next(key for key in self._builders() if getattr(self, key))

    @property
    def builder(self) -> Builder:
        return self._builders()[self.key]

    @property
    def section(self) -> Any:
        """The keys of the chosen source. Those of a house table stand in `houses` itself."""
        return self if self.builder is _TABLE else getattr(self, self.key)

    @property
    def seeds(self) -> list[int]:
        """Those of the study's draws of houses. One draw needs no telling apart, and gives none."""
        listed = getattr(self.section, "seed", [])
        return listed if len(listed) > 1 else []

    def draw(self, seed: int | None = None) -> Self:
        """One of the draws as a source of its own. By default, the first."""
        if seed is None and not self.seeds:
            return self
        changes: dict[str, Any] = {"seed": [self.seeds[0] if seed is None else seed]}
        if self.logs and self.logs.count:
            changes["copies_alike"] = self.logs.shares_draws
        return self.model_copy(update={self.key: self.section.model_copy(update=changes)})

    @property
    def is_fitted(self) -> bool:
        """Whether the houses are estimates, of which each draw is one that may be the truth."""
        return bool(self.logs or self.bills)

    @property
    def own_file(self) -> str | None:
        return getattr(self.section, "file", None)

    @property
    def pinned(self) -> "HouseSource | None":
        """The address and checksum of the chosen source, if it has to be downloaded."""
        url = getattr(self.section, "url", None)
        return HouseSource(url=url, sha256=self.section.sha256) if url else None

    @property
    def label(self) -> str | None:
        """The file, folder or address, as the user knows it. A synthetic stock has none."""
        return self.file or self.url or getattr(self.section, "label", None)


# Gives the path of a verified copy. It is passed in, as houses know nothing of the network.
Download = Callable[[HouseSource | Scenario], Path]
