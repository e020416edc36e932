"""Warnings about houses whose every cell is in range, but which are not like any home."""

import pandas as pd

from gasdr.base.units import PERCENT, SECONDS_PER_HOUR
from gasdr.files.columns import Column
from gasdr.files.faults import quote
from gasdr.houses.coefficients import complete
from gasdr.houses.constants import Physics

_CEILINGS_M = (2, 5)  # a home's volume over its envelope is under 2 m


def plausibility_warnings(
    given: pd.DataFrame, columns: dict[str, Column], physics: Physics, label: str
) -> list[str]:
    houses = complete(given, physics).set_axis(given.index)
    warnings = _area_like_a_floor(given, columns, physics) or _odd_proportions(houses, columns)
    warnings += _odd_values(given, columns)
    return [f"{label}: {warning}." for warning in _given_twice(given) + warnings]


def _given_twice(given: pd.DataFrame) -> list[str]:
    warnings = []
    for used, unused in (("ua_w_k", "area"), ("capacitance_j_k", "volume")):
        both = given.reindex(columns=[used, unused]).notna().all(axis=1)
        if both.any():
            warnings.append(
                f"{used} is used in place of {unused} in the rows that give both "
                f"({both.sum():,}, from row {both.idxmax()})"
            )
    return warnings


def _columns_or_nan(given: pd.DataFrame, *names: str) -> list[pd.Series]:
    """These columns, of which one that the table lacks is all NaN."""
    return [values for _, values in given.reindex(columns=list(names)).items()]


def _rows(where: pd.Series) -> str:
    more = where.sum() - 1
    return f"row {where.idxmax()}" + (f" and {more:,} more" if more else "")


def _area_like_a_floor(
    given: pd.DataFrame, columns: dict[str, Column], physics: Physics
) -> list[str]:
    """A warning if `area` seems to be that of the floor, or the paper's κ meets a real home."""
    if "area" not in columns:
        return []
    names = ["area", "volume", "ua_w_k", "heat_transfer_w_m2_k", "capacitance_j_k"]
    area, volume, ua, kappa, capacitance = _columns_or_nan(given, *names)
    like_floor = ua.isna() & (volume / area).between(*_CEILINGS_M)
    # The paper's κ suits only the paper's houses, which are of air, in m² and in kg/s.
    in_feet = columns["area"].unit != columns["area"].quantity.units[0]
    like_building = like_floor | capacitance.notna() | in_feet | ("heating_value_j_kg" in given)
    paper_kappa = Physics().heat_transfer_w_m2_k
    uses_paper_kappa = (
        ua.isna() & kappa.isna() & like_building & (physics.heat_transfer_w_m2_k == paper_kappa)
    )
    if not (like_floor | uses_paper_kappa).any():
        return []
    header = quote(columns["area"].header)
    warning = f"{header} is taken as the envelope that loses heat, not the floor area"
    if like_floor.any():
        warning += (
            f", though the volume in {_rows(like_floor)} is this area times a ceiling's height"
        )
    if uses_paper_kappa.any():
        row = uses_paper_kappa.idxmax()
        warning += (
            f". The paper's κ of {paper_kappa:g} W/(m²·K) was used, far below a building's: UA is "
            f"{paper_kappa * area[row]:,.0f} W/K in row {row}"
        )
    return [f"{warning}. For real homes, give ua_w_k, or the envelope's area and its kappa_w_m2_k"]


def _odd_proportions(houses: pd.DataFrame, columns: dict[str, Column]) -> list[str]:
    """A wrong unit shows in the ratio of two columns, whatever the size of the building."""
    rise_k = houses["beta"] * houses["furnace_burn_rate"] / houses["alpha"]
    hours = 1 / houses["alpha"] / SECONDS_PER_HOUR
    free_k = (houses["gain_w"] + houses["sun_w"]) / houses["ua_w_k"]
    other_gas = houses["other_gas_kg_s"] / houses["furnace_burn_rate"]
    loss = ("ua_w_k", "area")
    furnace = ("furnace_burn_rate", "furnace_output_w")
    mass, free_heat = ("capacitance_j_k", "volume"), ("gain_w", "sun_w")
    other = ("other_gas_kg_s",)
    # Each ratio, its plausible range, how to say it, and the columns that it comes from.
    ratios = (
        (rise_k, 10, 500, "the furnace could hold the house {} K above outdoors", furnace + loss),
        (hours, 0.1, 1000, "the time constant is {} h", mass + loss),
        (free_k, 0, 50, "free heat alone lifts the house by {} K", free_heat + loss),
        (other_gas, 0, 1, "other gas is {} times the furnace's input", other + furnace),
    )
    warnings = []
    for values, low, high, finding, names in ratios:
        if (odd := ~values.between(low, high)).any():
            headers = ", ".join(quote(columns[name].header) for name in names if name in columns)
            found = finding.format(f"{float(f'{values[odd.idxmax()]:.3g}'):,.10g}")
            warnings.append(
                f"in {_rows(odd)}, {found}, unlike any home. Check the units of {headers}"
            )
    return warnings


def _odd_values(given: pd.DataFrame, columns: dict[str, Column]) -> list[str]:
    warnings = []
    for name, column in columns.items():
        if column.unit is PERCENT and 0 < given[name].max() <= PERCENT.scale:
            fraction = column.quantity.header(column.quantity.units[0])
            warnings.append(
                f"{quote(column.header)} is read in %, but no value is over 1. "
                f"If they are fractions, name the column {fraction}"
            )
    names = ["set_point", "night_drop_k", "night_from_hour", "night_until_hour"]
    set_point, drop, start, end = _columns_or_nan(given, *names)
    low, high = columns["set_point"].quantity.typical or (0, 0)
    if (odd := ~set_point.between(low, high)).any():
        header = quote(columns["set_point"].header)
        warnings.append(
            f"in {_rows(odd)}, the set point is not from 5 to 30 °C. Check the unit of {header}"
        )
    if (idle := drop.isna() & (start.notna() | end.notna())).any():
        warnings.append(
            f"in {_rows(idle)}, the night has hours but no drop, so there is no setback"
        )
    share, coupling = _columns_or_nan(given, "air_share", "coupling_w_k")
    if (idle := share.isna() & (coupling > 0)).any():
        warnings.append(
            f"in {_rows(idle)}, there is a coupling but no air share, so it is not used"
        )
    if (long := (drop > 0) & ((end - start) % 24 > 18)).any():
        warnings.append(
            f"in {_rows(long)}, the night setback lasts over 18 h. Hours are on a 24-hour clock"
        )
    return warnings
