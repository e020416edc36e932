"""What the loopback service holds in the tests of downloads, and how to look at a result."""

from datetime import datetime

import pytest

from gasdr.weather.scenario import build_weather
from gasdr.weather.settings import Scenario
from weather_service import (
    OHARE,
    hourly,
)

TABLE = b"time,temperature_c\n2020-01-01 00:00,1\n2020-01-01 01:00,2\n"
WINTER = hourly(datetime(2018, 12, 28, 0, 51), datetime(2019, 1, 20, 23, 51))
A_DAY = {"station": OHARE, "start": "2019-01-10 00:51"}
POINT = "41.8781,-87.63"


def kept(cache):
    return [path for path in cache.rglob("*") if path.is_file()]


def celsius(keys, path):
    weather = build_weather("test", Scenario(**keys), 3600, path, "study.yaml")
    return list(weather.frame["temperature_k"] - 273.15)


def observed(first, count):
    return pytest.approx([value for time, value in WINTER.items() if time >= first][:count])
