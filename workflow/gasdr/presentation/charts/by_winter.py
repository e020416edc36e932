"""Many winters on one chart."""

from collections.abc import Iterator

import pandas as pd

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.presentation.answer.phrases import limits_broken
from gasdr.presentation.answer.sentences import cap_for_nine_winters_in_ten
from gasdr.presentation.charts.chart import DANGER, INK, Chart, Mark, Panel, colour_of, marker_of
from gasdr.presentation.selection import answers_for, featured, named_programmes
from gasdr.presentation.view import Comparison, View


def _marks(view: View, setting: pd.Series, years: dict[str, int]) -> Iterator[Mark]:
    """A setting in each winter. For one with a common cap, each winter's own cap."""
    controller, every = setting["controller"], view.settings
    programme = view.programme(setting, ["common_cap"])
    rows = every[every["weather"].isin(years) & (every["programme"] == programme)]
    for is_acceptable, part in rows.groupby("is_acceptable"):
        year, flow = part["weather"].map(years), part["cap_kg_h"].fillna(part["peak_hourly_kg_h"])
        notes = [
            f"{programme}\nWinter {when}: {view.charted_gas.words(kg_h)} an hour"
            + (f"\nIt breaks a limit: {limits_broken(broken)}" if broken else "")
            for when, kg_h, broken in zip(year, flow, part["violations"], strict=True)
        ]
        style = colour_of(view, controller), "", marker_of(view, controller), not is_acceptable
        name, runs = view.words.action(controller), part["run"].tolist()
        yield Mark(name, year, flow * view.charted_gas.scale, *style, notes, runs)


def caps_by_winter(view: View, comparison: Comparison) -> Iterator[Chart]:
    answers = answers_for(view, comparison)
    if not (years := view.years(answers[0].weather)):
        return
    named = named_programmes(view, comparison)
    shown = [comparison.baseline, *named] if named else featured(view, comparison)
    marks = [mark for setting in shown for mark in _marks(view, setting, years)]
    for answer in answers:
        if not (answer.named and answer.named.cap_kg_s):
            continue
        tried = {years[view.run(name)["weather"]] for name in answer.named.runs}
        span = [min(tried) - 0.25, max(tried) + 0.25]
        where = "for every winter" if len(tried) == len(years) else "where it was tried"
        level = [answer.named.cap_kg_s * SECONDS_PER_HOUR * view.charted_gas.scale] * 2
        marks.append(Mark(f"The answer's cap, {where}", span, level, DANGER, "dash"))
        if nine_in_ten := cap_for_nine_winters_in_ten(view, answer, answer.named):
            level = [nine_in_ten * SECONDS_PER_HOUR * view.charted_gas.scale] * 2
            marks.append(Mark("Cap that holds in nine of ten", span, level, INK, "dot"))
    caption = (
        "Each winter's coldest stretch: the hourly peak or, for a capped programme, that winter's "
        "own cap. A hollow point breaks a limit."
    )
    panel = Panel("Winter", f"Gas flow ({view.flow_unit})", marks, whole_x=True)
    yield Chart("winters", "Winter by winter", caption, [panel])
