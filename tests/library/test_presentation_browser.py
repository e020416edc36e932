"""The report in a real browser."""

import json
import os
import shutil

import numpy as np
import pytest

from gasdr.presentation.charts import make_figures
from gasdr.presentation.page_data import ChartStore
from gasdr.presentation.report import report_html
from gasdr.presentation.selection import drawn
from gasdr.presentation.view import View
from reports import ODD_NODE, THERMS_A_KG, town

DESKTOP, PHONE = {"width": 1280, "height": 720}, {"width": 375, "height": 740}


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        (pytest.fail if os.environ.get("GASDR_ALL_TESTS") else pytest.skip)(
            "needs Chromium on PATH"
        )
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="module")
def view(tmp_path_factory):
    return View(town(tmp_path_factory.getbasetemp()))


@pytest.fixture(scope="module")
def opened(browser, view):
    path, faults = view.results.folder / "report.html", []
    path.write_text(report_html(view), encoding="utf-8")
    page = browser.new_page(viewport=DESKTOP, offline=True, timezone_id="Asia/Tokyo")
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda sent: sent.url == path.as_uri() or faults.append(sent.url))
    page.goto(path.as_uri())
    return page, faults


@pytest.fixture
def page(opened):
    """Every test also holds that nothing is logged, thrown or fetched."""
    page, faults = opened
    page.set_viewport_size(DESKTOP)
    page.select_option("#scenario", label="snap")
    yield page
    assert faults == []


def hover(page, point):
    point.scroll_into_view_if_needed()
    box = point.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    label = page.locator(".hoverlayer .hovertext, .hoverlayer .legend").first
    label.wait_for()
    lines = label.locator("text").evaluate_all(
        "texts => texts.flatMap(text => [...text.childNodes].map(line => line.textContent))"
    )
    page.mouse.move(0, 0)
    label.wait_for(state="detached")
    return " ".join(lines)


def test_the_first_screen_has_the_answer_its_caveat_and_one_chart(page, view):
    page.evaluate("scrollTo(0, 0)")
    for part in (".sentences", ".caveat", ".chart .main-svg"):
        box = page.locator(f"#answer {part}").first.bounding_box()
        assert 0 < box["y"] < box["y"] + box["height"] < DESKTOP["height"]
    assert page.locator("#answer .first-screen").first.locator(".chart").count() == 1
    assert not any(term in page.inner_text("#answer") for term in ("γ", "Coldest first", "window"))
    assert page.locator("table:visible").count() == 0
    assert (view.results.folder / "report.html").stat().st_size < 6e6


def test_the_choosers_draw_the_chosen_run_on_real_dates(page, view):
    summary = view.results.summary.set_index("run")
    page.select_option("#scenario", label="mild")
    for run in summary.index[summary["weather"] == "mild"]:
        page.select_option("#programme", value=run)
        flow = page.evaluate("courses.data[0].y")
        assert max(flow) == pytest.approx(summary.at[run, "peak_kg_s"] * 3600 * THERMS_A_KG)
    assert page.evaluate("courses.layout.xaxis.range[0]").startswith("2019-02-03T06:00")
    assert "3 Feb 2019, 18:00" in hover(page, page.locator("#courses .nsewdrag").first)
    assert "Warmest home" in hover(page, page.locator("#courses .nsewdrag").nth(1))


def test_a_point_names_itself_and_opens_its_run(page):
    point = page.locator("figure", has_text="Peak cut against").locator(".point").nth(1)
    assert "Lowering thermostats for a set period (down 1.8 °F" in hover(page, point)
    point.click(force=True, delay=80)
    page.wait_for_function("() => programme.value.startsWith('snap_setback')")


def test_the_map_follows_the_moment_and_keeps_users_text(page, view):
    page.select_option("#programme", value="snap_coldest_first_keep-pressure_warmup6h")
    low = view.results.summary.set_index("run").at[
        "snap_baseline_warmup6h", "homes_below_minimum_pressure"
    ]
    counts = "['usual', 'own'].map(name => document.getElementById('map-' + name).data[2].x.length)"
    assert page.evaluate(counts) == [low, 0]
    assert f"Node {ODD_NODE}:" in hover(page, page.locator("#map-own .point").last)
    page.locator("#moment").fill("23")
    assert "15 Jan 2001, 23:" in page.inner_text("#town h3 >> nth=1")
    assert page.locator("img").count() == 0


# Draws stored charts in a scratch element, and returns what each one's traces show.
DRAW = """([outlines, arrays, stored]) => {
  const own = { outlines: DATA.outlines, arrays: DATA.arrays };
  Object.assign(DATA, { outlines, arrays });
  const charts = stored.map(unpackChart);
  Object.assign(DATA, own);
  return Promise.all(charts.map(async (chart) => {
    const element = document.body.appendChild(document.createElement("div"));
    drawChart(element, chart);
    await new Promise((done) => setTimeout(done)); // Plotly fits the margins afterwards
    const shown = {
      panels: element.querySelectorAll(".cartesianlayer .subplot").length,
      boxes: element.querySelectorAll("path.box").length,
      lines: element.data.filter((trace) => trace.marker && trace.givenX).map(({ y }) => y),
    };
    Plotly.purge(element);
    element.remove();
    return shown;
  }));
}"""


def test_the_page_can_draw_every_figure(page, view):
    charts, store = make_figures(view, drawn(view)[0]), ChartStore()
    stored = [store.add(chart) for chart in charts]
    shown = page.evaluate(DRAW, json.loads(json.dumps([store.outlines, store.arrays, stored])))
    for chart, own in zip(charts, shown, strict=True):
        assert own["panels"] == len(chart.panels)
        assert own["boxes"] == (2 if chart.kind == "deviation" else 0)
        for mark, y in zip(chart.marks, own["lines"], strict=True):
            expected = np.asarray(mark.y, float)
            sixteen_bits = np.ptp(expected) / 65_534 + 1e-12 if len(expected) else 0
            np.testing.assert_allclose(np.array(y, float), expected, rtol=0, atol=sixteen_bits)


def test_tables_sort_by_number(page, view):
    page.click("#table-gas summary")
    heading = page.locator("#table-gas th[data-group=Burnt]").first
    burnt = sorted(view.results.summary["gas_therms"].round(1))
    for expected in (burnt, burnt[::-1]):
        heading.click()
        cells = page.locator(f"#table-gas td:nth-child({heading.evaluate('h => h.cellIndex') + 1})")
        assert list(map(float, cells.all_inner_texts())) == expected


def test_nothing_is_cut_off_on_a_desktop_a_phone_or_paper(page):
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    fits = "() => document.documentElement.scrollWidth <= innerWidth"
    for size in (DESKTOP, PHONE):
        page.set_viewport_size(size)
        page.wait_for_function(fits, timeout=20_000)
    assert page.locator("table.cards").count()
    page.set_viewport_size({"width": 703, "height": 1000})  # A4 within its margins
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.wait_for_function(fits, timeout=20_000)
    page.emulate_media(media="screen")
    page.evaluate("dispatchEvent(new Event('afterprint'))")
