"""NASA POWER, whose LST is local solar time: an hour for every 15° of longitude."""

import re
from datetime import timedelta, timezone

from gasdr.weather.formats import plain
from gasdr.weather.parsing.fields import Field
from gasdr.weather.quantities import SUN
from gasdr.weather.readings import Readings, WeatherFile


def _titles(file: WeatherFile) -> str:
    return "\n".join(" ".join(row) for row in file.first_rows).lower()


def recognises(file: WeatherFile) -> bool:
    return "begin_header" in file.names and "nasa/power" in _titles(file)


def read(file: WeatherFile) -> Readings:
    readings = plain.read_export(
        file, "NASA POWER", "C", "unknown", fields=[Field(SUN, timing="starting")]
    )
    if readings.times.clock == "local standard":
        readings.times.clock = "unknown"
        if place := re.search(r"longitude:?\s+(-?(?:1[0-8]\d|\d\d?)(?:\.\d+)?)\b", _titles(file)):
            readings.times.clock = timezone(timedelta(hours=round(float(place[1]) / 15)))
            readings.times.clock_source = f"the local solar time of longitude {place[1]}"
    return readings
