"""Checks that need the houses and the weather, made before any solve."""

import math
from collections.abc import Iterable, Mapping
from functools import reduce
from typing import NamedTuple

import numpy as np
import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import SECONDS_PER_HOUR, from_kelvin
from gasdr.physics.fleet import Fleet
from gasdr.physics.house import HeatBalance
from gasdr.physics.weather_terms import Outdoors, drivers_of, ignored_weather
from gasdr.study.input_requirements import InputRequirements
from gasdr.study.notes import merged_notes, some_of

_LIGHT_HOURS = 4
_NEED_CHECKED_EVERY_S = 900


def check_step(houses: pd.DataFrame, state_step_s: int, mass_factor: float, source: str) -> None:
    """Within a step, no node may pass the temperatures that it moves towards."""
    fleet = Fleet.of(houses, 1, mass_factor)
    air = houses["alpha"] / houses["air_share"] / mass_factor + fleet.exchange
    rates = np.stack([air, fleet.soak])
    node, house = np.unravel_index(rates.argmax(), rates.shape)
    if rates.max() * state_step_s >= 1:
        time_constant = 1 / rates.max()
        part = ("the air of ", "the mass of ")[node] if fleet.two_node[house] else ""
        cause = (
            f"{state_step_s} s is too long for a stable Euler update: {part}house "
            f"{houses['id'].iloc[house]} has a time constant of {time_constant:.4g} s"
        )
        if mass_factor != 1:
            cause += f" at a mass_factor of {mass_factor:g}"
        remedy = (
            f"Use about {math.ceil(time_constant / 20)} s, or check that house's size and units"
        )
        raise InputError(source, "state_step_s", cause, remedy)


def check_houses(houses: pd.DataFrame, requirements: InputRequirements, source: str) -> list[str]:
    """Raise for what cannot run, and return warnings."""
    check_step(houses, requirements.state_step_s, requirements.least_mass_factor, source)
    own_weights, example_house = requirements.own_weights, requirements.example_house
    if example_house >= len(houses):
        cause = f"there is no house {example_house}"
        raise InputError(source, "report.example_house", cause, f"Use 0 to {len(houses) - 1}")
    has_weights = houses["comfort_weight"].notna().all()
    if own_weights and not has_weights:
        cause = "no λ is given here, and the houses have no comfort_weight column"
        remedy = "Give comfort_weight or comfort_band_k a number, or use a table with that column"
        raise InputError(source, "decentralized.comfort_weight", cause, remedy)
    warnings = []
    if has_weights and not own_weights:
        warnings.append(
            "The house table's comfort_weight column is not used. "
            "Add per-house to decentralized.comfort_weight to use it."
        )
    if requirements.has_other_gas_shape and not (houses["other_gas_kg_s"] > 0).any():
        warnings.append("other_gas_shape has no effect, as no house has other gas. Remove it.")
    return warnings


def light_houses(houses: pd.DataFrame) -> list[str]:
    hours = 1 / houses["alpha"].median() / SECONDS_PER_HOUR
    if hours >= _LIGHT_HOURS:
        return []
    return [
        f"The median house has a time constant of {hours:.2g} h, like the paper's houses of air "
        "alone. Real homes have tens of hours: give ua_w_k and capacitance_j_k to model them."
    ]


def _greatest_need_w(
    balance: HeatBalance, set_point_k: np.ndarray, scenario: pd.DataFrame
) -> np.ndarray:
    """The most heat that each house needs to hold its set point, with no help from the sun."""
    outdoor_k = scenario["temperature_k"].to_numpy()
    moments, drivers = [outdoor_k.argmin()], np.empty((0, outdoor_k.size))
    if balance.has_weather_losses.any():  # so the coldest moment need not be the hardest
        step_s = (scenario["time"].iloc[1] - scenario["time"].iloc[0]).total_seconds()
        wind = np.asarray(scenario.get("wind_m_s", np.nan))
        drivers = drivers_of(Outdoors.of(outdoor_k, 0.0, wind), step_s)
        moments += range(0, outdoor_k.size, math.ceil(_NEED_CHECKED_EVERY_S / step_s))
    needs = (balance.steady_need_w(set_point_k, outdoor_k[[k]], drivers[:, [k]]) for k in moments)
    return reduce(np.maximum, needs)[:, 0]


class Undersized(NamedTuple):
    furnaces: int
    warning: str


def undersized_furnaces(
    houses: pd.DataFrame, weather: Mapping[str, pd.DataFrame]
) -> Undersized | None:
    """For the scenario whose hardest moment is more than the most furnaces can meet."""
    balance, set_points = HeatBalance.of(houses), houses["set_point"].to_numpy()
    small = {
        name: houses.loc[_greatest_need_w(balance, set_points, series) > balance.furnace_w, "id"]
        for name, series in weather.items()
    }
    name = max(small, key=lambda name: len(small[name]))
    if not (ids := small[name].tolist()):
        return None
    when = "at the coldest reading,"
    if balance.has_weather_losses.any():
        when = "in the hardest weather, which falls to"
    coldest, listed = weather[name]["temperature_k"].min(), ids[:8] + (["…"] if ids[8:] else [])
    warning = (
        f"{name}: {len(ids):,} of {len(houses):,} furnaces are too small to hold the set point "
        f"{when} {from_kelvin(coldest, 'F'):.1f} °F ({from_kelvin(coldest, 'C'):.1f} °C). "
        f"Their ids: {', '.join(listed)}."
    )
    if others := [other for other in small if other != name and len(small[other])]:
        warning += f" Some are so in {some_of(others)} too."
    return Undersized(len(ids), warning)


def unfelt_weather(
    houses: pd.DataFrame, weather: Mapping[str, pd.DataFrame], design_days: Iterable[str]
) -> list[str]:
    """Wind or sun that a design day is given, and that no house has a term for."""
    unfelt = {name: ignored_weather(houses, weather[name]) for name in design_days}
    return merged_notes(
        {
            name: [
                f"its {' and '.join(given)} cannot affect these houses, which have no such term. "
                "Fit them to logs, or give a house table wind_loss_w_k_m_s and solar_aperture_m2."
            ]
            for name, given in unfelt.items()
            if given
        }
    )


def homes_on_utc(
    houses: pd.DataFrame, weather: Mapping[str, pd.DataFrame], requirements: InputRequirements
) -> list[str]:
    by_the_clock = (houses[["night_drop_k", "sun_w", "other_gas_kg_s"]] > 0).any(axis=None)
    on_utc = [
        n for n in requirements.unzoned if n in weather and str(weather[n]["time"].dt.tz) == "UTC"
    ]
    if not (on_utc and (by_the_clock or requirements.uses_clock)):
        return []
    more = f" and {len(on_utc) - 1} more" if len(on_utc) > 1 else ""
    return [
        f"{on_utc[0]}{more}: set `timezone`, such as America/Chicago. The weather is in UTC, so "
        "night setbacks, the sun, other gas and tariffs now come at the wrong hours."
    ]


def check_inputs(
    draws: Iterable[tuple[int | None, pd.DataFrame]],
    weather: Mapping[str, pd.DataFrame],
    requirements: InputRequirements,
    source: str,
) -> list[str]:
    """`draws` has the houses of each `house_seed`. A winter with too little data has no rows."""
    for run, scenario in requirements.priced_runs.items():
        if weather[scenario].empty:
            cause = (
                f"a tariff follows the prices of {run}, but {scenario} has too few readings to run"
            )
            remedy = "Name a run of another winter, or lower least_coverage"
            raise InputError(source, "decentralized.tariff", cause, remedy)
    if not (weather := {name: frame for name, frame in weather.items() if len(frame)}):
        cause = "no winter has enough readings of December to February"
        raise InputError(source, "weather", cause, "Check the years, or lower least_coverage")
    found: dict[int | None, list[str]] = {}
    undersized: dict[int | None, Undersized] = {}
    for seed, houses in draws:
        found[seed] = [*homes_on_utc(houses, weather, requirements), *requirements.warnings]
        found[seed] += check_houses(houses, requirements, source) + light_houses(houses)
        found[seed] += unfelt_weather(houses, weather, requirements.design_days)
        if small := undersized_furnaces(houses, weather):
            undersized[seed] = small
    if undersized:  # one cause, so only the worst draw speaks of it
        seed = max(undersized, key=lambda seed: undersized[seed].furnaces)
        for each in found if len(undersized) == len(found) else [seed]:
            found[each].append(undersized[seed].warning)
    common = set.intersection(*map(set, found.values()))
    warnings = (
        warning if warning in common else f"With houses' seed {seed}: {warning}"
        for seed, own in found.items()
        for warning in own
    )
    return list(dict.fromkeys(warnings))
