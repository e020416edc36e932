"""From a fit's ratios to a house that a study can simulate through a long event."""

import numpy as np

from gasdr.houses.logs.fit.coefficients import Ratios

# Air that is lighter falls by over 1 K, a usual dead band, in ten minutes at −28 °C. A study keeps
# a furnace off for a whole control step, where a real thermostat would just cycle faster.
_LEAST_AIR_TIME_CONSTANT_H = 8
_MOST_AIR_SHARE = 0.8  # that lighter air is raised to
_FASTEST_EXCHANGE_PER_H = 8  # so Euler's method is steady at a step of 300 s
# The event that houses are made for: a night's fall, this much colder than a usual day of a log.
_FALL_HOURS, _COLDER_THAN_LOGGED_K = 12, 20


def for_simulation(fitted: Ratios) -> Ratios:
    """Only the time constant, the air share and the coupling change."""
    return _with_steady_air(_with_slow_store(fitted))


def _with_slow_store(ratios: Ratios) -> Ratios:
    """With the heat that a long fall draws on, and that a night's setback is too short to show.

    Walls that pass the cold on late give up heat of their own, and a home that cools leaks less.
    Both oppose a fall like a conductance. Over a steady fall, that equals a capacity of the
    conductance times half the fall's length, which is added to the mass. Without it, houses cooled
    13 % further in 4 h than simulated homes of other forms, and 25 % further in 12 h.
    """
    walls = ratios.lagged_6h_share + ratios.lagged_48h_share
    leaks = 2 * ratios.stack_per_k * _COLDER_THAN_LOGGED_K
    hours = ratios.time_constant_h + (walls + leaks) * _FALL_HOURS / 2
    share = ratios.air_share * ratios.time_constant_h / hours
    return ratios._replace(time_constant_h=hours, air_share=share)


def _with_steady_air(ratios: Ratios) -> Ratios:
    """Air that is too light takes capacity from the mass.

    The coupling falls so that the mass's capacity times its lag stays as it was, which keeps the
    house's response over hours (moment matching).
    """
    hours = np.maximum(ratios.time_constant_h, _LEAST_AIR_TIME_CONSTANT_H / _MOST_AIR_SHARE)
    share = np.maximum(ratios.air_share, _LEAST_AIR_TIME_CONSTANT_H / hours)
    mass_left = (1 - share) * hours / ((1 - ratios.air_share) * ratios.time_constant_h)
    fastest = _FASTEST_EXCHANGE_PER_H * share * (1 - share) * hours
    coupling = np.minimum(ratios.coupling_ratio * mass_left * mass_left, fastest)
    return ratios._replace(time_constant_h=hours, air_share=share, coupling_ratio=coupling)
