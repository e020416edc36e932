"""The seed of a source that draws its houses. A study may list several, and is run on each draw."""

import math
from statistics import NormalDist
from typing import Annotated

from pydantic import PlainSerializer

from gasdr.base.fields import Seed, Sweep

# A builder draws with the first. A lone seed is stored as a number.
Seeds = Annotated[Sweep[Seed], PlainSerializer(lambda seeds: seeds if seeds[1:] else seeds[0])]

CENTRAL_SEED = 1  # of homes that are estimates: the draw in which every error is zero
FURTHEST_SD = 2.5
_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2


def severity_of(seed: int) -> float:
    """How much harder than the best estimate a draw is to keep warm, in standard deviations.

    Steps of the golden ratio spread any run of seeds evenly over the normal's quantiles.
    """
    quantile = (0.5 + (seed - CENTRAL_SEED) * _GOLDEN_RATIO) % 1
    inside = min(max(quantile, 1e-9), 1 - 1e-9)
    return min(max(-NormalDist().inv_cdf(inside), -FURTHEST_SD), FURTHEST_SD)
