"""Every chart. Each is a function that yields what it can describe for one comparison."""

from collections.abc import Callable, Iterator

from gasdr.presentation.charts import (
    by_winter,
    calibrated,
    cut_and_cold,
    discomfort,
    fitted,
    flow,
    network_map,
    offsets,
    over_time,
    temperatures,
    trade_offs,
)
from gasdr.presentation.charts.chart import Chart
from gasdr.presentation.view import Comparison, View

ChartMaker = Callable[[View, Comparison], Iterator[Chart]]

# On the page and in figures/. The first that a comparison has stands beside its answer.
CHARTS: list[ChartMaker] = [
    over_time.lowest_pressure,
    by_winter.caps_by_winter,
    offsets.leading_plan,
    cut_and_cold.cut_against_shortfall,
    offsets.further_plan,
    flow.baseline_flow,
    calibrated.judged_days,
    calibrated.gas_by_temperature,
    over_time.cap_prices,
    over_time.tariffs,
    fitted.good_and_poor_fit,
]
FIGURES: list[ChartMaker] = [
    # `total_flow` already shows the baseline's flow.
    *(make for make in CHARTS if make is not flow.baseline_flow),
    network_map.worst_moment,
    trade_offs.trade_off,
    temperatures.outdoor_temperature,
    flow.total_flow,
    flow.flow_against_cap,
    temperatures.one_house,
    discomfort.gas_against_discomfort,
    trade_offs.peak_against_discomfort,
    discomfort.deviation_boxes,
]


def make_charts(view: View, comparison: Comparison) -> list[Chart]:
    """Those of the page."""
    return [chart for make in CHARTS for chart in make(view, comparison)]


def make_figures(view: View, comparison: Comparison) -> list[Chart]:
    """Those that are written as files."""
    return [chart for make in FIGURES for chart in make(view, comparison)]
