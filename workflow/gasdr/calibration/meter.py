"""From a meter's export to the gas of whole hours or whole days."""

from typing import NamedTuple

import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import GasProperties
from gasdr.calibration.settings import Meter
from gasdr.files.metered.amounts import Changes, gas_between_reads
from gasdr.files.metered.columns import holds_gas, is_about_gas, read_gas
from gasdr.files.reader import NoHeader, Table, read_table
from gasdr.files.times.clocks import DAY, HOUR
from gasdr.files.times.headers import may_hold_times
from gasdr.files.times.intervals import read_intervals
from gasdr.files.times.options import TimeOptions

# An interval with this many times the gas of the 99th percentile is a fault of the meter.
_SPIKE = 3


class MeterReadings(NamedTuple):
    intervals: pd.DataFrame  # `start`, `end` and `kg`, in order and on the homes' clock
    is_hourly: bool  # or else daily
    understood: str
    warnings: list[str]


def _table(data: bytes, meter: Meter) -> Table:
    def keep(name: str) -> bool:
        is_time = bool(meter.time_column) or name == "start" or may_hold_times(name)
        return is_time or is_about_gas(name, meter)

    try:
        return read_table(
            data, meter.label, lambda row: any(holds_gas(n, meter) for n in row), keep
        )
    except NoHeader as error:
        remedy = "Name the gas after its unit, as in gas_therms, or set `column` and `unit`"
        if meter.column:
            remedy = "Correct `column`"
        raise InputError(meter.label, "header", error.cause, remedy) from None


def _time_options(meter: Meter, timezone: str, table: Table) -> TimeOptions:
    keys = meter.model_dump(include={"file_timezone", "day_first", "gas_day_start_hour"})
    has_start = "start" in table.cells and not any(map(may_hold_times, table.cells))
    column = meter.time_column or ("start" if has_start else None)
    return TimeOptions(meter.label, timezone, time_column=column, **keys)


def _check_spacing(periods: pd.DataFrame, label: str) -> None:
    """A date stands for one day, so the rows of weeks or months would pass for days with gaps."""
    steps = periods["end"].drop_duplicates().sort_values().diff()
    if (usual := steps.median()) > DAY + HOUR:
        cause = f"its readings are {usual / DAY:.0f} days apart, and must be of hours or days"
        raise InputError(label, "", cause, "For bills, use `houses: {bills}`")


def read_meter(data: bytes, meter: Meter, timezone: str, gas: GasProperties) -> MeterReadings:
    notes, changes, table = list[str](), Changes(), _table(data, meter)
    metered = read_gas(table, meter, gas, notes)
    options = _time_options(meter, timezone, table)
    periods = read_intervals(options, table, notes, metered.columns, metered.is_running_total)
    _check_spacing(periods, meter.label)
    spans = gas_between_reads(metered, periods, changes)
    if spans.empty:
        cause = f"no row can be used. {changes.warning}".rstrip(". ")
        raise InputError(meter.label, "", cause, "Export one meter's gas, with a row for each time")
    lengths = spans["end"] - spans["start"]
    usual = lengths.mode().iloc[0]
    # A day may have one hour more, when the clocks go back.
    is_long = lengths > (DAY + HOUR if usual > HOUR else HOUR)
    spans = changes.leave_out(spans, is_long, "that close a gap or a run of estimates")
    is_spike = spans["kg"] > _SPIKE * spans["kg"].quantile(0.99)
    spans = changes.leave_out(
        spans, is_spike, f"with over {_SPIKE} times the gas of the heaviest 1 %"
    )
    intervals = spans[["start", "end", "kg"]].reset_index(drop=True)
    understood = f"Read {metered.read_as}."
    if usual < HOUR or HOUR < usual < DAY - HOUR:
        intervals = whole_hours(intervals) if usual < HOUR else whole_days(intervals)
        understood += f" Readings were summed to whole {'hours' if usual < HOUR else 'days'}."
    warnings = [f"{meter.label}: {note}" for note in [*notes, changes.warning] if note]
    understood = f"{understood} {changes.understood}".strip()
    return MeterReadings(intervals, usual <= HOUR, understood, warnings)


def dates_of(times: pd.Series) -> pd.Series:
    """Each time's date on its own clock, as a midnight with no zone."""
    return times.dt.tz_localize(None).dt.normalize()


def whole_hours(intervals: pd.DataFrame) -> pd.DataFrame:
    on_the_clock = intervals["start"].dt.tz_localize(None)
    return _summed(
        intervals, intervals["start"] - (on_the_clock - on_the_clock.dt.floor("h")), HOUR
    )


def whole_days(intervals: pd.DataFrame) -> pd.DataFrame:
    return _summed(intervals, dates_of(intervals["start"]), DAY)


def _summed(intervals: pd.DataFrame, groups: pd.Series, length: pd.Timedelta) -> pd.DataFrame:
    """The gas of each group that lasts for `length` with no gap. Other groups are dropped."""
    each = intervals.assign(lasts=intervals["end"] - intervals["start"]).groupby(groups)
    sums = each.agg({"start": "first", "end": "last", "kg": "sum", "lasts": "sum"})
    on_the_clock = sums["end"].dt.tz_localize(None) - sums["start"].dt.tz_localize(None)
    is_whole = sums["lasts"] == sums["end"] - sums["start"]
    is_whole &= (on_the_clock if length == DAY else sums["lasts"]) == length
    return sums.loc[is_whole, ["start", "end", "kg"]].reset_index(drop=True)
