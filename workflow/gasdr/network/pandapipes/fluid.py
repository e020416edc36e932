"""The gas that a file was made for. The study sets the gas, so a difference gets a warning."""

from typing import Any

import numpy as np
import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import KWH, ZERO_CELSIUS_K
from gasdr.files.faults import quote
from gasdr.network.pandapipes.saved_tables import MALFORMED, SavedTables, as_number, unwrap
from gasdr.network.settings import Gas

_TEMPERATURE_TOLERANCE_K = 3
_HEATING_VALUE_KEYS = {"lhv": "heating_value_j_kg", "hhv": "higher_heating_value_j_kg"}


def fluid_warnings(saved: SavedTables, gas: Gas) -> list[str]:
    """Also adds a fault if the fluid is a liquid."""
    if saved.content.get("fluid") is None:
        return []
    try:
        fluid = unwrap(saved.content["fluid"])
        name = quote(str(fluid.get("name")))
        if fluid.get("is_gas") is False:
            cause = f"{name} is not a gas"
            saved.faults.add(InputError(saved.label, "fluid", cause, "Use a gas network"))
        properties = unwrap(fluid["all_properties"])
        density = _value_of(properties, "density", ZERO_CELSIUS_K)
    except MALFORMED:
        density = None
    if density is None:
        return [
            f"{saved.label}: the density of its gas could not be read, and the study's "
            f"{gas.density_kg_m3:.4g} kg/m³ is used. Check that network.gas describes that gas."
        ]
    if gas.has_density(density):
        return []
    return [
        f"{saved.label}: its gas, {name}, has {density:.4g} kg/m³, and the study's "
        f"{gas.density_kg_m3:.4g} is used. To use the file's gas, set "
        f"{_keys_for(properties, density, gas)}."
    ]


def temperature_warnings(label: str, junctions: pd.DataFrame, gas: Gas) -> list[str]:
    if "tfluid_k" not in junctions:
        return []
    celsius = junctions["tfluid_k"].map(as_number).mean() - ZERO_CELSIUS_K
    if abs(celsius - gas.temperature_c) > _TEMPERATURE_TOLERANCE_K:
        return [
            f"{label}: its gas is at {celsius:.0f} °C, and the study's "
            f"{gas.temperature_c:g} °C is used. Set network.gas to change that."
        ]
    return []


def _keys_for(properties: dict[str, Any], density: float, gas: Gas) -> str:
    """The study's keys that describe the file's gas, as far as the file does."""
    kelvin = ZERO_CELSIUS_K + gas.temperature_c
    of_gas = f"density_kg_m3: {density:.4g}"
    if viscosity := _value_of(properties, "viscosity", kelvin):
        of_gas += f", viscosity_pa_s: {viscosity:.3e}"
    of_physics = [
        f"{key}: {round(KWH.to_si(kwh_per_kg), -4):.0f}"
        for name, key in _HEATING_VALUE_KEYS.items()
        if (kwh_per_kg := _value_of(properties, name, kelvin))
    ]
    if of_physics:
        return f"network.gas to {{{of_gas}}} and physics to {{{', '.join(of_physics)}}}"
    return f"network.gas to {{{of_gas}}}, and its heating values under physics"


def _value_of(properties: dict[str, Any], name: str, kelvin: float) -> float | None:
    """A property that is saved as a constant, a line or a table over temperature, or else None."""
    try:
        saved = {key: _numbers(value) for key, value in unwrap(properties[name]).items()}
        if "value" in saved:
            value = np.ravel(saved["value"])[0]
        elif "slope" in saved:
            value = saved["offset"] + saved["slope"] * kelvin
        else:
            value = np.interp(kelvin, saved["x"], saved["y"])
        return float(value) if 0 < value < np.inf else None
    except MALFORMED:
        return None


def _numbers(entry: Any) -> Any:
    """A number or a list of them. Newer files wrap every number of a list as well."""
    entry = unwrap(entry)
    return [_numbers(each) for each in entry] if isinstance(entry, list) else entry
