"""The weather terms of a house's equations, and the house table's columns for them.

A term's heat, in watts into the air, is a house's coefficient times a driver that follows from the
weather alone. No driver depends on a house's own temperature, so houses stay linear.

To add a term, list it in `TERMS` and its column in `HOUSE_COLUMNS`. The house table, the simulator,
every solver, the forecast's error and the energy balance take it from there.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from gasdr.base.units import (
    AREA,
    CONDUCTANCE,
    FRACTION,
    SECONDS_PER_HOUR,
    SPEED,
    ZERO_CELSIUS_K,
    Unit,
)
from gasdr.files.layout import Quantity
from gasdr.physics.columns import Columns
from gasdr.physics.low_pass import low_pass

# The stack effect and the wind act on the difference between this and the outdoor temperature.
FIXED_INDOOR_K = ZERO_CELSIUS_K + 20
# UA is a house's whole conductance at this outdoor temperature, and in its usual wind.
USUAL_OUTDOOR_K = ZERO_CELSIUS_K
DEFAULT_USUAL_WIND_M_S = 4.0
SUN_LAG_HOURS = 6

_column = partial(Quantity, may_be_empty=True)
_STACK_UNITS = (Unit("W/K²", "w_k2"),)
_WIND_UNITS = (Unit("W/K for each m/s", "w_k_m_s"),)
HOUSE_COLUMNS = (
    _column("solar_aperture_m2", "solar_aperture", AREA, (0, 1e4), typical=(0, 50)),
    _column("lagged_sun_share", "lagged_sun_share", FRACTION, (0, 1)),
    _column("stack_w_k2", "stack", _STACK_UNITS, (0, 1e4), typical=(0, 50)),
    _column("wind_loss_w_k_m_s", "wind_loss", _WIND_UNITS, (0, 1e5), typical=(0, 200)),
    _column("usual_wind_m_s", "usual_wind", SPEED, (0, 30), typical=(0, 10)),
    _column("lagged_loss_6h_w_k", "lagged_loss_6h", CONDUCTANCE, (0, 1e5), typical=(0, 3e3)),
    _column("lagged_loss_48h_w_k", "lagged_loss_48h", CONDUCTANCE, (0, 1e5), typical=(0, 3e3)),
)


class Outdoors(NamedTuple):
    """The weather at even steps. All arrays have one shape, and NaN stands for not measured."""

    temperature_k: np.ndarray
    usual_sun: np.ndarray  # share of the midday peak, from `sun_curve`
    wind_m_s: np.ndarray
    ghi_w_m2: np.ndarray  # global horizontal irradiance

    @classmethod
    def of(
        cls,
        temperature_k: np.ndarray,
        usual_sun: np.ndarray | float,
        wind_m_s: np.ndarray | float = np.nan,
        ghi_w_m2: np.ndarray | float = np.nan,
    ) -> "Outdoors":
        """A single number stands for every step."""
        series = temperature_k, usual_sun, wind_m_s, ghi_w_m2
        return cls(*(np.full(np.shape(temperature_k), values, float) for values in series))

    @property
    def cold_k(self) -> np.ndarray:
        """How far the temperature is below `FIXED_INDOOR_K`, if it is."""
        return np.maximum(FIXED_INDOOR_K - self.temperature_k, 0)


class Measured(NamedTuple):
    """A series that a scenario may have besides its temperature."""

    name: str  # its column there, and its field of `Outdoors`
    in_words: str
    house_column: str  # houses respond to it where this is above 0


MEASURED = (
    Measured("wind_m_s", "wind", "wind_loss_w_k_m_s"),
    Measured("ghi_w_m2", "sun", "solar_aperture_m2"),
)


class WeatherTerm(NamedTuple):
    """Its driver is its `series` or, with `lag_hours`, what a lag would add to that series."""

    column: str  # a house table without it does not have the term
    series: Callable[[Outdoors], np.ndarray]
    coefficient: Callable[[Columns], np.ndarray] | None = None  # by default, the column
    lag_hours: float = 0
    # Losses follow the outdoor temperature, so a forecast's error reaches them. The energy balance
    # counts them as heat lost, and the other terms as free heat.
    is_loss: bool = False

    def coefficient_of(self, houses: Columns) -> np.ndarray:
        return self.coefficient(houses) if self.coefficient else houses.optional(self.column)

    def driver(self, series: np.ndarray, step_s: float, start: float | None = None) -> np.ndarray:
        """A lag begins at `start`, or at the first value of the series."""
        if not self.lag_hours:
            return series
        return low_pass(series, self.lag_hours * SECONDS_PER_HOUR / step_s, start) - series


def _where_known(measured: np.ndarray, values: Any, otherwise: Any = 0.0) -> np.ndarray:
    return np.where(np.isnan(measured), otherwise, values)


def _has_aperture(houses: Columns) -> np.ndarray:
    return houses.optional("solar_aperture_m2") > 0


_SUN = (
    # A house with no aperture always has its usual sun.
    WeatherTerm(
        "sun_w",
        lambda outdoors: outdoors.usual_sun,
        lambda houses: houses.optional("sun_w") * ~_has_aperture(houses),
    ),
    # The others have the measured sun, and their usual one where there is none.
    WeatherTerm(
        "solar_aperture_m2",
        lambda outdoors: _where_known(outdoors.ghi_w_m2, outdoors.ghi_w_m2),
    ),
    WeatherTerm(
        "solar_aperture_m2",
        lambda outdoors: _where_known(outdoors.ghi_w_m2, 0.0, outdoors.usual_sun),
        lambda houses: houses.optional("sun_w") * _has_aperture(houses),
    ),
)


def _lagged_sun(sun: WeatherTerm) -> WeatherTerm:
    """A share of the sun warms roofs, walls and floors, and reaches the air late."""
    return WeatherTerm(
        "lagged_sun_share",
        sun.series,
        lambda houses: houses.optional("lagged_sun_share") * sun.coefficient_of(houses),
        SUN_LAG_HOURS,
    )


def _lagged_loss(column: str, hours: float) -> WeatherTerm:
    """A part of UA is walls, which pass the cold on late."""
    return WeatherTerm(
        column, lambda outdoors: outdoors.temperature_k, lag_hours=hours, is_loss=True
    )


def _usual_wind_loss_w_k(houses: Columns) -> np.ndarray:
    """The part of UA that is due to the usual wind."""
    usual = houses.optional("usual_wind_m_s", DEFAULT_USUAL_WIND_M_S)
    return houses.optional("wind_loss_w_k_m_s") * usual


# The commonest come first, as a fleet leaves out those after the last that it has.
TERMS = (
    *_SUN,
    *map(_lagged_sun, _SUN),
    # The stack effect: the colder it is, the more air leaks.
    WeatherTerm(
        "stack_w_k2",
        lambda outdoors: (outdoors.temperature_k - USUAL_OUTDOOR_K) * outdoors.cold_k,
        is_loss=True,
    ),
    # Where the wind is measured, its loss takes the place of the usual wind's.
    WeatherTerm(
        "wind_loss_w_k_m_s",
        lambda outdoors: _where_known(outdoors.wind_m_s, -outdoors.wind_m_s * outdoors.cold_k),
        is_loss=True,
    ),
    WeatherTerm(
        "wind_loss_w_k_m_s",
        lambda outdoors: _where_known(outdoors.wind_m_s, outdoors.cold_k),
        _usual_wind_loss_w_k,
        is_loss=True,
    ),
    _lagged_loss("lagged_loss_6h_w_k", 6),
    _lagged_loss("lagged_loss_48h_w_k", 48),
)


def parts_of_ua(houses: Columns) -> dict[tuple[str, ...], np.ndarray]:
    """Conductances in W/K, by the columns that give them, each of which must fit within UA.

    A larger one would have a house gain heat from the cold: at once, in a calm or in mild weather.
    """
    lagged = tuple(term.column for term in TERMS if term.is_loss and term.lag_hours)
    return {
        ("stack_w_k2",): houses.optional("stack_w_k2") * (FIXED_INDOOR_K - USUAL_OUTDOOR_K),
        lagged: np.sum([houses.optional(name) for name in lagged], axis=0),
        ("wind_loss_w_k_m_s", "usual_wind_m_s"): _usual_wind_loss_w_k(houses),
    }


def coefficients_of(houses: Columns) -> np.ndarray:
    """[house, term], as far as the last term that any house has."""
    given = {
        k: each.coefficient_of(houses) for k, each in enumerate(TERMS) if each.column in houses
    }
    used = {k: values for k, values in given.items() if values.any()}
    coefficients = np.zeros((houses.rows, max(used, default=-1) + 1))
    for k, values in used.items():
        coefficients[:, k] = values
    return coefficients


class Past(NamedTuple):
    """The weather that leads up to some other, and ends at the other's first instant."""

    outdoors: Outdoors
    step_s: float


def drivers_of(outdoors: Outdoors, step_s: float, past: Past | None = None) -> np.ndarray:
    """[term, then the shape of the weather]. Without a `past`, lags begin at their first values."""
    drivers = np.empty((len(TERMS), *outdoors.temperature_k.shape))
    for k, term in enumerate(TERMS):
        start = None
        if past and term.lag_hours:
            earlier = term.series(past.outdoors)
            start = earlier[-1] + term.driver(earlier, past.step_s)[-1]
        drivers[k] = term.driver(term.series(outdoors), step_s, start)
    return drivers


def driver_changes(outdoors: Outdoors, error_k: np.ndarray, step_s: float) -> np.ndarray:
    """What is added to `drivers_of` if the temperature is wrong from the first step on."""
    wrong = outdoors._replace(temperature_k=outdoors.temperature_k + error_k)
    changes = np.zeros((len(TERMS), *error_k.shape))
    for k, term in enumerate(TERMS):
        if term.is_loss:
            changes[k] = term.driver(term.series(wrong) - term.series(outdoors), step_s, 0.0)
    return changes


class UsualWeather(NamedTuple):
    """A quantity that a scenario lacks, so that the houses which respond to it get their usual."""

    quantity: str  # "wind" or "sun"
    houses: int
    share_of_time: float  # 1 if the scenario does not have it at all


def usual_weather(houses: Mapping[str, Any], scenario: Mapping[str, Any]) -> list[UsualWeather]:
    """What falls back on usual values, given a house table and a prepared scenario's table."""
    table, weather, found = Columns(houses), Columns(scenario), []
    for each in MEASURED:
        responding = np.count_nonzero(table.optional(each.house_column))
        unknown = np.isnan(weather[each.name]).mean() if each.name in weather else 1.0
        if responding and unknown:
            found.append(UsualWeather(each.in_words, int(responding), float(unknown)))
    return found


def ignored_weather(houses: Mapping[str, Any], scenario: Mapping[str, Any]) -> list[str]:
    """Those of "wind" and "sun" that a scenario has and that no house responds to."""
    table, weather = Columns(houses), Columns(scenario)
    return [
        each.in_words
        for each in MEASURED
        if each.name in weather and not table.optional(each.house_column).any()
    ]
