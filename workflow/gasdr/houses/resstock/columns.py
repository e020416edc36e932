"""ResStock's columns as raw runs and published releases spell them, and a file read by them."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import JOULES_PER_BTU, SECONDS_PER_HOUR, WATTS_PER_BTU_H
from gasdr.files.numbers import parse_numbers
from gasdr.files.reader import NoHeader, Table, normalise
from gasdr.houses.resstock.large_tables import read_columns

NONE = "None"  # a category, which pandas saves as an empty cell
_PREFIXES = ("build_existing_model_", "in_")
_RAW = "report_simulation_output."
_KBTU_H, _MBTU, _KWH = 1e3 * WATTS_PER_BTU_H, 1e6 * JOULES_PER_BTU, 1e3 * SECONDS_PER_HOUR
_SQUARE_FOOT = 0.3048**2

# Each spelling with its factor to SI, in order of preference. Names are compared normalised, so
# `.kwh` also stands for the `..kwh` of 2025.
_RESULTS: dict[str, dict[str, float]] = {
    "id": {"bldg_id": 1, "building_id": 1},
    "status": {"completed_status": 1},
    "upgrade": {"upgrade": 1},
    "weight": {"weight": 1, "build_existing_model.sample_weight": 1, "sample_weight": 1},
    "floor_area_m2": {
        "in.sqft": _SQUARE_FOOT,
        "in.sqft..ft2": _SQUARE_FOOT,
        "upgrade_costs.floor_area_conditioned_ft_2": _SQUARE_FOOT,
    },
    "heating_gas_j": {
        "out.natural_gas.heating.energy_consumption.kwh": _KWH,
        f"{_RAW}end_use_natural_gas_heating_m_btu": _MBTU,
    },
    "total_gas_j": {
        "out.natural_gas.total.energy_consumption.kwh": _KWH,
        f"{_RAW}fuel_use_natural_gas_total_m_btu": _MBTU,
    },
    "furnace_output_w": {
        "out.params.size_heating_system_primary_k_btu_h": _KBTU_H,
        "out.params.size_heating_system_primary..kbtu_per_hr": _KBTU_H,
        f"{_RAW}hvac_capacity_heating_btu_h": WATTS_PER_BTU_H,
        "upgrade_costs.size_heating_system_primary_k_btu_h": _KBTU_H,
    },
    "peak_heat_w": {
        "out.load.heating.peak.kbtu_hr": _KBTU_H,
        "out.load.heating.peak..kbtu_per_hr": _KBTU_H,
        f"{_RAW}peak_load_heating_delivered_k_btu_hr": _KBTU_H,
    },
    "design_load_w": {f"{_RAW}hvac_design_load_heating_total_btu_h": WATTS_PER_BTU_H},
    "design_temperature_f": {f"{_RAW}hvac_design_temperature_heating_f": 1},
}
_NEEDED_RESULTS = ("weight", "heating_gas_j", "furnace_output_w")
_NEEDED_CHARACTERISTICS = ("heating_fuel", "hvac_heating_efficiency", "heating_setpoint")
_CHARACTERISTICS = (
    *_NEEDED_CHARACTERISTICS,
    "heating_setpoint_offset_magnitude",
    "heating_setpoint_offset_period",
    "hvac_secondary_heating_fuel",
    "vacancy_status",
    "geometry_building_type_recs",
    "ashrae_iecc_climate_zone_2004",
)
_USE_RESULTS = (
    "Use the results: results_up00.parquet or results_up00.csv.gz of a run, or "
    "baseline_metadata_and_annual_results.parquet (from 2025, upgrade0.parquet) of a release"
)


def characteristic(name: str) -> str:
    """`in.heating_fuel`, `Heating Fuel` and the like → `heating_fuel`."""
    name = normalise(name)
    return next((name.removeprefix(p) for p in _PREFIXES if name.startswith(p)), name)


class ResStockFile:
    """The columns that we need, under names of our own, and the `extra` characteristics."""

    def __init__(self, path: Path, label: str, extra: list[str]) -> None:
        wanted = {prefix + name for prefix in _PREFIXES for name in (*_CHARACTERISTICS, *extra)}
        wanted |= {normalise(name) for names in _RESULTS.values() for name in names}
        try:
            self._table = read_columns(
                path, label, lambda names: _is_header(names, label), wanted.__contains__
            )
        except NoHeader as error:
            cause = f"this is no table of ResStock's annual results: {error.cause}"
            raise InputError(label, "", cause, _USE_RESULTS) from None
        self.label = label
        self.rows = self._table.cells.index
        self.characteristics = _characteristics_in(list(self._table.headers))
        self._results = _results_in(list(self._table.headers))
        self._columns = self.characteristics | {key: n for key, (n, _) in self._results.items()}
        self._refuse_repeats(self._table)
        if self.rows.empty:
            raise InputError(label, "", "the table has no rows", "Save or download it again")

    def _refuse_repeats(self, table: Table) -> None:
        for name in table.cells:
            first = name.partition(".")[0]
            if name != first and not table.cells[name].equals(table.cells[first]):
                cause = f"two columns called {table.headers[first]!r} differ"
                raise InputError(self.label, "", cause, "Keep one")

    def has(self, name: str) -> bool:
        return name in self._columns

    def text(self, name: str) -> pd.Series:
        """`None` for an empty cell, and throughout if there is no such column."""
        if not self.has(name):
            return pd.Series(NONE, index=self.rows, dtype="str")
        return self._table.cells[self._columns[name]].replace("", NONE)

    def numbers(self, name: str, rows: pd.Index) -> pd.Series:
        """In SI, with NaN for what is no number, and throughout if there is no such column."""
        if not self.has(name):
            return pd.Series(float("nan"), index=rows)
        column, scale = self._results.get(name, (self._columns[name], 1))
        # Only columns of numbers may settle whether 68.425 has a decimal point.
        numeric = [n for n, _ in self._results.values() if n != column]
        table = replace(self._table, cells=self._table.cells[[column, *numeric]])
        return parse_numbers(table, column, table.cells[column].loc[rows]) * scale


def _characteristics_in(names: list[str]) -> dict[str, str]:
    return {characteristic(n): n for n in names if n.startswith(_PREFIXES) and "." not in n}


def _results_in(names: list[str]) -> dict[str, tuple[str, float]]:
    return {
        key: (normalise(spelling), scale)
        for key, spellings in _RESULTS.items()
        for spelling, scale in reversed(spellings.items())
        if normalise(spelling) in names
    }


def _is_header(names: list[str], label: str) -> bool:
    """A header that is ResStock's but will not do is refused here, before any row is read."""
    characteristics, results = _characteristics_in(names), _results_in(names)
    has_outputs = any(name.startswith(("out_", normalise(_RAW))) for name in names)
    if "heating_fuel" not in names and not (results and (characteristics or has_outputs)):
        return False
    if not has_outputs:
        cause = "this file has ResStock's inputs alone, as buildstock.csv does, and no gas use"
        raise InputError(label, "", cause, _USE_RESULTS)
    if not characteristics:
        cause = "this file has no characteristics of homes, as with an upgrade or a time series"
        raise InputError(label, "", cause, _USE_RESULTS)
    is_raw = any(name.startswith(normalise(_RAW)) for name in names)
    prefix = "build_existing_model." if is_raw else "in."
    missing = [prefix + name for name in _NEEDED_CHARACTERISTICS if name not in characteristics]
    for key in _NEEDED_RESULTS:
        if key not in results:
            spellings = list(_RESULTS[key])
            raw = next(name for name in spellings if name.startswith((_RAW, "build_existing")))
            missing.append(raw if is_raw else spellings[0])
    if missing:
        remedy = "Use a baseline's annual results, of 2022 or later, with all their columns"
        raise InputError(label, "", f"there is no column {', '.join(missing)}", remedy)
    return True
