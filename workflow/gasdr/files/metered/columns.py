"""The gas in each row of an export: its column, its unit, its heat, and whether it was estimated.

These files hold personal data, so no message here repeats a cell.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import (
    BTU_PER_CUBIC_FOOT,
    GAS_AMOUNT,
    HEAT_CONTENT,
    GasProperties,
    Unit,
    normalise,
    unit_named,
)
from gasdr.files.cells import read_numbers
from gasdr.files.columns import Column, Matches, match_columns
from gasdr.files.faults import quote
from gasdr.files.grid import Table
from gasdr.files.layout import Layout, Quantity, unit_in_name
from gasdr.files.metered.settings import GAS_FLOW, METERED_UNITS, USUAL_UNITS, GasExport

_USE = "gas usage use consumption volume quantity qty send_out throughput flow"
_READING = "reading meter_reading meter_read index register running_total cumulative totalizer"
_BESIDE = "gas natural total billed metered meter used usage use delivered corrected net energy"
_NATURAL_GAS_J_M3 = (28e6, 48e6)  # so narrow that a heat content fits only one of its units
_ESTIMATE = r"(?i)^(e|y|yes|true|1|est\.?|calc\w*)$|estimat"
_NO_ESTIMATE = r"(?i)^(|a|c|r|n|no|false|0|ami|amr|ok|good|valid)$"
_NO_ESTIMATE += r"|^act|regular|customer|self|smart|final|initial|verified|measured|normal"


def _unit_among_words(header: str) -> Unit | None:
    """As in `Therms` or `CCF used`, where the unit is the name or opens it."""
    rest = [word for word in normalise(header).split("_") if word not in _BESIDE.split()]
    return unit_named("_".join(rest), GAS_AMOUNT)


METERED = Layout(
    [
        Quantity(
            "amount",
            _USE,
            METERED_UNITS,
            extras=f"{_BESIDE} hourly daily",
            recognise=lambda header: _unit_among_words(header) is not None,
            unit_optional=True,
        ),
        Quantity(
            "reading",
            _READING,
            GAS_AMOUNT,
            extras=f"{_BESIDE} current present end closing",
            pattern="(current|present|end|closing)read",
            unit_optional=True,
        ),
        Quantity("unit", "unit units uom unit_of_measure usage_unit"),
        Quantity(
            "read_type",
            "read_type reading_type read_code read_method estimated is_estimated estimate",
            extras="meter actual or read reading flag",
        ),
        Quantity("remarks", "notes note remarks quality status"),
        Quantity(
            "heat_content",
            "heat_content heating_value calorific_value cv therm_factor btu_factor",
            HEAT_CONTENT,
            unit_optional=True,
        ),
    ]
)


@dataclass(frozen=True)
class MeteredGas:
    """The gas in each row of an export, as it is written. The series are indexed by row."""

    label: str
    header: str
    typed: pd.Series  # as written; NaN where a row has no number
    kg_per_unit: pd.Series  # or kg/s, for a flow
    estimated: pd.Series
    is_flow: bool
    is_running_total: bool
    is_kind_stated: bool  # the study says whether it is a running total
    columns: list[str]  # all that were used, by their names in the table
    read_as: str  # for the report


def holds_gas(name: str, export: GasExport) -> bool:
    """Whether a normalised name may be that of the gas. For `read_table`'s `is_header`."""
    if export.column:
        return name == normalise(export.column)
    return bool(METERED.given_by([name]) & {"amount", "reading"})


def is_about_gas(name: str, export: GasExport) -> bool:
    """For `read_table`'s `keep`."""
    return holds_gas(name, export) or METERED.knows(name)


def read_gas(table: Table, export: GasExport, gas: GasProperties, notes: list[str]) -> MeteredGas:
    """`gas` has the heat content of volumes whose table gives none. Warnings go to `notes`."""
    matches = match_columns(table, METERED)
    if matches.unit_faults:
        raise matches.unit_faults[0]
    column = _gas_column(matches, export)
    codes, units = _units_by_row(matches, column, export)
    if len(units) == 1:
        column = replace(column, unit=units[0])
    numbers = read_numbers(table, column, gas)
    in_footer = numbers.typed.index.isin(table.footer)
    numbers = numbers._replace(unreadable=numbers.unreadable & ~in_footer)
    if unreadable := numbers.count_unreadable("gas"):
        notes.append(f"{unreadable}.")
    sizes = pd.Series(np.array([unit.size(gas) for unit in units])[codes], table.cells.index)
    read_as = f"{quote(column.header)} in {' and '.join(unit.symbol for unit in units)}"
    is_volume = np.array([unit.volume is not None for unit in units])
    if is_volume.any() and gas.btu_per_cubic_foot:
        content = _heat_content(matches, gas.btu_per_cubic_foot)
        if content is None:
            read_as += f", at {gas.btu_per_cubic_foot:,g} Btu/ft³ (report.btu_per_cubic_foot)"
        else:
            sizes = sizes.mask(is_volume[codes], sizes * content / gas.btu_per_cubic_foot)
            read_as += f", with the heat content in {quote(matches.columns['heat_content'].header)}"
    is_total = export.running_total
    if is_total is None:
        is_total = column.quantity.name == "reading"
    used = [each.name for found in matches.candidates.values() for each in found]
    return MeteredGas(
        table.label,
        column.header,
        numbers.typed.mask(in_footer),
        sizes,
        _estimated(matches, notes),
        is_flow=units[0] in GAS_FLOW,
        is_running_total=is_total,
        is_kind_stated=export.running_total is not None,
        columns=list(dict.fromkeys([column.name, *used])),
        read_as=read_as + (", as a running total" if is_total else ""),
    )


def _gas_column(matches: Matches, export: GasExport) -> Column:
    """The column of gas. Of several, an amount beats a flow, and heat beats a volume."""
    table = matches.table
    found = [
        replace(each, unit=each.unit or _unit_among_words(each.header))
        for quantity in ("amount", "reading")
        for each in matches.candidates.get(quantity, [])
    ]
    if export.column:
        name = normalise(export.column)
        if name not in table.cells:
            cause = f"there is no column {quote(export.column)}"
            raise InputError(table.label, "header", cause, "Correct `column`")
        header = table.headers[name]
        other = Column(name, header, METERED["amount"], unit_in_name(header, METERED_UNITS))
        return next((each for each in found if each.name == name), other)
    if not found and any(holds_gas(name, export) for name in table.cells):
        raise InputError(table.label, "", "its column of gas is empty", "Export it again")
    if not found:
        remedy = "Name it after its unit, as in gas_therms, or set `column` and `unit`"
        raise InputError(table.label, "header", "no column holds gas", remedy)

    def drawbacks(column: Column) -> tuple[bool, ...]:
        unit = column.unit
        is_other_kind = (column.quantity.name == "reading") != bool(export.running_total)
        return is_other_kind, unit in GAS_FLOW, unit is None, bool(unit and unit.volume)

    best, *others = sorted(found, key=drawbacks)
    if others and drawbacks(others[0]) == drawbacks(best):
        cause = f"both {quote(best.header)} and {quote(others[0].header)} may hold the gas"
        raise InputError(table.label, "header", cause, "Set `column` to one of them")
    return best


def _units_by_row(
    matches: Matches, column: Column, export: GasExport
) -> tuple[np.ndarray, list[Unit]]:
    """Each row's unit as a position in a list of units, and that list."""
    table, place = matches.table, f"column {quote(column.header)}"
    stated = unit_named(export.unit, METERED_UNITS) if export.unit else None
    codes, units = np.zeros(len(table.cells), int), [column.unit] if column.unit else []
    if not units and (beside := matches.columns.get("unit")):
        cells = table.cells[beside.name]
        named = {text: unit_named(text, GAS_AMOUNT) for text in cells.unique()}
        units = list(dict.fromkeys(filter(None, named.values())))
        unknown = cells.isin([text for text, unit in named.items() if unit is None])
        unknown &= table.cells[column.name].str.contains(r"\d") & ~cells.index.isin(table.footer)
        if units and unknown.any():
            place = f"row {unknown.idxmax()}, column {quote(beside.header)}"
            raise InputError(table.label, place, "this is no unit of gas", f"Write {USUAL_UNITS}")
        places = {text: units.index(unit) if unit else 0 for text, unit in named.items()}
        codes = cells.map(places).to_numpy(int)
    if stated and units and units != [stated]:
        cause = f"the file gives its gas in {units[0].symbol} and the study says {stated.symbol}"
        raise InputError(table.label, place, cause, "Remove `unit`, or correct the file")
    if stated:
        return codes, [stated]
    if not units:
        remedy = f"Look it up at the file's source, and set `unit` to {USUAL_UNITS}"
        raise InputError(table.label, place, "nothing says which unit its gas is in", remedy)
    return codes, units


def _heat_content(matches: Matches, usual_btu_ft3: float) -> pd.Series | None:
    """Each row's heat content, in Btu/ft³, if the table has a column for it."""
    if not (column := matches.columns.get("heat_content")):
        return None
    typed = read_numbers(matches.table, column).typed
    typed = typed.where(typed > 0)
    for unit in [column.unit] if column.unit else HEAT_CONTENT:
        content = unit.to_si(typed)
        if content.dropna().between(*_NATURAL_GAS_J_M3).all():
            btu_ft3: pd.Series = BTU_PER_CUBIC_FOOT.from_si(content)
            return btu_ft3.fillna(btu_ft3.median()).fillna(usual_btu_ft3)
    raise InputError(
        matches.table.label,
        f"column {quote(column.header)}",
        "not all of its values are heat contents of natural gas",
        "Give them in one unit, as about 1037 Btu/ft³, 1.037 therms/CCF, 39 MJ/m³ or 10.7 kWh/m³",
    )


def _estimated(matches: Matches, notes: list[str]) -> pd.Series:
    """Which rows the file marks as estimated, by a code or in its remarks."""
    cells = matches.table.cells
    estimated = pd.Series(False, cells.index)
    for column in matches.candidates.get("remarks", []):
        estimated |= cells[column.name].str.contains("(?i)(?:^|[^t] )estimat")  # "not estimated"
    for column in matches.candidates.get("read_type", []):
        kinds = pd.Series(cells[column.name].unique(), dtype="str")
        is_estimate = kinds.str.count(_ESTIMATE) > 0
        estimated |= cells[column.name].isin(kinds[is_estimate])
        unknown = cells[column.name].isin(
            kinds[~is_estimate & (kinds.str.count(_NO_ESTIMATE) == 0)]
        )
        if unknown.any():
            notes.append(
                f"Column {quote(column.header)} has codes that are not known, from row "
                f"{unknown.idxmax()}. They were taken as actual reads; write E for an estimate."
            )
    return estimated
