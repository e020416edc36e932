"""One plausible truth about all the homes for each seed: their own errors, and those they share."""

import math

import numpy as np
import pandas as pd

from gasdr.houses.bills.fits import COEFFICIENTS
from gasdr.houses.seeded import CENTRAL_SEED, FURTHEST_SD, severity_of

# Errors that all homes share, as standard deviations of a logarithm. Both are assumptions.
_SLOPE_SD = 0.05  # a month's mean hides the wind and the coldest hours
_MASS_SD = 0.35
_LEAST_SLOPE = 0.3  # of the best estimate
_LEAST_COLD_K = 3


def draw_truth(homes: pd.DataFrame, seed: int, heating_day_k: float) -> tuple[pd.DataFrame, float]:
    """The homes with drawn coefficients, and a factor for the mass of them all.

    The shared error turns each home's line about `heating_day_k`, the mean temperature of the days
    that need heat, so that the home still burns its bills' gas.
    """
    if seed == CENTRAL_SEED:
        return homes, 1.0
    random = np.random.default_rng([seed, 2])  # apart from the draws of the stock
    noise = random.standard_normal((len(homes) + 1, 3)).clip(-FURTHEST_SD, FURTHEST_SD)
    roots = np.stack(homes["covariance_root"].tolist()).reshape(-1, 3, 3)
    best = homes[[stem + unit for stem, unit in COEFFICIENTS]].to_numpy()
    slope, balance, base = (best + (noise[1:, :, None] * roots).sum(axis=1)).T

    # A severe draw has both steeper and lighter homes. The rest of the two errors is chance.
    severity, chance = severity_of(seed), noise[0, 0]
    steeper = _factor(_SLOPE_SD * (severity + chance) / math.sqrt(2))
    mass = _factor(-_MASS_SD * (severity - chance) / math.sqrt(2))
    cold = cold_of_a_heating_day(balance, heating_day_k)
    drawn = homes.assign(
        slope_w_k=steeper * np.maximum(slope, _LEAST_SLOPE * best[:, 0]),
        balance_point_k=balance - cold + cold / steeper,
        base_load_w=base.clip(0),
    )
    return drawn, mass


def cold_of_a_heating_day(balance_k: np.ndarray, heating_day_k: float) -> np.ndarray:
    """How far such a day lies below each balance point."""
    return np.maximum(balance_k - heating_day_k, _LEAST_COLD_K)


def _factor(logarithm: float) -> float:
    return round(math.exp(logarithm), 9)  # as the last digit differs between maths libraries
