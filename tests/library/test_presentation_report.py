import base64
import json
import re
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest

from gasdr.presentation import charts
from gasdr.presentation.captions import read_captions
from gasdr.presentation.charts import discomfort, flow, make_figures, temperatures, trade_offs
from gasdr.presentation.charts.chart import thinned
from gasdr.presentation.explorer import explorer_data
from gasdr.presentation.figures import write_figures
from gasdr.presentation.figures.layout import draw_chart
from gasdr.presentation.page_data import ChartStore
from gasdr.presentation.report import headline, report_html
from gasdr.presentation.selection import PEAK_CUT, drawn, featured
from gasdr.presentation.tables import make_tables, write_tables
from gasdr.presentation.view import View
from library.test_presentation import (
    ODD_CURRENCY,
    ODD_TYPE,
    SETBACK,
    TYPE_1,
    run_study,
    staged,
    trial,
)
from reports import ODD_WARNING


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = trial(tmp_path_factory.getbasetemp())
    write_tables(View(folder), folder / "tables")
    write_figures(View(folder), folder / "figures")
    return folder


@pytest.fixture
def view(folder):
    return View(folder)


def test_synthetic_inputs_are_labelled_everywhere(view, folder):
    label = "synthetic houses and weather"
    for path in folder.glob("tables/*.*"):
        text = path.read_text("utf-8")
        assert label in text or text.count("\n") == 1  # a CSV file may have no rows
    assert all(label in caption.title for caption in read_captions(folder / "figures"))
    assert label in headline(view)


def test_only_what_is_synthetic_is_called_so(folder):
    view = View(folder)
    view.study["houses"]["synthetic"] = False
    view.study["weather"]["observed"] = {"synthetic": False}
    assert view.synthetic(["observed"]) == ""
    assert view.synthetic() == "synthetic weather in polar-vortex"


def test_every_figure_is_written_in_both_formats(folder):
    captions = read_captions(folder / "figures")
    assert [caption.name.removesuffix("_polar-vortex") for caption in captions] == [
        "frontier",
        "offsets",
        "trade-off",
        "outdoor-temperature",
        "total-flow",
        "flow-and-cap",
        "one-house",
        "gas-and-discomfort_lambda",
        "peak-and-discomfort",
        "deviation_setback",
        "deviation_decentralized",
        "deviation_centralized",
    ]
    for caption in captions:
        assert (folder / f"figures/{caption.name}.png").read_bytes().startswith(b"\x89PNG")
        assert b"CreationDate" not in (folder / f"figures/{caption.name}.pdf").read_bytes()


def test_figures_repeat_exactly_and_leave_nothing_stale(view, folder, tmp_path, monkeypatch):
    monkeypatch.setattr(charts, "FIGURES", [temperatures.outdoor_temperature])
    (tmp_path / "figures").mkdir()
    (tmp_path / "figures/stale.png").touch()
    write_figures(view, tmp_path / "figures")
    again = list(tmp_path.glob("figures/*.*"))
    assert len(again) == 2
    assert all(path.read_bytes() == (folder / "figures" / path.name).read_bytes() for path in again)


def axes_of(make, view):
    return draw_chart(next(make(view, view.comparisons[0])), "").axes


def test_figures_draw_the_results_values(view, folder):
    comparison, runs = view.comparisons[0], view.runs.set_index("run")
    steps, *_, cap = axes_of(flow.total_flow, view)[-1].lines
    therms = runs["peak_kg_h"] * runs["gas_therms"] / runs["gas_kg"]
    assert steps.get_ydata().max() == pytest.approx(therms[featured(view, comparison)[-1]["run"]])
    assert cap.get_ydata()[0] == pytest.approx(0.85 * therms.iloc[0])
    _, reference = axes_of(temperatures.one_house, view)[0].lines
    trace = view.results.read("trace", [comparison.baseline["run"]])
    assert reference.get_ydata() == pytest.approx(trace["reference_k"].to_numpy() - 273.15)
    furnace = next(temperatures.one_house(view, comparison)).panels[0].marks[-1]
    lit_hours = np.diff(furnace.x)[(furnace.high > furnace.low)[:-1]].sum()
    assert lit_hours == pytest.approx(np.diff(trace["hour"])[trace["furnace_on"][:-1]].sum())
    boxes = axes_of(discomfort.deviation_boxes, view)[0]
    worst = runs.loc[["polar-vortex_baseline", SETBACK], "deviation_max_deg"].max()
    assert boxes.dataLim.x1 == pytest.approx(worst, abs=0.01)
    view = staged(folder, {f"{TYPE_1}.*": {PEAK_CUT: 12, "coldest_indoor_f": 59}})
    *_, limit, ring = axes_of(trade_offs.trade_off, view)[0].lines
    assert limit.get_xdata()[0] == pytest.approx((55 - 32) / 1.8)
    assert ring.get_xydata()[0] == pytest.approx([15, 12])


def test_thinning_a_long_series_keeps_its_extremes():
    series = pd.Series(np.random.default_rng(0).normal(size=43_200))
    thin = thinned(series)
    assert len(thin) <= 3000
    assert (thin.min(), thin.max()) == (series.min(), series.max())


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data if self.cdata_elem is None else ""


def test_the_report_is_one_offline_page_that_opens_with_the_answer(view):
    html = report_html(view)
    page = Page(html)
    sections = ["answer", "explorer", "tables", "warnings", "origin"]
    assert re.findall(r'<section id="(.*?)"', html) == sections
    assert all(link.startswith(("data:", "#")) for link in page.links)
    assert "generated" not in page.tags
    for text in (ODD_TYPE, ODD_CURRENCY, ODD_WARNING, "abc123", "pandas", "forecast_seed"):
        assert text in page.text
    assert "°F" not in page.text
    assert not any(run in page.text for run in view.runs["run"])


def unpacked(array):
    if "count" in array:
        return array["first"] + array["step"] * np.arange(array["count"])
    return array["low"] + array["step"] * np.frombuffer(base64.b64decode(array["levels"]), "<u2")


def test_a_large_study_is_thinned_to_a_fixed_size_without_losing_its_peaks(view, monkeypatch):
    explorer_data(view, whole := ChartStore())
    monkeypatch.setattr("gasdr.presentation.explorer.MOST_RUNS", 6)
    monkeypatch.setattr("gasdr.presentation.explorer.MOST_STEPS", 60)
    data, runs = explorer_data(view, store := ChartStore()), view.runs.set_index("run")
    assert len(json.dumps(store.arrays)) < 0.7 * len(json.dumps(whole.arrays))
    programmes = data["scenarios"][0]["programmes"]
    assert len(programmes) == 6
    for programme in programmes:
        outline, *arrays = programme["chart"]
        position = store.outlines[outline]["panels"][0]["marks"][0]["y"]["array"]
        run, gas = runs.loc[programme["run"]], unpacked(store.arrays[arrays[position]])
        assert len(gas) == 10 + 1  # the last point ends the last step
        assert gas.max() == pytest.approx(run["peak_kg_h"] * run["gas_therms"] / run["gas_kg"])


def test_one_house_with_baselines_only_in_many_scenarios(tmp_path):
    days = {
        f"day{n}": {"design_day": {"mean_c": 30 - 15 * n, "swing_k": 0}, "hours": 0.5}
        for n in range(4)
    }
    settings = {"weather": days, "deadband_k": [0, 0.5], "report": {"compare_with_paper": True}}
    view = View(run_study(tmp_path, count=1, **settings))
    assert view.comparisons[1].title == "day0, dead band 0.9 °F"
    assert not any(answer.candidates for answer in view.answers)
    assert {each.weather for each in drawn(view)} == {"day1", "day2", "day3"}
    names = ["peaks", "comfort", "gas", "dwelling-types", "runs", "deviation-and-gas", "warnings"]
    assert [table.name for table in make_tables(view)] == names
    kinds = [each.kind for each in make_figures(view, drawn(view)[0])]
    assert kinds == ["outdoor-temperature", "total-flow", "one-house", "deviation"]
    text = Page(report_html(view)).text
    assert text.count("No programme was run") == 8
    assert "nothing is compared" in text
    assert "5 more answers" in headline(view)
