"""Forecast error, hourly AR(1) and linear in between, and the margin that planners keep for it."""

from collections.abc import Iterator
from functools import reduce
from statistics import NormalDist

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.control.case import Case
from gasdr.control.conditions import ErrorLevel
from gasdr.physics.fleet import Fleet, house_of
from gasdr.physics.house import response_step
from gasdr.physics.timeline import Timeline
from gasdr.physics.weather_terms import TERMS, Outdoors, driver_changes


def _lead_hours(timeline: Timeline) -> np.ndarray:
    return np.arange(timeline.outdoor.size) * timeline.state_step_s / SECONDS_PER_HOUR


def _error(level: ErrorLevel, draws: np.ndarray, lead_hours: np.ndarray) -> np.ndarray:
    """From a standard normal draw for each hour."""
    error = draws.copy()
    error[0] *= level.first_sd_k
    for hour in range(1, error.size):
        error[hour] = level.coefficient * error[hour - 1] + level.step_sd_k * error[hour]
    return np.interp(lead_hours, np.arange(error.size), error)


def drawn_error(level: ErrorLevel, ahead: Timeline, random: np.random.Generator) -> np.ndarray:
    """In K, shaped like `ahead.outdoor`, for a forecast that is issued as `ahead` begins."""
    lead_hours = _lead_hours(ahead)
    error = _error(level, random.standard_normal(int(lead_hours[-1]) + 2), lead_hours)
    return error.reshape(ahead.outdoor.shape)


def error_spread(level: ErrorLevel, ahead: Timeline) -> np.ndarray:
    """The standard deviation of `drawn_error`."""
    lead_hours = _lead_hours(ahead)
    errors = (_error(level, draw, lead_hours) for draw in np.eye(int(lead_hours[-1]) + 2))
    return np.sqrt(reduce(np.add, map(np.square, errors))).reshape(ahead.outdoor.shape)


def issued_error(case: Case, first: int, end: int) -> np.ndarray:
    """Of the forecast that is issued at control step `first`.

    It depends on the seed and the time of issue alone, so controllers that plan at the same time
    see the same forecast, however far they look.
    """
    settings = case.conditions.forecast
    assert settings and settings.level
    seeds = [settings.forecast_seed or 0, first * case.conditions.control_step_s]
    return drawn_error(settings.level, case.timeline.part(first, end), np.random.default_rng(seeds))


def forecast(case: Case, first: int, end: int) -> Timeline:
    """As issued at control step `first`."""
    real, settings = case.timeline.part(first, end), case.conditions.forecast
    return real.warmer_by(issued_error(case, first, end)) if settings and settings.level else real


def _driver_errors(case: Case, errors: np.ndarray) -> Iterator[np.ndarray]:
    """[draw, state step, weather term]: what `errors` do to the drivers, to first order.

    One margin serves all of a run's plans, so this is at the run's coldest temperature, where a
    kelvin costs the most heat: once in its strongest wind, and once in houses' usual wind if any
    of it is not measured.
    """
    terms = case.fleet.term_heat.shape[1]
    if not any(term.is_loss for term in TERMS[:terms]):  # the sun owes nothing to the temperature
        yield np.zeros((*errors.shape, 0))
        return
    real, step_s = case.timeline.outdoors, case.timeline.state_step_s
    coldest = np.full(errors.shape[1], real.temperature_k.min())
    # `max` is NaN if any of the wind is, and `fmax` only if all of it is.
    for wind in np.unique([real.wind_m_s.max(), np.fmax.reduce(real.wind_m_s, axis=None)]):
        harshest, changes = Outdoors.of(coldest, 0.0, wind), []
        for error in errors:
            warmer, colder = (driver_changes(harshest, e, step_s) for e in (error, -error))
            changes.append((warmer - colder)[:terms].T / 2)
        yield np.ascontiguousarray(changes)


@kernel
def _indoor_variance(fleet: Fleet, errors: np.ndarray, driver_errors: np.ndarray) -> np.ndarray:
    """Houses are linear and the draws independent, so the squares of their effects add."""
    variance = np.zeros((fleet.house.size, errors.shape[1]))
    for h in range(len(variance)):
        house = house_of(fleet, h)
        for draw in range(len(errors)):
            air = mass = 0.0
            for k in range(errors.shape[1]):
                heat = 0.0
                for term in range(driver_errors.shape[2]):
                    heat += fleet.term_heat[h, term] * driver_errors[draw, k, term]
                air, mass = response_step(house, air, mass, errors[draw, k], heat)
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
    fleet = case.fleet.take(case.taking_part)
    variances = (_indoor_variance(fleet, errors, each) for each in _driver_errors(case, errors))
    spread = np.sqrt(reduce(np.maximum, variances))
    quantile = round(NormalDist().inv_cdf(settings.forecast_confidence or 0.5), 9)
    return quantile * spread.reshape(-1, *span.outdoor.shape)
