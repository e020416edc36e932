"""The one cleaning step behind every format: station, unit, flags, order, repeats and spikes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gasdr.base.units import to_kelvin
from gasdr.files.times.clocks import describe_clock, place_in_time
from gasdr.weather.optional import TimeSeries, clean_optional
from gasdr.weather.quantities import OPTIONAL, POSSIBLE_C
from gasdr.weather.readings import Readings, WeatherFile
from gasdr.weather.stations import pick_station

# What files write for no reading, with either sign.
_MISSING_CODES = (
    *(99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 99999),
    *(6999, 7999, 32767, 32768),
)
_SPIKE_LASTS = pd.Timedelta(hours=1)
_SUDDEN = pd.Timedelta(hours=2)
_SHORTEST_DAY = pd.Timedelta(hours=23)
HOURLY_REMEDY = "Use hourly readings: daily values hide the cold hours that set the peak"


@dataclass
class Record:
    """One station's usable readings, and what was done to get them."""

    description: str
    temperature_k: pd.Series  # by time, which strictly rises
    # Times of readings that were dropped or merged, by what is reported about them.
    altered: dict[str, pd.Index]
    notes: list[str]
    optional: dict[str, TimeSeries]  # by quantity, for those of which the file has a column

    def series(self, quantity: str) -> pd.Series | None:
        """Such as `wind_m_s`, by its own times. None if the file has no usable readings of it."""
        return self.optional[quantity].values if quantity in self.optional else None


def clean(file: WeatherFile, readings: Readings) -> Record:
    rows, station = pick_station(file, readings)
    values = readings.temperature[rows].dropna()
    kelvin = _to_kelvin(file, readings, values)
    time = place_readings(file, readings, values.index)
    flagged = pd.Series(False if readings.flagged is None else readings.flagged, values.index)
    impossible = ~_possible(kelvin)
    usable = ~(flagged | impossible)
    if not usable.any():
        cause = "every temperature is flagged as bad or is a code for a missing one"
        raise file.error("", cause, "Use another station or period")

    by_time = kelvin[usable].groupby(time[usable])
    merged = by_time.median()
    differing = merged.index[by_time.max() - by_time.min() > 1e-6]
    if len(differing) > max(len(merged) / 2, 1):
        lines = time.index[usable & (time == differing[0])]
        raise file.error(
            f"lines {lines[0]} and {lines[1]}",
            "most times appear more than once, with different temperatures",
            "Keep one place's readings, or name those of each in a `station` column, and give "
            "each its time of day",
        )
    if not readings.are_daily_means:
        _refuse_daily(file, merged.index, readings.times.stamps.loc[values.index])
    spikes = _spikes(merged, file.scenario.spike_k)
    altered = {
        "Dropped, as the file flags them suspect or wrong": pd.Index(time[flagged]),
        "Dropped, as missing-value codes or impossible": pd.Index(time[impossible & ~flagged]),
        "Dropped as spikes (raise spike_k to keep them)": merged.index[spikes],
        "Repeated with different temperatures, of which the median is used": differing,
    }
    optional = {
        quantity.name: clean_optional(quantity, written, time, readings.times.hour_ending)
        for quantity in OPTIONAL
        if (written := readings.optional.get(quantity.name))
    }
    description = _describe(file, readings, station)
    return Record(description, merged[~spikes], altered, readings.notes, optional)


def place_readings(file: WeatherFile, readings: Readings, rows: pd.Index) -> pd.Series:
    """The times of these rows, on the scenario's clock."""
    start, _ = file.scenario.period
    return place_in_time(file.time_options, readings.times.of_rows(rows), readings.notes, start)


def _describe(file: WeatherFile, readings: Readings, station: str) -> str:
    origin = readings.origin
    unit = origin.written_unit or readings.unit or file.scenario.unit
    parts = [
        f"{readings.format}, station {station}" if station else readings.format,
        f"time: {readings.times.found_in}",
        f"temperature: {origin.temperature}",
        f"unit: {'K' if unit == 'K' else f'°{unit}'}, "
        + (origin.unit if readings.unit else "from `unit`"),
        f"clock: {describe_clock(file.time_options, readings.times)}",
    ]
    return "; ".join(parts)


def _refuse_daily(file: WeatherFile, times: pd.Index, stamps: pd.DataFrame) -> None:
    if len(times) < 2 or (times[1:] - times[:-1]).min() < _SHORTEST_DAY:
        return
    # Two readings with times of day are the ends of a line that somebody means to draw.
    if len(times) > 2 or (stamps["time"] == stamps["time"].dt.normalize()).all():
        raise file.error("", "the table is daily: it has at most one value a day", HOURLY_REMEDY)


def _possible(kelvin: pd.Series) -> pd.Series:
    return kelvin.between(*(to_kelvin(limit, "C") for limit in POSSIBLE_C))


def _to_kelvin(file: WeatherFile, readings: Readings, values: pd.Series) -> pd.Series:
    """The temperatures in kelvin. Raises if their unit is unknown, disputed or plainly wrong."""
    if values.empty:
        cause = "it holds no hourly temperatures"
        raise file.error("", cause, "Use a station and period that have hourly readings")
    unit, stated = readings.unit, file.scenario.unit
    if unit and stated and unit != stated:
        cause = f"the file gives its temperatures in {unit} and the scenario says {stated}"
        raise file.error("", cause, "Remove `unit`, or correct the file")
    if not (unit := unit or stated):
        cause = "nothing in the file says which unit its temperatures are in"
        remedy = "Look it up at the file's source, and add `unit: F`, `unit: C` or `unit: K`"
        raise file.error("", cause, remedy)
    kelvin = to_kelvin(values, unit)
    wrong = ~_possible(kelvin) & ~values.abs().isin(_MISSING_CODES)
    # One wild value is a fault of the sensor. Many different ones are a fault of the unit.
    if wrong.mean() > 0.5 or (wrong.mean() > 0.02 and values[wrong].nunique() > 2):
        line = wrong.idxmax()
        cause = (
            f"{values[line]:g} {unit} is not an outdoor temperature, nor are "
            f"{wrong.mean():.0%} of the readings"
        )
        raise file.error(f"line {line}", cause, "Check the unit and the column")
    return kelvin


def _spikes(temperature_k: pd.Series, spike_k: float) -> np.ndarray:
    """Readings between a jump and, within the hour, a jump back.

    A front jumps once and stays, so it is kept however sharp it is.
    """
    time, rise = temperature_k.index, np.diff(temperature_k.to_numpy())
    jumps = np.flatnonzero(np.abs(rise) > spike_k)
    away, back = jumps[:-1], jumps[1:]
    # Sensors often fail just after an outage, so only one of the two jumps need be seen as sudden.
    sudden = time[1:] - time[:-1] <= _SUDDEN
    paired = (
        (rise[away] * rise[back] < 0)
        & (time[back] - time[away + 1] <= _SPIKE_LASTS)
        & (sudden[away] | sudden[back])
    )
    spikes = np.zeros(len(time), bool)
    for before, last in zip(away[paired], back[paired], strict=True):
        if not spikes[before]:  # the way back from one spike does not open another
            spikes[before + 1 : last + 1] = True
    return spikes
