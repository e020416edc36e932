"""A stock as a calibration leaves it, with what the report and the answer must say of that."""

from collections.abc import Iterator, Mapping
from math import inf
from typing import Any

from gasdr.calibration.record import Calibration
from gasdr.houses.stock import DAILY_SHAPE_UNKNOWN, Stock

# A match is called poor beyond any of these errors on the judged days.
POOR_HOURLY_PCT, POOR_DAILY_PCT, POOR_PEAK_PCT = 15, 10, 6
_SMOOTH_HOUSES = 200


def is_poor(found: Calibration) -> bool:
    most = POOR_HOURLY_PCT if found.is_hourly else POOR_DAILY_PCT
    return found.score.cv_rmse_pct > most or abs(found.score.peak_pct) > POOR_PEAK_PCT


def caveats(found: Calibration) -> Iterator[str]:
    if is_poor(found):
        score, intervals = found.score, "hours" if found.is_hourly else "days"
        yield (
            f"The homes match the meter poorly: on its coldest days their peak is "
            f"{abs(score.peak_pct):.1f} % too {'high' if score.peak_pct > 0 else 'low'}, and "
            f"{intervals} are off by {score.cv_rmse_pct:.1f} % (a plain regression: "
            f"{found.regression_score.cv_rmse_pct:.1f} %)."
        )
    if found.is_hourly:
        yield "A meter cannot show how fast homes cool, so calibration left that as it was."
    else:
        yield (
            "A daily meter cannot show the peak hour or how fast homes cool, so calibration left "
            "those as they were."
        )
    if found.homes_share is None:
        yield "All of the meter's gas is taken as homes'; if it is not, set homes_share."


def calibrated_stock(stock: Stock, about: Mapping[str, Any]) -> Stock:
    """`about` is the description that is stored with `calibration.parquet`."""
    found, facts = Calibration.model_validate(about["calibration"]), stock.facts or {}
    notes = [*stock.notes, *about["notes"]]
    if not found.shows_base_load:
        notes.append(
            f"{about['source']} has hardly a day without heating, so the base load and the balance "
            "point cannot be told apart. Add readings of a summer."
        )
    if len(stock.table) < min(_SMOOTH_HOUSES, found.dwellings / 2):
        notes.append(
            f"The cycling of only {len(stock.table)} furnaces makes their gas far more uneven than "
            f"the meter's, and their peaks too high. Use at least {_SMOOTH_HOUSES} houses."
        )
    answered = [DAILY_SHAPE_UNKNOWN] if found.is_hourly else []
    of_the_source = [each for each in facts.get("caveats", []) if each not in answered]
    facts = facts | {
        "dwellings": found.dwellings,
        "calibration": about,
        "caveats": [*caveats(found), *of_the_source, *filter(None, [about["note"]])],
        "coldest_measured_k": min(found.coldest_hour_k, facts.get("coldest_measured_k") or inf),
    }
    understood = (
        f"{stock.understood} They were then calibrated to a meter, and stand for "
        f"{found.dwellings:,.{0 if found.dwellings >= 10 else 1}f} dwellings."
    )
    return Stock(found.adjustment.applied_to(stock.table), notes, understood, facts)
