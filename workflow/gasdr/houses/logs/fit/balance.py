"""A house's equations along a log.

They are those of `physics/house.py` divided by UA, since a log gives only ratios to it. They are
stepped by the trapezoid rule, which is how means over a step follow from one another.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from gasdr.base.units import SECONDS_PER_HOUR, to_kelvin
from gasdr.houses.logs.fit.algebra import product
from gasdr.houses.logs.fit.coefficients import Ratios
from gasdr.houses.logs.reading.series import Log
from gasdr.physics.columns import Columns
from gasdr.physics.house import rates_of, trapezoid_rule
from gasdr.physics.low_pass import low_pass
from gasdr.physics.sun import sun_curve
from gasdr.physics.weather_terms import (
    DEFAULT_USUAL_WIND_M_S,
    FIXED_INDOOR_K,
    Outdoors,
    coefficients_of,
    drivers_of,
)

_LEAST_MEASURED_SHARE = 0.25  # of the fitted steps, for wind or sun to count as logged
# A clear winter's noon in the middle latitudes. So a scenario's sun is if anything under-credited.
_ASSUMED_SUN_W_M2 = 500.0


def weather_columns(
    ratios: Ratios, ua: Any, usual_wind_m_s: Any, usual_sun_w_m2: Any
) -> dict[str, Any]:
    """The house table's columns for free heat and the weather. Usual values may be NaN."""
    sun_w = ua * ratios.sun_k
    return {
        "ua_w_k": ua,
        "gain_w": ua * ratios.gain_k,
        "sun_w": sun_w,
        "solar_aperture_m2": sun_w / np.nan_to_num(usual_sun_w_m2, nan=_ASSUMED_SUN_W_M2),
        "lagged_sun_share": ratios.lagged_sun_share,
        "stack_w_k2": ua * ratios.stack_per_k,
        "wind_loss_w_k_m_s": ua * ratios.wind_per_m_s,
        "usual_wind_m_s": np.nan_to_num(usual_wind_m_s, nan=DEFAULT_USUAL_WIND_M_S),
        "lagged_loss_6h_w_k": ua * ratios.lagged_6h_share,
        "lagged_loss_48h_w_k": ua * ratios.lagged_48h_share,
    }


def _free_heat_k(
    ratios: Ratios, drivers: np.ndarray, usual_wind_m_s: float, usual_sun_w_m2: float
) -> np.ndarray:
    """[house, step]: the steady gain and the weather terms, over UA."""
    columns = weather_columns(ratios, 1.0, usual_wind_m_s, usual_sun_w_m2)
    arrays = np.broadcast_arrays(*map(np.atleast_1d, columns.values()))
    table = Columns(dict(zip(columns, arrays, strict=True)))
    terms = coefficients_of(table)
    return table["gain_w"][:, None] + product(terms, drivers[: terms.shape[1]])


def cold_night_firing(ratios: Ratios) -> np.ndarray:
    """The share of full fire that takes each house through 12 h at −20 °C, if it may cool 3 K."""
    hours, fall_k, outdoor_k = 12, 3, to_kelvin(-20, "C")
    night = drivers_of(Outdoors.of(np.array([outdoor_k]), 0.0), hours * SECONDS_PER_HOUR)
    free_k = _free_heat_k(ratios, night, np.nan, np.nan)[:, 0]
    from_store_k = fall_k * ratios.time_constant_h / hours
    return np.asarray((FIXED_INDOOR_K - outdoor_k - free_k - from_store_k) / ratios.lift_k)


def with_gaps_bridged(values: np.ndarray) -> np.ndarray:
    """The values, with straight lines across their NaNs."""
    known = np.flatnonzero(np.isfinite(values))
    return np.interp(np.arange(len(values)), known, values[known])


def midway_means(values: np.ndarray) -> np.ndarray:
    """The mean of each step and the next, along the last axis."""
    return (values[..., 1:] + values[..., :-1]) / 2


class Course(NamedTuple):
    """One house along a log."""

    step: Callable[[Any, Any, Any], tuple[Any, Any]]  # as from `trapezoid_rule`
    mass_k: np.ndarray  # [step]. It is not logged, but follows from the air that is
    balance_k: np.ndarray  # [step − 1]: what the air heads for, from each step to the next


class LogBalance:
    """A log with its gaps bridged. `fitted` marks the steps that give its usual wind and sun."""

    def __init__(self, log: Log, fitted: np.ndarray) -> None:
        self.log = log
        self.indoor_k, self.outdoor_k = (
            with_gaps_bridged(log.indoor_k),
            with_gaps_bridged(log.outdoor_k),
        )
        self.firing = np.nan_to_num(log.firing)
        curve = sun_curve((log.slot + 0.5) / log.per_hour)
        self.usual_wind_m_s = _usual(log.wind_m_s[fitted], np.ones(fitted.sum()))
        self.usual_sun_w_m2 = _usual(log.ghi_w_m2[fitted], curve[fitted])
        wind = np.nan if np.isnan(self.usual_wind_m_s) else log.wind_m_s
        sun = np.nan if np.isnan(self.usual_sun_w_m2) else log.ghi_w_m2
        self.drivers = drivers_of(Outdoors.of(self.outdoor_k, curve, wind, sun), log.step_s)

    def course(self, ratios: Ratios) -> Course:
        """A house with these ratios, driven by the log's weather and furnace."""
        hours, per_hour = ratios.time_constant_h, self.log.per_hour
        rates = rates_of(1 / per_hour, 1 / hours, hours, ratios.air_share, ratios.coupling_ratio)
        free_k = _free_heat_k(ratios, self.drivers, self.usual_wind_m_s, self.usual_sun_w_m2)[0]
        towards = self.outdoor_k + free_k + ratios.lift_k * self.firing
        # A delayed thermometer, or a burn that is late in its step, shows in the step after.
        put_off = ratios.delay_h * per_hour * towards + ratios.lift_k * self.log.lateness
        mass = low_pass(self.indoor_k, 1 / float(rates.soak)) if rates.soak else self.indoor_k
        return Course(trapezoid_rule(rates), mass, midway_means(towards) - np.diff(put_off))

    def missing_firing(self, ratios: Ratios) -> np.ndarray:
        """[step − 1]: the share of full fire that the logged temperatures need, less the logged."""
        step, mass, balance = self.course(ratios)
        unexplained = self.indoor_k[1:] - step(self.indoor_k[:-1], mass[:-1], balance)[0]
        return unexplained / step(0.0, 0.0, ratios.lift_k)[0]


def _usual(measured: np.ndarray, shape: np.ndarray) -> float:
    """The factor on `shape` that gives the measured total, or NaN if too little is measured."""
    known = np.isfinite(measured)
    if shape[known].sum() <= _LEAST_MEASURED_SHARE * shape.sum() or not measured[known].any():
        return np.nan
    return float(measured[known].sum() / shape[known].sum())
