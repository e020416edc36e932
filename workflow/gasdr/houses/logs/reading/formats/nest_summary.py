"""The furnace's cycles and the set points of an older Nest Takeout, `YYYY-MM-summary.json`."""

import json
import re
from datetime import UTC, datetime
from typing import Any

import numpy as np
import pandas as pd

from gasdr.base.units import to_kelvin
from gasdr.houses.logs.reading.log_file import LeftOut, LogFile, Readings

_STEP_S = 300
_DAY_S = 86_400


def recognises(file: LogFile) -> bool:
    keyed_by_day = re.match(r'\s*\{\s*"\d{4}-\d\d-\d\d', file.head)
    return bool(keyed_by_day) and '"cycles"' in file.text


def read(file: LogFile) -> Readings:
    try:
        return _from_days(json.loads(file.text))
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise LeftOut(f"{file.label}: it is cut off or damaged. Download it again") from None


def _seconds(stamp: str) -> float:
    moment = datetime.fromisoformat(stamp)
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def _span(entry: dict[str, Any]) -> tuple[float, float]:
    start = _seconds(entry["startTs"])
    return start, start + float(str(entry.get("duration") or 0).removesuffix("s"))


def _seconds_within(spans: list[tuple[float, float]], starts: np.ndarray) -> np.ndarray:
    """Of each step. A cycle over midnight may be listed under both days, and counts once."""
    times, totals = [starts[0] - _DAY_S], [0.0]
    for begin, end in sorted(spans):
        if end > (begin := max(begin, times[-1])):
            times += [begin, end]
            totals += [totals[-1], totals[-1] + end - begin]
    return np.interp(starts + _STEP_S, times, totals) - np.interp(starts, times, totals)


def _from_days(days: dict[str, Any]) -> Readings:
    steps = []
    for key, day in days.items():
        begin = _seconds(day.get("startTs") or key)
        end = _seconds(day["endTs"]) if day.get("endTs") else begin + _DAY_S
        steps.append(np.arange(begin, min(end, begin + 2 * _DAY_S), _STEP_S))
    starts, first = np.unique(np.concatenate(steps), return_index=True)
    incomplete = [bool(day.get("cyclesIncomplete")) for day in days.values()]
    unknown = np.repeat(incomplete, [len(each) for each in steps])[first]
    cycles = [cycle for day in days.values() for cycle in day.get("cycles") or []]
    heat = _seconds_within([_span(c) for c in cycles if c.get("heat1") or c.get("heat2")], starts)
    set_point = np.full(len(starts), np.nan)
    for event in (event for day in days.values() for event in day.get("events") or []):
        if target := ((event.get("setPoint") or {}).get("targets") or {}).get("heatingTarget"):
            set_point[slice(*np.searchsorted(starts, _span(event)))] = target
    return Readings(
        "older Nest Takeout",
        pd.to_datetime(starts.astype("int64"), unit="s", utc=True),
        set_point_k=to_kelvin(set_point, "C"),
        heat_s=np.where(unknown, np.nan, heat),
        second_stage_s=_seconds_within([_span(c) for c in cycles if c.get("heat2")], starts),
        from_cycles=True,
        heat_pump=any(
            (d.get("systemCapabilities") or {}).get("hasHeatPump") for d in days.values()
        ),
    )
