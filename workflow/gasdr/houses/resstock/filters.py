"""Which of a file's homes can become houses, why the others cannot, and their quantities."""

import difflib
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import FAHRENHEIT_PER_KELVIN, to_kelvin
from gasdr.files.faults import quote
from gasdr.houses.coefficients import UNKNOWN_TYPE
from gasdr.houses.generated.lived_in import NIGHT_FROM_HOUR, NIGHT_UNTIL_HOUR
from gasdr.houses.resstock.columns import NONE, ResStockFile, characteristic
from gasdr.houses.resstock.settings import ResStock
from gasdr.houses.table.layout import HOUSE_TABLE

SIZED_FOR_K = to_kelvin(70, "F")  # indoors, whatever the home's set point
SHARED_BOILER_EFFICIENCY = 0.78  # as ResStock models it
# Medians of the 100 homes in a run that NREL publishes with buildstock-query's tests
# (BSD-3-Clause). Zones 1A, 4B, 6B and 7 rest on one home each. Zone 8 is Fairbanks's 99 % value in
# NREL's openstudio-standards. The errors in docs/houses.md are from giving each home the median of
# the other homes in its zone.
ZONE_DESIGN_TEMPERATURE_F = {
    "1A": 50, "2A": 39, "2B": 43, "3A": 26, "3B": 37, "3C": 35, "4A": 17, "4B": 21, "4C": 29,
    "5A": 4, "5B": 9, "6A": 0, "6B": 2, "7A": -15, "7B": -15, "7AK": -15, "8AK": -38,
}  # fmt: skip

_ZONE = "ashrae_iecc_climate_zone_2004"
_SIZING = "hvac_heating_autosizing_factor"
_DEPTH, _PERIOD = "heating_setpoint_offset_magnitude", "heating_setpoint_offset_period"
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_DEGREES = rf"^{_NUMBER} ?°?F?$"
_LIMITS = {quantity.name: quantity.limits for quantity in HOUSE_TABLE if quantity.limits}
_LISTED_VALUES = 12
_ROUNDING = 1e-3


class SelectedHomes(NamedTuple):
    homes: pd.DataFrame  # in SI units, indexed by their row in the file
    left_out: dict[str, int]  # each home under the first reason that applies
    notes: list[str]
    file: ResStockFile


class _Selection:
    """The rows still kept, and how many were left out for each reason."""

    def __init__(self, file: ResStockFile) -> None:
        self.file, self.rows = file, file.rows
        self.left_out: dict[str, int] = {}
        self.notes: list[str] = []

    def text(self, name: str) -> pd.Series:
        return self.file.text(name).loc[self.rows]

    def lower_case(self, name: str) -> pd.Series:
        return self.text(name).str.normalize("NFKC").str.lower()

    def numbers(self, name: str) -> pd.Series:
        return self.file.numbers(name, self.rows)

    def number_in(self, name: str, pattern: str) -> pd.Series:
        """The number that the pattern's group finds in each cell, or NaN."""
        text = self.lower_case(name)
        kinds = pd.Series(text.unique(), index=text.unique())
        found = kinds.str.extract(f"(?i){pattern}", expand=False).str.replace(",", ".")
        return text.map(found.astype(float)).astype(float)

    def leave_out(self, reason: str, applies: pd.Series) -> None:
        applies = applies.loc[self.rows]
        if applies.any():
            self.left_out[reason] = int(applies.sum())
            self.rows = self.rows[~applies]
        if self.rows.empty:
            reasons = list_reasons(self.left_out)
            cause = f"none of its {len(self.file.rows):,} homes is kept: {reasons}"
            remedy = "Widen `where`, add `include: [vacant, shared]`, or check the file"
            raise InputError(self.file.label, "", cause, remedy)

    def require(self, name: str, usable: pd.Series) -> None:
        """Leave out the homes that are not `usable`, with a warning, since none should be."""
        bad = ~usable.loc[self.rows]
        self.leave_out(f"no usable {name}", bad)
        if bad.any():
            self.notes.append(
                f"{self.file.label}: homes with no usable {name} are left out "
                f"({bad.sum():,}, from row {bad.idxmax()})."
            )


def list_reasons(left_out: dict[str, int]) -> str:
    return "; ".join(f"{reason}, {count:,}" for reason, count in left_out.items())


def select_homes(settings: ResStock, path: Path, extra: Iterable[str] = ()) -> SelectedHomes:
    """`extra` are further characteristics that the returned file is to hold."""
    wanted = [characteristic(name) for name in (*settings.where, *extra)]
    file = ResStockFile(path, settings.label, wanted)
    selection = _Selection(file)
    _select_gas_heated(selection, settings)
    columns = _heating(selection, settings) | _thermostat(selection)
    rows = selection.rows
    homes = pd.DataFrame({name: values.loc[rows] for name, values in columns.items()})
    homes["id"] = selection.text("id").where(
        selection.text("id") != NONE, "row " + rows.astype("str")
    )
    homes["type"] = selection.text("geometry_building_type_recs").replace(NONE, UNKNOWN_TYPE)
    if (repeats := homes["id"].duplicated()).any():
        selection.notes.append(
            f"{file.label}: some homes have the id of an earlier one, and count again "
            f"({repeats.sum():,}, from row {repeats.idxmax()})."
        )
    return SelectedHomes(homes, selection.left_out, selection.notes, file)


def _select_gas_heated(selection: _Selection, settings: ResStock) -> None:
    matches = [_matches(selection.file, name, values) for name, values in settings.where.items()]
    included = settings.include or []
    if selection.file.has("status"):
        selection.leave_out("simulation failed", selection.lower_case("status") != "success")
    # An upgrade's results stand beside the characteristics that the home had before it.
    selection.leave_out("an upgrade, not the baseline", selection.numbers("upgrade") > 0)
    if matches:
        selection.leave_out("not selected by `where`", ~pd.concat(matches, axis=1).all(axis=1))
    selection.leave_out(
        "not heated by natural gas", selection.lower_case("heating_fuel") != "natural gas"
    )
    if "vacant" not in included:
        selection.leave_out("vacant", selection.lower_case("vacancy_status") == "vacant")
    system = selection.lower_case("hvac_heating_efficiency")
    if "shared" not in included:
        selection.leave_out("on a shared boiler", system == "shared heating")
    selection.leave_out("no heating system", system == "none")
    selection.leave_out("heat pump", system.str.contains("hp|heat pump"))
    selection.leave_out(
        "second heating system", selection.lower_case("hvac_secondary_heating_fuel") != "none"
    )


def _matches(file: ResStockFile, key: str, values: list[str]) -> pd.Series:
    """Which homes have one of these values of a characteristic that `where` names."""
    name = characteristic(key)
    if name not in file.characteristics:
        remedy = f"The nearest are {', '.join(_nearest(name, file.characteristics, 3))}"
        cause = f"`where` names {quote(key)}, which is no characteristic in this file"
        raise InputError(file.label, "", cause, remedy)
    column = file.text(name)
    known = {text: _fold(text) for text in sorted(column.unique())}
    for value in values:
        if _fold(value) not in known.values():
            few = len(known) <= _LISTED_VALUES
            listed = ", ".join(map(quote, known if few else _nearest(value, known, 5)))
            if few:
                remedy = f"The nearest is {quote(_nearest(value, known, 1)[0])}, of {listed}"
            else:
                remedy = f"The nearest are {listed}"
            raise InputError(file.label, "", f"no home has {quote(value)} as its {name}", remedy)
    wanted = set(map(_fold, values))
    return column.isin([text for text, folded in known.items() if folded in wanted])


def _fold(value: str) -> str:
    """Releases write 68F or 68, and a saved table 2 or 2.0."""
    value = " ".join(value.lower().split())
    number = value.removesuffix("f").removesuffix(".0")
    return number if number.isdigit() else value


def _nearest(text: str, known: Iterable[str], count: int) -> list[str]:
    def distance(other: str) -> float:
        return -difflib.SequenceMatcher(None, text.lower()[:200], other.lower()).ratio()

    return sorted(known, key=distance)[:count]


def _heating(selection: _Selection, settings: ResStock) -> dict[str, pd.Series]:
    """The homes' heat loss, furnace and gas. Those that lack one are left out."""
    file = selection.file
    weight = selection.numbers("weight")
    selection.leave_out("stands for no dwelling", weight == 0)
    selection.require("weight", weight > 0)
    heating_gas = selection.numbers("heating_gas_j")
    selection.leave_out("burns no gas for heating", heating_gas == 0)
    selection.require("heating gas", heating_gas > 0)

    efficiency = selection.number_in("hvac_heating_efficiency", rf"{_NUMBER}\W?%\W?AFUE") / 100
    is_shared = selection.lower_case("hvac_heating_efficiency") == "shared heating"
    efficiency = efficiency.mask(is_shared, SHARED_BOILER_EFFICIENCY)
    selection.require("efficiency", efficiency.between(*_LIMITS["efficiency"]))
    output = selection.numbers("furnace_output_w")
    selection.require("furnace size", output.between(50, 1e6))

    design_temperature = _design_temperature(selection, settings)
    selection.require("design temperature", design_temperature.between(210, SIZED_FOR_K - 1))
    if file.has("design_load_w"):
        load = selection.numbers("design_load_w")
    else:  # ResStock sizes a furnace from the design load, so a release gives that load away
        load = output / _sizing_factor(selection)
    ua = load / (SIZED_FOR_K - design_temperature)
    selection.require("design load", ua.between(*_LIMITS["ua_w_k"]))

    floor_area = selection.numbers("floor_area_m2")
    if file.has("floor_area_m2"):
        selection.require("floor area", floor_area.between(*_LIMITS["area"]))
    else:
        selection.notes.append(
            f"{file.label} has no floor areas, so the sun is a lived-in house's."
        )
    total_gas = heating_gas
    if file.has("total_gas_j"):
        total_gas = selection.numbers("total_gas_j")
        enough = total_gas >= heating_gas.loc[selection.rows] * (1 - _ROUNDING)
        selection.require("total gas", enough)
    else:
        selection.notes.append(
            f"{file.label} has no total of natural gas, so other gas is taken as 0."
        )
    return {
        "weight": weight,
        "floor_area_m2": floor_area,
        "ua_w_k": ua,
        "design_temperature": design_temperature,
        "efficiency": efficiency,
        "furnace_output_w": output,
        "heating_gas_j": heating_gas,
        "other_gas_j": (total_gas - heating_gas).clip(lower=0),
    }


def _sizing_factor(selection: _Selection) -> pd.Series:
    """The furnace's size over the design load, from `40% Oversized`, `1.4` or `None`."""
    over, under = (
        selection.number_in(_SIZING, rf"^{_NUMBER} ?% {way}sized$") / 100
        for way in ("over", "under")
    )
    factor = selection.number_in(_SIZING, f"^{_NUMBER}$").fillna(1 + over).fillna(1 - under)
    factor = factor.mask(selection.lower_case(_SIZING) == "none", 1)
    selection.require("autosizing factor", factor.between(0.1, 10))
    return factor


def _design_temperature(selection: _Selection, settings: ResStock) -> pd.Series:
    file, given = selection.file, settings.design_temperature_c
    if file.has("design_temperature"):
        if given is not None:
            selection.notes.append(
                f"{file.label} gives each home's design temperature, so design_temperature_c "
                "is not used."
            )
        return selection.numbers("design_temperature")
    if given is not None:
        return pd.Series(to_kelvin(given, "C"), index=selection.rows)
    remedy = "design_temperature_c, the 99 % heating design temperature of the homes' town"
    if not file.has(_ZONE):
        cause = f"heat loss needs a design temperature or in.{_ZONE}, and the file has neither"
        raise InputError(file.label, "", cause, f"Add {remedy}")
    selection.notes.append(
        f"{file.label} has no design temperatures, so heat loss rests on one for each climate "
        f"zone, and may be off by 10 to 30 %. For homes of one area, add {remedy}."
    )
    zones = selection.text(_ZONE).str.upper()
    return pd.Series(to_kelvin(zones.map(ZONE_DESIGN_TEMPERATURE_F).astype(float), "F"))


def _thermostat(selection: _Selection) -> dict[str, pd.Series]:
    label = selection.file.label
    set_point = to_kelvin(selection.number_in("heating_setpoint", _DEGREES), "F")
    selection.require("set point", set_point.between(*_LIMITS["set_point"]))
    if not (selection.file.has(_DEPTH) and selection.file.has(_PERIOD)):
        selection.notes.append(f"{label} lacks {_DEPTH} or {_PERIOD}, so no home sets back.")
        return {"set_point": set_point}
    drop = selection.number_in(_DEPTH, _DEGREES).mask(selection.lower_case(_DEPTH) == "none", 0)
    drop /= FAHRENHEIT_PER_KELVIN
    period = selection.lower_case(_PERIOD)
    shift = selection.number_in(_PERIOD, r"([+-]\d+)h$").fillna(0)
    known = period.str.fullmatch(r"(day|night|day and night)( [+-]\d\d?h)?")
    selection.require("setback", drop.between(*_LIMITS["night_drop_k"]) & (known | (drop == 0)))
    if by_day := int((period.str.contains("day") & (drop > 0)).loc[selection.rows].sum()):
        selection.notes.append(
            f"{label}: setbacks by day are not modelled, and {by_day:,} of the "
            f"{len(selection.rows):,} homes kept have one."
        )
    at_night = period.str.contains("night") & (drop > 0)
    return {
        "set_point": set_point,
        "night_drop_k": drop.where(at_night),
        "night_from_hour": ((NIGHT_FROM_HOUR + shift) % 24).where(at_night),
        "night_until_hour": ((NIGHT_UNTIL_HOUR + shift) % 24).where(at_night),
    }
