"""Picking one station's rows from a file that may hold several."""

import re
from unicodedata import normalize

import pandas as pd

from gasdr.weather.readings import Readings, WeatherFile

_STATIONS_LISTED = 40


def station_key(name: str) -> str:
    """Forgives case, punctuation, the zeros a spreadsheet drops and the K of a US call sign."""
    key = re.sub(r"^ICAO|[\W_]", "", normalize("NFKC", name).upper()).lstrip("0")
    return key[1:] if len(key) == 4 and key.startswith("K") else key


def pick_station(file: WeatherFile, readings: Readings) -> tuple[pd.Series, str]:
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
    ids = written.map({name: station_key(name) for name in written.unique()})
    known: dict[str, list[str]] = {}
    for station, *aliases in pd.concat([ids, written, names], axis=1).drop_duplicates().to_numpy():
        known.setdefault(station, []).extend(filter(None, aliases))
    titles = {station: _title(aliases) for station, aliases in known.items()}
    found = list(known)
    if wanted:
        key = station_key(wanted)
        found = [station for station in known if key in map(station_key, known[station])]
    if len(found) == 1:
        return ids == found[0], titles[found[0]]
    listed = [titles[station] for station in found or known]
    listing = "; ".join(listed[:_STATIONS_LISTED]) + ("; …" if listed[_STATIONS_LISTED:] else "")
    cause = f"it holds {len(found)} stations" if found else f"it holds no station {wanted!r}"
    raise file.error("", cause, f"Set `station` to the id of one of these: {listing}")


def _title(aliases: list[str]) -> str:
    station = aliases[0]
    name = next((name for name in aliases if station_key(name) != station_key(station)), None)
    return f"{station} ({name})" if name else station
