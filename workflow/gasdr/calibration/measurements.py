"""A meter's gas together with its weather: all that a calibration is fitted to and judged on."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import SECONDS_PER_HOUR, ZERO_CELSIUS_K, GasProperties
from gasdr.calibration.meter import MeterReadings, dates_of, read_meter, whole_days
from gasdr.calibration.settings import MeterSources
from gasdr.files.content import read_bytes
from gasdr.files.times.clocks import DAY, HOUR, seconds_from
from gasdr.physics.weather_terms import MEASURED
from gasdr.weather.interpolation import gap_around
from gasdr.weather.past.history import History, read_history
from gasdr.weather.settings import Scenario

LEAST_DAYS = 21
_LEAD_IN = 7 * DAY  # of weather before the first reading, for the houses and their lags to settle
_LONGEST_GAP_S = 6 * SECONDS_PER_HOUR
_REACH_S = SECONDS_PER_HOUR  # for which the first and last readings hold
_LEAST_COVERAGE = 0.8  # of wind and sun, for them to be used
_SURELY_HEATED_K = ZERO_CELSIUS_K + 5


@dataclass(frozen=True)
class Measurements:
    intervals: pd.DataFrame  # `start`, `end` and `kg_s`: whole hours or days, on the homes' clock
    weather: pd.DataFrame  # `time` at every hour, `temperature_k`, and perhaps wind and sun
    is_hourly: bool

    @cached_property
    def _edges_s(self) -> np.ndarray:
        """[start or end, interval]: seconds from the weather's first hour."""
        origin = self.weather["time"].iloc[0]
        return np.array([seconds_from(origin, self.intervals[key]) for key in ("start", "end")])

    def means(self, values: np.ndarray, step_s: float) -> np.ndarray:
        """Each interval's mean of `values`, one a step from the weather's first hour."""
        times, total = np.arange(values.size + 1) * step_s, np.append(0, np.cumsum(values))
        start, end = self._edges_s
        return (
            (np.interp(end, times, total) - np.interp(start, times, total)) * step_s / (end - start)
        )

    def weather_means(self, hourly: np.ndarray) -> np.ndarray:
        """Each interval's mean of a series that is given at the weather's own times."""
        return self.means((hourly[1:] + hourly[:-1]) / 2, SECONDS_PER_HOUR)

    @cached_property
    def flow(self) -> np.ndarray:
        return self.intervals["kg_s"].to_numpy()

    @cached_property
    def outdoor_k(self) -> np.ndarray:
        return self.weather_means(self.weather["temperature_k"].to_numpy())

    @cached_property
    def dates(self) -> pd.Series:
        return dates_of(self.intervals["start"])

    @cached_property
    def slots(self) -> np.ndarray:
        """Each interval's clock hour. Days are all in slot 0."""
        middle = self.intervals["start"] + HOUR / 2
        return middle.dt.hour.to_numpy() if self.is_hourly else np.zeros(len(middle), int)

    @cached_property
    def days(self) -> pd.DataFrame:
        """By date: the mean `outdoor_k` and `kg_s`, and whether the meter covers the day."""
        by_date = pd.DataFrame({"outdoor_k": self.outdoor_k, "kg_s": self.flow}).groupby(self.dates)
        return by_date.mean().assign(is_whole=by_date.size() >= (23 if self.is_hourly else 1))

    def coldest_day_k(self, among: np.ndarray) -> float:
        """The lowest daily mean among these intervals, of whole days if there are any."""
        days = self.days.loc[self.dates[among].unique()]
        return float(days["outdoor_k"][days["is_whole"] | ~days["is_whole"].any()].min())

    def coldest_hour_k(self, among: np.ndarray) -> float:
        """The lowest hourly temperature on the days of these intervals."""
        on_those = dates_of(self.weather["time"]).isin(self.dates[among])
        return float(self.weather["temperature_k"][on_those].min())

    def only(self, kept: np.ndarray | pd.Series) -> "Measurements":
        intervals = self.intervals[kept].reset_index(drop=True)
        return Measurements(intervals, self.weather, self.is_hourly)


def read_measurements(
    sources: MeterSources, gas: GasProperties, download: Callable[[Scenario], Path]
) -> tuple[Measurements, str, list[str]]:
    """The measurements, a few sentences on what was read, and the warnings."""
    meter = sources.meter
    [path] = meter.own_files or [download(Scenario(url=meter.url, sha256=meter.sha256))]
    readings = read_meter(read_bytes(path, meter.label), meter, sources.timezone, gas)
    intervals, warnings = _chosen_days(readings, sources), readings.warnings
    ends = intervals["start"].iloc[0] - _LEAD_IN, intervals["end"].iloc[-1]
    first, last = (time.tz_convert(None).to_pydatetime() for time in ends)
    history = read_history(sources.weather, sources.timezone, (first, last), download)
    warnings += [f"{sources.weather.label}: {note}" for note in history.record.notes]
    is_hourly = readings.is_hourly and not history.is_daily
    if readings.is_hourly and history.is_daily:
        intervals = whole_days(intervals)
        warnings.append(
            f"{sources.weather.label} has only daily means, so the meter was summed to days. Give "
            "hourly weather to fit the daily shape."
        )
    seconds = (intervals["end"] - intervals["start"]).dt.total_seconds()
    intervals = intervals[["start", "end"]].assign(kg_s=intervals["kg"] / seconds)
    found = _with_weather(intervals, is_hourly, history, sources, warnings)
    found = _without_outages(found, meter.label, warnings)
    _check_enough(found.dates.nunique(), meter.label, "with both gas and weather")
    noun, (first_day, last_day) = "hours" if is_hourly else "days", found.dates.iloc[[0, -1]]
    understood = (
        f"{readings.understood} {len(found.intervals):,} {noun} from {first_day:%Y-%m-%d} to "
        f"{last_day:%Y-%m-%d} are used, with the weather of {sources.weather.label}."
    )
    return found, understood, warnings


def _check_enough(days: int, label: str, which: str) -> None:
    if days < LEAST_DAYS:
        cause = f"calibration needs {LEAST_DAYS} days, and there are {days} {which}"
        remedy = "Give a longer period, best a whole year, and weather for the same dates"
        raise InputError(label, "", cause, remedy)


def _chosen_days(readings: MeterReadings, sources: MeterSources) -> pd.DataFrame:
    dates = dates_of(readings.intervals["start"])
    first, last = sources.first_day or dates.min(), sources.last_day or dates.max()
    chosen = dates.between(pd.Timestamp(first), pd.Timestamp(last))
    which = "in the file" if chosen.all() else "between first_day and last_day"
    _check_enough(dates[chosen].nunique(), sources.meter.label, which)
    return readings.intervals[chosen]


def _at_hours(hours: pd.DatetimeIndex, readings: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    """The readings interpolated to these hours, and whether each lies in no long gap."""
    known, wanted = (seconds_from(hours[0], times) for times in (readings.index, hours))
    reached = np.concatenate([[known[0] - _REACH_S], known, [known[-1] + _REACH_S]])
    return np.interp(wanted, known, readings), gap_around(wanted, reached) <= _LONGEST_GAP_S


def _hourly_weather(history: History, hours: pd.DatetimeIndex) -> tuple[pd.DataFrame, np.ndarray]:
    """The weather at these hours, and whether each temperature is known or only bridged."""
    temperature_k, is_known = _at_hours(hours, history.record.temperature_k)
    if history.is_daily:  # each mean holds for its whole day
        held = history.daily_means_k().reindex(hours.tz_localize(None).normalize()).to_numpy()
        is_known = ~np.isnan(held)
        temperature_k = np.where(is_known, held, temperature_k)
    weather = pd.DataFrame({"time": hours, "temperature_k": temperature_k})
    for each in MEASURED:
        readings = None if history.is_daily else history.record.series(each.name)
        if readings is not None and readings.any():
            values, is_measured = _at_hours(hours, readings)
            if is_measured.sum() >= _LEAST_COVERAGE * is_known.sum():
                weather[each.name] = np.where(is_measured, values, np.nan)
    return weather, is_known


def _with_weather(
    intervals: pd.DataFrame,
    is_hourly: bool,
    history: History,
    sources: MeterSources,
    warnings: list[str],
) -> Measurements:
    """The intervals together with their weather, less those whose temperature is not known."""
    times, count = history.record.temperature_k.index, len(intervals)
    margin = DAY if history.is_daily else HOUR
    intervals = intervals[intervals["start"].between(times[0] - margin, times[-1] + margin)]
    _check_enough(
        dates_of(intervals["start"]).nunique(), sources.meter.label, "with both gas and weather"
    )
    hours = pd.date_range(
        intervals["start"].iloc[0] - _LEAD_IN, intervals["end"].iloc[-1] + HOUR, freq="h"
    )
    weather, is_known = _hourly_weather(history, hours)
    found = Measurements(intervals.reset_index(drop=True), weather, is_hourly)
    found = found.only(found.weather_means(is_known.astype(float)) > 0.9)
    if (lacking := count - len(found.intervals)) > 0.02 * count:
        warnings.append(
            f"{sources.weather.label} has no temperature for {lacking:,} of the meter's {count:,} "
            f"{'hours' if is_hourly else 'days'}, which are left out. Give more weather, or set "
            "first_day and last_day."
        )
    return found


def _without_outages(found: Measurements, label: str, warnings: list[str]) -> Measurements:
    """Leave out readings of 0 in the cold: exports write it when a meter does not report."""
    cold = found.outdoor_k < _SURELY_HEATED_K
    is_out = cold & (found.flow == 0)
    if not is_out.any() or is_out.sum() > cold.sum() / 4:  # one furnace, or a coarse dial
        return found
    warnings.append(
        f"{label}: {is_out.sum():,} readings of no gas in cold weather are left out as outages, "
        f"the first on {found.dates[is_out].iloc[0]:%Y-%m-%d}."
    )
    return found.only(~is_out)
