"""One plausible truth about the whole fleet for each seed, and houses drawn from it.

A draw has errors that all homes share, and errors of each home's own. Draws are stratified by how
hard they make the fleet to keep warm, so that a few seeds already cover that range evenly.
"""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from gasdr.houses.logs.fit.algebra import dot_rows, times_vector
from gasdr.houses.logs.fit.balance import cold_night_firing
from gasdr.houses.logs.fit.coefficients import SIZE, Ratios, limited_ratios, within_limits
from gasdr.houses.logs.fit.pooling import Posterior
from gasdr.houses.logs.fit.table import posterior_of
from gasdr.houses.seeded import FURTHEST_SD, severity_of

_HOUSES_AT_ONCE = 10_000  # bounds the memory of their covariances


class Errors(NamedTuple):
    """In standard deviations: the z and e of a `Posterior`."""

    shared: np.ndarray  # [cause]
    own: np.ndarray  # [home, coefficient]


def draw_houses(
    homes: pd.DataFrame, ratings_w: np.ndarray, count: int | None, seed: int, alike: bool
) -> pd.DataFrame:
    """Houses with their `Ratios`, an `id`, an initial temperature and their row in `homes`.

    The homes take turns, and a larger draw starts with the houses of a smaller one. With no
    `count`, each home gives one house.
    """
    posterior, rng = posterior_of(homes), np.random.default_rng(seed)
    harder = _hardest_direction(posterior, ratings_w)
    severity = severity_of(seed)
    truth = _errors(harder, severity, rng)
    if count is None:
        home = np.arange(len(homes))
        ratios = _ratios(posterior, home, truth.shared, truth.own)
        ids, initial = homes["id"], homes["set_point_k"]
        return pd.DataFrame({"home": home, "id": ids, "initial_temperature": initial} | ratios)
    # Where the draws are to differ only by the fits' errors, all take the homes in one order.
    turns = (np.random.default_rng(0) if alike else rng).permutation(len(homes))
    copy, turn = np.divmod(np.arange(count), len(homes))
    home, noise = turns[turn], _normal(rng, (count, SIZE + 1))
    if alike:
        of_homes = _ratios(posterior, np.arange(len(homes)), truth.shared, truth.own)
        ratios = {name: values[home] for name, values in of_homes.items()}
    else:
        # The copies' errors average away, so they are joined by the part that moves the fleet.
        own = noise[:, :SIZE] + severity * harder.own[home]
        ratios = _ratios(posterior, home, truth.shared, own)
    ids = homes["id"].to_numpy()[home] + " #" + pd.Series(copy + 1).astype("str")
    initial = homes["set_point_k"].to_numpy()[home] + 0.2 * noise[:, SIZE]  # so they fire apart
    return pd.DataFrame({"home": home, "id": ids, "initial_temperature": initial} | ratios)


def _normal(rng: np.random.Generator, shape: tuple[int, ...]) -> np.ndarray:
    return rng.standard_normal(shape).clip(-FURTHEST_SD, FURTHEST_SD)


def _hardest_direction(posterior: Posterior, ratings_w: np.ndarray) -> Errors:
    """The unit vector of errors along which the fleet's gas on a cold night rises fastest."""
    nudge = 1e-3

    def gas_w(shift: np.ndarray) -> np.ndarray:
        return ratings_w * cold_night_firing(limited_ratios(posterior.centre + shift))

    slopes = np.array([gas_w(step) - gas_w(-step) for step in nudge * np.eye(SIZE)]).T
    shared, own = (
        times_vector(each.swapaxes(1, 2), slopes) for each in (posterior.shared, posterior.own)
    )
    shared = shared.sum(axis=0)
    length = math.sqrt(np.square(shared).sum() + np.square(own).sum())
    return Errors(shared / length, own / length)


def _errors(harder: Errors, severity: float, rng: np.random.Generator) -> Errors:
    """Standard normal errors whose part along `harder` is `severity`."""
    noise = [_normal(rng, each.shape) for each in harder]
    if severity == 0:
        return Errors(*map(np.zeros_like, harder))
    pairs = list(zip(noise, harder, strict=True))
    along = sum((drawn * direction).sum() for drawn, direction in pairs)
    return Errors(*(drawn + (severity - along) * direction for drawn, direction in pairs))


def _ratios(
    posterior: Posterior, home: np.ndarray, shared: np.ndarray, own: np.ndarray
) -> dict[str, np.ndarray]:
    """The ratios of houses with these errors. `home` and `own` have an entry for each house."""
    centres = posterior.centre + times_vector(posterior.shared, shared)
    covariances = dot_rows(posterior.own, posterior.own)
    points = np.empty((len(home), SIZE))
    for first in range(0, len(home), _HOUSES_AT_ONCE):
        part = slice(first, first + _HOUSES_AT_ONCE)
        drawn = centres[home[part]] + times_vector(posterior.own[home[part]], own[part])
        points[part] = within_limits(drawn, covariances[home[part]])
    return dict(zip(Ratios._fields, limited_ratios(points), strict=True))
