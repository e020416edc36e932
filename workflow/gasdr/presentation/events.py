"""A run's rows of `dispatch.csv`, as offsets through time."""

from typing import NamedTuple

import numpy as np

from gasdr.presentation.view import View


class Events(NamedTuple):
    number: int  # of events with an offset
    offsets_k: np.ndarray  # [group, control step]


def events_of(view: View, run: str) -> Events | None:
    """None for a run that sends no offset."""
    if (rows := view.results.dispatch) is None:
        return None
    own = rows[rows["run"] == run]
    if not (number := int((own["offset_k"] != 0).sum())):
        return None
    steps = round(view.outdoor(view.run(run)["weather"]).index[-1] / view.step_h)
    group, groups = own["group"].factorize()
    first, end = (
        (own[key] / view.step_h).round().astype(int) for key in ("start_hour", "end_hour")
    )
    offsets = np.zeros((len(groups), steps))
    for row, start, stop, offset in zip(group, first, end, own["offset_k"], strict=True):
        offsets[row, start:stop] = offset
    return Events(number, offsets)
