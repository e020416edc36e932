"""Draws a panel's marks with Matplotlib."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from gasdr.presentation.charts.chart import (
    DANGER,
    INK,
    Band,
    Box,
    Map,
    Mark,
    Panel,
    ReferenceLine,
    Shade,
)

_LINE_PT, _MARKER_PT, _RING_PT = 1.4, 5.5, 12
_DASHES = {"": "", "solid": "-", "steps": "-", "dash": "--", "dot": ":", "dashdot": "-."}
_SHAPES = {
    "": "",
    "diamond": "D",
    "square": "s",
    "circle": "o",
    "triangle-up": "^",
    "triangle-down": "v",
    "triangle-left": "<",
    "triangle-right": ">",
    "cross": "P",
    "x": "X",
}


def _style(mark: Mark) -> dict[str, Any]:
    if mark.marker == "ring":
        return {"marker": "o", "ms": _RING_PT, "mfc": "none", "mec": INK, "mew": 1, "ls": ""}
    return {
        "color": mark.colour,
        "alpha": mark.opacity,
        "ls": _DASHES[mark.line],
        "lw": _LINE_PT * mark.width,
        "marker": _SHAPES[mark.marker],
        "ms": _MARKER_PT,
        "mfc": "white" if mark.hollow else mark.colour,
        "mew": 1,
    }


def legend_sample(key: Mark, label: str) -> Artist:
    if key.marker == "area":
        return Patch(color=key.colour, alpha=key.opacity, lw=0, label=label)
    return Line2D([], [], label=label, **_style(key))


def _draw_line(axes: Axes, mark: Mark) -> None:
    x, y, style = np.asarray(mark.x, float), np.asarray(mark.y, float), _style(mark)
    if mark.sizes is not None:
        areas = (_MARKER_PT * np.asarray(mark.sizes)) ** 2
        shape = style.pop("marker")
        axes.scatter(x, y, areas, style["mfc"], marker=shape, edgecolors=mark.colour, zorder=3)
    steps = "steps-post" if mark.line == "steps" else "default"
    axes.plot(x, y, drawstyle=steps, zorder=2.5 if mark.marker else 2, **style)


def _draw_box(axes: Axes, box: Box, row: int) -> None:
    names = ("q1", "med", "q3", "whislo", "whishi", "fliers")
    axes.bxp(
        [dict(zip(names, (*box.quartiles, *box.whiskers, box.outliers), strict=True))],
        [row],
        widths=0.6,
        orientation="horizontal",
        patch_artist=True,
        manage_ticks=False,
        boxprops={"facecolor": (box.colour, 0.45), "edgecolor": box.colour},
        medianprops={"color": INK},
        flierprops={"markersize": 2.5, "markeredgewidth": 0.5, "markeredgecolor": INK},
    )


def _draw_map(axes: Axes, mark: Map) -> None:
    places = np.column_stack([mark.east, mark.north])
    area = np.clip(4000 / len(places), 3, 40)
    axes.add_collection(LineCollection(list(places[mark.pipes]), colors="#cccccc", lw=0.5))
    dots = axes.scatter(mark.east, mark.north, area, mark.values, lw=0, zorder=2)
    dots.set(
        cmap=LinearSegmentedColormap.from_list("", mark.colours), clim=(mark.minimum, mark.maximum)
    )
    if mark.minimum is not None:
        east, north = places[mark.values < mark.minimum].T
        axes.scatter(east, north, area, color=DANGER, marker="s", lw=0, zorder=3)
    axes.set(xticks=[], yticks=[])
    axes.set_aspect("equal", "datalim")
    bar, label = axes.inset_axes((0.1, -0.05, 0.8, 0.025)), f"{mark.quantity} ({mark.unit})"
    axes.figure.colorbar(dots, bar, orientation="horizontal", label=label)


def draw_marks(axes: Axes, panel: Panel) -> None:
    boxes = 0
    for mark in panel.marks:
        match mark:
            case Mark():
                _draw_line(axes, mark)
            case Band():
                x, low, high = (np.asarray(each, float) for each in (mark.x, mark.low, mark.high))
                tint: dict[str, Any] = {"color": mark.colour, "alpha": mark.opacity, "lw": 0}
                axes.fill_between(x, low, high, step="post" if mark.steps else None, **tint)
            case ReferenceLine():
                across = axes.axvline if mark.upright else axes.axhline
                across(mark.value, color=mark.colour, ls=_DASHES[mark.line], lw=1)
            case Shade():
                axes.axvspan(mark.first, mark.last, color=mark.colour, alpha=mark.opacity, lw=0)
            case Box():
                _draw_box(axes, mark, boxes)
                boxes += 1
            case Map():
                _draw_map(axes, mark)
