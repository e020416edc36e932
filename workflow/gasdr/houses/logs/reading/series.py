"""A home's log on one even grid of true time, whatever its files and their clocks."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import tzinfo
from functools import cached_property

import numpy as np
import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import SECONDS_PER_HOUR, to_kelvin
from gasdr.houses.logs.reading.formats import read_file
from gasdr.houses.logs.reading.formats.plain_log import missing_column
from gasdr.houses.logs.reading.intervals import (
    interpolated,
    is_uneven,
    resampled,
    row_lengths,
    step_means,
    usual_intervals,
)
from gasdr.houses.logs.reading.log_file import LeftOut, LogFile, Readings, Unreadable, ran
from gasdr.houses.logs.reading.plausibility import (
    LONG_CYCLE_H,
    check_one_thermostat,
    check_run_time_varies,
    false_cycles,
)
from gasdr.weather.quantities import POSSIBLE_C

LOW_FIRE = 0.65  # of a two-stage furnace's rating
MAX_WEATHER_GAP_S = 6 * SECONDS_PER_HOUR
MAX_SUN_GAP_S = 3 * SECONDS_PER_HOUR
_STEPS_S = (900, 1800, 3600)
_MAX_YEARS = 30
_UNKNOWN_FORMAT = "it is in no known format, or damaged"
_INDOORS_K = (to_kelvin(1, "C"), to_kelvin(40, "C"))
_POSSIBLE = {
    "indoor_k": _INDOORS_K,
    "set_point_k": _INDOORS_K,
    "outdoor_k": tuple(to_kelvin(limit, "C") for limit in POSSIBLE_C),
    "wind_m_s": (0, 75),
    "ghi_w_m2": (0, 1500),
    "heat": (0, 1.05),
    "second_stage": (0, 1.05),
}
_STATES = ("set_point_k", "heat", "second_stage")
_SAMPLES = ("indoor_k", "outdoor_k", "wind_m_s", "ghi_w_m2")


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
        return self.bridged(self.start_s + self.step_s / 2, values, max_gap_s)

    def unless_zero_all_day(self, values: np.ndarray) -> np.ndarray:
        """Wind or sun, with NaN on days of only zeros, which stand in for a missing sensor."""
        return np.where(np.isin(self.day, self.day[values > 0]), values, np.nan)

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
                cause = f"it has {words} for only {100 * share:.2g} % of its time"
                raise _explained(cause, self.cautions, remedy)


def read_log(files: Iterable[LogFile], zone: tzinfo, stages: int | None) -> Log:
    parts, cautions = _read_files(files, zone)
    if any(part.heat_pump for part in parts):
        raise LeftOut(
            "it is a heat pump's log, alone or as dual fuel, and only furnaces and boilers are "
            "modelled"
        )
    placed = [rows for part in parts if (rows := _place(part, cautions)) is not None]
    if not placed:
        raise LeftOut("it is too short: it holds no readings")
    rows = pd.concat(placed).sort_values("start", kind="stable")
    for name, words in (("indoor_k", "indoor temperature"), ("heat", "run time of a furnace")):
        if name not in rows or rows[name].isna().all():
            remedy = "Check that it has all its files, and its units"
            raise _explained(f"it holds no {words}", cautions, remedy)
    check_one_thermostat(rows)
    step = _step_of(rows)
    first, last = rows["start"].iloc[0], (rows["start"] + rows["length"]).max()
    _check_span(first, last)
    hour = pd.Timestamp(first, unit="s", tz=zone)
    edges = np.arange(int(first) - 60 * hour.minute - hour.second, int(last) + step, step)
    rows["firing"] = _firing(rows, stages)
    thirds = step_means(rows, "firing", np.arange(edges[0], edges[-1] + 1, step // 3))
    log = Log(
        format=", ".join(dict.fromkeys(part.format for part in parts)),
        zone=zone,
        step_s=step,
        start_s=edges[:-1],
        indoor_k=step_means(rows, "indoor_k", edges),
        set_point_k=step_means(rows, "set_point_k", edges),
        firing=step_means(rows, "firing", edges),
        lateness=np.nan_to_num(thirds[2::3] - thirds[::3]) / 9,
        outdoor_k=_weather_means(rows, "outdoor_k", edges),
        wind_m_s=_weather_means(rows, "wind_m_s", edges),
        ghi_w_m2=_weather_means(rows, "ghi_w_m2", edges),
        cautions=list(dict.fromkeys(cautions)),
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


def _read_files(files: Iterable[LogFile], zone: tzinfo) -> tuple[list[Readings], list[str]]:
    """The readings of each file that is a log, and cautions."""
    parts, skipped, missing = [], 0, None
    unreadable: dict[str, list[Unreadable]] = {}
    for file in (replace(each, timezone=str(zone), unreadable=[]) for each in files):
        if not _is_legible(file):
            skipped += 1
        elif part := read_file(file):
            parts.append(part)
        else:
            skipped, missing = skipped + 1, missing or missing_column(file)
        for column in file.unreadable:
            unreadable.setdefault(column.quantity, []).append(column)
    if not parts:
        cause = f"no column of it is known as the {missing}" if missing else _UNKNOWN_FORMAT
        raise LeftOut(
            f"{cause}. A plain table needs columns such as time, indoor_temperature_f and "
            "run_time_s; docs/logs.md lists the others"
        )
    cautions = [f"files in no known format were skipped ({skipped})"] if skipped else []
    cautions += [
        f"cells of its {quantity} could not be read "
        f"({sum(column.cells for column in columns):,}, from {columns[0].first})"
        for quantity, columns in unreadable.items()
    ]
    return parts, cautions + [caution for part in parts for caution in part.cautions]


def _explained(cause: str, cautions: list[str], remedy: str) -> LeftOut:
    """With the cautions, since cells or files that were not read may be why."""
    return LeftOut(f"{', and '.join([cause, *cautions])}. {remedy}")


def _is_legible(file: LogFile) -> bool:
    try:
        return bool(file.first_rows)
    except InputError:
        return False


def _place(part: Readings, cautions: list[str]) -> pd.DataFrame | None:
    """Rows with only possible values, and their `start`, `length` and usual `interval` in s.

    They are `from_switches` if their run time follows from when the furnace switched.
    """
    given = {
        "indoor_k": part.indoor_k,
        "outdoor_k": part.outdoor_k,
        "set_point_k": part.set_point_k,
        "wind_m_s": part.wind_m_s,
        "ghi_w_m2": part.ghi_w_m2,
        "heat": part.heat_share if part.heat_s is None else part.heat_s,
        "second_stage": part.second_stage_s,
    }
    placed = ~part.time.isna()
    if part.indoor_k is not None and np.isfinite(part.indoor_k[~placed]).any():
        cautions.append("it has readings in the hour that its timezone skips in spring")
    start = part.time[placed].as_unit("s").asi8
    distinct, which = np.unique(start, return_inverse=True)
    if len(distinct) < 2:
        return None
    apart = np.diff(distinct)
    uneven = is_uneven(apart, part.is_on_or_off)
    length, interval = row_lengths(apart, uneven)[which], usual_intervals(apart)
    rows = pd.DataFrame(
        {"start": start, "length": length, "interval": np.append(interval, interval[-1])[which]}
    )
    rows["from_switches"] = part.from_cycles or (uneven and part.is_on_or_off)
    for name, values in given.items():
        if values is None:
            continue
        in_seconds = name in ("heat", "second_stage") and part.heat_s is not None
        values, (low, high) = values[placed] / (length if in_seconds else 1), _POSSIBLE[name]
        if name == "heat" and (values > high).sum() > 0.05 * (values > 0).sum():
            raise LeftOut("its run times are longer than its intervals. Check their unit")
        rows[name] = np.where((low <= values) & (values <= high), values, np.nan)
    if not uneven or np.median(apart) > SECONDS_PER_HOUR:
        return rows
    _check_span(distinct[0], distinct[-1])
    check_one_thermostat(rows.sort_values("start", kind="stable"))
    states = [name for name in _STATES if name in rows]
    even = resampled(rows, states, [name for name in _SAMPLES if name in rows])
    return even.assign(from_switches=rows["from_switches"].any())


def _check_span(first_s: float, last_s: float) -> None:
    if last_s - first_s > _MAX_YEARS * 366 * 86_400:
        raise LeftOut(f"its times span over {_MAX_YEARS} years. Remove those of an unset clock")


def _step_of(rows: pd.DataFrame) -> int:
    """The shortest step that the rows are as close as, for nine tenths of the time."""
    known = (rows[rows[name].notna()] for name in ("indoor_k", "heat"))
    own = max(
        np.quantile(each["interval"], 0.9, weights=each["length"], method="inverted_cdf")
        for each in known
    )
    step = next((step for step in _STEPS_S if own <= 1.05 * step), None)
    if step is None:
        raise LeftOut(f"its readings are {own / 3600:.3g} h apart. Give one an hour or more")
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
    running = np.minimum(rows["heat"].to_numpy(), 1)
    second = np.minimum(np.nan_to_num(rows.get("second_stage", 0)), running)
    if stages == 2 or (stages is None and ran(second * rows["length"].to_numpy())):
        return LOW_FIRE * running + (1 - LOW_FIRE) * second
    return running
