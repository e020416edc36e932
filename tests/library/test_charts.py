"""A chart's description, and what the renderer for files makes of it."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.cbook import boxplot_stats

from gasdr.presentation.charts.chart import GREY, HOURS, Band, Chart, Mark, Panel, ReferenceLine
from gasdr.presentation.charts.discomfort import tukey_box
from gasdr.presentation.figures.layout import draw_chart
from gasdr.presentation.page_data import ChartStore

RED, BLUE, START = "#ff0000", "#0000ff", pd.Timestamp("2024-01-15 06:00")


def plan_over_flow(offsets=(0.0, -2.0, -2.0), start=START):
    plan = Mark("Offset", [0, 6, 30], list(offsets), BLUE, "steps")
    flow = Mark("Flow", np.arange(25.0), np.arange(25.0) ** 2, RED, "solid")
    panels = [Panel(HOURS, "Offset (K)", [plan], size=0.5), Panel(HOURS, "Gas (kg/h)", [flow])]
    return Chart("plan", "A plan", "", panels, start)


def test_stacked_panels_share_a_time_axis_that_holds_them_all():
    upper, lower = draw_chart(plan_over_flow(), "A plan").axes
    assert upper.get_xlim() == lower.get_xlim() == (0, 30)
    assert (upper.get_xlabel(), lower.get_xlabel()) == ("", HOURS)
    assert upper.get_position().height == pytest.approx(lower.get_position().height / 2)
    assert upper.get_position().y0 > lower.get_position().y1


def test_the_legend_has_each_name_once():
    marks = [
        Mark("Cut", [1], [1], RED, "solid"),
        Mark("Cut", [1], [1], RED, marker="square"),
        Mark("Cut", [2], [2], RED, marker="square", hollow=True),
        *(Band("Range", [0, 1], [0, 0], [1, 1], colour) for colour in (RED, BLUE)),
        ReferenceLine("", 0),
    ]
    legend = Chart("", "", "", [Panel("", "", marks)]).legend
    assert [(key.name, key.colour, key.line, key.marker, key.hollow) for key in legend] == [
        ("Cut", RED, "solid", "square", False),
        ("Range", GREY, "", "area", False),
    ]


@pytest.mark.parametrize("count", [1, 2, 5, 400])
def test_boxes_are_tukeys(count):
    values = np.random.default_rng(count).lognormal(size=count)
    box, (expected,) = tukey_box("", values, RED), boxplot_stats(values)
    names = ("q1", "med", "q3", "whislo", "whishi")
    assert [*box.quartiles, *box.whiskers] == [expected[name] for name in names]
    assert set(box.outliers) == set(expected["fliers"].round(2))


def test_a_page_holds_once_what_its_charts_share():
    store = ChartStore()
    first = store.add(plan_over_flow())
    arrays = len(store.arrays)
    assert store.add(plan_over_flow()) == first
    store.add(plan_over_flow((0.0, -1.0, -1.0), START + pd.Timedelta("1D")))
    assert (len(store.outlines), len(store.arrays)) == (1, arrays + 2)
