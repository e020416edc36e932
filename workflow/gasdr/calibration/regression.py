"""The plain regression that a calibration is shown beside. It knows nothing of houses.

Each hour of the day has its own line in the degrees below a balance point: now, and smoothed with
half-lives of 6 and 24 hours. The balance point is the one that fits best.
"""

import math

import numpy as np

from gasdr.base.units import ZERO_CELSIUS_K
from gasdr.calibration.least_squares import normal_equations, solve
from gasdr.calibration.measurements import Measurements
from gasdr.physics.low_pass import low_pass

_HALF_LIVES_H = (6, 24)
_BALANCE_POINTS_K = ZERO_CELSIUS_K + np.arange(8.0, 23.0)


def _prediction(measured: Measurements, weights: np.ndarray, balance_k: float) -> np.ndarray:
    cold = np.maximum(balance_k - measured.weather["temperature_k"].to_numpy(), 0)
    series = [cold, *(low_pass(cold, hours / math.log(2)) for hours in _HALF_LIVES_H)]
    columns = np.array([measured.weather_means(each) for each in series])
    predicted = np.zeros(weights.size)
    for slot in np.unique(measured.slots):
        own = np.flatnonzero(measured.slots == slot)
        one_slot = np.zeros(own.size, int)
        equations = normal_equations(columns[:, own], one_slot, measured.flow[own], weights[own])
        *slopes, constant = solve(*equations)
        predicted[own] = constant + (np.array(slopes)[:, None] * columns[:, own]).sum(axis=0)
    return predicted


def regression_flow(measured: Measurements, weights: np.ndarray) -> np.ndarray:
    """The predicted gas [interval], in kg/s. An interval of weight 0 has no part in the fit."""
    predictions = (_prediction(measured, weights, balance) for balance in _BALANCE_POINTS_K)
    return min(predictions, key=lambda flow: (weights * np.square(flow - measured.flow)).sum())
