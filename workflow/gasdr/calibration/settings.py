"""The study file's section for calibration."""

from datetime import date
from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, model_validator

from gasdr.base.fields import Checksum, Settings, WebAddress, check_pinned, file_name_alone
from gasdr.files.metered.settings import GasExport
from gasdr.files.times.zones import ZoneName
from gasdr.weather.past.settings import PastWeatherOrName


class Meter(GasExport):
    """The gas of a town, a gate station or a group of homes. A file's name alone will do."""

    file: str | None = Field(None, min_length=1, description="A table of hours or days.")
    url: WebAddress | None = Field(None, description="Address of such a table. Needs `sha256`.")
    sha256: Checksum | None = Field(None, description="Checksum of the file at `url`.")
    file_timezone: ZoneName | None = Field(None, description="The file's clock, if not `timezone`.")
    day_first: bool | None = Field(None, description="Whether 02/01/2020 is 2 January.")
    time_column: str | None = Field(None, description="Column of the time, if it is not found.")
    gas_day_start_hour: int | None = Field(
        None, ge=0, le=23, description="When the file's days begin, if they are gas days."
    )

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        check_pinned(self.url, self.sha256)
        if bool(self.file) == bool(self.url):
            raise ValueError("a meter has one source. Give either file or url")
        return self

    @property
    def own_files(self) -> list[Path]:
        return [Path(self.file).expanduser()] if self.file else []

    @property
    def label(self) -> str:
        return str(self.file or self.url)


class MeterSources(Settings):
    """The keys of `calibrate` that decide what is read."""

    meter: Annotated[Meter, file_name_alone(Meter)] = Field(description="The measured gas.")
    weather: PastWeatherOrName = Field(description="The weather over the same time.")
    timezone: ZoneName = Field(description="The homes' clock, such as America/Chicago.")
    first_day: date | None = Field(None, description="Earlier readings are not used.")
    last_day: date | None = Field(None, description="Later readings are not used.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.first_day and self.last_day and self.first_day > self.last_day:
            raise ValueError("first_day is after last_day. Swap them")
        return self


class Calibrate(MeterSources):
    """Adjusts the houses so that their baseline matches a meter."""

    homes_share: float | None = Field(
        None,
        ge=0.01,
        le=1,
        description="Share of the meter's gas that homes burn. By default, all of it. The rest "
        "follows the weather and the clock as the homes' gas does, and no programme changes it.",
    )
    dwellings: int | None = Field(
        None,
        ge=1,
        description="Dwellings behind the meter, if known. The homes' size is then fitted in "
        "place of their number.",
    )
    judged_days: int = Field(
        10,
        ge=1,
        description="How many of the coldest days are left out of the fit and used to judge it. "
        "They are at most a fifth of all days.",
    )
    judge_from: date | None = Field(
        None,
        description="A date. The fit uses only the days before it, and is judged on the coldest "
        "days from it onwards.",
    )
    note: str | None = Field(
        None, min_length=1, description="Shown with the results, such as the data's terms of use."
    )


class StudyBaseline(Settings):
    """What a calibration takes from the rest of the study."""

    state_step_s: int
    control_step_s: int
    deadband_k: float
    other_gas_shape: list[float] | None = None  # if the study gives one, which is then kept
