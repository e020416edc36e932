"""Drawing any number of houses from a source's homes, for ResStock and for bills."""

import numpy as np
import pandas as pd


def draw_by_weight(weights: np.ndarray, count: int, seed: int) -> np.ndarray:
    """Positions, each as often as its share of the weight asks, rounded up or down at random.

    This is systematic sampling of the shuffled homes, so none repeats unless its weight needs it.
    """
    if count == len(weights) and weights.min() == weights.max():
        return np.arange(count)
    random = np.random.default_rng([seed, 1])  # apart from the draws of the houses' mass
    order = random.permutation(len(weights))
    ends = np.cumsum(weights[order])
    marks = (np.arange(count) + random.random()) * (ends[-1] / count)
    # Shuffled again, as controllers that go by position must not meet a home's copies in a row.
    return random.permutation(order[np.searchsorted(ends[:-1], marks, side="right")])


def name_copies(ids: pd.Series) -> pd.Series:
    """An id that comes again is numbered: `17`, `17 #2`."""
    copy = ids.groupby(ids, sort=False).cumcount() + 1
    return ids.where(copy == 1, ids + " #" + copy.astype("str"))
