"""The one cleaning step behind every format: station, unit, flags, order, repeats and spikes."""

import re
from dataclasses import dataclass
from unicodedata import normalize

import numpy as np
import pandas as pd

from gasdr.base.units import to_kelvin
from gasdr.files.times.clocks import describe_clock, place_in_time
from gasdr.weather.readings import Readings, WeatherFile

# Narrow enough to leave out -99 °F and 99.9 °C, which files use for "missing".
POSSIBLE_C = (-70, 60)
_MISSING_CODES = (
    99,
    99.9,
    99.99,
    999,
    999.9,
    999.99,
    6999,
    7999,
    9999,
    9999.9,
    99999,
    32767,
    32768,
)
_SPIKE_LASTS = pd.Timedelta(hours=1)
_SUDDEN = pd.Timedelta(hours=2)
_STATIONS_LISTED = 40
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


def clean(file: WeatherFile, readings: Readings) -> Record:
    rows, station = _pick_station(file, readings)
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
    _refuse_daily(file, merged.index, readings.times.stamps.loc[values.index])
    spikes = _spikes(merged, file.scenario.spike_k)
    altered = {
        "Dropped, as the file flags them suspect or wrong": pd.Index(time[flagged]),
        "Dropped, as missing-value codes or impossible": pd.Index(time[impossible & ~flagged]),
        "Dropped as spikes (raise spike_k to keep them)": merged.index[spikes],
        "Repeated with different temperatures, of which the median is used": differing,
    }
    return Record(_describe(file, readings, station), merged[~spikes], altered, readings.notes)


def place_readings(file: WeatherFile, readings: Readings, rows: pd.Index) -> pd.Series:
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


def _station_key(name: str) -> str:
    """Forgives case, punctuation, the zeros a spreadsheet drops and the K of a US call sign."""
    key = re.sub(r"^ICAO|[\W_]", "", normalize("NFKC", name).upper()).lstrip("0")
    return key[1:] if len(key) == 4 and key.startswith("K") else key


def _pick_station(file: WeatherFile, readings: Readings) -> tuple[pd.Series, str]:
    """Which rows belong to the scenario's station, and that station's name."""
    every_row = pd.Series(True, readings.temperature.index)
    wanted = None if file.scenario.downloads_station else file.scenario.station
    names = readings.stations
    if names is None or names.empty or (names.iloc[:, 0] == "").all():
        if wanted:
            readings.notes.append(f"The file names no station, so it was taken to be {wanted}.")
        return every_row, ""
    # Some tables name the station on its first row only.
    written = names.iloc[:, 0].replace("", None).ffill().bfill()
    ids = written.map({name: _station_key(name) for name in written.unique()})
    known: dict[str, list[str]] = {}
    for station, *aliases in pd.concat([ids, written, names], axis=1).drop_duplicates().to_numpy():
        known.setdefault(station, []).extend(filter(None, aliases))
    titles = {station: _title(aliases) for station, aliases in known.items()}
    found = list(known)
    if wanted:
        key = _station_key(wanted)
        found = [station for station in known if key in map(_station_key, known[station])]
    if len(found) == 1:
        return ids == found[0], titles[found[0]]
    listed = [titles[station] for station in found or known]
    listing = "; ".join(listed[:_STATIONS_LISTED]) + ("; …" if listed[_STATIONS_LISTED:] else "")
    cause = f"it holds {len(found)} stations" if found else f"it holds no station {wanted!r}"
    raise file.error("", cause, f"Set `station` to the id of one of these: {listing}")


def _title(aliases: list[str]) -> str:
    station = aliases[0]
    name = next((name for name in aliases if _station_key(name) != _station_key(station)), None)
    return f"{station} ({name})" if name else station


def _possible(kelvin: pd.Series) -> pd.Series:
    return kelvin.between(*(to_kelvin(limit, "C") for limit in POSSIBLE_C))


def _to_kelvin(file: WeatherFile, readings: Readings, values: pd.Series) -> pd.Series:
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
