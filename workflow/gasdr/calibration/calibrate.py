"""One whole calibration: the fit on some days, and its errors on others."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.calibration.adjustment import Adjustment, balance_point_k, share_of_ua
from gasdr.calibration.fit import (
    LinearFit,
    Search,
    best_linear_fit,
    parameters_shown_by,
    without_cycling,
)
from gasdr.calibration.judging import score_of, split_days, weights_of
from gasdr.calibration.measurements import Measurements
from gasdr.calibration.record import Calibration, HomeFigures
from gasdr.calibration.regression import regression_flow
from gasdr.calibration.settings import Calibrate, StudyBaseline
from gasdr.calibration.simulation import Simulation
from gasdr.physics.columns import Columns
from gasdr.physics.timeline import by_hour

_HOUSES_SEARCHED, _HOUSES_JUDGED = 64, 500
_LEAST_HEATING_SHARE = 0.1  # of the judged days' gas
_LEAST_WARM_DAYS = 7
_PLAUSIBLE_SIZES = (0.1, 10)
# Load that is not homes' is carried by the houses' other gas, so they must have a trace of it.
_LEAST_BASE_LOAD_KG_S = 1e-12


class Calibrated(NamedTuple):
    record: Calibration
    intervals: pd.DataFrame  # the rows of calibration.parquet


def _rounded(value: float) -> float:
    """To four digits, so that no processor's last ones reach a schedule."""
    return float(f"{value:.4g}")


def home_figures(houses: pd.DataFrame) -> HomeFigures:
    return HomeFigures(
        ua_w_k=houses["ua_w_k"].mean(),
        balance_point_k=balance_point_k(houses),
        lag_6h_share=share_of_ua(houses, "lagged_loss_6h_w_k"),
        lag_48h_share=share_of_ua(houses, "lagged_loss_48h_w_k"),
        wind_share_m_s=share_of_ua(houses, "wind_loss_w_k_m_s"),
        sun_k=share_of_ua(houses, "sun_w"),
        lagged_sun_share=Columns(houses).optional("lagged_sun_share").mean(),
        night_drop_k=Columns(houses).optional("night_drop_k").mean(),
        base_load_kg_s=houses["other_gas_kg_s"].mean(),
    )


def _number_and_size(
    linear: LinearFit, settings: Calibrate, known: float | None
) -> tuple[float, float]:
    """The dwellings, and the factor on each home's size. A meter shows only their product."""
    homes = linear.homes * (settings.homes_share or 1)
    dwellings, size = (known, _rounded(homes / known)) if known else (_rounded(homes), 1.0)
    if not _PLAUSIBLE_SIZES[0] <= size * min(dwellings, 1) <= _PLAUSIBLE_SIZES[1]:
        cause = f"its gas is that of {homes:,.3g} of the study's homes"
        if known:
            cause += f", and not of {known:,.0f} dwellings"
        remedy = "Check the meter's unit, and `homes_share` and `dwellings` if they are given"
        raise InputError(settings.meter.label, "", cause, remedy)
    return dwellings, size


def _check_heating(heating: np.ndarray, flow: np.ndarray, label: str) -> None:
    if not heating.sum() > _LEAST_HEATING_SHARE * flow.sum():
        cause = "its gas hardly rises in the cold, so there is no heating to calibrate to"
        remedy = "Check its column and dates, and that the weather is of the same place and time"
        raise InputError(label, "", cause, remedy)


def calibrate(
    houses: pd.DataFrame,
    measured: Measurements,
    settings: Calibrate,
    baseline: StudyBaseline,
    first_draw: Calibration | None = None,
) -> Calibrated:
    """Fit the houses to the meter, and judge the fit on cold days that it did not see.

    A further draw of the houses starts from `first_draw`, and stands for as many dwellings.
    """
    is_fitted, is_judged = split_days(measured, settings)
    weights, parameters = weights_of(measured, is_fitted), parameters_shown_by(measured, houses)
    fits_shape = measured.is_hourly and baseline.other_gas_shape is None
    shape = None
    if measured.is_hourly and baseline.other_gas_shape:
        shape = by_hour(baseline.other_gas_shape, np.arange(24))

    # Search with ideal thermostats, then fit the number of homes and the base load with plain ones.
    ideal = Simulation.with_ideal_thermostats(measured, houses, baseline, _HOUSES_SEARCHED)
    search = Search(measured, weights, houses, ideal, parameters, shape)
    adjustment, ideal_heating = search.best(first_draw.adjustment if first_draw else Adjustment())
    plain = Simulation.with_plain_thermostats(measured, houses, baseline, _HOUSES_JUDGED)
    sample, to_mean_home = plain.sample_of(houses)
    heating = plain.flow(adjustment.applied_to(sample)) * to_mean_home
    linear = best_linear_fit(
        measured, without_cycling(measured, heating, ideal_heating, weights), weights, shape
    )
    _check_heating(
        linear.homes * heating[is_judged], measured.flow[is_judged], settings.meter.label
    )

    known = first_draw.dwellings if first_draw else settings.dwellings
    dwellings, size = _number_and_size(linear, settings, known)
    meter_over_home = dwellings / (settings.homes_share or 1)
    level = linear.base_kg_s.mean()  # of the whole meter's base load
    base_load = max(_rounded(level / meter_over_home), _LEAST_BASE_LOAD_KG_S)
    adjustment = adjustment.model_copy(update={"size_factor": size, "base_load_kg_s": base_load})
    factors = (linear.base_kg_s / level).round(3) if level else np.ones(linear.base_kg_s.size)
    base = base_load * (factors / factors.mean())[measured.slots]
    predicted = meter_over_home * (size * heating + base)

    regression = regression_flow(measured, weights)
    after, days = home_figures(adjustment.applied_to(houses)), measured.days["outdoor_k"]
    fitted_days, judged_days = (
        days[measured.dates[each].unique()] for each in (is_fitted, is_judged)
    )
    record = Calibration(
        adjustment=adjustment,
        dwellings=dwellings,
        other_gas_shape=factors.tolist() if fits_shape else None,
        homes_share=settings.homes_share,
        is_hourly=measured.is_hourly,
        shows_base_load=bool((fitted_days > after.balance_point_k).sum() >= _LEAST_WARM_DAYS),
        searched=[parameter.name for parameter in parameters],
        before=home_figures(houses),
        after=after,
        fitted_days=len(fitted_days),
        judged_days=len(judged_days),
        coldest_hour_k=measured.coldest_hour_k(is_fitted | is_judged),
        coldest_day_k=min(measured.coldest_day_k(is_fitted), judged_days.min()),
        coldest_fitted_day_k=measured.coldest_day_k(is_fitted),
        measured_peak_ratio=score_of(measured, measured.flow, is_judged).peak_ratio,
        score=score_of(measured, predicted, is_judged),
        regression_score=score_of(measured, regression, is_judged),
    )
    return Calibrated(record, _interval_rows(measured, predicted, regression, is_fitted, is_judged))


def _interval_rows(
    measured: Measurements,
    predicted: np.ndarray,
    regression: np.ndarray,
    is_fitted: np.ndarray,
    is_judged: np.ndarray,
) -> pd.DataFrame:
    start, end = measured.intervals["start"], measured.intervals["end"]
    intervals = {
        "time": start,
        "hours": (end - start).dt.total_seconds() / SECONDS_PER_HOUR,
        "temperature_k": measured.outdoor_k,
        "measured_kg_s": measured.flow,
        "predicted_kg_s": predicted,
        "regression_kg_s": regression,
        "fitted": is_fitted,
        "judged": is_judged,
    }
    return pd.DataFrame(intervals)
