"""Finds the answers' runs in a view, and picks the runs that stand for many in a figure."""

from functools import lru_cache

import numpy as np
import pandas as pd

from gasdr.presentation.view import Comparison, View
from gasdr.results.answer.standing import Answer, Candidate

PEAK_CUT = "peak_hourly_cut_pct"
SAVING = "gas_saved_net_pct"
MOST_DRAWN = 6
_NEARLY_AS_WARM_K = 1.0


@lru_cache(maxsize=4)
def _answers(view: View) -> dict[Comparison, list[Answer]]:
    by_baseline = {each.baseline.name: each for each in view.comparisons}
    found: dict[Comparison, list[Answer]] = {}
    for answer in view.answers:
        found.setdefault(by_baseline[view.setting_of[answer.baseline.run]], []).append(answer)
    return found


def answered(view: View) -> list[Comparison]:
    """The comparisons that have an answer, the hardest first. Of many winters, only the worst."""
    return list(_answers(view))


def drawn(view: View) -> list[Comparison]:
    """The comparisons that get figures."""
    return answered(view)[:MOST_DRAWN]


def answers_for(view: View, comparison: Comparison) -> list[Answer]:
    """One for each kind of programme that was run."""
    return _answers(view)[comparison]


def row_of(view: View, setting: Candidate) -> pd.Series:
    """The row of `view.settings` that holds the run behind its figures."""
    return view.settings.loc[view.setting_of[setting.run]]


def named_programmes(view: View, comparison: Comparison) -> list[pd.Series]:
    return [row_of(view, each.named) for each in answers_for(view, comparison) if each.named]


def named_programme(view: View, comparison: Comparison) -> pd.Series | None:
    """The one that the answer leads with."""
    return next(iter(named_programmes(view, comparison)), None)


@lru_cache(maxsize=1024)
def candidates(view: View, comparison: Comparison) -> pd.DataFrame:
    """The rows of `view.settings` that competed, with the figures on which they were judged."""
    judged = [each for answer in answers_for(view, comparison) for each in answer.candidates]
    judged.sort(key=lambda each: view.setting_of[each.run])  # in the study's order
    rows = view.settings.loc[view.setting_of[[each.run for each in judged]]]
    return rows.assign(
        is_acceptable=np.array([each.is_acceptable for each in judged], bool),
        violations=[",".join(each.violations) for each in judged],
        shortfall_max_deg_max=[each.shortfall_max_k * view.per_kelvin for each in judged],
        **{PEAK_CUT: np.array([each.peak_hourly_cut_pct for each in judged], float)},
    ).loc[lambda rows: ~rows.index.duplicated()]


@lru_cache(maxsize=1024)
def featured(view: View, comparison: Comparison) -> list[pd.Series]:
    """The baseline and one setting of each family, by `featured_rule`."""
    shown, named = [comparison.baseline], named_programmes(view, comparison)
    for _, rows in candidates(view, comparison).groupby("family", sort=False):
        coldest = rows["coldest_indoor_deg_min"]
        nearly = coldest >= coldest.max() - _NEARLY_AS_WARM_K * view.per_kelvin
        is_named = rows.index.isin([each.name for each in named])
        ranks = (is_named, rows["is_acceptable"], rows["safe"], nearly)
        eligible = next(rank for rank in ranks if rank.any())
        shown.append(rows.loc[rows[PEAK_CUT][eligible].fillna(0).idxmax()])
    return shown


def tightest_caps(view: View, comparison: Comparison) -> list[pd.Series]:
    """For each capped family, the setting with the lowest cap and then the longest plan."""
    capped = candidates(view, comparison).dropna(subset="cap_kg_h")
    order = {"by": ["cap_kg_h", "look_ahead_hours"], "ascending": [True, False], "kind": "stable"}
    return [rows.sort_values(**order).iloc[0] for _, rows in capped.groupby("family", sort=False)]


def featured_rule(view: View) -> str:
    margin = f"{_NEARLY_AS_WARM_K * view.per_kelvin:g} {view.degrees}"
    return (
        "Each controller is shown at the answer's setting, or else at its safe setting with the "
        f"deepest hourly peak cut or, if none is safe, the deepest among those within {margin} of "
        "its warmest coldest home; under the assumption that gives it the least cut, and on the "
        "first seed."
    )


def evenly(count: int, most: int) -> list[int]:
    """Positions spread evenly over `count` items, both ends included."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int).tolist()
