"""Measured against predicted indoor temperature, in homes fitted to thermostat logs."""

import textwrap
from collections.abc import Iterator

import numpy as np

from gasdr.presentation.charts.chart import DANGER, INK, Chart, Mark, Panel
from gasdr.presentation.selection import drawn
from gasdr.presentation.view import Comparison, View

_HOURS_AHEAD = 6


def _with_gaps(values: np.ndarray) -> np.ndarray:
    """With NaN after each forecast, so that no line joins it to the next."""
    return np.insert(values.reshape(-1, _HOURS_AHEAD), _HOURS_AHEAD, np.nan, axis=1).ravel()


def good_and_poor_fit(view: View, comparison: Comparison) -> Iterator[Chart]:
    if view.fits is None or comparison is not drawn(view)[0]:
        return
    fits = view.fits[view.fits["accepted"]]
    share = fits["error_k"] / fits["error_persistence_k"]
    shown = {"best": share.idxmin(), "poorest": share.idxmax()}
    for rank, row in (shown if len(fits) > 1 else {"only": fits.index[0]}).items():
        home = fits.loc[row]
        measured, predicted = (
            view.temperature(np.array(home[f"sample_{key}_k"], float))
            for key in ("measured", "predicted")
        )
        hours = np.arange(len(measured)) + 1.0
        marks = [
            Mark("Measured", hours, measured, INK, "solid"),
            Mark("Predicted", _with_gaps(hours), _with_gaps(predicted), DANGER, "solid"),
        ]
        error, unchanged = home[["error_k", "error_persistence_k"]] * view.per_kelvin
        caption = (
            f"Home {textwrap.shorten(home['id'], 60, placeholder='…')}, on days that its fit did "
            f"not see: an error of {error:.2f} {view.degrees}, against {unchanged:.2f} for "
            "assuming no change, the ratio by which homes are ranked. Each forecast starts from a "
            "measured temperature and runs for six hours on the logged furnace and weather. A "
            "small error does not show how fast the home cools."
        )
        title = f"The {rank} fit to a thermostat log"
        panel = Panel("Hour", f"Indoors ({view.degrees})", marks)
        yield Chart("fits", title, caption, [panel], measured=True, variant=rank)
