"""The table of logs: one row a home, or all its faults by row and column."""

import difflib
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from gasdr.base.errors import InputError
from gasdr.base.fields import Checksum
from gasdr.base.limits import MAX_HOUSES
from gasdr.files.content import read_bytes
from gasdr.files.faults import Faults, quote
from gasdr.files.numbers import parse_numbers
from gasdr.files.reader import NoHeader, Table, read_table
from gasdr.files.times.zones import parse_zone
from gasdr.houses.constants import Physics
from gasdr.houses.logs.reading.archives import files_named
from gasdr.houses.quantities import PERCENT, identify
from gasdr.houses.read import doubt_encoding
from gasdr.weather.settings import GHCN_ID, TemperatureUnit, unit_named

_REQUIRED = ("id", "log", "timezone")
_ALIASES = {"time_zone": "timezone", "sha256": "log_sha256"}
_QUANTITIES = ("furnace_burn_rate", "efficiency")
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
        code = (self.weather or "").upper()
        named = GHCN_ID.fullmatch(code) or re.fullmatch("[A-Z0-9]{3,4}", code)
        return code if named and not self.weather_files else None

    @property
    def needs_download(self) -> bool:
        return bool(self.log_sha256 or self.weather_sha256 or self.station)

    def fault(self, column: str, cause: str, remedy: str) -> InputError:
        return InputError(self.table, f"row {self.row}, column {column!r}", cause, remedy)


def _zone(text: str) -> str:
    parse_zone(text)
    return text


def _one_of(options: dict[str, Any], fold: Callable[[str], Any] = str.lower) -> Callable[..., Any]:
    def choose(text: str) -> Any:
        if fold(text) not in options:
            raise ValueError(f"{quote(text)} is not allowed. Give {' or '.join(options)}")
        return options[fold(text)]

    return choose


def _stage_count(text: str) -> str:
    spelt = {"single_stage": "1", "two_stage": "2"}  # as in EPA's metadata
    return spelt.get(text.lower(), text.removesuffix(".0"))


_TEXTS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("id", "log", "weather", "type", "heat_type"), str),
    **dict.fromkeys(("timezone", "weather_timezone"), _zone),
    **dict.fromkeys(("log_sha256", "weather_sha256"), _CHECKSUM.validate_python),
    "weather_unit": _one_of({unit: unit for unit in "CFK"}, unit_named),
    "stages": _one_of({"1": 1, "2": 2}, _stage_count),
    "day_first": _one_of({"true": True, "false": False}),
}


def read_homes(label: str, physics: Physics) -> tuple[list[LoggedHome], list[str]]:
    """The homes, and warnings. Their files are not looked for."""
    table = _open(label)
    rows: dict[int, dict[str, Any]] = {row: {} for row in table.cells.index}
    faults: list[InputError] = []
    warnings, seen = [], set()
    for name, header in table.headers.items():
        plain_name = name.partition(".")[0]
        meaning = identify(plain_name)
        key = meaning[0].name if meaning else _ALIASES.get(plain_name, plain_name)
        if key in seen:
            faults.append(InputError(label, "header", f"{key} is given twice", "Keep one column"))
        elif key in _TEXTS or key in _QUANTITIES:
            seen.add(key)
            convert = _TEXTS.get(key) or _quantity(table, name, physics)
            for row, cell in table.cells[name].items():
                try:
                    if cell or key in _REQUIRED:
                        rows[row][key] = convert(_filled(cell))
                except ValueError as error:
                    faults.append(_cell_fault(label, row, header, error))
        else:
            known = [*_TEXTS, "efficiency", "furnace_btu_h"]
            close = difflib.get_close_matches(plain_name, known, n=1)
            hint = f" The nearest known name is {close[0]}." if close else ""
            warnings.append(f"{label}: column {quote(header)} is not used.{hint}")
    for key in (key for key in _REQUIRED if key not in seen):
        faults.append(InputError(label, "header", f"there is no column {key}", "Add it"))
    homes = [] if faults else [LoggedHome(label, row, **given) for row, given in rows.items()]
    if faults := faults or _faults_between_cells(homes):
        raise Faults(faults)
    shown = [name for name in ("id", "type") if name in table.cells]
    return homes, warnings + doubt_encoding(table, shown)


def _open(label: str) -> Table:
    data = read_bytes(Path(label).expanduser(), label)
    try:
        table = read_table(data, label, lambda names: "log" in names, max_rows=MAX_HOUSES)
    except NoHeader:  # whose message would quote what may be a log itself
        cause = "this is not a table of logs, as no row names a column log"
        remedy = "Make a table with the columns id, log and timezone, and one row a home"
        raise InputError(label, "", cause, remedy) from None
    if table.next_table_row:
        place, cause = f"row {table.next_table_row}", "a second table starts, with other columns"
        raise InputError(label, place, cause, "Put all homes under one header")
    if table.cells.empty:
        raise InputError(label, "", "there are no homes under the header", "Add a row for each")
    return table


def _filled(cell: str) -> str:
    if not cell:
        raise ValueError("the cell is empty. Fill it in")
    return cell


def _cell_fault(label: str, row: int, header: str, error: ValueError) -> InputError:
    reason = error.errors()[0]["ctx"]["error"] if isinstance(error, ValidationError) else error
    cause, _, remedy = str(reason).rpartition(". ")
    return InputError(label, f"row {row}, column {quote(header)}", cause, remedy)


def _quantity(table: Table, name: str, physics: Physics) -> Callable[[str], float]:
    """Reads a cell of a column that house tables have too, with their units and limits."""
    quantity, unit = identify(name.partition(".")[0]) or (None, None)
    assert quantity and unit
    heating_value, cells = physics.higher_heating_value_j_kg, table.cells[name]
    in_percent = PERCENT in quantity.units
    as_afue = "afue" in name and cells.str.match("[1-9][0-9]").any()
    unit = PERCENT if in_percent and ("%" in table.headers[name] or as_afue) else unit
    low, high = (unit.from_si(limit, heating_value) for limit in quantity.limits)
    bare = cells.str.removesuffix("%") if in_percent else cells
    typed = dict(zip(cells, parse_numbers(table, name, bare, (low, high)), strict=True))

    def convert(cell: str) -> float:
        value = (PERCENT if cell.endswith("%") else unit).to_si(typed[cell], heating_value)
        if not quantity.limits[0] <= value <= quantity.limits[1]:
            ends = f"{low:,.6g} to {high:,.6g} {unit.symbol}".strip()
            raise ValueError(f"{quote(cell)} is not a number from {ends}. Check it and its unit")
        return value

    return convert


def _faults_between_cells(homes: list[LoggedHome]) -> list[InputError]:
    faults, first_row = [], dict[str, int]()
    for home in homes:
        if (first := first_row.setdefault(home.id, home.row)) != home.row:
            cause = f"{quote(home.id)} is also the id in row {first}"
            faults.append(home.fault("id", cause, "Give each home its own"))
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
