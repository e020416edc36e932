"""The sentence that says what to send to thermostats."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from gasdr.presentation.events import events_of
from gasdr.presentation.view import View
from gasdr.results.answer.standing import Standing
from gasdr.results.labels import counted


def _period(view: View, scenario: str, steps: tuple[int, int]) -> str:
    """From the start of one control step to that of another, on the scenario's clock."""
    start, step_s = view.start(scenario), view.study["settings"]["control_step_s"]

    def day(time: pd.Timestamp) -> str:
        if view.study["weather"][scenario]["synthetic"]:  # so it has no real dates
            return f" on day {(time.date() - start.date()).days + 1}"
        return f" on {time.day} {time.month_name()}"

    first, end = (start + pd.Timedelta(seconds=step * step_s) for step in steps)
    first_day = "" if day(first) == day(end) else day(first)
    return f"from {first:%H:%M}{first_day} to {end:%H:%M}{day(end)}"


def _stretch_around_highest(values: np.ndarray) -> tuple[int, int]:
    """The first step and the end of the positive values that surround the highest."""
    edges = np.array([-1, *np.flatnonzero(values <= 0), values.size])
    after = int(np.searchsorted(edges, values.argmax()))
    return edges[after - 1] + 1, edges[after]


def what_to_send(view: View, named: Standing) -> Iterator[str]:
    """The offsets' extremes, and when the deepest drop lasts or, failing one, the preheating."""
    if not (events := events_of(view, named.run)):
        return
    offsets, scenario = events.offsets_k, view.run(named.run)["weather"]
    up, down = (
        f"{k * view.per_kelvin:.2g} {view.degrees}" for k in (offsets.max(), -offsets.min())
    )
    changes = [f"raise set points by up to {up}"] if offsets.max() > 0 else []
    if offsets.min() < 0:
        changes.append(f"lower {'them' if changes else 'set points'} by up to {down}")
    sign, noun = (-1, "drop") if offsets.min() < 0 else (1, "preheating")
    steps = _stretch_around_highest(np.maximum(sign * offsets, 0).mean(axis=0))
    whom = "all homes that take part" if len(offsets) == 1 else f"{len(offsets)} groups of homes"
    yield (
        f"Send {counted(events.number, 'event')} to {whom}, to {' and '.join(changes)}; the main "
        f"{noun} lasts {_period(view, scenario, steps)}."
    )
