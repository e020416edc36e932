"""What the report adds for a frontier, mass, overrides, prices, winters, pipes and ResStock."""

import json

import numpy as np
import pandas as pd
import pytest

from gasdr.presentation.answer import wordings
from gasdr.presentation.charts import make_charts
from gasdr.presentation.charts.network_map import worst_moment
from gasdr.presentation.figures.layout import draw_chart
from gasdr.presentation.report import report_html
from gasdr.presentation.selection import PEAK_CUT, answered
from gasdr.presentation.tables import make_tables
from gasdr.presentation.view import View
from gasdr.results.cautions import run_warnings
from reports import SMALL, THERMS_A_KG, finish_study, town


def shown(view):
    """The first answer, and its charts and the tables by name."""
    first = answered(view)[0]
    charts = {chart.kind: chart for chart in make_charts(view, first)}
    return wordings(view, first)[0], charts, {table.name: table for table in make_tables(view)}


@pytest.fixture(scope="module")
def searched(tmp_path_factory):
    return finish_study(
        tmp_path_factory.mktemp("searched"),
        **SMALL,
        mass_factor=[0.5, 1],
        coldest_first={"preheat_k": [0, 1]},
        frontier={"max_shortfall_k": [1, 2]},
        report={"temperature_unit": "C"},
    )


def test_the_frontier_is_a_line_under_the_ceiling(searched):
    view = View(searched)
    _, charts, tables = shown(view)
    ceiling, line = (mark for mark in charts["frontier"].marks if mark.line)
    rows = view.results.read("frontier").query("mass_factor == 1").groupby("controller")[PEAK_CUT]
    assert list(ceiling.x) == list(line.x) == [1, 2]
    assert list(ceiling.y) == rows.get_group("ceiling").tolist()
    assert list(line.y) == rows.get_group("coldest_first").tolist()
    assert len(tables["frontier"].rows) == 8
    assert not tables.keys() & {"pressure", "winters", "overrides", "economics", "represented"}


def test_the_named_cap_is_tried_unchanged_on_the_other_masses(searched):
    view = View(searched)
    words, _, tables = shown(view)
    (answer,), runs = view.answers, view.results.summary.set_index("run")
    cut = runs.query("violations == '' & mass_factor == 1")[PEAK_CUT].max()
    assert f"by {cut:.1f} %" in words.sentences[0]
    lighter = runs.loc[answer.other_masses[0].run]
    assert (lighter["mass_factor"], lighter["cap_kg_s"]) == (0.5, answer.named.cap_kg_s)
    assert "comfort" in lighter["violations"]
    assert f"homes fall up to {lighter['shortfall_max_f'] / 1.8:.1f} °C short" in words.caveat
    assert tables["mass"].rows[PEAK_CUT].tolist() == [lighter[PEAK_CUT], cut]


def test_totals_are_scaled_to_the_dwellings_represented(searched, tmp_path):
    for path in searched.iterdir():
        if path.name != "study.json":
            (tmp_path / path.name).symlink_to(path)
    study = json.loads((searched / "study.json").read_text())
    study["houses"] |= {"facts": {"dwellings": 120_000, "left_out": {"heat pump": 1234}}}
    study["houses"]["understood"] = "ResStock: 9 homes read."
    (tmp_path / "study.json").write_text(json.dumps(study))
    view = View(tmp_path)
    answer, _, tables = shown(view)
    usual = view.results.summary.query("mass_factor == 1").iloc[0]
    assert f"from {usual['peak_hourly_kg_s'] * 36e6 * THERMS_A_KG:,.0f} to" in answer.sentences[0]
    scaled = tables["represented"].rows.set_index("run")["gas_kg"]
    assert scaled[usual["run"]] == pytest.approx(1e4 * usual["gas_kg"])
    html = report_html(view)
    assert "1,234 (heat pump)" in html and "ResStock: 9 homes read." in html


def test_with_overrides_the_answer_rests_on_them_and_prices_are_drawn(tmp_path):
    tariff = [1] * 12 + [3] * 12
    view = View(
        finish_study(
            tmp_path,
            **SMALL,
            overrides={"tolerance_k": [4, 1]},
            forecast_error="low",
            forecast_confidence=0.9,
            decentralized={"comfort_band_k": 1, "tariff": {"evening": tariff}},
            centralized={"peak_fraction": 0.6, "objective": "mean", "gap": 0.5},
            report={"incentive_per_home": 10, "gas_unit": "kg", "temperature_unit": "C"},
        )
    )
    _, charts, tables = shown(view)
    drawn = [run for mark in charts["frontier"].marks for run in mark.runs]
    assert all("tolerance" in run or "baseline" in run for run in drawn) and len(set(drawn)) == 5
    assert list(charts["tariffs"].marks[0].y)[:24] == [factor / 2 for factor in tariff]
    (price,) = charts["cap-prices"].marks
    run = view.settings.set_index("programme").loc[price.name, "run"]
    assert list(price.y) == view.results.read("caps", [run])["price_k_kg"].dropna().tolist()
    sizes = {name: len(tables[name].rows) for name in ("overrides", "margins", "economics")}
    assert sizes == {"overrides": 8, "margins": 6, "economics": 12}


def test_many_winters_give_one_answer(tmp_path):
    times = pd.date_range("2000-07-01", "2003-07-01", freq="h")
    dips = [
        (times - pd.Timestamp(f"{year}-01-10")) / pd.Timedelta("5h") for year in (2001, 2002, 2003)
    ]
    cold = sum(
        depth * np.maximum(1 - abs(dip), 0) for depth, dip in zip((12, 22, 16), dips, strict=True)
    )
    pd.DataFrame({"time": times, "temperature_c": -cold}).to_csv(tmp_path / "w.csv", index=False)
    weather = {
        "file": str(tmp_path / "w.csv"),
        "hours": 24,
        "winters": {"from": 2001, "until": 2003},
    }
    settings = {"coldest_first": {}, "frontier": {"max_shortfall_k": 1}}
    view = View(finish_study(tmp_path, **SMALL | {"weather": {"worst": weather}}, **settings))
    view.study["winters"]["worst"]["left_out"] = {"1999": "no readings"}
    answer, charts, tables = shown(view)
    assert [each.weather for each in answered(view)] == ["worst-2002"]
    cap = view.winters["cap_every_winter_kg_s"][0] * 3600 * THERMS_A_KG
    assert (
        answer.sentences[1] == f"One cap, {cap:.2f} therms an hour, was tried over the 3 winters."
    )
    assert answer.sentences[3].startswith("In 2002, the worst winter")
    assert "left out: 1999" in answer.caveat
    assert next(iter(charts)) == "winters" and len(tables["winters"].rows) == 1
    assert list(charts["winters"].marks[0].x) == [2001, 2002, 2003]
    assert "1999 (no readings)" in report_html(view)


def test_with_a_network_pressure_comes_first(tmp_path_factory):
    view = View(town(tmp_path_factory.getbasetemp()))
    answer, charts, tables = shown(view)
    usual = view.results.summary.set_index("run").loc["snap_baseline_warmup6h"]
    lowest = usual["lowest_pressure_bar"] * 1000
    assert answer.sentences[0].startswith(
        f"With plain thermostats, pressure falls to {lowest:#.3g} mbar, "
        f"with {usual['homes_below_minimum_pressure']} homes below the minimum of 25 mbar"
    )
    assert answer.sentences[2].startswith("With it, every home stays above the minimum")
    assert next(iter(charts)) == next(iter(tables)) == "pressure"
    assert min(charts["pressure"].marks[1].y) >= 25

    without, with_it, cold = draw_chart(next(worst_moment(view, answered(view)[0])), "").axes
    low = [len(axes.collections[2].get_offsets()) for axes in (without, with_it)]
    assert low == [usual["homes_below_minimum_pressure"], 0]
    homes = view.results.read("house_results", ["snap_coldest_first_keep-pressure_warmup6h"])
    assert cold.collections[1].get_array().max() == pytest.approx(1.8 * homes["shortfall_k"].max())


def test_pressure_that_a_programme_cannot_keep_is_warned_of(tmp_path_factory):
    summary = View(town(tmp_path_factory.getbasetemp())).results.summary
    assert not any("minimum pressure" in text for text in run_warnings(summary))
    failing = summary["run"].str.startswith("snap_coldest")
    summary.loc[failing, ["homes_below_minimum_pressure", "violations"]] = 3, "pressure"
    assert run_warnings(summary)[0].startswith(
        "Capping the gas and heating the coldest homes first in snap: up to 3 of the homes fall"
    )


def test_the_best_and_the_poorest_fit_are_drawn_as_measured(searched):
    view, course = View(searched), 290 + np.arange(12.0)
    homes = {"id": ["poor", "good", "refused"], "accepted": [True, True, False]}
    errors = {"error_k": [0.4, 0.5, 0.1], "error_persistence_k": [0.5, 2, 2]}
    samples = {"sample_measured_k": [course] * 3, "sample_predicted_k": [course + 1] * 3}
    view.fits = pd.DataFrame(homes | errors | samples)
    best, poorest = (each for each in make_charts(view, answered(view)[0]) if each.kind == "fits")
    assert best.caption.startswith("Home good") and poorest.caption.startswith("Home poor")
    assert best.marks[0].y == pytest.approx(course - 273.15)
    assert np.isnan(best.marks[1].y).sum() == 2  # each forecast stands apart
