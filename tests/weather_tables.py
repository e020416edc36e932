"""Three hours of weather under any header, and what is read from such a table."""

from datetime import datetime, timedelta

from gasdr.weather.readings import WeatherFile
from gasdr.weather.record import read_record
from gasdr.weather.settings import Scenario

CHICAGO = {"timezone": "America/Chicago"}
SIX = datetime(2019, 1, 30, 6)
CELSIUS = [-20, -21, -22]


def record_of(content, **keys):
    data = content.encode() if isinstance(content, str) else content
    return read_record(WeatherFile(data, "mine.csv", Scenario(file="mine.csv", **keys)))


def read(content, **keys):
    return (record_of(content, **keys).temperature_k - 273.15).round(2)


def table(header, row="{t},{c}", below="", celsius=CELSIUS):
    times = (SIX + timedelta(hours=hour) for hour in range(3))
    rows = (row.format(t=t, c=c, f=c * 1.8 + 32) for t, c in zip(times, celsius, strict=True))
    return "\n".join([header, *rows, below])
