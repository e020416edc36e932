"""A saved hourly forecast of the National Weather Service."""

import json
from datetime import datetime
from typing import Any

import pandas as pd

from gasdr.base.units import to_kelvin
from gasdr.files.times.clocks import FileTimes
from gasdr.files.times.stamps import parse_stamps
from gasdr.weather.readings import Origin, Readings, WeatherFile
from gasdr.weather.settings import unit_named

_REMEDY = "Save the reply of api.weather.gov/gridpoints/…/forecast/hourly"
_STALE = pd.Timedelta(days=1)


def recognises(file: WeatherFile) -> bool:
    return file.head.lstrip().startswith(("{", "[{", "[\n")) or '"periods":' in file.head


def read(file: WeatherFile) -> Readings:
    starts, kelvin, scales = {}, {}, set()
    for number, period in enumerate(_periods(file), 1):
        value, unit = period.get("temperature"), period.get("temperatureUnit")
        if isinstance(value, dict):
            unit = str(value.get("unitCode")).rpartition(":")[2]
            value = value.get("value")
        if value is None:
            continue
        scale = unit_named(str(unit))
        scales.add(str(scale))
        try:
            kelvin[number] = to_kelvin(float(value), scale or "")
            starts[number] = str(period["startTime"])
        except (KeyError, TypeError, ValueError, OverflowError):
            cause = "it lacks a start time, a temperature or its unit"
            raise file.error(f"period {number}", cause, _REMEDY) from None
    if not kelvin:
        raise file.error("", "the forecast holds no temperatures", "Download it again")
    notes = list[str]()
    stamps = parse_stamps(file.time_options, pd.Series(starts, dtype="str"), notes)
    if stamps["time"].diff().median() > pd.Timedelta(hours=3):
        raise file.error("", "this forecast gives highs and lows, and not each hour", _REMEDY)
    began = stamps["time"].iloc[0] - stamps["offset"].iloc[0]
    if (made := update_time(file.text)) and made.tzinfo and began - made.tz_convert(None) > _STALE:
        notes.append(f"The forecast is stale: it was last updated on {made:%Y-%m-%d}.")
    times = FileTimes(stamps, found_in="'startTime'")
    origin = Origin("'temperature'", "as each period states")
    origin.written_unit = " and ".join(sorted(scales))
    values = pd.Series(kelvin)
    return Readings("NWS hourly forecast", times, values, "K", notes=notes, origin=origin)


def update_time(text: str | bytes) -> pd.Timestamp | None:
    """When a forecast was made, if it says."""
    try:
        document = json.loads(text)
        written = document.get("properties", document)["updateTime"]
        return pd.Timestamp(datetime.fromisoformat(written))
    except (ValueError, KeyError, TypeError, AttributeError):
        return None


def _periods(file: WeatherFile) -> list[dict[str, Any]]:
    try:
        document = json.loads(file.text)
        periods = document.get("properties", document)["periods"]
        return [dict(period) for period in periods]
    except json.JSONDecodeError as error:
        raise file.error(f"line {error.lineno}", "the JSON is cut off or broken", _REMEDY) from None
    except (AttributeError, KeyError, TypeError, ValueError, RecursionError):
        raise file.error("", "this JSON is not an hourly forecast", _REMEDY) from None
