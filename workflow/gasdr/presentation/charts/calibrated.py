"""Measured against predicted gas, in a study that is calibrated to a meter."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.presentation.charts.chart import DANGER, GREY, INK, PALETTE, Chart, Mark, Panel
from gasdr.presentation.selection import drawn
from gasdr.presentation.view import Comparison, View

_SERIES = {
    "measured_kg_s": ("Measured", INK, "solid"),
    "regression_kg_s": ("Plain regression", PALETTE[1], "dot"),
    "predicted_kg_s": ("Calibrated homes", DANGER, "solid"),
}
_MOST_DAYS = 10


def _intervals(view: View) -> pd.DataFrame:
    """With flows in the reader's unit, and each interval's `date`."""
    rows = view.results.read("calibration")
    flows = rows[list(_SERIES)] * SECONDS_PER_HOUR * view.gas.scale
    return rows.assign(**flows, date=rows["time"].dt.strftime("%Y-%m-%d"))


def _with_note(view: View, caption: str) -> str:
    return " ".join(filter(None, [caption, view.meter["note"]]))


def judged_days(view: View, comparison: Comparison) -> Iterator[Chart]:
    if not (found := view.calibration) or comparison is not drawn(view)[0]:
        return
    rows = _intervals(view).query("judged")
    coldest = rows.groupby("date")["temperature_k"].mean().nsmallest(_MOST_DAYS)
    days = [day for _, day in rows[rows["date"].isin(coldest.index)].groupby("date")]

    def joined(parts: list[np.ndarray]) -> np.ndarray:
        """With a gap after each day."""
        return np.concatenate([np.append(part, np.nan) for part in parts])

    hours = [day["time"].dt.hour.to_numpy() + 0.5 for day in days]
    x = joined([n + 1 + (own / 24 - 0.5) * found.is_hourly for n, own in enumerate(hours)])
    marks = []
    for key, (name, colour, line) in _SERIES.items():
        y = joined([day[key].to_numpy() for day in days])
        if found.is_hourly:
            marks.append(Mark(name, x, y, colour, line, width=0.8))
        else:
            marks.append(Mark(name, x, y, colour, marker="circle", hollow=colour != INK))
    dates = ", ".join(day["date"].iloc[0] for day in days)
    caption = _with_note(view, f"{found.errors_in_words} The days drawn are {dates}.")
    panel = Panel("Day", f"Gas ({view.flow_unit})", marks, whole_x=True, from_zero=True)
    title = "Measured and predicted gas on cold days that were not fitted"
    yield Chart("calibration", title, caption, [panel], measured=True, variant="judged-days")


def gas_by_temperature(view: View, comparison: Comparison) -> Iterator[Chart]:
    if not view.calibration or comparison is not drawn(view)[0]:
        return
    rows = _intervals(view).query("fitted or judged")
    days = rows.groupby("date")[[*_SERIES, "temperature_k", "judged"]].mean()
    fitted, judged = days[days["judged"] == 0], days[days["judged"] > 0]

    def points(name: str, own: pd.DataFrame, key: str, colour: str, size: float) -> Mark:
        x, sizes = view.temperature(own["temperature_k"]), np.full(len(own), size)
        notes = own.index.tolist()
        return Mark(name, x, own[key], colour, marker="circle", notes=notes, sizes=sizes)

    marks = [
        points("Measured, and fitted", fitted, "measured_kg_s", GREY, 0.45),
        points("Calibrated homes", days, "predicted_kg_s", DANGER, 0.25),
        points("Measured, and not fitted", judged, "measured_kg_s", INK, 0.6),
    ]
    caption = _with_note(view, "Each point is a day. Left of the coldest, the homes are untested.")
    titles = f"The day's mean outdoors ({view.degrees})", f"The day's mean gas ({view.flow_unit})"
    panel, title = Panel(*titles, marks, from_zero=True), "The meter's gas against the cold"
    yield Chart("calibration", title, caption, [panel], measured=True, variant="temperature")
