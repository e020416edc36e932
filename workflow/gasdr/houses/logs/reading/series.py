"""A home's log on one even grid of true time, whatever its files and their clocks."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import tzinfo
from functools import cached_property

import numpy as np
import pandas as pd

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.houses.logs.reading.intervals import step_means
from gasdr.houses.logs.reading.log_file import LeftOut, LogFile, ran_over_an_hour
from gasdr.houses.logs.reading.plausibility import (
    LONG_CYCLE_H,
    check_run_time_varies,
    false_cycles,
)
from gasdr.houses.logs.reading.rows import read_rows
from gasdr.weather.interpolation import interpolated
from gasdr.weather.quantities import SUN

LOW_FIRE = 0.65  # of a two-stage furnace's rating
MAX_WEATHER_GAP_S = 6 * SECONDS_PER_HOUR
MAX_SUN_GAP_S = SUN.longest_gap_hours * SECONDS_PER_HOUR
_STEPS_S = (900, 1800, 3600)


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
        return interpolated(self.start_s + self.step_s / 2, times_s, values, max_gap_s)

    def filled(self, values: np.ndarray, max_gap_s: float) -> np.ndarray:
        """One of the log's own series, with its gaps of up to `max_gap_s` interpolated."""
        return self.bridged(self.start_s + self.step_s / 2, values, max_gap_s)

    def unless_zero_all_day(self, values: np.ndarray) -> np.ndarray:
        """Wind or sun, with NaN on days of only zeros, which stand in for a missing sensor."""
        return np.where(np.isin(self.day, self.day[values > 0]), values, np.nan)

    def use_weather(self, weather: Mapping[str, pd.Series]) -> None:
        """Take a weather source's readings, by Unix time and named as here, for the log's own.

        The log keeps its wind or its sun if the source has none for these days.
        """

        def on_steps(name: str, max_gap_s: float) -> np.ndarray:
            known = weather.get(name, pd.Series(dtype=float))
            return self.bridged(known.index.to_numpy(), known.to_numpy(), max_gap_s)

        self.outdoor_k = on_steps("outdoor_k", MAX_WEATHER_GAP_S)
        wind = self.unless_zero_all_day(on_steps("wind_m_s", MAX_WEATHER_GAP_S))
        sun = self.unless_zero_all_day(on_steps("ghi_w_m2", MAX_SUN_GAP_S))
        self.wind_m_s = wind if np.isfinite(wind).any() else self.wind_m_s
        self.ghi_w_m2 = sun if np.isfinite(sun).any() else self.ghi_w_m2

    def check_coverage(self) -> None:
        """For a log that seems too short: raises if the cause is one nearly empty column."""
        columns = {
            "a run time": (self.firing, "Give a log that has it throughout"),
            "an indoor temperature": (self.indoor_k, "Give a log that has it throughout"),
            "an outdoor temperature": (
                self.outdoor_k,
                "Give it `weather` that covers the log, such as an airport code",
            ),
        }
        logged = np.isfinite(self.indoor_k) | np.isfinite(self.firing)
        for words, (values, remedy) in columns.items():
            if (share := np.isfinite(values[logged]).mean()) < 0.5:
                cause = f"it has {words} for under half of its time ({100 * share:.2g} %)"
                raise LeftOut.with_cautions(cause, self.cautions, remedy)


def read_log(files: Iterable[LogFile], zone: tzinfo, stages: int | None) -> Log:
    rows, format_name, cautions = read_rows(files, zone)
    step = _step_of(rows)
    first, last = rows["start"].iloc[0], (rows["start"] + rows["length"]).max()
    hour = pd.Timestamp(first, unit="s", tz=zone)
    edges = np.arange(int(first) - 60 * hour.minute - hour.second, int(last) + step, step)
    rows["firing"] = _firing(rows, stages)
    thirds = step_means(rows, "firing", np.arange(edges[0], edges[-1] + 1, step // 3))
    log = Log(
        format=format_name,
        zone=zone,
        step_s=step,
        start_s=edges[:-1],
        indoor_k=step_means(rows, "indoor_k", edges),
        set_point_k=step_means(rows, "set_point_k", edges),
        firing=step_means(rows, "firing", edges),
        lateness=np.nan_to_num(thirds[2::3] - thirds[::3]) / 9,
        outdoor_k=_weather_means(rows, "outdoor_k", edges),
        wind_m_s=_weather_means(rows, "wind_m_s", edges),
        ghi_w_m2=np.maximum(_weather_means(rows, "ghi_w_m2", edges), 0),
        cautions=cautions,
    )
    log.indoor_k, log.firing = (log.filled(each, 1800) for each in (log.indoor_k, log.firing))
    log.outdoor_k = log.filled(log.outdoor_k, MAX_WEATHER_GAP_S)
    log.wind_m_s = log.filled(log.unless_zero_all_day(log.wind_m_s), MAX_WEATHER_GAP_S)
    log.ghi_w_m2 = log.filled(log.unless_zero_all_day(log.ghi_w_m2), MAX_SUN_GAP_S)
    running = step_means(rows, "heat", edges)
    check_run_time_varies(running, log.per_hour)
    if rows["from_switches"].any():
        _leave_out_false_cycles(log, running)
    return log


def _step_of(rows: pd.DataFrame) -> int:
    """The shortest step that the rows resolve for nine tenths of the log's time, in seconds."""
    known = (rows[rows[name].notna()] for name in ("indoor_k", "heat"))
    own = max(
        np.quantile(each["interval"], 0.9, weights=each["length"], method="inverted_cdf")
        for each in known
    )
    step = next((step for step in _STEPS_S if own <= 1.05 * step), None)
    if step is None:
        raise LeftOut(
            f"its readings are {own / SECONDS_PER_HOUR:.3g} h apart. Give one an hour or more"
        )
    return step


def _weather_means(rows: pd.DataFrame, name: str, edges_s: np.ndarray) -> np.ndarray:
    """A column that is filled in only now and then, as once an hour, is interpolated."""
    means = step_means(rows, name, edges_s)
    if name not in rows or np.isfinite(means).mean() > 0.1:
        return means
    middles = (rows["start"] + rows["length"] / 2).to_numpy()
    at = (edges_s[:-1] + edges_s[1:]) / 2
    between = interpolated(at, middles, rows[name].to_numpy(), MAX_SUN_GAP_S)
    return between if np.isfinite(between).sum() > 2 * np.isfinite(means).sum() else means


def _leave_out_false_cycles(log: Log, running: np.ndarray) -> None:
    cycles = false_cycles(running, log.indoor_k, log.set_point_k, log.per_hour)
    for steps in cycles:
        log.firing[steps], log.lateness[steps] = np.nan, 0
    if cycles:
        log.cautions.append(
            f"cycles of over {LONG_CYCLE_H} h that the indoor temperature does not bear out were "
            f"left out ({len(cycles):,})"
        )


def _firing(rows: pd.DataFrame, stages: int | None) -> np.ndarray:
    """Each row's share of full output. A two-stage furnace's first stage counts as `LOW_FIRE`."""
    running = np.minimum(rows["heat"].to_numpy(), 1)
    second = np.minimum(np.nan_to_num(rows.get("second_stage", 0)), running)
    if stages == 2 or (stages is None and ran_over_an_hour(second * rows["length"].to_numpy())):
        return LOW_FIRE * running + (1 - LOW_FIRE) * second
    return running
