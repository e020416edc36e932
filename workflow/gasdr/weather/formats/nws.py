"""A saved hourly forecast of the National Weather Service."""

import json
import re
from datetime import datetime
from typing import Any

import pandas as pd

from gasdr.base.units import to_kelvin
from gasdr.files.grid import Table
from gasdr.files.times.clocks import FileTimes
from gasdr.files.times.stamps import parse_stamps
from gasdr.weather.parsing.fields import read_optional
from gasdr.weather.readings import Origin, Readings, WeatherFile
from gasdr.weather.settings import temperature_unit

_REMEDY = "Save the reply of api.weather.gov/gridpoints/…/forecast/hourly"
_STALE = pd.Timedelta(days=1)


def recognises(file: WeatherFile) -> bool:
    return file.head.lstrip().startswith(("{", "[{", "[\n")) or '"periods":' in file.head


def read(file: WeatherFile) -> Readings:
    starts, kelvin, winds, scales = {}, {}, {}, set()
    for number, period in enumerate(_periods(file), 1):
        value, unit = period.get("temperature"), period.get("temperatureUnit")
        if isinstance(value, dict):
            unit = str(value.get("unitCode")).rpartition(":")[2]
            value = value.get("value")
        if value is None:
            continue
        scale = temperature_unit(str(unit))
        scales.add(str(scale))
        winds[number] = _wind_text(period.get("windSpeed"))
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
    cells = pd.DataFrame({"wind": winds}, dtype="str")
    optional = read_optional(Table(cells, {"wind": "windSpeed"}, [], file.label, ","), cells.index)
    return Readings(
        "NWS hourly forecast", times, values, "K", notes=notes, origin=origin, optional=optional
    )


def _wind_text(speed: Any) -> str:
    """A number and its unit, from `6 mph`, an object with a value, or the middle of a range."""
    if isinstance(speed, dict):
        value = speed.get("value")
        if value is None and None not in (speed.get("minValue"), speed.get("maxValue")):
            value = f"{speed['minValue']} to {speed['maxValue']}"
        unit = str(speed.get("unitCode")).rpartition(":")[2]
        speed = None if value is None else f"{value} {unit}"
    text = "" if speed is None else str(speed).encode("ascii", "replace").decode()
    if span := re.fullmatch(r"(\d+(?:\.\d+)?) to (\d+(?:\.\d+)?)( .*)", text):
        return f"{(float(span[1]) + float(span[2])) / 2:g}{span[3]}"
    return text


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
