"""The words for a run: by what its programme does, and in the paper's terms."""

from collections.abc import Collection, Mapping
from typing import Any

import pandas as pd

from gasdr.base.units import FAHRENHEIT_PER_KELVIN, from_kelvin, to_kelvin
from gasdr.control import controller_class
from gasdr.control.conditions import BaselineSettings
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


def controller_name(controller: str) -> str:
    return controller_class(controller).title


def action(controller: str) -> str:
    """As the start of a sentence."""
    words = controller_class(controller).action
    return words[0].upper() + words[1:]


def family(run: Mapping[str, Any]) -> str:
    """The controller, with its objective if it has a choice of them."""
    name = controller_name(run["controller"])
    return f"{name} {run['objective']}" if pd.notna(run["objective"]) else name


def setting_words(key: str, value: Any, unit: str, plainly: bool = False) -> str:
    if key == "objective":
        return _AIMS[value]
    if key.endswith("_k"):
        value *= DEGREES_PER_KELVIN[unit]
    if key == "exempt_below_c":
        return f"sparing homes set below {from_kelvin(to_kelvin(value, 'C'), unit):.3g} °{unit}"
    if plainly and key in _PLAINLY:
        return _PLAINLY[key].format(value, unit=unit, percent=100 * value)
    return SWEPT[key].in_words.format(value, unit=unit)


def finds_its_cap(run: Any) -> Any:
    """For one run or a table of them."""
    for_pressure = run["cap_for_pressure"]
    if isinstance(for_pressure, pd.Series):
        return run["max_shortfall_k"].notna() | for_pressure.fillna(False)
    return pd.notna(run["max_shortfall_k"]) or (pd.notna(for_pressure) and for_pressure)


def chosen(run: Mapping[str, Any], without: Collection[str] = ()) -> dict[str, Any]:
    """The settings worth saying: neither plain values, nor a cap that was found."""
    found = ["peak_fraction"] if finds_its_cap(run) else []
    values = ((key, run.get(key)) for key in SWEPT if key not in without and key not in found)
    return {key: value for key, value in values if pd.notna(value) and value != SWEPT[key].plain}


def label(run: Mapping[str, Any], unit: str, without: Collection[str] = ()) -> str:
    """Such as `Type 1, 3 h ahead, λ 0.8`."""
    settings = chosen(run, [*without, "objective"])
    words = [family(run), *(setting_words(*each, unit) for each in settings.items())]
    own_weight = pd.isna(run["comfort_weight"]) and pd.isna(run["comfort_band_k"])
    if run["controller"] == "decentralized" and own_weight:
        words.append("λ per house")
    return ", ".join(words)


def in_plain_words(controller: str, settings: Mapping[str, Any], unit: str) -> str:
    """Such as `Lowering thermostats for a set period (down 2 °C, from hour 4, for 6 h)`."""
    words = ", ".join(setting_words(*each, unit, plainly=True) for each in settings.items())
    return action(controller) + (f" ({words})" if words else "")


def counted(number: float, noun: str) -> str:
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"


def listed(names: Collection[Any], most: int = 3) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(str, list(names)[:most])) + more
