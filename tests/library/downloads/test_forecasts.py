"""The current forecast, which is checked before it is kept."""

import json
from datetime import UTC, datetime

import pytest

from gasdr.base.errors import InputError
from served_files import POINT, celsius, kept
from weather_service import (
    HOURLY_FORECAST,
    Reply,
    forecast_text,
)

CHICAGO = {"forecast": {"latitude": 41.878114, "longitude": -87.63}}


def test_each_fetch_takes_the_current_forecast_and_keeps_the_last(service, get):
    first = get(CHICAGO)
    service.add_forecast(POINT, [50] * 30)
    assert celsius(CHICAGO, get(CHICAGO)) == pytest.approx([10] * 25)
    assert celsius(CHICAGO, first) == pytest.approx([(f - 32) / 1.8 for f in range(-4, 21)])


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (Reply(status=500), "status 500"),
        (Reply(forecast_text([20] * 30)[:-50]), "cut off"),
        (Reply(forecast_text([None] * 30)), "no temperatures"),
        (Reply(forecast_text([20] * 30, datetime(2020, 1, 1, tzinfo=UTC))), "stale"),
        (
            Reply(forecast_text([20] * 30, updated=datetime(2020, 1, 1, tzinfo=UTC))),
            "stale forecast, from 2020-01-01",
        ),
    ],
    ids=["error", "cut", "nulls", "stale", "not-updated"],
)
def test_a_bad_forecast_is_asked_again_and_never_kept(service, get, cache, reply, cause):
    service.faults[HOURLY_FORECAST] = [reply] * (service.services.tries + 1)
    with pytest.raises(InputError, match=cause):
        get(CHICAGO)
    assert not kept(cache)
    assert celsius(CHICAGO, get(CHICAGO))[0] == pytest.approx(-20)


def test_a_forecast_must_cover_the_run(get, cache):
    with pytest.raises(InputError, match=r"forecast for 41\.8781, -87\.63.* the run needs"):
        get({**CHICAGO, "hours": 100})
    assert not kept(cache)


def test_a_point_without_a_forecast(get):
    with pytest.raises(InputError, match="longitudes are negative"):
        get({"forecast": {"latitude": 41.9, "longitude": 87.6}})


def test_the_forecast_link_is_followed_on_the_configured_service(service, get, offline):
    link = {"forecastHourly": offline + HOURLY_FORECAST.removeprefix("/nws")}
    service.files[f"/nws/points/{POINT}"] = json.dumps({"properties": link})
    assert celsius(CHICAGO, get(CHICAGO))[0] == pytest.approx(-20)
