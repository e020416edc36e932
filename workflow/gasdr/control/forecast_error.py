"""Forecast error, hourly AR(1) and linear in between, and the margin that planners keep for it."""

from statistics import NormalDist

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.control.case import Case
from gasdr.control.conditions import ErrorLevel
from gasdr.physics.fleet import Fleet, home_of
from gasdr.physics.simulator import euler
from gasdr.physics.timeline import Timeline


def _lead_hours(timeline: Timeline) -> np.ndarray:
    state_step_s = timeline.step_s / timeline.outdoor.shape[1]
    return np.arange(timeline.outdoor.size) * state_step_s / SECONDS_PER_HOUR


def _error(level: ErrorLevel, draws: np.ndarray, lead_hours: np.ndarray) -> np.ndarray:
    """From a standard normal draw for each hour."""
    error = draws.copy()
    error[0] *= level.first_sd_k
    for hour in range(1, error.size):
        error[hour] = level.coefficient * error[hour - 1] + level.step_sd_k * error[hour]
    return np.interp(lead_hours, np.arange(error.size), error)


def forecast(case: Case, first: int, end: int) -> Timeline:
    """As issued at control step `first`.

    Its error depends on the seed and the time of issue alone, so controllers that plan at the same
    time see the same forecast, however far they look.
    """
    real, settings = case.timeline.part(first, end), case.conditions.forecast
    if not (settings and settings.level):
        return real
    lead_hours = _lead_hours(real)
    random = np.random.default_rng(
        [settings.forecast_seed or 0, first * case.conditions.control_step_s]
    )
    error = _error(settings.level, random.standard_normal(int(lead_hours[-1]) + 2), lead_hours)
    return real._replace(outdoor=real.outdoor + error.reshape(real.outdoor.shape))


@kernel
def _indoor_variance(fleet: Fleet, errors: np.ndarray) -> np.ndarray:
    """Houses are linear and the draws independent, so the squares of their effects add."""
    variance = np.zeros((fleet.house.size, errors.shape[1]))
    for h in range(len(variance)):
        home = home_of(fleet, h)
        for error in errors:
            air = mass = 0.0
            for k in range(error.size):
                air, mass = euler(home, air, mass, home.set_point + error[k], 0.0, -home.gain)
                variance[h, k] += air * air
    return variance


def safety_margin(case: Case, steps: int) -> np.ndarray | None:
    """[participant, control step, state step in it] of any plan of up to this many steps.

    The forecast's error makes a house colder than planned by more than this only as often as
    `forecast_confidence` allows. None if there is no margin.
    """
    settings = case.conditions.forecast
    if not (settings and settings.level and (settings.forecast_confidence or 0) > 0.5):
        return None
    span = case.timeline.part(0, steps)
    lead_hours = _lead_hours(span)
    each_draw = np.eye(int(lead_hours[-1]) + 2)
    errors = np.array([_error(settings.level, draw, lead_hours) for draw in each_draw])
    if not errors.any():
        return None
    spread = np.sqrt(_indoor_variance(case.fleet.take(case.taking_part), errors))
    quantile = round(NormalDist().inv_cdf(settings.forecast_confidence or 0.5), 9)
    return quantile * spread.reshape(-1, *span.outdoor.shape)
