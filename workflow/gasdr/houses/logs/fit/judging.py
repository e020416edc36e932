"""How a fit does on days that it did not see: its forecasts, and the run time that it implies."""

import math
from typing import Any

import numpy as np

from gasdr.houses.logs.fit.balance import LogBalance
from gasdr.houses.logs.fit.coefficients import Ratios
from gasdr.houses.logs.fit.forecasts import HOURS_AHEAD, Forecasts
from gasdr.houses.logs.fit.screening import complete_steps, daily_means

_SAMPLE_HOURS = 72


def forecast_errors(judged: Forecasts, two_nodes: Ratios, one_node: Ratios) -> dict[str, Any]:
    predicted = judged.predict(two_nodes)
    return {
        "error_k": judged.error_k(predicted),
        "error_one_node_k": judged.error_k(judged.predict(one_node)),
        "error_persistence_k": judged.error_k(judged.start_k),
        **_sample(judged, predicted),
    }


def _sample(judged: Forecasts, predicted_k: np.ndarray) -> dict[str, np.ndarray]:
    """The best-logged three judged days, hour by hour, as forecasts that follow each other."""
    hours = (judged.starts - judged.starts[0]) // judged.balance.log.per_hour
    shape = (HOURS_AHEAD, hours[-1] + _SAMPLE_HOURS)
    courses = np.full((2, *shape), math.nan)
    courses[:, :, hours] = np.where(judged.counted, [judged.measured_k, predicted_k], math.nan)
    chain = hours[:, None] + np.arange(0, _SAMPLE_HOURS, HOURS_AHEAD)
    fullest = chain[np.isfinite(courses[0]).sum(axis=0)[chain].sum(axis=1).argmax()]
    measured, predicted = (each[:, fullest].T.ravel() for each in courses)
    return {"sample_measured_k": measured, "sample_predicted_k": predicted}


def run_times(balance: LogBalance, chosen: np.ndarray, ratios: Ratios) -> dict[str, Any]:
    """Hours at full fire a day: as logged, and as the heat balance of the temperatures needs."""
    log = balance.log
    missing = np.append(balance.missing_firing(ratios) * complete_steps(log)[1:], 0)
    days = daily_means(log, chosen, needed=balance.firing + missing)
    measured, predicted = 24 * days["firing"].to_numpy(), 24 * days["needed"].clip(0, 1).to_numpy()
    row: dict[str, Any] = {"run_hours_measured": measured, "run_hours_predicted": predicted}
    if (heated := measured >= 0.5).any():  # a percentage of next to nothing says nothing
        errors = np.abs(predicted[heated] / measured[heated] - 1)
        row["run_time_error_pct"] = 100 * np.median(errors)
        row["run_time_bias_pct"] = 100 * (predicted.sum() / measured.sum() - 1)
    return row
