"""The study file's section for the weather of a meter or of bills."""

from datetime import datetime
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from gasdr.base.fields import Checksum, Settings, Sweep, WebAddress, check_pinned
from gasdr.weather.settings import Scenario, TemperatureUnit, station_code, temperature_unit

_LONGEST_GAP_HOURS = 30 * 24


def station_over(station: str, first_utc: datetime, last_utc: datetime) -> Scenario:
    """What fetches a station's years: a search, which unlike a run may be long and have gaps."""
    return Scenario(
        station=station,
        start="coldest",
        search_from=f"{first_utc:%Y-%m-%d %H:%M}",
        search_until=f"{last_utc:%Y-%m-%d %H:%M}",
        timezone="UTC",
        max_gap_hours=_LONGEST_GAP_HOURS,
    )


class PastWeather(Settings):
    """Hourly readings or daily means. A station's code or a file's name alone will do."""

    file: str | None = Field(
        None, min_length=1, description="A weather file, or a table of daily means."
    )
    files: Sweep[str] | None = Field(
        None, description="Several such files for one place, or patterns, to join."
    )
    url: WebAddress | None = Field(None, description="Address of such a file. Needs `sha256`.")
    sha256: Checksum | None = Field(None, description="Checksum of the file at `url`.")
    station: str | None = Field(
        None,
        min_length=1,
        description="GHCN id or US airport code of a NOAA station to download. With a file, the "
        "station to pick from it.",
    )
    unit: TemperatureUnit | None = Field(None, description="Unit of a file that states none.")
    file_timezone: str | None = Field(None, description="The file's clock, if not `timezone`.")
    day_first: bool | None = Field(None, description="Whether 02/01/2020 is 2 January.")
    time_column: str | None = Field(None, description="Column of the time, if it is not found.")
    temperature_column: str | None = Field(
        None, description="Column of the outdoor temperature, if it is not found."
    )

    @field_validator("unit", mode="before")
    @classmethod
    def _spelt_in_any_way(cls, value: Any) -> Any:
        return temperature_unit(str(value)) or value

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        check_pinned(self.url, self.sha256)
        if not (self.file or self.files or self.url or self.station):
            raise ValueError("the weather has no source. Give file, url or station")
        try:  # a scenario checks the rest
            Scenario.model_validate(self._as_scenario_keys())
        except ValueError as error:
            raise error.errors()[0]["ctx"]["error"] from None  # type: ignore[attr-defined]
        return self

    def _as_scenario_keys(self) -> dict[str, Any]:
        keys = self.model_dump(exclude_none=True)
        return keys | {"start": "2000-01-01"} if self.downloads_station else keys

    @property
    def downloads_station(self) -> bool:
        return not (self.file or self.files or self.url)

    @property
    def needs_download(self) -> bool:
        return not (self.file or self.files)

    @property
    def own_files(self) -> list[Path]:
        return Scenario.model_validate(self._as_scenario_keys()).own_files

    @property
    def label(self) -> str:
        return self.file or self.url or ", ".join(self.files or []) or f"station {self.station}"


def _as_section(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    code = None if Path(value).is_file() else station_code(value)
    return {"station": code} if code else {"file": value}


PastWeatherOrName = Annotated[
    PastWeather, BeforeValidator(_as_section, json_schema_input_type=PastWeather | str)
]
