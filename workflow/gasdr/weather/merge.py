"""Several files of one place, such as one a year, as one record."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from gasdr.base.errors import InputError
from gasdr.files.times.clocks import show
from gasdr.weather.cleaning import Record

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
    return Record(" and ".join(descriptions), joined, altered, list(notes))
