"""Houses from the fitted homes: each one's best fit, or any number drawn from their intervals."""

from pathlib import Path

import numpy as np
import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.storage import read_about
from gasdr.base.units import SECONDS_PER_HOUR, WATTS_PER_BTU_H
from gasdr.files.faults import Faults, quote
from gasdr.houses.constants import Physics
from gasdr.houses.logs.fit.algebra import cholesky, product
from gasdr.houses.logs.fit.coefficients import physical
from gasdr.houses.logs.fit.forecasts import Ratios
from gasdr.houses.logs.settings import Logs
from gasdr.houses.stock import Stock

ASSUMED_FURNACE_BTU_H = 80_000
ASSUMED_EFFICIENCY = 0.8
_FURTHEST_DRAW_SD = 2.5
_AIR_SHARES = (0.01, 0.99)
# With these, no house has a mode faster than 9 an hour, and Euler is steady at a step of 300 s.
_LEAST_AIR_TIME_CONSTANT_H = 1
_FASTEST_EXCHANGE_PER_H = 8
_HOMES_NAMED = 10


def read_fitted(settings: Logs, physics: Physics, path: Path) -> Stock:
    """`path` is the study's `fits.parquet`."""
    return stock_of(pd.read_parquet(path), read_about(path)["notes"], settings, physics)


def stock_of(fits: pd.DataFrame, notes: list[str], settings: Logs, physics: Physics) -> Stock:
    homes, refused = fits[fits["accepted"]].reset_index(drop=True), fits[~fits["accepted"]]
    if homes.empty:
        raise Faults(
            [
                InputError(
                    settings.label, "", "no log can be used", "Mend one of these, or add one"
                ),
                *(_refusal(settings.label, home.id, home.reason) for home in refused.itertuples()),
            ]
        )
    understood = f"Thermostat logs: {len(homes):,} of {len(fits):,} homes fitted. "
    if settings.count is None:
        houses = homes.assign(initial_temperature=homes["set_point_k"])
        understood += "Each gives one house, with its best fit."
    else:
        count, seed = settings.count, settings.seed[0]
        houses = _draw(homes, count, seed, settings.shares_draws)
        understood += f"{count:,} houses are drawn from their intervals, with seed {seed}."
        if settings.shares_draws:
            understood += " Those from one home share its coefficients, so tend to fire together."
    notes = notes + [f"{settings.label}: {note}" for note in _warnings(homes, refused)]
    facts = {"homes_logged": len(fits), "homes_fitted": len(homes)}
    return Stock(_as_houses(houses, physics), notes, understood, facts)


def _refusal(label: str, home: str, reason: str) -> InputError:
    cause, _, remedy = reason.rpartition(". ")
    words = (cause, remedy) if cause else (reason, "Give another log")
    return InputError(label, f"home {quote(home)}", *words)


def _draw(homes: pd.DataFrame, count: int, seed: int, alike: bool) -> pd.DataFrame:
    """The homes take turns, and a larger draw starts with the houses of a smaller one."""
    size, rng = len(Ratios._fields), np.random.default_rng(seed)
    # Where the draws are to differ only by the fits' errors, all take the homes in one order.
    turns = (np.random.default_rng(0) if alike else rng).permutation(len(homes))
    noise = rng.standard_normal((count, size + 1)).clip(-_FURTHEST_DRAW_SD, _FURTHEST_DRAW_SD)
    copy, turn_of = np.divmod(np.arange(count), len(homes))
    if alike:
        noise[:, :size] = noise[turn_of, :size]
    points = np.empty((count, size))
    for turn, home in enumerate(homes.iloc[turns[:count]].itertuples()):
        lower, own = (
            cholesky(home.draw_covariance.reshape(size, size)),
            slice(turn, None, len(homes)),
        )
        points[own] = home.draw_centre + product(lower, noise[own, :size].T).T
    kept = ["id", "type", "furnace_w", "efficiency", *homes.filter(regex="^(set_point|night)_")]
    houses = homes[kept].iloc[turns[turn_of]].reset_index(drop=True)
    return houses.join(pd.DataFrame(map(physical, points))).assign(
        id=houses["id"] + " #" + pd.Series(copy + 1).astype("str"),
        initial_temperature=houses["set_point_k"] + 0.2 * noise[:, size],  # out of step
    )


def _as_houses(houses: pd.DataFrame, physics: Physics) -> pd.DataFrame:
    rating = houses["furnace_w"].fillna(ASSUMED_FURNACE_BTU_H * WATTS_PER_BTU_H)
    efficiency = houses["efficiency"].fillna(ASSUMED_EFFICIENCY)
    ua, share = efficiency * rating / houses["lift_k"], houses["air_share"].clip(*_AIR_SHARES)
    hours = np.maximum(houses["time_constant_h"], _LEAST_AIR_TIME_CONSTANT_H / share)
    most_coupling = _FASTEST_EXCHANGE_PER_H * share * (1 - share) * hours
    return houses.filter(regex="^(id|type|initial_temperature|night_.*)$").assign(
        ua_w_k=ua,
        capacitance_j_k=ua * hours * SECONDS_PER_HOUR,
        air_share=share,
        coupling_w_k=ua * np.minimum(houses["coupling_ratio"], most_coupling),
        gain_w=ua * houses["gain_k"],
        sun_w=ua * houses["sun_k"],
        efficiency=efficiency,
        set_point=houses["set_point_k"],
        furnace_burn_rate=rating / physics.higher_heating_value_j_kg,
        heating_value_j_kg=physics.higher_heating_value_j_kg,
    )


def _warnings(homes: pd.DataFrame, refused: pd.DataFrame) -> list[str]:
    notes = []
    if unsized := homes["furnace_w"].isna().sum():
        notes.append(
            f"no furnace size is given for {unsized:,} of {len(homes):,} homes, so "
            f"{ASSUMED_FURNACE_BTU_H:,} Btu/h is assumed. Only percentages and temperatures then "
            "hold, not amounts of gas. Give furnace_btu_h in a table of logs."
        )
    notes += [
        f"home {quote(home.id)} is left out: {home.reason}."
        for home in refused.head(_HOMES_NAMED).itertuples()
    ]
    if len(refused) > _HOMES_NAMED:
        notes.append(f"{len(refused):,} homes in all are left out; fits.parquet has each reason.")
    cautions = homes.assign(caution=homes["caution"].str.split("; ")).explode("caution")
    for caution, ids in cautions[cautions["caution"] != ""].groupby("caution", sort=False)["id"]:
        named = ", ".join(map(quote, ids.head(_HOMES_NAMED)))
        more = f" and {len(ids) - _HOMES_NAMED:,} more" if len(ids) > _HOMES_NAMED else ""
        notes.append(f"for {'each of ' * (len(ids) > 1)}{named}{more}, {caution}.")
    if unrated := homes["efficiency"].isna().sum():
        notes.append(
            f"no efficiency is given for {unrated:,} of {len(homes):,} homes, so "
            f"{ASSUMED_EFFICIENCY} is assumed. It scales UA and capacitance, and changes no gas."
        )
    return notes
