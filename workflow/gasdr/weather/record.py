"""From a weather file's content to its record of usable readings."""

from typing import Any

from gasdr.weather.cleaning import Record, clean
from gasdr.weather.formats import read_readings
from gasdr.weather.readings import WeatherFile
from gasdr.weather.settings import Scenario


def read_record(file: WeatherFile) -> Record:
    return clean(file, read_readings(file))


def read_weather_file(data: bytes, label: str, **keys: Any) -> Record:
    """A whole file, with no run chosen from it. `label` names it in errors.

    `keys` are those that a scenario may give for its file, such as `timezone` and `unit`.
    """
    return read_record(WeatherFile(data, label, Scenario(file=label, **keys)))
