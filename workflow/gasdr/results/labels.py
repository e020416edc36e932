"""The words for a run: by what its programme does, and in the paper's terms."""

from collections.abc import Collection
from typing import Any

import pandas as pd

from gasdr.base.units import FAHRENHEIT_PER_KELVIN, from_kelvin, to_kelvin
from gasdr.control.conditions import BaselineSettings
from gasdr.control.swept import Swept
from gasdr.study.sweeps import SWEPT

SEEDS = [key for key, mark in SWEPT.items() if mark.is_seed]
BASELINE_SETTINGS = [key for key in BaselineSettings.swept() if key not in SEEDS]
DEGREES_PER_KELVIN = {"F": FAHRENHEIT_PER_KELVIN, "C": 1.0}
# Where a setting's own words are the paper's, or too brief for a newcomer.
_PLAINLY = {
    "peak_fraction": "cap at {percent:g} % of the peak",
    "comfort_weight": "comfort weight {:g}",
    "comfort_band_k": "within ±{:g} °{unit}",
    "replan_hours": "replanned every {:g} h",
    "max_shortfall_k": "at most {:g} °{unit} colder",
    "max_rise_k": "at most {:g} °{unit} warmer",
    "participation": "{percent:g} % taking part",
    "forecast_confidence": "margin for {percent:g} % confidence",
}
_AIMS = {"mean": "best on average", "max": "best for the worst off", "fair": "shared fairly"}


def setting_words(
    key: str, value: Any, unit: str, plainly: bool = False, mark: Swept | None = None
) -> str:
    """Such as `dead band 1.8 °F`. `mark` is for a key of a project's own controller."""
    if key == "objective":
        return _AIMS[value]
    if key.endswith("_k") and not isinstance(value, str):
        value *= DEGREES_PER_KELVIN[unit]
    if key == "exempt_below_c":
        return f"sparing homes set below {from_kelvin(to_kelvin(value, 'C'), unit):.3g} °{unit}"
    if plainly and key in _PLAINLY:
        return _PLAINLY[key].format(value, unit=unit, percent=100 * value)
    return (mark or SWEPT[key]).in_words.format(value, unit=unit)


def finds_its_cap(run: Any) -> Any:
    """Whether the cap is searched for, not listed: of one row of the summary, or of each."""
    for_pressure = run["cap_for_pressure"]
    if isinstance(for_pressure, pd.Series):
        return run["max_shortfall_k"].notna() | for_pressure.fillna(False)
    return pd.notna(run["max_shortfall_k"]) or (pd.notna(for_pressure) and for_pressure)


def counted(number: float, noun: str) -> str:
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"


def listed(names: Collection[Any], most: int = 3) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(str, list(names)[:most])) + more
