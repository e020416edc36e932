"""The study file's section for one weather scenario."""

import re
from datetime import date, datetime, timedelta, tzinfo
from functools import lru_cache
from glob import glob
from pathlib import Path
from typing import Annotated, Any, Literal, Self, cast

from pydantic import ConfigDict, Field, field_validator, model_validator

from gasdr.base.fields import Checksum, Settings, Share, Sweep, WebAddress
from gasdr.base.limits import MAX_HOURS
from gasdr.base.units import TEMPERATURE, unit_named
from gasdr.files.times.spelling import parse_moment
from gasdr.files.times.zones import ZoneName, parse_zone

TemperatureUnit = Literal["C", "F", "K"]

Year = Annotated[int, Field(ge=1800, le=2200)]

COLDEST = "coldest"
GHCN_ID = re.compile(r"[A-Z]{2}[A-Z0-9-]{9}")
_AIRPORT_CODE = re.compile(r"[A-Z0-9]{3,4}")
_FILE_KEYS = ("unit", "file_timezone", "time_column", "temperature_column", "gas_day_start_hour")
_MAX_SEARCH_YEARS = 100
_LONGEST_WINTER_RUN_HOURS = 24 * 210


@lru_cache(maxsize=4096)
def temperature_unit(text: str) -> TemperatureUnit | None:
    """The unit written as `F`, `°F`, `degF`, `degrees Fahrenheit` and the like."""
    unit = unit_named(text, TEMPERATURE)
    return None if unit is None else cast(TemperatureUnit, unit.suffix.upper())


def station_code(text: str) -> str | None:
    """The text in capitals, if it has the form of an airport code or a GHCN id."""
    code = text.upper()
    return code if GHCN_ID.fullmatch(code) or _AIRPORT_CODE.fullmatch(code) else None


class Place(Settings):
    """A point in the United States."""

    latitude: float = Field(ge=-90, le=90, description="Degrees north.")
    longitude: float = Field(
        ge=-180, le=180, description="Degrees east, so negative in the United States."
    )


class DesignDay(Settings):
    """Synthetic weather: a daily cycle, optionally with a cold snap on top."""

    mean_c: float = Field(ge=-70, le=50, description="Mean of the daily cycle, in °C.")
    swing_k: float = Field(
        0, ge=0, le=40, description="Daily peak to trough: coldest at 06:00, warmest at 15:00."
    )
    snap_drop_k: float = Field(0, ge=0, le=60, description="Depth of the cold snap.")
    snap_start_hour: float = Field(
        0, ge=0, le=MAX_HOURS, description="Hour of the run at which the snap begins."
    )
    snap_hours: float = Field(
        24, gt=0, le=MAX_HOURS, description="Length of the snap, which is deepest halfway."
    )
    wind_m_s: float | None = Field(
        None, ge=0, le=60, description="Steady wind at 10 m. By default, homes' usual wind."
    )
    sun_share: Share | None = Field(
        None, description="Share of a clear winter day's sun. By default, homes' usual sun."
    )

    @model_validator(mode="after")
    def _snap_has_a_depth(self) -> Self:
        if not self.snap_drop_k and (self.snap_start_hour, self.snap_hours) != (0, 24):
            raise ValueError("the cold snap has no depth. Add snap_drop_k")
        return self


class WinterYears(Settings):
    """A scenario for each winter, named after the year in which it ends, as in `NAME-2019`."""

    model_config = ConfigDict(serialize_by_alias=True)

    first: Year = Field(alias="from", description="The year in which the first winter ends.")
    until: Year = Field(description="The year in which the last ends.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if not 0 <= self.until - self.first < _MAX_SEARCH_YEARS:
            raise ValueError(f"this is not 1 to {_MAX_SEARCH_YEARS} winters. Check from and until")
        return self


class Scenario(Settings):
    """One source of weather, and the stretch of it to run."""

    file: str | None = Field(
        None, min_length=1, description="A weather file, recognised by its content."
    )
    files: Sweep[str] | None = Field(
        None, description="Several files of one place, or patterns such as `ohare/*.csv`, to join."
    )
    url: WebAddress | None = Field(None, description="Address of a weather file. Needs `sha256`.")
    sha256: Checksum | None = Field(None, description="Checksum of the file at `url`.")
    station: str | None = Field(
        None,
        min_length=1,
        description="GHCN id or US airport code of a NOAA station to download. With `file` or "
        "`url`, the station to pick from that file.",
    )
    forecast: Place | None = Field(
        None, description="Use the National Weather Service's current hourly forecast there."
    )
    design_day: DesignDay | None = Field(None, description="Use synthetic weather.")
    start: str | None = Field(
        None,
        description="Start of the run, with or without a UTC offset, or `coldest` for the stretch "
        "of `hours` with the lowest mean. By default, the first reading.",
    )
    hours: float = Field(24, gt=0, le=MAX_HOURS, description="Length of the run.")
    search_from: str | None = Field(
        None, description="For `start: coldest`: first day to search. A download needs it."
    )
    search_until: str | None = Field(
        None, description="For `start: coldest`: last day to search. A download needs it."
    )
    winters: WinterYears | None = Field(
        None, description="Make a scenario of each winter's coldest stretch, October to April."
    )
    winter: Year | None = Field(
        None, description="Like `winters`, for the one winter that ends in this year."
    )
    least_coverage: Share = Field(
        0.6,
        description="A winter is left out if its readings cover less than this share of December "
        "to February.",
    )
    timezone: ZoneName | None = Field(
        None,
        description="Clock of `start` and of the results, such as `America/Chicago` or `UTC-6`. "
        "By default, the file's own.",
    )
    shift_k: float = Field(0, ge=-50, le=50, description="Added to every temperature.")
    unit: TemperatureUnit | None = Field(
        None, description="Unit of a file that does not state its own."
    )
    file_timezone: ZoneName | None = Field(
        None, description="Clock of a file whose times carry no offset, if it is not `timezone`."
    )
    day_first: bool | None = Field(
        None, description="Whether 02/01/2020 is 2 January, where the file leaves it open."
    )
    time_column: str | None = Field(
        None, description="Column of a plain table that holds the time, if it is not found."
    )
    temperature_column: str | None = Field(
        None, description="Column of a plain table that holds the outdoor temperature."
    )
    gas_day_start_hour: int | None = Field(
        None,
        ge=0,
        le=23,
        description="For a table dated by gas day: the hour, on the file's clock, at which that "
        "day begins. 0 means calendar days.",
    )
    max_gap_hours: float = Field(
        6, gt=0, le=MAX_HOURS, description="Longest time between readings that is interpolated."
    )
    spike_k: float = Field(
        8, gt=0, description="Readings that jump further than this and straight back are dropped."
    )

    @field_validator("start", "search_from", "search_until", "station", mode="before")
    @classmethod
    def _as_text(cls, value: Any) -> Any:
        if isinstance(value, date | int | str) and not isinstance(value, bool):
            value = str(value).strip()
            return COLDEST if value.lower() == COLDEST else value
        return value

    @field_validator("unit", mode="before")
    @classmethod
    def _known_unit(cls, value: Any) -> TemperatureUnit | None:
        if value is None:
            return None
        if unit := temperature_unit(str(value)):
            return unit
        raise ValueError(f"{value!r} is not a temperature unit. Give C, F or K")

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        sources = self._given("file", "files", "url", "forecast", "design_day")
        if self.downloads_station:
            sources.append("station")
        if not sources:
            raise ValueError(
                "the scenario has no source. Give file, url, station, forecast or design_day"
            )
        if len(sources) > 1:
            raise ValueError(f"{' and '.join(sources)} are each a source of weather. Keep one")
        if (self.url is None) != (self.sha256 is None):
            raise ValueError("url and sha256 go together. Give both or neither")
        if not (self.file or self.files or self.url) and (unused := self._given(*_FILE_KEYS)):
            raise ValueError(f"{unused[0]} describes a file and not a {sources[0]}. Remove it")
        return self

    @model_validator(mode="before")
    @classmethod
    def _winters_start_at_their_coldest(cls, keys: Any) -> Any:
        if isinstance(keys, dict) and (keys.get("winters") or keys.get("winter")):
            return {"start": COLDEST} | keys
        return keys

    @model_validator(mode="after")
    def _usable_period(self) -> Self:
        if asked := self._given("winters", "winter"):
            clashing = asked[1:] + self._given(
                "search_from", "search_until", "forecast", "design_day"
            )
            if clashing or self.start != COLDEST:
                other = clashing[0] if clashing else "a date as `start`"
                raise ValueError(f"{asked[0]} does not go with {other}. Remove one of them")
            if self.hours > _LONGEST_WINTER_RUN_HOURS:
                raise ValueError("the run is longer than a winter. Lower hours")
            return self
        if self.start != COLDEST and (unused := self._given("search_from", "search_until")):
            raise ValueError(f"{unused[0]} applies only to `start: coldest`. Remove one of them")
        if self.start == COLDEST and self.design_day:
            raise ValueError("a design day has no coldest stretch to find. Remove `start`")
        if self.design_day and self.design_day.snap_start_hour >= self.hours:
            raise ValueError(
                "the cold snap begins after the run. Lower snap_start_hour or raise hours"
            )
        first, last = self.period
        if first and last:
            length = last.replace(tzinfo=None) - first.replace(tzinfo=None)
            if length < timedelta(hours=self.hours):
                raise ValueError(
                    f"the period to search is shorter than the run's {self.hours:g} hours. "
                    "Move search_until later or search_from earlier"
                )
            if self.downloads_station and length.days > 366 * _MAX_SEARCH_YEARS:
                raise ValueError(f"the period is over {_MAX_SEARCH_YEARS} years. Shorten it")
        elif self.downloads_station:
            raise ValueError(
                "the years to download are not known. Give a date as `start`, or "
                "`start: coldest` with search_from and search_until"
            )
        return self

    @model_validator(mode="after")
    def _downloadable_station(self) -> Self:
        code = (self.station or "").upper()
        if self.downloads_station and not station_code(code):
            hint = f"USW000{code[-5:]}" if re.fullmatch(r"\d{6}-?\d{5}", code) else "USW00094846"
            raise ValueError(
                f"{self.station!r} is not a GHCN id or an airport code. "
                f"Give an id such as {hint} or a code such as ORD"
            )
        return self

    def _given(self, *keys: str) -> list[str]:
        return [key for key in keys if getattr(self, key) is not None]

    def _moment(self, text: str | None) -> datetime | None:
        return None if text is None else parse_moment(text, self.day_first)

    @property
    def downloads_station(self) -> bool:
        return self.station is not None and not (self.file or self.files or self.url)

    @property
    def needs_download(self) -> bool:
        return not (self.file or self.files or self.design_day)

    @property
    def own_files(self) -> list[Path]:
        """The user's files. A pattern that matches none is kept, so that it is reported missing."""
        if self.file:
            return [Path(self.file).expanduser()]
        found: list[Path] = []
        for path in (Path(name).expanduser() for name in self.files or []):
            matches = [] if path.exists() else sorted(glob(str(path)))  # noqa: PTH207
            found += list(map(Path, matches)) or [path]
        return found

    def each_winter(self, name: str) -> dict[str, "Scenario"]:
        """The scenarios that this one stands for, by name."""
        if not self.winters:
            return {name: self}
        years = range(self.winters.first, self.winters.until + 1)
        return {
            f"{name}-{y}": self.model_copy(update={"winters": None, "winter": y}) for y in years
        }

    @property
    def zone(self) -> tzinfo | None:
        return None if self.timezone is None else parse_zone(self.timezone)

    @property
    def period(self) -> tuple[datetime | None, datetime | None]:
        """The run or, for `coldest`, the search, as far as the settings fix its ends."""
        if self.winter:
            return datetime(self.winter - 1, 10, 1), datetime(self.winter, 5, 1)
        if self.start != COLDEST:
            start = self._moment(self.start)
            return start, start and start + timedelta(hours=self.hours)
        last = self._moment(self.search_until)
        if last and ":" not in str(self.search_until):
            last += timedelta(days=1)
        return self._moment(self.search_from), last
