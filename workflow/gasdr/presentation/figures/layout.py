"""Draws a chart as a Matplotlib figure: its panels, axes, titles and legend.

Margins come from counts of lines and digits, since a layout engine takes longer than the drawing.
"""

import textwrap
from typing import Any

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator, StrMethodFormatter
from matplotlib.transforms import ScaledTranslation

from gasdr.presentation.charts.chart import Box, Chart, Map, Panel
from gasdr.presentation.figures.marks import draw_marks, legend_sample

_WIDTH_IN = 7.2
_LINE_IN, _LETTER_IN = 0.145, 0.066  # the height of a line of small text, and a digit's width
_LETTERS_ACROSS = 104
_TEXT = "#262626"
THEME: dict[Any, Any] = {
    **dict.fromkeys(["text.color", "axes.labelcolor", "xtick.color", "ytick.color"], _TEXT),
    **dict.fromkeys(["xtick.labelsize", "ytick.labelsize", "legend.fontsize"], 8),
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.edgecolor": "#cccccc",
    "axes.linewidth": 1,
    "grid.color": "#e8e8e8",
    "axes.ymargin": 0.07,
    "axes.titlelocation": "left",
    "axes.titlesize": 8.5,
    "axes.labelsize": 9,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "lines.solid_capstyle": "round",
    "axes.titley": 1.0,  # or each drawing would measure what a title might overlap
    "xtick.bottom": False,
    "ytick.left": False,
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "text.parse_math": False,
    "pdf.fonttype": 42,  # journals refuse the default, Type 3
    "figure.dpi": 150,
}


def _wrapped(text: str, width: int) -> str:
    """Lines break after commas, between a label's settings, where they can."""
    lines = []
    for line in text.splitlines():
        parts = [
            part.replace(" ", "\N{NO-BREAK SPACE}") if len(part) < width else part
            for part in line.split(", ")
        ]
        lines.append(textwrap.fill(", ".join(parts), width, break_on_hyphens=False))
    return "\n".join(lines)


def _line_count(text: str) -> int:
    return len(text.splitlines())


def _box_labels(panel: Panel) -> list[str]:
    return [_wrapped(mark.label, 50) for mark in panel.marks if isinstance(mark, Box)]


def _is_map(panel: Panel) -> bool:
    return any(isinstance(mark, Map) for mark in panel.marks)


def _height_in(chart: Chart, panel: Panel) -> float:
    """Of a panel, without its titles and ticks."""
    if labels := _box_labels(panel):
        return 0.35 + len(labels) * (0.1 + 0.13 * max(map(_line_count, labels)))
    if chart.side_by_side:
        return 2.8 if _is_map(panel) else 2.5
    if len(chart.panels) > 1:
        return 1.2 * panel.size
    return (1.8 if chart.start else 2.7) * panel.size


def _set_x_axis(axes: Axes, chart: Chart, panel: Panel) -> None:
    axes.set_xlabel(panel.x_title)
    if chart.start:
        drawn = [each.dataLim for each in axes.get_shared_x_axes().get_siblings(axes)]
        first, last = panel.x_range or (min(box.x0 for box in drawn), max(box.x1 for box in drawn))
        axes.set_xlim(first, last)
        steps = [1, 1.2, 2.4, 3, 6, 10] if last - first > 24 else [1, 2, 3, 5, 10]
        axes.xaxis.set_major_locator(MaxNLocator(9, steps=steps))
    elif panel.x_range:
        axes.set_xlim(panel.x_range)
    if panel.whole_x:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if panel.log_x:
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axes.xaxis.set_minor_locator(NullLocator())


def _set_y_axis(axes: Axes, chart: Chart, panel: Panel) -> None:
    if not (chart.side_by_side and chart.same_y and panel is not chart.panels[0]):
        fits = len(panel.y_title) * _LETTER_IN < _height_in(chart, panel) + 0.3
        axes.set_ylabel(panel.y_title if fits else panel.y_title.replace(" (", "\n("))
    if labels := _box_labels(panel):
        axes.set_yticks(range(len(labels)), labels)
        axes.set_ylim(len(labels) - 0.5, -0.5)
    elif not _is_map(panel):
        # The default follows the axes' size, which is set only once the labels are known.
        intervals = max(round(_height_in(chart, panel) / 0.33), 2)
        axes.yaxis.set_major_locator(MaxNLocator(intervals, steps=[1, 2, 5, 10]))
    if panel.from_zero:
        shared = axes.get_shared_y_axes().get_siblings(axes)
        axes.set_ylim(0, None if any(each.dataLim.y1 > 0 for each in shared) else 1)


def _tick_width_in(axes: Axes) -> float:
    """Of the widest label on the y axis."""
    axis = axes.yaxis
    labels = "\n".join(axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs())))
    return _LETTER_IN * max(map(len, labels.splitlines()), default=0) + 0.1


def _add_legend(figure: Figure, chart: Chart) -> float:
    """Returns its height in inches."""
    if not (keys := chart.legend):
        return 0
    columns = 4 if max(len(key.name) for key in keys) <= 24 else 2
    samples = [legend_sample(key, _wrapped(key.name, 52)) for key in keys]
    legend = figure.legend(handles=samples, loc="lower center", ncols=columns)
    return legend.get_window_extent().height / figure.dpi


def _arrange(figure: Figure, grid: list[Axes], chart: Chart, title: str) -> None:
    """Gives the figure the height that its panels and texts need, and places them."""
    title = textwrap.fill(title, 80)
    above = 0.12 + _LINE_IN * max(_line_count(axes.get_title("left")) for axes in grid)
    ticks = [_tick_width_in(axes) for axes in grid]
    title_lines = max(_line_count(axes.get_ylabel()) for axes in grid)
    beside = max(ticks) + (0.12 + 0.16 * title_lines if title_lines else 0)
    top, right = 0.1 + 0.19 * _line_count(title) + above, 0.18
    bottom = 0.55 + _add_legend(figure, chart)
    for axes, own in zip(grid, ticks, strict=True):
        # Or each drawing would measure the ticks, to place the axes' titles beyond them.
        below = ScaledTranslation(0, -0.24, figure.dpi_scale_trans)
        left = ScaledTranslation(
            -(own if chart.side_by_side else max(ticks)), 0, figure.dpi_scale_trans
        )
        axes.xaxis.set_label_coords(0.5, 0, axes.transAxes + below)
        axes.yaxis.set_label_coords(0, 0.5, axes.transAxes + left)
    heights = [_height_in(chart, panel) for panel in chart.panels]
    heights, columns = ([max(heights)], len(grid)) if chart.side_by_side else (heights, 1)
    height = top + sum(heights) + (len(heights) - 1) * above + bottom
    figure.set_size_inches(_WIDTH_IN, height)
    figure.text(0.01, 1 - 0.08 / height, title, va="top", size=11)
    figure.subplots_adjust(
        left=beside / _WIDTH_IN,
        right=1 - right / _WIDTH_IN,
        top=1 - top / height,
        bottom=bottom / height,
        wspace=beside * columns / (_WIDTH_IN - columns * beside - right),
        hspace=above * len(heights) / sum(heights),
    )


def _copy_x_grid(lowest: Axes, others: list[Axes]) -> None:
    """Plain lines stand in for the upper panels' x axes, whose ticks are slow to make."""
    lines = [[(x, 0), (x, 1)] for x in lowest.xaxis.get_majorticklocs()]
    for axes in others:
        axes.xaxis.set_visible(False)
        grid = LineCollection(lines, colors=THEME["grid.color"], lw=0.8, zorder=0.5)
        axes.add_collection(grid, autolim=False).set_transform(axes.get_xaxis_transform())


def draw_chart(chart: Chart, title: str) -> Figure:
    """To be called with `THEME` in force."""
    figure, panels = Figure(), chart.panels
    FigureCanvasAgg(figure)
    shape: dict[str, Any]
    if chart.side_by_side:
        shape = {"ncols": len(panels), "width_ratios": [panel.size for panel in panels]}
    else:
        heights = [_height_in(chart, panel) for panel in panels]
        shape = {"nrows": len(panels), "height_ratios": heights, "sharex": True}
    grid = list(figure.subplots(squeeze=False, sharey=chart.same_y, **shape).ravel())
    for axes, panel in zip(grid, panels, strict=True):
        draw_marks(axes, panel)
        axes.set_title(_wrapped(panel.title, _LETTERS_ACROSS // shape.get("ncols", 1) - 4))
    # Only now, since fixing a shared axis would keep later panels from widening it.
    for axes, panel in zip(grid, panels, strict=True):
        _set_y_axis(axes, chart, panel)
        if chart.side_by_side or axes is grid[-1]:
            _set_x_axis(axes, chart, panel)
    _arrange(figure, grid, chart, title)
    if not chart.side_by_side:
        _copy_x_grid(grid[-1], grid[:-1])
    return figure
