"""A home's log on one even grid of true time, whatever its files and their clocks."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import tzinfo
from functools import cached_property

import numpy as np
import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import SECONDS_PER_HOUR, to_kelvin
from gasdr.houses.logs.reading.formats import read_file
from gasdr.houses.logs.reading.log_file import LeftOut, LogFile, Readings, ran
from gasdr.weather.cleaning import POSSIBLE_C

LOW_FIRE = 0.65  # of a two-stage furnace's rating
MAX_WEATHER_GAP_S = 6 * SECONDS_PER_HOUR
_STEPS_S = (900, 1800, 3600)
_MAX_YEARS = 30
_INDOORS_K = (to_kelvin(1, "C"), to_kelvin(40, "C"))
_POSSIBLE = {
    "indoor_k": _INDOORS_K,
    "set_point_k": _INDOORS_K,
    "outdoor_k": tuple(to_kelvin(limit, "C") for limit in POSSIBLE_C),
    "heat": (0, 1.05),
    "second_stage": (0, 1.05),
}


@dataclass
class Log:
    """Means over each step, NaN where the log has none."""

    format: str
    zone: tzinfo
    step_s: int
    start_s: np.ndarray  # Unix time of each step
    indoor_k: np.ndarray
    outdoor_k: np.ndarray
    set_point_k: np.ndarray
    firing: np.ndarray  # share of the furnace's full output
    lateness: np.ndarray  # mean of firing × time from the step's middle, in steps; 0 if unknown
    wind_m_s: np.ndarray
    ghi_w_m2: np.ndarray  # global horizontal irradiance
    cautions: list[str]

    @property
    def per_hour(self) -> int:
        return SECONDS_PER_HOUR // self.step_s

    @cached_property
    def _clock_s(self) -> np.ndarray:
        local = pd.to_datetime(self.start_s, unit="s", utc=True).tz_convert(self.zone)
        return local.tz_localize(None).as_unit("s").asi8

    @cached_property
    def day(self) -> np.ndarray:
        """On the home's clock, counted from 1970."""
        return self._clock_s // (24 * SECONDS_PER_HOUR)

    @cached_property
    def slot(self) -> np.ndarray:
        """The step's place in its day."""
        return self._clock_s % (24 * SECONDS_PER_HOUR) // self.step_s

    def bridged(self, times_s: np.ndarray, values: np.ndarray, max_gap_s: float) -> np.ndarray:
        """Readings interpolated to the middle of each step, except across longer gaps."""
        middle, known = self.start_s + self.step_s / 2, np.isfinite(values)
        if not known.any():
            return np.full(len(middle), np.nan)
        padded = np.concatenate([[-np.inf], times_s[known], [np.inf]])
        gap = padded[padded.searchsorted(middle)] - padded[padded.searchsorted(middle, "right") - 1]
        return np.where(gap <= max_gap_s, np.interp(middle, padded[1:-1], values[known]), np.nan)

    def filled(self, values: np.ndarray, max_gap_s: float) -> np.ndarray:
        return self.bridged(self.start_s + self.step_s / 2, values, max_gap_s)


def read_log(files: Iterable[LogFile], zone: tzinfo, stages: int | None) -> Log:
    parts, cautions = _read_parts(files)
    if any(part.heat_pump for part in parts):
        raise LeftOut("it is a heat pump's log, and only furnaces and boilers are modelled")
    placed = [rows for part in parts if (rows := _place(part, zone, cautions)) is not None]
    if not placed:
        raise LeftOut("it is too short: it holds no readings")
    rows = pd.concat(placed).sort_values("start", kind="stable")
    for name, words in (("indoor_k", "indoor temperature"), ("heat", "run time of a furnace")):
        if name not in rows or rows[name].isna().all():
            raise LeftOut(f"it holds no {words}. Check that it has all its files, and its units")
    _check_one_thermostat(rows)
    own_step = max(rows["length"][rows[name].notna()].median() for name in ("indoor_k", "heat"))
    step = next((step for step in _STEPS_S if own_step <= 1.05 * step), None)
    if step is None:
        raise LeftOut(f"its readings are {own_step / 3600:.3g} h apart. Give one an hour or more")
    first, last = rows["start"].iloc[0], (rows["start"] + rows["length"]).max()
    if last - first > _MAX_YEARS * 366 * 86_400:
        raise LeftOut(f"its times span over {_MAX_YEARS} years. Remove those of an unset clock")
    hour = pd.Timestamp(first, unit="s", tz=zone)
    edges = np.arange(int(first) - 60 * hour.minute - hour.second, int(last) + step, step)
    rows["firing"] = _firing(rows, stages)
    thirds = _means(rows, "firing", np.arange(edges[0], edges[-1] + 1, step // 3))
    indoor, outdoor, set_point, firing = (
        _means(rows, name, edges) for name in ("indoor_k", "outdoor_k", "set_point_k", "firing")
    )
    log = Log(
        ", ".join(dict.fromkeys(part.format for part in parts)),
        zone,
        step,
        edges[:-1],
        indoor,
        outdoor,
        set_point,
        firing,
        lateness=np.nan_to_num(thirds[2::3] - thirds[::3]) / 9,
        wind_m_s=_means(rows, "wind_m_s", edges),
        ghi_w_m2=_means(rows, "ghi_w_m2", edges),
        cautions=list(dict.fromkeys(cautions)),
    )
    log.indoor_k, log.firing = (log.filled(each, 1800) for each in (log.indoor_k, log.firing))
    log.outdoor_k = log.filled(log.outdoor_k, MAX_WEATHER_GAP_S)
    return log


def _read_parts(files: Iterable[LogFile]) -> tuple[list[Readings], list[str]]:
    found = [read_file(file) if _is_legible(file) else None for file in files]
    parts = [part for part in found if part]
    if not parts:
        raise LeftOut(
            "it is in no known format, or damaged. A plain table needs columns such as time, "
            "indoor_temperature_f and run_time_s; docs/logs.md lists the others"
        )
    others = len(found) - len(parts)
    return parts, [f"files in no known format were skipped ({others})"] if others else []


def _is_legible(file: LogFile) -> bool:
    try:
        return bool(file.first_rows)
    except InputError:
        return False


def _place(part: Readings, zone: tzinfo, cautions: list[str]) -> pd.DataFrame | None:
    """Rows with their `start` and `length` in true seconds, and only possible values."""
    time = part.time
    if time.tz is None:
        # Exports differ in how they write the hour that comes twice, so it is left out.
        time = time.tz_localize(zone, ambiguous="NaT", nonexistent="NaT")
    given = {
        "indoor_k": part.indoor_k,
        "outdoor_k": part.outdoor_k,
        "set_point_k": part.set_point_k,
        "heat": part.heat_share if part.heat_s is None else part.heat_s,
        "second_stage": part.second_stage_s,
    }
    placed = ~time.isna()
    if part.indoor_k is not None and np.isfinite(part.indoor_k[~placed]).any():
        summer = np.ones((~placed).sum(), bool)
        lost = part.time[~placed].tz_localize(zone, ambiguous=summer, nonexistent="NaT")
        if np.isfinite(part.indoor_k[~placed][lost.isna()]).any():
            cautions.append("it has readings in the hour that its timezone skips in spring")
    start = time[placed].as_unit("s").asi8
    distinct, which = np.unique(start, return_inverse=True)
    if len(distinct) < 2:
        return None
    apart = np.diff(distinct)
    usual = np.median(apart)
    length = np.append(np.where(apart <= 1.5 * usual, apart, usual), usual)[which]
    rows = {"start": start, "length": length}
    for name, values in given.items():
        if values is None:
            continue
        in_seconds = name in ("heat", "second_stage") and part.heat_s is not None
        values, (low, high) = values[placed] / (length if in_seconds else 1), _POSSIBLE[name]
        if name == "heat" and (values > high).sum() > 0.05 * (values > 0).sum():
            raise LeftOut("its run times are longer than its intervals. Check their unit")
        rows[name] = np.where((low <= values) & (values <= high), values, np.nan)
    return pd.DataFrame(rows)


def _firing(rows: pd.DataFrame, stages: int | None) -> np.ndarray:
    running = np.minimum(rows["heat"].to_numpy(), 1)
    second = np.minimum(np.nan_to_num(rows.get("second_stage", 0)), running)
    if stages == 2 or (stages is None and ran(second * rows["length"].to_numpy())):
        return LOW_FIRE * running + (1 - LOW_FIRE) * second
    return running


def _check_one_thermostat(rows: pd.DataFrame) -> None:
    known = rows[["start", "indoor_k"]].dropna().diff()
    if ((known["start"] == 0) & (known["indoor_k"].abs() > 0.1)).mean() > 0.05:
        raise LeftOut(
            "many times come twice with different temperatures, as from two thermostats. "
            "Give each thermostat's files a row of their own"
        )


def _means(rows: pd.DataFrame, name: str, edges: np.ndarray) -> np.ndarray:
    """Over each step of which the rows cover more than half."""
    if name not in rows or not (known := rows[name].notna().to_numpy()).any():
        return np.full(len(edges) - 1, np.nan)
    start, length, values = (rows[each].to_numpy()[known] for each in ("start", "length", name))
    length = np.minimum(length, np.append(np.diff(start), np.inf))  # repeated rows count once
    times = np.column_stack([start, start + length]).ravel()

    def within_steps(amounts: np.ndarray) -> np.ndarray:
        total = np.concatenate([[0], np.cumsum(amounts)])
        return np.diff(np.interp(edges, times, np.repeat(total, 2)[1:-1]))

    covered = within_steps(length)
    covered[covered <= (edges[1] - edges[0]) / 2] = np.nan
    return values[0] + within_steps((values - values[0]) * length) / covered
