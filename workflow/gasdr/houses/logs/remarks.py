"""What the user is told of the fits: what was done, what to act on, and what they cannot show.

`homes` and `refused` are the accepted rows of `fits.parquet`, and the others.
"""

import re
from collections import defaultdict
from collections.abc import Iterable

import pandas as pd

from gasdr.base.errors import InputError
from gasdr.files.faults import Faults, quote
from gasdr.houses.constants import ASSUMED_EFFICIENCY
from gasdr.houses.logs.settings import Logs
from gasdr.houses.seeded import CENTRAL_SEED

ASSUMED_FURNACE_BTU_H = 80_000
_HOMES_NAMED = 10
_CAUSES_NAMED = 6
_FEW_HOMES = 3  # fewer than this say little of how the others cool
_SETBACKS = "two weeks of cold weather with a night setback of 2 K (4 °F) or more"
_DETAIL = re.compile(r" \(([^()]*\d[^()]*)\)")  # one home's own figures


def understood(homes: pd.DataFrame, logged: int, settings: Logs) -> str:
    sentences = [f"Thermostat logs: {len(homes):,} of {logged:,} homes fitted."]
    showing = int(homes["shows_cooling"].sum())
    if 0 < showing < len(homes):
        sentences.append(
            f"How fast homes cool shows in {showing:,} of the logs, and the other homes take it "
            "from those."
        )
    if sunless := homes["usual_sun_w_m2"].isna().sum():
        sentences.append(f"The sun was not measured for {sunless:,}, so its usual course is used.")
    seed = settings.seed[0]
    if settings.count is not None:
        sentences.append(f"{settings.count:,} houses are drawn from the fits, with seed {seed}.")
        if settings.shares_draws:
            sentences.append("Those from one home are alike, so tend to fire together.")
    elif seed == CENTRAL_SEED:
        sentences.append("Each gives one house, with its best fit.")
    else:
        sentences.append(f"Each gives one house, drawn from its fit with seed {seed}.")
    if unrated := homes["efficiency"].isna().sum():
        sentences.append(
            f"An efficiency of {ASSUMED_EFFICIENCY} is assumed for {unrated:,} of the homes, which "
            "changes no gas or temperature."
        )
    return " ".join(sentences)


def caveats(homes: pd.DataFrame) -> list[str]:
    """Why these logs cannot support an answer about a cap, and which data would."""
    found, showing = [], int(homes["shows_cooling"].sum())
    if showing == 0:
        found.append(
            "No log shows how its home cools, since none falls much below its set point. How cold "
            "homes get therefore rests on our assumptions, and not on these logs. Add logs that "
            f"have {_SETBACKS}."
        )
    elif showing < min(_FEW_HOMES, len(homes)):
        found.append(
            f"How fast homes cool shows in only {showing} of the {len(homes):,} logs, so for the "
            f"others it rests largely on our assumptions. Add logs that have {_SETBACKS}."
        )
    if homes["usual_wind_m_s"].isna().mean() > 0.5:
        found.append(
            "Most homes were fitted with no measured wind, which can put their gas in a cold snap "
            "out by a tenth. Give the logs `weather` that has wind, such as an airport code."
        )
    return found


def warnings(homes: pd.DataFrame, refused: pd.DataFrame) -> list[str]:
    notes = []
    if unsized := homes["furnace_w"].isna().sum():
        notes.append(
            f"no furnace size is given for {unsized:,} of {len(homes):,} homes, so "
            f"{ASSUMED_FURNACE_BTU_H:,} Btu/h is assumed. Only percentages and temperatures then "
            "hold, not amounts of gas. Give furnace_btu_h in a table of logs."
        )
    if len(refused):
        causes = _by_cause(zip(refused["id"], refused["reason"], strict=True))
        if len(causes) > _CAUSES_NAMED:
            causes[_CAUSES_NAMED:] = ["fits.parquet has the other reasons."]
        are = "is" if len(refused) == 1 else "are"
        count = f"{len(refused):,} of {len(homes) + len(refused):,} homes {are} left out."
        notes.append(" ".join([count, *causes]))
    return notes + _by_cause(
        (home.id, caution)
        for home in homes.itertuples()
        for caution in home.caution.split("; ")
        if caution
    )


def _by_cause(remarks: Iterable[tuple[str, str]]) -> list[str]:
    """From (id, remark): each remark once, after the homes that it is about and their figures."""
    named = defaultdict(list)
    for home, remark in remarks:
        details = "".join(f" ({detail})" for detail in _DETAIL.findall(remark))
        named[_DETAIL.sub("", remark)].append(quote(home) + details)
    sentences = []
    for cause, names in sorted(named.items(), key=lambda each: -len(each[1])):
        listed = ", ".join(names[:_HOMES_NAMED])
        if len(names) > _HOMES_NAMED:
            listed += f" and {len(names) - _HOMES_NAMED:,} more"
        sentences.append(f"{'Each of' if len(names) > 1 else 'Home'} {listed}: {cause}.")
    return sentences


def no_usable_log(label: str, refused: pd.DataFrame) -> Faults:
    errors = [InputError(label, "", "no log can be used", "Mend one of these, or add one")]
    for home in refused.itertuples():
        cause, _, remedy = home.reason.rpartition(". ")
        words = (cause, remedy) if cause else (home.reason, "Give another log")
        errors.append(InputError(label, f"home {quote(home.id)}", *words))
    return Faults(errors)
