"""The table of logs: one row a home, or all its faults by row and column."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from gasdr.base.errors import InputError
from gasdr.base.fields import Checksum
from gasdr.base.limits import MAX_HOUSES
from gasdr.base.units import GasProperties
from gasdr.files.cells import read_columns
from gasdr.files.columns import check_one_table, match_columns
from gasdr.files.content import read_bytes
from gasdr.files.faults import FaultList, Faults, quote
from gasdr.files.layout import Layout, Quantity
from gasdr.files.reader import NoHeader, Table, read_table
from gasdr.files.times.zones import checked_zone_name
from gasdr.houses.constants import Physics
from gasdr.houses.logs.reading.archives import files_named
from gasdr.houses.table.layout import HOUSE_TABLE
from gasdr.weather.settings import TemperatureUnit, station_code, temperature_unit

_CHECKSUM = TypeAdapter(Checksum)


def is_address(text: str) -> bool:
    return text.lower().startswith(("http://", "https://"))


@dataclass(frozen=True)
class LoggedHome:
    """`log` may hold a serial number or a name, so messages give the row in its place."""

    table: str
    row: int
    id: str
    log: str
    timezone: str
    log_sha256: str | None = None
    weather: str | None = None
    weather_sha256: str | None = None
    weather_unit: TemperatureUnit | None = None
    weather_timezone: str | None = None
    stages: int | None = None
    day_first: bool | None = None
    heat_type: str = ""
    type: str = "measured"
    furnace_burn_rate: float = math.nan
    efficiency: float = math.nan
    parts: tuple[Path, ...] | None = None  # its files, if it was found in a folder with no table

    @property
    def key(self) -> str:
        """What it is known by when homes are added, which renumbers those of a folder."""
        return self.id if self.parts is None else self.log

    def _find(self, name: str | None) -> list[Path]:
        if not name or is_address(name):
            return []
        start = Path(self.table).expanduser().parent if self.parts is None else Path()
        return files_named(name, start) or files_named(name, Path())

    @cached_property
    def log_files(self) -> list[Path]:
        return list(self.parts or self._find(self.log))

    @cached_property
    def weather_files(self) -> list[Path]:
        return self._find(self.weather)

    @property
    def station(self) -> str | None:
        code = station_code(self.weather or "")
        return code if code and not self.weather_files else None

    @property
    def needs_download(self) -> bool:
        return bool(self.log_sha256 or self.weather_sha256 or self.station)

    def fault(self, column: str, cause: str, remedy: str) -> InputError:
        return InputError(self.table, f"row {self.row}, column {column!r}", cause, remedy)


def _one_of(options: dict[str, Any], fold: Callable[[str], Any] = str.lower) -> Callable[..., Any]:
    """A parser of cells that, once `fold` has made their spelling plain, are keys of `options`."""

    def choose(text: str) -> Any:
        if fold(text) not in options:
            raise ValueError(f"{quote(text)} is not allowed. Give {' or '.join(options)}")
        return options[fold(text)]

    return choose


def _stage_count(text: str) -> str:
    spelt = {"single_stage": "1", "two_stage": "2"}  # as in EPA's metadata
    return spelt.get(text.lower(), text.removesuffix(".0"))


_optional = partial(Quantity, may_be_empty=True)
# Each quantity is the field of `LoggedHome` that has its name.
TABLE_OF_LOGS = Layout(
    [
        Quantity("id", HOUSE_TABLE["id"].names, required=True, unique=True),
        Quantity("log", "log", required=True),
        Quantity("timezone", "timezone", required=True, parse=checked_zone_name),
        _optional("log_sha256", "log_sha256 sha256", parse=_CHECKSUM.validate_python),
        _optional("weather", "weather"),
        _optional("weather_sha256", "weather_sha256", parse=_CHECKSUM.validate_python),
        _optional(
            "weather_unit", "weather_unit", parse=_one_of({u: u for u in "CFK"}, temperature_unit)
        ),
        _optional("weather_timezone", "weather_timezone", parse=checked_zone_name),
        _optional("stages", "stages", parse=_one_of({"1": 1, "2": 2}, _stage_count)),
        _optional("day_first", "day_first", parse=_one_of({"true": True, "false": False})),
        _optional("heat_type", "heat_type"),
        *(
            replace(HOUSE_TABLE[name], may_be_empty=True)
            for name in ("type", "furnace_burn_rate", "efficiency")
        ),
    ],
    rows="homes",
)


def read_homes(label: str, physics: Physics) -> tuple[list[LoggedHome], list[str]]:
    """The homes, and warnings. Their files are not looked for."""
    matches, faults = match_columns(_open(label), TABLE_OF_LOGS), FaultList()
    gas = GasProperties(physics.higher_heating_value_j_kg)
    values = read_columns(matches, faults, gas, with_defaults=False)
    faults.stop_if_any()
    filled = values.notna() & (values != "")
    homes = [
        LoggedHome(label, row, **{name: given[name] for name in given if filled.at[row, name]})
        for row, given in zip(values.index, values.to_dict("records"), strict=True)
    ]
    faults.add(*_faults_between_cells(homes))
    faults.stop_if_any()
    return homes, matches.warnings() + matches.encoding_warnings("id", "type")


def _open(label: str) -> Table:
    data = read_bytes(Path(label).expanduser(), label)
    try:
        table = read_table(data, label, lambda names: "log" in names, max_rows=MAX_HOUSES)
    except NoHeader:  # whose message would quote what may be a log itself
        cause = "this is not a table of logs, as no row names a column log"
        remedy = "Make a table with the columns id, log and timezone, and one row a home"
        raise InputError(label, "", cause, remedy) from None
    check_one_table(table, TABLE_OF_LOGS.rows)
    return table


def _faults_between_cells(homes: list[LoggedHome]) -> list[InputError]:
    faults = []
    for home in homes:
        for column in ("log", "weather"):
            address, pin = is_address(getattr(home, column) or ""), f"{column}_sha256"
            if address and not getattr(home, pin):
                remedy = f"Add {pin}, as `sha256sum FILE` prints it"
                faults.append(home.fault(column, "the address has no checksum", remedy))
            elif getattr(home, pin) and not address:
                faults.append(home.fault(pin, "it only applies to an address", "Remove it"))
    return faults


def check_files(homes: list[LoggedHome]) -> None:
    remedy = "Check the name; paths start at the table's folder, or else the working directory"
    faults = []
    for home in homes:
        if not (home.log_sha256 or home.log_files):
            faults.append(home.fault("log", "no file has this name", remedy))
        if home.weather and not (home.weather_sha256 or home.station or home.weather_files):
            cause = "this is no file, address, GHCN id or airport code"
            faults.append(home.fault("weather", cause, remedy))
    if faults:
        raise Faults(faults)
