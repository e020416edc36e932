"""Writes charts as PNG and PDF files, with their captions."""

from io import BytesIO
from pathlib import Path

import matplotlib.style

from gasdr.base.atomic import atomic
from gasdr.base.memo import Memo, results_of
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


def _files_of(chart: Chart, title: str) -> dict[str, bytes]:
    """Their contents, by suffix."""
    figure, png, pdf = draw_chart(chart, title), BytesIO(), BytesIO()
    figure.savefig(png, format="png", pil_kwargs={"compress_level": 3})
    figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    return {"png": png.getvalue(), "pdf": pdf.getvalue()}


def write_figures(view: View, folder: str | Path, memo: Memo | None = None) -> None:
    captions, calls = [], []
    for comparison in drawn(view):
        for chart in make_figures(view, comparison):
            captions.append(caption := _caption(view, comparison, chart))
            calls.append((chart, caption.title))
    with atomic(folder) as draft, matplotlib.style.context(["default", THEME]), slim_font():
        draft.mkdir()
        for caption, files in zip(captions, results_of(_files_of, calls, memo), strict=True):
            for suffix, content in files.items():
                (draft / f"{caption.name}.{suffix}").write_bytes(content)
        write_captions(draft, captions)
