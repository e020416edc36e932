"""What calibration changed in the homes, and how well they then predict the meter."""

from collections.abc import Iterator

import pandas as pd

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.calibration.record import Calibration, HomeFigures
from gasdr.presentation.tables.table import Column, Exhibit, grouped
from gasdr.presentation.view import View


def errors(view: View) -> Exhibit | None:
    if not (found := view.calibration):
        return None
    scores = {"Calibrated homes": found.score, "Plain regression": found.regression_score}
    rows = [{"model": model, **score.model_dump()} for model, score in scores.items()]
    parts = ("cv_rmse_pct", "CV(RMSE)", 1), ("bias_pct", "Bias", 1), ("peak_pct", "Peak", 1)
    columns = [Column("model", "Model"), *grouped("Error (%)", *parts[: 2 + found.is_hourly])]
    caption = (
        f"Both models were fitted on {found.fitted_days:,} days, and predicted {found.judged_days} "
        "other cold days from their weather alone. CV(RMSE) is the root mean square error of the "
        "meter's intervals, over their mean."
    )
    if found.is_hourly:
        rows.append({"model": "Measured", "peak_ratio": found.measured_peak_ratio})
        columns.append(Column("peak_ratio", "Peak hour over the day's mean", 2))
        caption += " Peak is the error of the sum of the days' peak hours."
    caption = " ".join(filter(None, [caption, view.meter["note"]]))
    frame = pd.DataFrame(rows)[[column.key for column in columns]]
    return Exhibit("calibration", "The match to the meter", caption, frame, columns, measured=True)


def _figures(view: View, found: Calibration, home: HomeFigures) -> Iterator[tuple[str, float]]:
    day = 24 * SECONDS_PER_HOUR * view.gas.scale
    yield "Heat loss, UA (W/K)", home.ua_w_k
    yield f"Balance point ({view.degrees})", view.temperature(home.balance_point_k)
    yield f"Base load ({view.gas.name} a day)", home.base_load_kg_s * day
    searched = {
        "lag_6h_share": ("Loss that lags by 6 h (% of UA)", 100 * home.lag_6h_share),
        "lag_48h_share": ("Loss that lags by 48 h (% of UA)", 100 * home.lag_48h_share),
        "wind_share_m_s": ("Loss for each m/s of wind (% of UA)", 100 * home.wind_share_m_s),
        "sun_k": (f"Warmth of the midday sun ({view.degrees})", home.sun_k * view.per_kelvin),
        "lagged_sun_share": ("Sun that lags by 6 h (%)", 100 * home.lagged_sun_share),
        "setback_factor": (f"Night setback ({view.degrees})", home.night_drop_k * view.per_kelvin),
    }
    yield from (figure for name, figure in searched.items() if name in found.searched)


def fitted_figures(view: View) -> Exhibit | None:
    if not (found := view.calibration):
        return None
    before, after = (dict(_figures(view, found, home)) for home in (found.before, found.after))
    rows = pd.DataFrame({"before": before, "after": after}).reset_index(names="figure")
    columns = [Column("figure", "The mean home"), Column("before", "Before", 2)]
    columns.append(Column("after", "Calibrated", 2))
    caption = (
        f"The meter's homes are {found.dwellings:,.0f} such dwellings. A meter shows only their "
        "number times their size, so one of the two is assumed. Time constants, daytime set points "
        "and the furnaces' margin are unchanged."
    )
    if shape := found.other_gas_shape:
        hours = ", ".join(f"{factor:.2f}" for factor in shape)
        caption += f" From midnight on, the base load's hourly factors are {hours}."
    else:
        caption += " So is the base load's daily shape."
    title = "What calibration changed"
    return Exhibit("calibrated_homes", title, caption, rows, columns, measured=True)
