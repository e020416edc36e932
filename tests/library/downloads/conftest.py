"""A loopback service, a closed port, and a function that fetches into an empty cache."""

import pytest

from gasdr.downloads.fetch import fetch
from gasdr.weather.settings import Scenario
from served_files import POINT, TABLE, WINTER
from weather_service import (
    closed_port,
    serving,
)


@pytest.fixture
def service():
    with serving() as running:
        running.files["/data/my%20table.csv"] = TABLE
        running.add_station(WINTER)
        running.add_forecast(POINT, range(-4, 44))
        yield running


@pytest.fixture
def offline():
    with closed_port() as url:
        yield url


@pytest.fixture
def cache(tmp_path):
    return tmp_path / "cache"


@pytest.fixture
def get(service, cache):
    def run(keys, mirror=None, services=service.services):
        return fetch(Scenario(**keys), cache, mirror, services, "study.yaml")

    return run
