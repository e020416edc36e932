"""Writes charts as PNG and PDF files, with their captions."""

from pathlib import Path

import matplotlib.style

from gasdr.base.atomic import atomic
from gasdr.presentation.captions import Caption, write_captions
from gasdr.presentation.charts import make_figures
from gasdr.presentation.charts.chart import Chart
from gasdr.presentation.figures.font import slim_font
from gasdr.presentation.figures.layout import THEME, draw_chart
from gasdr.presentation.selection import drawn
from gasdr.presentation.view import Comparison, View


def _caption(view: View, comparison: Comparison, chart: Chart) -> Caption:
    name, title = "_".join(filter(None, (chart.kind, chart.variant))), chart.title
    if not chart.measured:
        name += f"_{comparison.name}"
        title += f": {comparison.title}"
        if synthetic := view.synthetic([comparison.weather]):
            title += f" ({synthetic})"
    runs = [*chart.runs, *(run for mark in chart.marks for run in mark.runs)]
    shown = view.settings["run"].isin(runs) & (view.settings["windows_unproven"] > 0)
    unproven = ", ".join(view.settings["family"][shown].unique())
    note = f" Some windows are not proven optimal: {unproven}." if unproven else ""
    return Caption(name, title, chart.caption + note, chart.kind)


def write_figures(view: View, folder: str | Path) -> None:
    with atomic(folder) as draft, matplotlib.style.context(["default", THEME]), slim_font():
        draft.mkdir()
        captions = []
        for comparison in drawn(view):
            for chart in make_figures(view, comparison):
                captions.append(caption := _caption(view, comparison, chart))
                figure = draw_chart(chart, caption.title)
                figure.savefig(draft / f"{caption.name}.png", pil_kwargs={"compress_level": 3})
                figure.savefig(draft / f"{caption.name}.pdf", metadata={"CreationDate": None})
        write_captions(draft, captions)
