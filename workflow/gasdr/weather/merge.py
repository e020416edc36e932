"""Several files of one place, such as one a year, as one record."""

from collections.abc import Sequence
from datetime import tzinfo
from pathlib import Path

import pandas as pd

from gasdr.base.errors import InputError
from gasdr.files.times.clocks import show
from gasdr.weather.cleaning import Record
from gasdr.weather.optional import TimeSeries

# Two files may round the same reading differently.
_SAME_K = 0.6


def join(records: Sequence[Record], paths: Sequence[Path]) -> Record:
    joined = records[0].temperature_k
    for record, path in zip(records[1:], paths[1:], strict=True):
        series = record.temperature_k
        if (series.index.tz is None) != (joined.index.tz is None):
            cause = f"only one of this file and {paths[0]} says which clock its times are on"
            raise InputError(path, "", cause, "Set `timezone`")
        series = series.tz_convert(joined.index.tz) if joined.index.tz else series
        if len(apart := (series - joined).abs().loc[lambda k: k > _SAME_K]):
            cause = f"an earlier file has another temperature for {show(apart.index[0])}"
            raise InputError(path, "", cause, "List the files of one place, each period once")
        joined = pd.concat([joined, series[~series.index.isin(joined.index)]]).sort_index()
    altered: dict[str, pd.Index] = {}
    for what, times in (entry for record in records for entry in record.altered.items()):
        if len(times):
            times = times.tz_convert(joined.index.tz) if joined.index.tz else times
            altered[what] = altered[what].append(times) if what in altered else times
    descriptions = dict.fromkeys(record.description for record in records)
    notes = dict.fromkeys(note for record in records for note in record.notes)
    names = dict.fromkeys(name for record in records for name in record.optional)
    optional = {
        name: _join_optional(
            [r.optional[name] for r in records if name in r.optional], joined.index.tz
        )
        for name in names
    }
    return Record(" and ".join(descriptions), joined, altered, list(notes), optional)


def _join_optional(parts: Sequence[TimeSeries], zone: tzinfo | None) -> TimeSeries:
    """Where files overlap, the first counts. One that lacks the quantity leaves a gap."""
    known = [part.values for part in parts if part.values is not None]
    if not known:
        return parts[0]
    values = pd.concat([each.tz_convert(zone) if zone else each for each in known])
    origins = dict.fromkeys(part.origin for part in parts if part.values is not None)
    return TimeSeries(values[~values.index.duplicated()].sort_index(), " and ".join(origins))
