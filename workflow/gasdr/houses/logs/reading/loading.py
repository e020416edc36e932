"""A home's log with its weather, from files, addresses and stations.

The weather is not read by `weather/past/history.py`, since a log's needs differ: daily means are of
no use, files that overlap need not agree, and no message may name a file or quote from it.
"""

import shutil
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import numpy as np
import pandas as pd

from gasdr.base.errors import InputError
from gasdr.files.content import read_bytes
from gasdr.files.times.zones import parse_zone
from gasdr.houses.logs.batches import digest
from gasdr.houses.logs.reading.archives import contents
from gasdr.houses.logs.reading.homes import LoggedHome
from gasdr.houses.logs.reading.log_file import LeftOut, LogFile, without_quotes
from gasdr.houses.logs.reading.series import Log, read_log
from gasdr.houses.settings import Download, HouseSource
from gasdr.weather.cleaning import Record
from gasdr.weather.past.settings import station_over
from gasdr.weather.quantities import OPTIONAL
from gasdr.weather.record import read_weather_file
from gasdr.weather.settings import Scenario


@dataclass
class Loader:
    """Loads homes' logs, and reads a weather file only once however many homes share it."""

    download: Download
    _weather: dict[tuple[object, ...], Record] = field(default_factory=dict)

    def load(self, home: LoggedHome) -> Log:
        log = self._own_readings(home)
        if home.weather:
            log.use_weather(_by_quantity(list(self._records(home, log))))
        if np.isfinite(log.outdoor_k + log.indoor_k).any():
            return log
        if home.weather:
            raise LeftOut("its weather is for other dates. Give weather that covers the log")
        remedy = "Give it `weather`, such as an airport code"
        raise LeftOut.with_cautions("it holds no outdoor temperature", log.cautions, remedy)

    def fetch_for(self, home: LoggedHome) -> None:
        """Download every file that `load` will need."""
        self._log_files(home)
        if home.weather_sha256:
            self.download(_pinned_weather(home))
        elif home.station:
            with suppress(LeftOut):  # the fit gives the reason
                self.download(_station_over(home, self._own_readings(home)))

    def _log_files(self, home: LoggedHome) -> list[Path]:
        if not home.log_sha256:
            return home.log_files
        try:
            return [self.download(HouseSource(url=home.log, sha256=home.log_sha256))]
        except InputError as error:
            texts = [error.cause, error.remedy]
            name = Path(unquote(urlsplit(home.log).path)).name
            for private, words in ((home.log, "the address"), (name or home.log, "its file")):
                texts = [text.replace(private, words) for text in texts]
            raise home.fault("log", *texts) from None

    def _own_readings(self, home: LoggedHome) -> Log:
        if "heatpump" in "".join(filter(str.isalpha, home.heat_type.lower())):
            raise LeftOut("it is a heat pump's log, as its heat_type says")
        files = self._log_files(home)
        try:
            opened = (LogFile(data, label, home.day_first) for label, data in contents(files))
            return read_log(opened, parse_zone(home.timezone), home.stages)
        except InputError as error:
            raise LeftOut(without_quotes(error)) from None

    def _records(self, home: LoggedHome, log: Log) -> Iterator[Record]:
        """The record of each of the home's weather files."""
        stated: dict[str, Any] = {
            "unit": home.weather_unit,
            "file_timezone": home.weather_timezone,
            "day_first": home.day_first,
        }
        paths = home.weather_files
        if home.weather_sha256:
            paths = [self.download(_pinned_weather(home))]
        elif home.station:
            paths, stated = [self.download(_station_over(home, log))], {}
        for path in paths:
            if (key := (path, home.timezone, *stated.values())) not in self._weather:
                self._weather[key] = _read_weather(path, timezone=home.timezone, **stated)
            yield self._weather[key]


def _read_weather(path: Path, **stated: Any) -> Record:
    try:
        return read_weather_file(read_bytes(path, "its weather"), "its weather", **stated)
    except InputError as error:
        raise LeftOut(
            f"{without_quotes(error)} (in a table of logs, a file's unit and clock are "
            "weather_unit and weather_timezone)"
        ) from None


def _by_quantity(records: list[Record]) -> dict[str, pd.Series]:
    """Their readings by Unix time, under the names that a `Log` has for them."""
    found = {"outdoor_k": [record.temperature_k for record in records]}
    for name in (quantity.name for quantity in OPTIONAL):
        found[name] = [each for record in records if (each := record.series(name)) is not None]
    return {
        name: pd.concat(each.set_axis(each.index.as_unit("s").asi8) for each in series).sort_index(
            kind="stable"
        )
        for name, series in found.items()
        if series
    }


def _pinned_weather(home: LoggedHome) -> Scenario:
    return Scenario(url=home.weather, sha256=home.weather_sha256)


def _station_over(home: LoggedHome, log: Log) -> Scenario:
    """What fetches the home's station for the time that its log covers."""
    logged = pd.to_datetime(log.start_s[np.isfinite(log.indoor_k)], unit="s")
    if len(logged) == 0 or logged[-1] - logged[0] < pd.Timedelta(days=2):
        raise LeftOut("it is too short: it spans less than two days")
    return station_over(str(home.station), logged[0], logged[-1])


def kept_in(folder: Path) -> Download:
    """For a job with no network: the copies that `keep_downloads` made."""
    return lambda source: folder / digest(source.model_dump_json())


def keep_downloads(homes: list[LoggedHome], download: Download, folder: Path) -> None:
    """Copy all that these homes download into a new folder, which `kept_in` then reads."""

    def copied(source: HouseSource | Scenario) -> Path:
        copy = kept_in(folder)(source)
        return copy if copy.exists() else Path(shutil.copyfile(download(source), copy))

    folder.mkdir()
    for home in homes:
        Loader(copied).fetch_for(home)
