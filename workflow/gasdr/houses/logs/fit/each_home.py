"""A batch's work: each home fitted alone and judged, or the reason why it is left out."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from gasdr.houses.logs.fit.balance import LogBalance
from gasdr.houses.logs.fit.coefficients import LONGEST_TIME_CONSTANT_H, ratios_at
from gasdr.houses.logs.fit.evidence import evidence_of
from gasdr.houses.logs.fit.forecasts import Forecasts, best_forecasters
from gasdr.houses.logs.fit.habits import habits_of
from gasdr.houses.logs.fit.judging import forecast_errors, run_times
from gasdr.houses.logs.fit.pooling import pool
from gasdr.houses.logs.fit.screening import complete_steps, screen, split_days
from gasdr.houses.logs.fit.table import BATCH, coefficient_columns
from gasdr.houses.logs.reading.homes import LoggedHome
from gasdr.houses.logs.reading.loading import Loader
from gasdr.houses.logs.reading.log_file import LeftOut
from gasdr.houses.logs.reading.series import Log
from gasdr.houses.logs.settings import Logs
from gasdr.houses.settings import Download

_LIFTS_K = (5, 400)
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
    return pa.Table.from_pylist(rows, BATCH)


def fit_log(log: Log, settings: Logs) -> dict[str, Any]:
    """A row of fits. Its coefficients are its own log's, until `join_fits` pools them."""
    to_fit, to_judge = split_days(log, settings)
    logged = to_fit & complete_steps(log)
    balance = LogBalance(log, logged)
    fitted, judged = Forecasts(balance, to_fit, staggered=True), Forecasts(balance, to_judge)
    cautions = log.cautions + screen(log, to_fit, fitted.days, judged.days)
    habits = habits_of(log, to_fit)
    evidence = evidence_of(balance, to_fit, habits.set_point_k)
    alone = pool(evidence.information[None], evidence.score[None], np.array([evidence.unmeasured]))
    if not np.isfinite(alone.covariance).all():
        raise LeftOut("no real home fits it: its coefficients have no intervals")
    ratios = ratios_at(alone.centre[0])
    if not _LIFTS_K[0] <= ratios.lift_k <= _LIFTS_K[1]:
        raise LeftOut(
            f"no real home fits it: its furnace would hold {ratios.lift_k:.0f} K above "
            "outdoors. Check the unit of its run time"
        )
    row = {
        "days_fitted": fitted.days,
        "days_judged": judged.days,
        **{name: values[0] for name, values in coefficient_columns(alone).items()},
        **habits._asdict(),
        **forecast_errors(judged, *best_forecasters(fitted, alone.centre[0])),
        **run_times(balance, to_judge, ratios),
        "shows_cooling": evidence.shows_cooling,
        "coldest_outdoor_k": log.outdoor_k[logged].min(),
        "usual_wind_m_s": _or_none(balance.usual_wind_m_s),
        "usual_sun_w_m2": _or_none(balance.usual_sun_w_m2),
        "information": evidence.information.ravel(),
        "score": evidence.score,
        "unmeasured": evidence.unmeasured,
    }
    return row | {"caution": "; ".join([*cautions, *_cautions(row)])}


def _or_none(value: float) -> float | None:
    return None if np.isnan(value) else value


def _cautions(row: dict[str, Any]) -> Iterator[str]:
    if row["time_constant_h"] > 0.99 * LONGEST_TIME_CONSTANT_H:
        yield f"its time constant is at the limit of {LONGEST_TIME_CONSTANT_H} h"
    # A steady home is forecast well by "no change", whatever its fit.
    if row["shows_cooling"] and row["error_k"] >= row["error_persistence_k"]:
        yield "it is predicted no better than by assuming no change"
    if abs(bias := row.get("run_time_bias_pct", 0)) > _DOUBTED_RUN_TIME_PCT:
        yield (
            f"its run time on the judged days is off by over {_DOUBTED_RUN_TIME_PCT} % "
            f"({bias:+.0f} %)"
        )
