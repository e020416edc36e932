"""Readings that are well formed, and that no thermostat in one home can have made."""

import numpy as np
import pandas as pd

from gasdr.houses.logs.reading.log_file import LeftOut

LONG_CYCLE_H = 3
_BELOW_SET_POINT_K = 0.3
_LEAST_RISE_K = 0.25  # from each third of a cycle to the next
_MAX_YEARS = 30


def check_one_thermostat(rows: pd.DataFrame) -> None:
    known = rows[["start", "indoor_k"]].dropna().diff()
    if ((known["start"] == 0) & (known["indoor_k"].abs() > 0.1)).mean() > 0.05:
        raise LeftOut(
            "many times come twice with different temperatures, as from two thermostats. "
            "Give each thermostat's files a row of their own"
        )


def check_span(rows: pd.DataFrame) -> None:
    if rows["start"].max() - rows["start"].min() > _MAX_YEARS * 366 * 86_400:
        raise LeftOut(f"its times span over {_MAX_YEARS} years. Remove those of an unset clock")


def check_run_time_varies(running: np.ndarray, per_hour: int) -> None:
    """Refuses daily totals that were spread over their hours, which hide when the home cools."""
    change = np.abs(running[per_hour:] - running[:-per_hour])
    part_load = np.isfinite(change) & (running[per_hour:] > 0.02) & (running[per_hour:] < 0.98)
    if part_load.sum() >= 48 * per_hour and (change[part_load] < 0.002).mean() > 0.8:
        raise LeftOut(
            "its run time is constant within each day, as if daily totals were spread over the "
            "hours. Give the run time of each hour, or of shorter intervals"
        )


def false_cycles(
    running: np.ndarray, indoor_k: np.ndarray, set_point_k: np.ndarray, per_hour: int
) -> list[slice]:
    """The steps of each long cycle that the temperatures do not bear out.

    A log of cycles that misses a stop joins many into one. A furnace really runs for hours only
    while its home is below the set point or, if that is not logged, keeps warming.
    """
    switches = np.flatnonzero(np.diff(running > 0.999, prepend=False, append=False))
    found = []
    for first, end in switches.reshape(-1, 2):
        if end - first <= LONG_CYCLE_H * per_hour:
            continue
        indoor = pd.Series(indoor_k[first:end])
        shortfall = (set_point_k[first:end] - indoor).dropna()
        if len(shortfall) > len(indoor) / 2:
            real = (shortfall > _BELOW_SET_POINT_K).mean() > 0.75
        else:
            thirds = indoor.groupby(3 * indoor.index // len(indoor)).mean()
            real = (thirds.diff().iloc[1:] > _LEAST_RISE_K).all()
        if not real:
            found.append(slice(max(first - 1, 0), end + 1))  # with the steps that it partly fills
    return found
