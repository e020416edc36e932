"""The units in which a reader is shown gas and pressure. The result files keep kg and bar."""

import math
from dataclasses import dataclass
from typing import Any

from gasdr.base.units import BAR, GAS_AMOUNT, STUDY_PRESSURES, GasProperties
from gasdr.study.reporting import Reporting


def rounded(value: float) -> str:
    """Three significant digits, or all of the whole part."""
    decimals = 2 - math.floor(math.log10(abs(value))) if value else 0
    return f"{value:z,.{min(max(decimals, 0), 6)}f}"


@dataclass(frozen=True)
class ShownUnit:
    name: str
    scale: float  # of it in one kg, or in one bar

    def words(self, value: float) -> str:
        return f"{rounded(value * self.scale)} {self.name}"


def gas_unit(report: Reporting, joules_per_kg: float) -> ShownUnit:
    gas = GasProperties(joules_per_kg, btu_per_cubic_foot=report.btu_per_cubic_foot)
    (unit,) = (unit for unit in GAS_AMOUNT if unit.suffix == report.gas_unit.lower())
    return ShownUnit(unit.symbol, unit.from_si(1, gas))


def pressure_unit(network: dict[str, Any]) -> tuple[ShownUnit, float]:
    """The unit in which the study gives its minimum pressure, and that minimum in bar."""
    name = next(name for name in STUDY_PRESSURES if network.get(f"minimum_pressure_{name}"))
    unit = STUDY_PRESSURES[name]
    shown = ShownUnit(unit.symbol, unit.from_si(BAR.scale))
    return shown, network[f"minimum_pressure_{name}"] / shown.scale
