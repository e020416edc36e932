"""The description of a chart: panels that hold marks, in the reader's units.

Two renderers draw any description: `templates/charts.js` on the page, and `figures/` in files.
"""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from gasdr.presentation.view import View

INK, GREY, DANGER = "#333333", "#999999", "#d55e00"
# Readers with the common kinds of colour blindness can tell these apart.
PALETTE = ["#de8f05", "#0173b2", "#029e73", "#cc78bc", "#ca9161", "#56b4e9", "#949494"]
_FURTHER_COLOURS = ["#882255", "#332288", "#999933"]
_SHAPES = [
    "diamond",
    "square",
    "circle",
    "triangle-up",
    "triangle-down",
    "cross",
    "triangle-right",
    "x",
]
HOURS = "Time from the start (h)"
_MOST_POINTS = 3000


def colour_of(view: View, controller: str) -> str:
    """gasdr's controllers have the same colours in every study. A project's own come after them."""
    if controller == "baseline":
        return INK
    colours = [*PALETTE[:-1], *_FURTHER_COLOURS]  # grey would be taken for the baseline
    return colours[(list(view.words.controllers).index(controller) - 1) % len(colours)]


def marker_of(view: View, controller: str) -> str:
    return _SHAPES[list(view.words.controllers).index(controller) % len(_SHAPES)]


@dataclass(frozen=True)
class Mark:
    """A line, some points, or both. NaN leaves a gap."""

    name: str  # in the legend, where a name stands once; no name, no entry
    x: Iterable[float]
    y: Iterable[float]
    colour: str = INK
    line: str = ""  # solid, dash, dot, dashdot, or steps, which hold each y until the next x
    marker: str = ""  # one of _SHAPES, triangle-left or ring
    hollow: bool = False
    notes: list[str] = field(default_factory=list)  # what each point says under the pointer
    runs: list[str] = field(default_factory=list)  # the run behind each point
    _: KW_ONLY
    width: float = 1.0  # of the line, as a multiple of the usual
    opacity: float = 1.0
    sizes: Iterable[float] | None = None  # of each point, as a multiple of the usual diameter
    detail: str = ""  # follows the name under the pointer


@dataclass(frozen=True)
class Band:
    """The area between two lines."""

    name: str
    x: Iterable[float]
    low: Iterable[float]
    high: Iterable[float]
    colour: str = INK
    opacity: float = 0.2
    steps: bool = False  # holds each value until the next x
    edge_names: tuple[str, str] | None = None  # of low and high, under the pointer


@dataclass(frozen=True)
class ReferenceLine:
    """A line across the whole panel, at one y or, if it is upright, at one x."""

    name: str
    value: float
    colour: str = INK
    line: str = "dot"
    upright: bool = False


@dataclass(frozen=True)
class Shade:
    """A tint over the panel's whole height, between two values of x."""

    name: str
    first: float
    last: float
    colour: str = GREY
    opacity: float = 0.08


@dataclass(frozen=True)
class Box:
    """One row of a horizontal box plot. A panel's boxes run from top to bottom."""

    label: str
    quartiles: tuple[float, float, float]
    whiskers: tuple[float, float]
    outliers: Iterable[float]
    colour: str = INK


@dataclass(frozen=True)
class Map:
    """A network's pipes, and its nodes coloured by a value. It has a panel to itself."""

    quantity: str
    unit: str
    node_names: np.ndarray  # [node]
    east: np.ndarray  # [node]
    north: np.ndarray  # [node]
    pipes: np.ndarray  # [pipe, end], as positions among the nodes
    values: np.ndarray  # [node]; a node with NaN is left out
    colours: tuple[str, ...]  # evenly from the lowest value to the highest
    minimum: float | None = None  # the colours start here, and nodes below are DANGER squares
    maximum: float | None = None  # the colours end here


AnyMark = Mark | Band | ReferenceLine | Shade | Box | Map


@dataclass(frozen=True)
class Panel:
    """One pair of axes. An axis's title ends with its unit in brackets."""

    x_title: str
    y_title: str
    marks: Sequence[AnyMark]  # later ones lie on top
    _: KW_ONLY
    title: str = ""
    size: float = 1.0  # its height or, side by side, its width, as a multiple of the usual
    x_range: tuple[float, float] | None = None
    whole_x: bool = False  # if x is a count, such as a year
    log_x: bool = False
    from_zero: bool = False  # if y starts at 0


@dataclass(frozen=True)
class Chart:
    """Panels one above another, on the x axis of the last, or else side by side."""

    kind: str  # starts its files' names
    title: str
    caption: str
    panels: list[Panel]
    start: pd.Timestamp | None = None  # if x is hours from this moment; the page shows dates
    _: KW_ONLY
    side_by_side: bool = False
    same_y: bool = False  # if all panels have one y scale
    measured: bool = False  # so it is of no scenario, and nothing in it is synthetic
    variant: str = ""  # tells apart several of a kind for one comparison
    runs: Iterable[str] = ()  # those that it shows, besides the runs behind its points

    @property
    def marks(self) -> list[Mark]:
        """The lines and points of all panels."""
        return [mark for panel in self.panels for mark in panel.marks if isinstance(mark, Mark)]

    @property
    def legend(self) -> list[Mark]:
        """A sample for each name, with no points. It is grey if its marks differ in colour."""
        keys: dict[str, Mark] = {}
        for panel in self.panels:
            for key in filter(None, map(_legend_key, panel.marks)):
                if earlier := keys.get(key.name):
                    key = replace(
                        key,
                        colour=key.colour if key.colour == earlier.colour else GREY,
                        line=key.line or earlier.line,
                        marker=key.marker or earlier.marker,
                        hollow=key.hollow and (earlier.hollow or not earlier.marker),
                    )
                keys[key.name] = key
        return list(keys.values())


def _legend_key(mark: AnyMark) -> Mark | None:
    match mark:
        case Mark() if mark.name:
            style = mark.colour, mark.line, mark.marker, mark.hollow
            return Mark(mark.name, (), (), *style, width=mark.width)
        case Band() | Shade() if mark.name:
            return Mark(mark.name, (), (), mark.colour, marker="area", opacity=mark.opacity)
        case ReferenceLine() if mark.name:
            return Mark(mark.name, (), (), mark.colour, mark.line, width=0.8)
        case Map() if mark.minimum is not None:
            name = f"Below the minimum of {mark.minimum:g} {mark.unit}"
            return Mark(name, (), (), DANGER, marker="square")
    return None


def series_line(
    name: str, values: pd.Series, colour: str, line: str = "solid", **style: Any
) -> Mark:
    """The line of a series whose index is x."""
    return Mark(name, values.index.to_numpy(), values.to_numpy(), colour, line, **style)


def thinned(values: pd.Series, most: int = _MOST_POINTS) -> pd.Series:
    """A long series, cut to the lowest and highest point of each part so no peak is lost."""
    values = values.dropna()
    if len(values) <= most:
        return values
    parts = values.groupby(np.arange(len(values)) * (most // 2) // len(values))
    return values.loc[np.union1d(parts.idxmin(), parts.idxmax())]
