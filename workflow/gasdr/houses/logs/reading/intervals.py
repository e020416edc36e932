"""The stretch of time that each row of a log stands for, and means over other stretches.

Times are Unix times in seconds. Most logs have even rows, and a longer interval is an outage.
Home automation instead writes a row when something changes, which holds until the next row.
"""

import numpy as np
import pandas as pd

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.weather.interpolation import interpolated

EVEN_ROW_S = 300  # what uneven rows are resampled to
_LONGEST_HOLD_S = 6 * SECONDS_PER_HOUR
_OUTAGE = 1.5  # times the usual interval
_ROWS_OF_A_RHYTHM = 24


def usual_intervals(apart_s: np.ndarray) -> np.ndarray:
    """For each interval between rows, the log's median, unless its rhythm there is slower."""
    median = np.median(apart_s)
    run = np.cumsum(np.abs(np.diff(apart_s, prepend=0)) > 0.1 * apart_s)
    steady = np.bincount(run)[run] >= _ROWS_OF_A_RHYTHM
    slower = steady & (apart_s > _OUTAGE * median) & (apart_s <= 1.05 * SECONDS_PER_HOUR)
    return np.where(slower, apart_s, median)


def is_uneven(apart_s: np.ndarray, on_or_off: bool) -> bool:
    """Whether the longer intervals belong to the log's way of writing rows, and are no outages.

    A run time or a share is that of one interval, so whole intervals between rows are lost rows.
    """
    usual = usual_intervals(apart_s)
    held = apart_s <= longest_hold(apart_s)
    longer = held & (apart_s > _OUTAGE * usual)
    off_grid = np.abs(apart_s / usual - np.round(apart_s / usual)) > 0.25
    common = apart_s[longer].sum() > 0.05 * apart_s[held].sum()
    return bool(common and (on_or_off or off_grid.mean() > 0.25))


def longest_hold(apart_s: np.ndarray) -> float:
    """Among uneven rows, the interval beyond which the logger is taken to have been down."""
    return min(3 * float(np.quantile(apart_s, 0.99)), _LONGEST_HOLD_S)


def row_lengths(apart_s: np.ndarray, uneven: bool) -> np.ndarray:
    """Each row's seconds until the next. Before an outage, and at the end, the usual ones."""
    usual = usual_intervals(apart_s)
    longest = longest_hold(apart_s) if uneven else _OUTAGE * usual
    return np.append(np.where(apart_s <= longest, apart_s, usual), usual[-1])


def step_means(rows: pd.DataFrame, name: str, edges_s: np.ndarray) -> np.ndarray:
    """A column's mean over each step between `edges_s`, if rows cover over half of it.

    The rows have a `start` and a `length`, and are in order.
    """
    if name not in rows or not (known := rows[name].notna().to_numpy()).any():
        return np.full(len(edges_s) - 1, np.nan)
    start, length, values = (rows[each].to_numpy()[known] for each in ("start", "length", name))
    length = np.minimum(length, np.append(np.diff(start), np.inf))  # repeated rows count once
    times = np.column_stack([start, start + length]).ravel()

    def within_steps(amounts: np.ndarray) -> np.ndarray:
        total = np.concatenate([[0], np.cumsum(amounts)])
        return np.diff(np.interp(edges_s, times, np.repeat(total, 2)[1:-1]))

    covered = within_steps(length)
    covered[covered <= (edges_s[1] - edges_s[0]) / 2] = np.nan
    return values[0] + within_steps((values - values[0]) * length) / covered


def resampled(rows: pd.DataFrame, states: list[str], samples: list[str]) -> pd.DataFrame:
    """Uneven rows, in order of time, as even ones.

    `states`, such as a set point, hold until the next row, or over the blanks of a column that
    gives only its changes. `samples`, such as a temperature, are interpolated.
    """
    rows = rows.copy()
    start, end = rows["start"].to_numpy(), (rows["start"] + rows["length"]).to_numpy()
    empty = rows[states + samples].isna().all(axis=1).to_numpy()
    after_outage = np.append(False, start[1:] > end[:-1])
    only_changes = [name for name in states if rows[name].isna().mean() > 0.2]
    rows[only_changes] = rows[only_changes].groupby(np.cumsum(empty | after_outage)).ffill()
    rows["logged"] = np.where(empty, np.nan, 1.0)
    edges = np.arange(start[0] // EVEN_ROW_S * EVEN_ROW_S, end[-1] + EVEN_ROW_S, EVEN_ROW_S)
    even = {name: step_means(rows, name, edges) for name in states}
    for name in samples:
        middles = edges[:-1] + EVEN_ROW_S / 2
        even[name] = interpolated(middles, start, rows[name].to_numpy(), _LONGEST_HOLD_S)
    spacing = {"start": edges[:-1], "length": EVEN_ROW_S, "interval": EVEN_ROW_S}
    return pd.DataFrame(spacing | even)[np.isfinite(step_means(rows, "logged", edges))]
