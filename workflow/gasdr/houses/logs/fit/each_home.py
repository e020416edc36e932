"""From homes to the rows of `fits.parquet`: a fit and its judgement, or why there is none."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from gasdr.houses.logs.fit.coefficients import LONGEST_TIME_CONSTANT_H
from gasdr.houses.logs.fit.evidence import Estimate, estimate
from gasdr.houses.logs.fit.forecasts import HOURS_AHEAD, Forecasts, Ratios, mass_course, sunshine
from gasdr.houses.logs.fit.habits import habits_of
from gasdr.houses.logs.fit.screening import daily_means, screen, split_days
from gasdr.houses.logs.fit.table import FITTED, interval_names
from gasdr.houses.logs.reading.homes import LoggedHome
from gasdr.houses.logs.reading.loading import Loader
from gasdr.houses.logs.reading.log_file import LeftOut
from gasdr.houses.logs.reading.series import Log
from gasdr.houses.logs.settings import Logs
from gasdr.houses.settings import Download

_LIFTS_K = (5, 400)
_SAMPLE_HOURS = 72
_LEAST_FALL_K = 1
_DOUBTED_RUN_TIME_PCT = 30


def fit_homes(homes: Iterable[LoggedHome], settings: Logs, download: Download) -> pa.Table:
    loader, rows = Loader(download), []
    for home in homes:
        row: dict[str, Any] = {"id": home.id, "accepted": False, "reason": "", "caution": ""}
        try:
            log = loader.load(home)
            row["format"] = log.format
            row |= fit_log(log, settings) | {"accepted": True}
        except LeftOut as reason:
            row["reason"] = str(reason)
        rows.append(row)
    return pa.Table.from_pylist(rows, FITTED)


def fit_log(log: Log, settings: Logs) -> dict[str, Any]:
    to_fit, to_judge = split_days(log, settings)
    fitted, judged = Forecasts(log, to_fit, staggered=True), Forecasts(log, to_judge)
    cautions = log.cautions + screen(log, to_fit, fitted, judged)
    found = estimate(fitted)
    if not _LIFTS_K[0] <= found.best.lift_k <= _LIFTS_K[1]:
        raise LeftOut(
            f"no real home fits it: its furnace would hold {found.best.lift_k:.0f} K above "
            "outdoors. Check the unit of its run time"
        )
    if not np.isfinite(found.covariance).all():
        raise LeftOut("no real home fits it: its coefficients have no intervals")
    predicted = judged.predict(found.best)
    row = {
        "days_fitted": fitted.days,
        "days_judged": judged.days,
        **_coefficients(found),
        **habits_of(log, to_fit)._asdict(),
        "error_k": judged.error_k(predicted),
        "error_one_node_k": judged.error_k(judged.predict(found.one_node)),
        "error_persistence_k": judged.error_k(judged.indoor_k[judged.starts]),
        **_run_times(judged, to_judge, found.best),
        **_sample(judged, predicted),
    }
    return row | {"caution": "; ".join([*cautions, *_doubts(row, fitted)])}


def _coefficients(found: Estimate) -> dict[str, Any]:
    row: dict[str, Any] = {"draw_centre": found.centre, "draw_covariance": found.covariance.ravel()}
    for name, *values in zip(Ratios._fields, found.best, *found.interval(), strict=True):
        row |= dict(zip((name, *interval_names(name)), values, strict=True))
    return row


def _run_times(judged: Forecasts, chosen: np.ndarray, ratios: Ratios) -> dict[str, Any]:
    """Hours at full fire a day: as logged, and as the heat balance of the temperatures needs."""
    log, air = judged.log, judged.indoor_k
    mass = mass_course(air, ratios, log.per_hour)
    stored = ratios.time_constant_h * (ratios.air_share * air + (1 - ratios.air_share) * mass)
    lost = air - log.outdoor_k - ratios.gain_k - ratios.sun_k * sunshine(log)
    needed = (lost + np.gradient(stored) * log.per_hour) / ratios.lift_k
    days = daily_means(log, chosen, needed=needed)
    measured, predicted = 24 * days["firing"].to_numpy(), 24 * days["needed"].clip(0, 1).to_numpy()
    row: dict[str, Any] = {"run_hours_measured": measured, "run_hours_predicted": predicted}
    if (heated := measured >= 0.5).any():  # a percentage of next to nothing says nothing
        row["run_time_error_pct"] = 100 * np.median(
            np.abs(predicted[heated] / measured[heated] - 1)
        )
        row["run_time_bias_pct"] = 100 * (predicted.sum() / measured.sum() - 1)
    return row


def _sample(judged: Forecasts, predicted_k: np.ndarray) -> dict[str, np.ndarray]:
    """The best-logged three judged days, hour by hour, as forecasts that follow each other."""
    hours = (judged.starts - judged.starts[0]) // judged.log.per_hour
    shape = (HOURS_AHEAD, hours[-1] + _SAMPLE_HOURS)
    courses = np.full((2, *shape), math.nan)
    courses[:, :, hours] = np.where(judged.counted, [judged.measured_k, predicted_k], math.nan)
    chain = hours[:, None] + np.arange(0, _SAMPLE_HOURS, HOURS_AHEAD)
    fullest = chain[np.isfinite(courses[0]).sum(axis=0)[chain].sum(axis=1).argmax()]
    measured, predicted = (each[:, fullest].T.ravel() for each in courses)
    return {"sample_measured_k": measured, "sample_predicted_k": predicted}


def _doubts(row: dict[str, Any], fitted: Forecasts) -> Iterator[str]:
    held = np.minimum(fitted.indoor_k[fitted.starts], row["set_point_k"])
    falls = (held - fitted.measured_k) * fitted.counted
    if np.quantile(falls.max(axis=0), 0.9) < _LEAST_FALL_K:
        yield "it seldom sets back, so its best fit is likely too slow and its intervals are wide"
    if row["time_constant_h"] > 0.99 * LONGEST_TIME_CONSTANT_H:
        yield f"its time constant is at the limit of {LONGEST_TIME_CONSTANT_H} h"
    if row["error_k"] >= row["error_persistence_k"]:
        yield "it is predicted no better than by assuming no change"
    if abs(row.get("run_time_bias_pct", 0)) > _DOUBTED_RUN_TIME_PCT:
        yield f"its run time on the judged days is off by over {_DOUBTED_RUN_TIME_PCT} %"
