"""The gas that ideal thermostats would burn, and a sample of houses that stands for a fleet."""

import numpy as np

from gasdr.physics.fleet import Fleet
from gasdr.physics.reference_course import reference_flow
from gasdr.physics.simulator import (
    State,
)
from gasdr.physics.timeline import Timeline


def modulating_flow(fleet: Fleet, start: State, timeline: Timeline) -> tuple[np.ndarray, State]:
    """The furnaces' kg/s at each control step of the reference course, and that course's end."""
    flow, end = reference_flow(fleet, start, timeline, np.zeros(fleet.size, np.int64))
    return flow.reshape(timeline.outdoor.shape).mean(axis=1), end


def representative_rows(fleet: Fleet, most: int) -> tuple[np.ndarray, float]:
    """The rows of a systematic sample, and the factor that turns its gas into the fleet's.

    Houses are put in order of their setbacks, which shape the day, so the sample has its share.
    """
    if fleet.size <= most:
        return np.arange(fleet.size), 1.0
    slope = (1 - fleet.decay) / fleet.heat * fleet.burn_rate
    order = np.lexsort((fleet.set_point, fleet.night_until, np.rint(fleet.night_drop)))
    rows = np.sort(order[(2 * np.arange(most) + 1) * fleet.size // (2 * most)])
    return rows, float(slope.sum() / slope[rows].sum())
