"""A study's houses from its fitted bills, and what the report says of them."""

from pathlib import Path

import numpy as np
import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.storage import read_about
from gasdr.base.units import to_kelvin
from gasdr.houses.bills.matching import matching_houses
from gasdr.houses.bills.sampling import draw_truth
from gasdr.houses.bills.settings import Bills
from gasdr.houses.constants import ASSUMED_EFFICIENCY, Physics
from gasdr.houses.generated.settings import DESIGN_TEMPERATURE_C
from gasdr.houses.seeded import CENTRAL_SEED
from gasdr.houses.stock import DAILY_SHAPE_UNKNOWN, Stock
from gasdr.houses.weighted_draw import draw_by_weight, name_copies

_NIGHT_BELOW_DAY_K = 5
# What is drawn from the stock, by the columns that would give it.
_BORROWED = {
    "mass": ["capacitance_j_k"],
    "air shares": ["air_share"],
    "set points": ["set_point"],
    "night setbacks": ["night_drop_k"],
}


def read_billed(settings: Bills, physics: Physics, path: Path) -> Stock:
    """`path` is the study's `bill_fits.parquet`."""
    fits, about, seed = pd.read_parquet(path), read_about(path), settings.seed[0]
    homes = fits[fits["accepted"]].reset_index(drop=True)
    if homes.empty:
        cause = f"no customer's bills can be fitted: {_reasons(fits)}"
        remedy = "Give a year of bills or more of homes that heat with gas, and weather for them"
        raise InputError(settings.label, "", " ".join([cause, *about["notes"]]).rstrip("."), remedy)
    homes["coldest_day_k"] = homes["station"].map(about["coldest_day_k"])
    homes["design_k"] = _design_temperature_k(settings, homes["coldest_day_k"])
    truth, mass_factor = draw_truth(homes, seed, about["heating_day_k"])
    if settings.count:  # every seed takes the same homes, so that draws differ only by errors
        truth = truth.iloc[draw_by_weight(np.ones(len(homes)), settings.count, 0)]
        truth = truth.reset_index(drop=True).assign(id=lambda drawn: name_copies(drawn["id"]))
    houses = matching_houses(truth, seed, mass_factor, about["heating_day_k"], physics)
    facts = {
        "customers": len(fits),
        "homes_fitted": len(homes),
        "left_out": fits.loc[~fits["accepted"], "reason"].value_counts().to_dict(),
        "coldest_measured_k": float(homes["coldest_bill_k"].median()),
        "caveats": _caveats(homes),
    }
    if len(houses) != len(homes):
        facts["dwellings"] = len(homes)
    notes = about["notes"] + [f"{settings.label}: {note}" for note in _warnings(fits, houses)]
    return Stock(houses, notes, _understood(fits, houses, about["understood"], seed), facts)


def _design_temperature_k(settings: Bills, coldest_day_k: pd.Series) -> pd.Series | float:
    if settings.design_temperature_c is not None:
        return float(to_kelvin(settings.design_temperature_c, "C"))
    return (coldest_day_k - _NIGHT_BELOW_DAY_K).clip(upper=to_kelvin(DESIGN_TEMPERATURE_C, "C"))


def _some_lack(homes: pd.DataFrame, *columns: str) -> bool:
    """Whether any home gives none of these columns."""
    return bool(homes.reindex(columns=list(columns)).isna().all(axis=1).any())


def _reasons(fits: pd.DataFrame) -> str:
    counts = fits.loc[~fits["accepted"], "reason"].value_counts()
    return "; ".join(f"{count:,} with {reason}" for reason, count in counts.items())


def _understood(fits: pd.DataFrame, houses: pd.DataFrame, read_as: str, seed: int) -> str:
    homes = fits[fits["accepted"]]
    said = [
        f"Bills: {len(homes):,} of {len(fits):,} customers fitted, with a median error of "
        f"{homes['held_out_error_pct'].median():.0f} % on held-out bills.",
        read_as,
    ]
    if len(houses) != len(homes):
        said.append(f"{len(houses):,} houses stand for the {len(homes):,} homes.")
    if seed != CENTRAL_SEED:
        said.append(f"These are a plausible truth, with seed {seed}, and not the best estimate.")
    if borrowed := [words for words, columns in _BORROWED.items() if _some_lack(homes, *columns)]:
        said.append(f"Drawn from the lived-in stock, not measured: {', '.join(borrowed)}.")
    if _some_lack(homes, "furnace_burn_rate", "furnace_output_w"):
        said.append("Furnaces that are not given are sized to the heat loss.")
    if _some_lack(homes, "efficiency"):
        said.append(f"An efficiency not given is {ASSUMED_EFFICIENCY}, which changes no gas.")
    return " ".join(said)


def _caveats(homes: pd.DataFrame) -> list[str]:
    caveats = [DAILY_SHAPE_UNKNOWN]
    if _some_lack(homes, "capacitance_j_k"):
        caveats.insert(
            0,
            "Bills do not show how fast homes cool, on which a safe programme rests, so that is "
            "taken from a synthetic stock; thermostat logs of some of them would show it.",
        )
    return caveats


def _warnings(fits: pd.DataFrame, houses: pd.DataFrame) -> list[str]:
    notes = []
    if left_out := int((~fits["accepted"]).sum()):
        notes.append(
            f"{left_out:,} of {len(fits):,} customers are left out, and their gas with them: "
            f"{_reasons(fits)}. bill_fits.parquet has each one's row and reason."
        )
    if uncovered := int(fits["bills_without_weather"].sum()):
        notes.append(
            f"the weather does not cover {uncovered:,} of the bills, which are not used. "
            "Give weather for all their days."
        )
    if (replaced := houses["furnace_replaced"]).any():
        notes.append(
            f"for {replaced.sum():,} of the homes, from {houses['id'][replaced].iloc[0]}, the "
            "furnace is too small for the gas that was billed, so a larger one is used. "
            "Check its size and unit."
        )
    return notes
