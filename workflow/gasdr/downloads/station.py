"""A NOAA station's observations, from GHCN-hourly's one file a station and UTC year."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from hashlib import sha256
from pathlib import Path

import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import SECONDS_PER_HOUR, from_kelvin, to_kelvin
from gasdr.downloads.copies import Copies
from gasdr.downloads.noaa import STATION_LIST, Noaa, Unavailable, check_whole, listed_ids
from gasdr.downloads.settings import Services
from gasdr.downloads.web import BadReply
from gasdr.files.content import read_bytes
from gasdr.files.times.clocks import show
from gasdr.weather.cleaning import place_readings
from gasdr.weather.formats import read_readings
from gasdr.weather.quantities import OPTIONAL
from gasdr.weather.readings import OptionalReadings, WeatherFile
from gasdr.weather.record import read_record
from gasdr.weather.scenario import choose_run, source_label
from gasdr.weather.settings import COLDEST, GHCN_ID, Scenario

# The cache keeps these of some 300 columns, which makes a year about a hundredth of its size.
_COLUMNS = ("STATION", "Station_name", "DATE", "temperature", "temperature_Quality_Code")
_HEADER = "|".join([*_COLUMNS, *(quantity.name for quantity in OPTIONAL)]).encode() + b"\n"


def fetch_station(scenario: Scenario, copies: Copies, services: Services, study_file: str) -> Path:
    archive = _Archive(scenario, copies, Noaa(services), study_file)
    station = archive.identify()
    first, last = (_utc(moment, scenario) for moment in scenario.period)
    if scenario.winter:  # what is lacking of it is judged later, and stops no other winter
        return archive.keep(station, _HEADER + archive.winter(station, scenario.winter))
    if last > datetime.now(UTC):
        cause = f"there are no observations yet for {show(pd.Timestamp(last))}"
        raise archive.error(cause, "Choose dates in the past, or use `forecast`")
    years = list(range(first.year, last.year + 1))
    # The readings just outside the run may lie in another year's file.
    margin = timedelta(hours=scenario.max_gap_hours)
    widened = list(range((first - margin).year, (last + margin).year + 1))

    # A cached year may have grown since, so only a fresh download can show that data are lacking.
    for attempt in (years, widened):
        found = {year: archive.year(station, year, use_cache=True) for year in attempt}
        with suppress(InputError):
            return archive.keep_if_covering(station, found, first, last)
    found = {year: archive.year(station, year, use_cache=False) for year in widened}
    if not any(found.values()):
        raise archive.nothing_found(station, years)
    return archive.keep_if_covering(station, found, first, last)


def _utc(moment: datetime | None, scenario: Scenario) -> datetime:
    assert moment is not None
    return moment.replace(tzinfo=moment.tzinfo or scenario.zone or UTC).astimezone(UTC)


def _year_file(station: str, year: int) -> str:
    return f"GHCNh_{station}_{year}.psv"


def _year_path(station: str, year: int) -> str:
    return f"access/by-year/{year}/psv/{_year_file(station, year)}"


@dataclass
class _Archive:
    """NOAA's files for one scenario: from the mirror, or else the cache, or else the network."""

    scenario: Scenario
    copies: Copies
    noaa: Noaa
    study_file: str
    downloaded: dict[int, bytes] = field(default_factory=dict)

    def error(self, cause: str, remedy: str) -> InputError:
        return InputError(self.study_file, source_label(self.scenario), cause, remedy)

    def unavailable(self, failure: Unavailable, files: str) -> InputError:
        remedy = self.copies.offline_remedy(files)
        if failure.moved:
            remedy = (
                "NOAA's address seems to have moved: give the new one as services.ghcnh_url in "
                f"config/config.yaml, or {self.copies.mirror_remedy(files)}"
            )
        return self.error(str(failure), remedy)

    def identify(self) -> str:
        """The GHCN id of the scenario's station."""
        code = str(self.scenario.station).upper()
        if GHCN_ID.fullmatch(code):
            return code
        icao = code if len(code) == 4 else f"K{code}"
        found = self._listed("ICAO", icao)
        # An airport may be listed again under a lesser network; W marks its own long record.
        found = [station for station in found if station[2:3] == "W"] or found
        if not found:
            raise self.error(
                f"NOAA's station list has no airport {icao}",
                "Give the station's GHCN id or, outside the contiguous states, its four-letter "
                "code, such as PANC",
            )
        if len(found) > 1:
            raise self.error(f"{icao} names several stations", f"Give one of {', '.join(found)}")
        return found[0]

    def nothing_found(self, station: str, years: list[int]) -> InputError:
        with suppress(InputError):  # without the list we cannot call the station unknown
            if not self._listed("GHCN_ID", station):
                return self.error("NOAA's station list has no such station", "Check the id")
        cause = (
            f"NOAA has no file of {station} for {' or '.join(map(str, years))}: its server works, "
            f"and lacks {self.noaa.main}/{_year_path(station, years[0])}"
        )
        mirror = self.copies.mirror_remedy(_year_file(station, years[0]))
        return self.error(cause, f"Choose other dates or another station, or {mirror}")

    def _listed(self, column: str, value: str) -> list[str]:
        """Ids of the stations whose entry in NOAA's list has this value."""

        def look_up(body: bytes) -> list[str]:
            return listed_ids(body, column, value)

        if mirrored := self.copies.mirrored(STATION_LIST):
            try:
                return look_up(read_bytes(mirrored))
            except BadReply as failure:
                cause = f"this is not a whole station list: {failure}"
                raise InputError(mirrored, "", cause, "Download it again") from None
        relative = f"stations/{STATION_LIST}"
        with suppress(OSError, BadReply):
            if found := look_up((self.copies.cache / relative).read_bytes()):
                return found
        try:
            found, body = self.noaa.station_list(lambda body: (look_up(body), body))
        except Unavailable as failure:
            files = f"{STATION_LIST} and the station's yearly files"
            raise self.unavailable(failure, files) from None
        if found:
            self.copies.keep(relative, body)
        return found

    def year(self, station: str, year: int, use_cache: bool) -> bytes:
        """One year's rows under `_HEADER`; none if NOAA has no such file."""
        name = _year_file(station, year)
        if mirrored := self.copies.mirrored(name):
            return _extract(read_bytes(mirrored), str(mirrored), station)
        if year in self.downloaded:
            return self.downloaded[year]
        path = self.copies.cache / "stations" / name
        cached = path.read_bytes() if use_cache and path.is_file() else b""
        if cached.startswith(_HEADER):
            return cached.removeprefix(_HEADER)

        def accept(body: bytes) -> bytes:
            check_whole(body, b"|")
            try:
                return _extract(body, name, station)
            except InputError as error:
                raise BadReply(f"the reply could not be read ({error.cause})") from None

        try:
            self.downloaded[year] = self.noaa.file(_year_path(station, year), accept) or b""
        except Unavailable as failure:
            if cached:  # by a version that kept fewer quantities
                return _widened(cached)
            raise self.unavailable(failure, name) from None
        return self.downloaded[year]

    def winter(self, station: str, year: int) -> bytes:
        """The rows of a winter's two years. One cached before the winter ended is fetched anew."""
        rows = b""
        for each, last_day in ((year - 1, "12-31"), (year, "04-30")):
            if each <= datetime.now(UTC).year:
                found = self.year(station, each, use_cache=True)
                is_whole = f"|{each}-{last_day}T".encode() in found
                rows += found if is_whole else self.year(station, each, use_cache=False)
        return rows

    def keep_if_covering(
        self, station: str, years: dict[int, bytes], first: datetime, last: datetime
    ) -> Path:
        """Join the years into one file. Nothing is kept unless the scenario can run on it."""
        scenario, data = self.scenario, _HEADER + b"".join(years.values())
        record = read_record(WeatherFile(data, source_label(scenario), scenario))
        choose_run(record, scenario, scenario.hours * SECONDS_PER_HOUR, f"in {self.study_file}")
        times, margin = record.temperature_k.index, timedelta(hours=scenario.max_gap_hours)
        if scenario.start == COLDEST and (times[0] > first + margin or times[-1] < last - margin):
            cause = (
                f"the search needs {scenario.search_from} to {scenario.search_until}, but the "
                f"readings go from {show(times[0])} to {show(times[-1])}"
            )
            raise self.error(cause, "Change search_from or search_until")
        return self.keep(station, data)

    def keep(self, station: str, data: bytes) -> Path:
        """Cache the years that were downloaded, and the joined file, whose path is returned."""
        for year, rows in self.downloaded.items():
            if rows:
                self.copies.keep(f"stations/{_year_file(station, year)}", _HEADER + rows)
        return self.copies.keep(f"stations/{station}-{sha256(data).hexdigest()[:16]}.psv", data)


def _widened(cached: bytes) -> bytes:
    """Its rows under `_HEADER`, with the columns that it lacks left empty."""
    header, _, rows = cached.partition(b"\n")
    return rows.replace(b"\n", b"|" * (_HEADER.count(b"|") - header.count(b"|")) + b"\n")


def _extract(data: bytes, label: str, station: str) -> bytes:
    """The readings of a file in any format we read, as rows under `_HEADER`."""
    file = WeatherFile(data, label, Scenario.model_validate({"file": label}))
    readings = read_readings(file)
    values = readings.temperature.dropna()
    if values.empty:
        raise file.error("", "it holds no temperatures", "Download it again")
    time = place_readings(file, readings, values.index)
    if time.dt.tz is None or readings.unit is None:
        raise file.error(
            "", "it does not state its clock and unit", "Use it as a scenario's `file`"
        )
    names = readings.stations
    held = set() if names is None or names.empty else set(names.iloc[:, 0]) - {station}
    if others := sorted(filter(GHCN_ID.fullmatch, held)):
        raise file.error("", f"it holds station {others[0]}", f"Replace it with that of {station}")
    rows = pd.DataFrame(
        {
            "station": station,
            "name": names.iloc[0, 1] if names is not None and names.shape[1] > 1 else "",
            "time": time.dt.tz_convert(None),
            "celsius": from_kelvin(to_kelvin(values, readings.unit), "C").round(4),
            "quality": "" if readings.flagged is None else readings.flagged.map({True: "2"}),
        },
        index=values.index,
    )
    for quantity in OPTIONAL:
        own = readings.optional.get(quantity.name, OptionalReadings.left_out(""))
        # The cache has no way to say that a value is of an interval.
        kept = None if own.timing or own.is_total else own.values
        rows[quantity.name] = None if kept is None else kept.round(4)
    text = rows.to_csv(
        sep="|", header=False, index=False, date_format="%Y-%m-%dT%H:%M:%S", lineterminator="\n"
    )
    return text.encode()
