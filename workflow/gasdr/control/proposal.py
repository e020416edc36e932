"""What a controller returns: furnace schedules, and how they were arrived at."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from gasdr.solvers.problems import Solution


class SolvedWindow(NamedTuple):
    """A window, and how far the replay left its plan: one entry for each optimisation."""

    solution: Solution
    error_k: np.ndarray
    first_hour_error_k: np.ndarray


@dataclass
class Proposal:
    on: np.ndarray  # [house, control step], for all houses of the case
    windows: list[SolvedWindow] = field(default_factory=list)
    # Of a capped controller: the cap at each control step, and the fraction of the peak behind it.
    cap: np.ndarray | None = None
    peak_fraction: float | None = None
    # Of a cap that was searched for: the limits that the next lower cap broke.
    limited_by: list[str] = field(default_factory=list)
