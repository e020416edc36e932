"""ResStock's columns as raw runs and published releases spell them, and a file read by them."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from gasdr.base import units
from gasdr.base.errors import InputError
from gasdr.base.units import normalise
from gasdr.files.cells import read_numbers
from gasdr.files.columns import Column, match_columns
from gasdr.files.layout import Layout, Quantity
from gasdr.files.reader import NoHeader, Table
from gasdr.houses.resstock.large_tables import read_large_table

NONE = "None"  # a category, which pandas saves as an empty cell
_PREFIXES = ("build_existing_model_", "in_")
_RAW = "report_simulation_output."
_RAW_BEFORE_2022 = "simulation_output_report."
# ResStock's MBtu is a million Btu, and not the heating trade's thousand.
_ENERGY = (units.KWH, replace(units.MMBTU, spellings="m_btu"))
_POWER = (units.KBTU_H, units.BTU_H)

# Where a file has several of a quantity's names, the first listed is used.
_RESULTS = Layout(
    [
        Quantity("id", "bldg_id building_id"),
        Quantity("status", "completed_status"),
        Quantity("upgrade", "upgrade", units.NUMBER),
        Quantity("weight", "weight build_existing_model.sample_weight sample_weight", units.NUMBER),
        Quantity(
            "floor_area_m2",
            "in.sqft upgrade_costs.floor_area_conditioned",
            (units.SQUARE_FOOT,),
            bare="in.sqft",
        ),
        Quantity(
            "heating_gas_j",
            f"out.natural_gas.heating.energy_consumption {_RAW}end_use_natural_gas_heating",
            _ENERGY,
        ),
        Quantity(
            "total_gas_j",
            f"out.natural_gas.total.energy_consumption {_RAW}fuel_use_natural_gas_total",
            _ENERGY,
        ),
        Quantity(
            "furnace_output_w",
            f"out.params.size_heating_system_primary {_RAW}hvac_capacity_heating "
            "upgrade_costs.size_heating_system_primary",
            _POWER,
        ),
        Quantity("peak_heat_w", f"out.load.heating.peak {_RAW}peak_load_heating_delivered", _POWER),
        Quantity("design_load_w", f"{_RAW}hvac_design_load_heating_total", _POWER),
        Quantity("design_temperature", f"{_RAW}hvac_design_temperature_heating", units.TEMPERATURE),
    ]
)
_NEEDED_RESULTS = ("weight", "heating_gas_j", "furnace_output_w")
_NEEDED_CHARACTERISTICS = ("heating_fuel", "hvac_heating_efficiency", "heating_setpoint")
_CHARACTERISTICS = (
    *_NEEDED_CHARACTERISTICS,
    "heating_setpoint_offset_magnitude",
    "heating_setpoint_offset_period",
    "hvac_heating_autosizing_factor",
    "hvac_secondary_heating_fuel",
    "vacancy_status",
    "geometry_building_type_recs",
    "ashrae_iecc_climate_zone_2004",
)
_USE_RESULTS = (
    "Use the results: results_up00.parquet or results_up00.csv.gz of a run, or "
    "baseline_metadata_and_annual_results.parquet (from 2025, upgrade0.parquet) of a release"
)
_USE_RECENT = "Use a baseline's annual results, of 2022 or later, with all their columns"


def characteristic(name: str) -> str:
    """`in.heating_fuel`, `Heating Fuel` and the like → `heating_fuel`."""
    name = normalise(name)
    return next((name.removeprefix(p) for p in _PREFIXES if name.startswith(p)), name)


class ResStockFile:
    """The results and characteristics that houses need, and the `extra` characteristics."""

    def __init__(self, path: Path, label: str, extra: list[str]) -> None:
        wanted = {prefix + name for prefix in _PREFIXES for name in (*_CHARACTERISTICS, *extra)}
        try:
            table = read_large_table(
                path,
                label,
                lambda names: _is_header(names, label),
                lambda name: name in wanted or _RESULTS.knows(name),
            )
        except NoHeader as error:
            cause = f"this is no table of ResStock's annual results: {error.cause}"
            raise InputError(label, "", cause, _USE_RESULTS) from None
        _refuse_repeats(table)
        if table.cells.empty:
            raise InputError(label, "", "the table has no rows", "Save or download it again")
        self.label, self._table = label, table
        self.characteristics = _characteristics_in(list(table.headers))
        self._columns = {
            key: Column(name, table.headers[name], Quantity(key), None)
            for key, name in self.characteristics.items()
        } | _results_in(table)
        self.rows = table.cells.index

    def has(self, name: str) -> bool:
        return name in self._columns

    def text(self, name: str) -> pd.Series:
        """A column, with the word `None` in empty cells, and in all if there is no such column."""
        if not self.has(name):
            return pd.Series(NONE, index=self.rows, dtype="str")
        return self._table.cells[self._columns[name].name].replace("", NONE)

    def numbers(self, name: str, rows: pd.Index) -> pd.Series:
        """A column in SI units: NaN for what is no number, and for all if there is no column."""
        if not self.has(name):
            return pd.Series(float("nan"), index=rows)
        column = self._columns[name]
        # Only columns of numbers may settle whether 68.425 has a decimal point.
        numeric = [each.name for each in self._columns.values() if each.unit or each is column]
        numbers = read_numbers(replace(self._table, cells=self._table.cells[numeric]), column)
        if column.unit and column.unit in units.TEMPERATURE:
            return pd.Series(units.to_kelvin(numbers.typed.loc[rows], column.unit.symbol))
        return numbers.si.loc[rows]


def _refuse_repeats(table: Table) -> None:
    for name in table.cells:
        first = name.partition(".")[0]
        if name != first and not table.cells[name].equals(table.cells[first]):
            cause = f"two columns called {table.headers[first]!r} differ"
            raise InputError(table.label, "", cause, "Keep one")


def _characteristics_in(names: list[str]) -> dict[str, str]:
    return {characteristic(n): n for n in names if n.startswith(_PREFIXES) and "." not in n}


def _results_in(table: Table) -> dict[str, Column]:
    """Each result's column, under the first of its names that the table has.

    An empty column counts, so that its homes are left out with a warning.
    """
    matches = match_columns(table, _RESULTS)
    found = {name: [column] for name, column in matches.empty.items()} | matches.candidates
    chosen = {}
    for key, columns in found.items():
        names = map(normalise, _RESULTS[key].names.split())
        in_order = [column for name in names for column in columns if column.name.startswith(name)]
        if in_order:
            chosen[key] = in_order[0]
    return chosen


def _is_header(names: list[str], label: str) -> bool:
    """A header that is ResStock's but will not do is refused here, before any row is read."""

    def has_any(*prefixes: str) -> bool:
        starts = tuple(f"{normalise(prefix)}_" for prefix in prefixes)
        return any(name.startswith(starts) for name in names)

    characteristics = _characteristics_in(names)
    results = _RESULTS.given_by(names, with_units=True)
    has_outputs = has_any("out.", _RAW)
    if has_any(_RAW_BEFORE_2022) and not has_outputs:
        cause = (
            f"this run has ResStock's layout from before 2022, with columns {_RAW_BEFORE_2022}*, "
            "which is not read"
        )
        raise InputError(label, "", cause, _USE_RECENT)
    if "heating_fuel" not in names and not (results and (characteristics or has_outputs)):
        return False
    if not has_outputs:
        cause = "this file has ResStock's inputs alone, as buildstock.csv does, and no gas use"
        raise InputError(label, "", cause, _USE_RESULTS)
    if not characteristics:
        cause = "this file has no characteristics of homes, as with an upgrade or a time series"
        raise InputError(label, "", cause, _USE_RESULTS)
    is_raw = has_any(_RAW)
    prefix = "build_existing_model." if is_raw else "in."
    missing = [prefix + name for name in _NEEDED_CHARACTERISTICS if name not in characteristics]
    for quantity in (_RESULTS[key] for key in _NEEDED_RESULTS if key not in results):
        in_release, in_run, *_ = quantity.names.split()
        unit = "" if quantity.units == units.NUMBER else " with its unit"
        missing.append((in_run if is_raw else in_release) + unit)
    if missing:
        raise InputError(label, "", f"there is no column {', '.join(missing)}", _USE_RECENT)
    return True
