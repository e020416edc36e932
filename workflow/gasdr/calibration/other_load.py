"""The gas that no programme touches in a calibrated study: homes' base load, and all that is not
homes'.

A meter cannot tell homes from the rest. So the rest is taken as a fixed multiple of what the homes
would burn on ideal thermostats, at their own mass, averaged over an hour as the meter is.
"""

import numpy as np

from gasdr.calibration.modulating import modulating_flow, representative_rows
from gasdr.physics.fleet import Fleet
from gasdr.physics.thermostat import warm_up
from gasdr.physics.timeline import Timeline

_HOUSES_SAMPLED = 500
_WARM_UP_HOURS = 24


def _hourly_means(values: np.ndarray, steps_an_hour: int) -> np.ndarray:
    """A moving mean over an hour, centred on each step. It is over less at the ends."""
    steps, total = np.arange(values.size), np.append(0, np.cumsum(values))
    first = np.maximum(steps - steps_an_hour // 2, 0)
    end = np.minimum(steps + steps_an_hour // 2 + 1, values.size)
    return (total[end] - total[first]) / (end - first)


def non_residential_kg_s(fleet: Fleet, timeline: Timeline, homes_share: float) -> np.ndarray:
    """The gas [control step] that is not homes', on the scale of these simulated homes."""
    rows, to_fleet = representative_rows(fleet, _HOUSES_SAMPLED)
    sample = fleet.take(rows)
    start = warm_up(sample, timeline, _WARM_UP_HOURS * timeline.steps_an_hour, deadband=0)
    heating = _hourly_means(modulating_flow(sample, start, timeline)[0], timeline.steps_an_hour)
    homes = to_fleet * heating + fleet.other_gas.sum() * timeline.other_gas
    return np.asarray(homes * (1 - homes_share) / homes_share)
