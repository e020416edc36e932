"""The weather of bills and meters, which may be daily."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from pydantic import TypeAdapter, ValidationError

from gasdr.base.errors import InputError
from gasdr.weather.past.history import read_history
from gasdr.weather.past.settings import PastWeather, PastWeatherOrName

PERIOD = datetime(2020, 1, 1), datetime(2020, 1, 4)


def history(tmp_path, text, **keys):
    (tmp_path / "weather.csv").write_text(text)
    source = PastWeather(file=str(tmp_path / "weather.csv"), **keys)
    return read_history(source, "America/Chicago", PERIOD, download=None)


@pytest.mark.parametrize(
    ("header", "cells", "keys"),
    [
        ("date,temperature_f", "41", {}),
        ("Date,Mean Temp (°C),Max Temp (°C),Min Temp (°C)", "5,20,0", {}),
        ("date,mean_f,hdd", "41,24", {}),
        ("DATE,STATION,TAVG,TMAX,TMIN", "USW00094846,,50,32", {"unit": "F"}),
        ("Date,High (F),Low (F)", "50,32", {}),
        ("Date,KBED,KBVY", "0,41", {"unit": "F", "station": "BVY"}),
        ("Date,KBED,KBVY", "0,41", {"unit": "°F", "temperature_column": "KBVY"}),
    ],
)
def test_daily_tables(tmp_path, header, cells, keys):
    rows = [f"2020-01-0{day},{cells}" for day in (1, 2, 4)]
    found = history(tmp_path, "\n".join([header, *rows]), **keys)
    assert found.is_daily
    means = found.daily_means_k()
    assert list(means.index.day) == [1, 2, 4]
    np.testing.assert_allclose(means, 278.15)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"unit": "F"}, "not clear which column.*'KBED', 'KBVY'.*temperature_column"),
        ({"station": "KBED"}, "which unit"),
    ],
)
def test_a_daily_table_in_doubt_is_asked_about(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        history(tmp_path, "Date,KBED,KBVY\n2020-01-01,30,31\n2020-01-02,30,31\n", **keys)


def test_hours_give_the_means_of_local_days_that_they_cover(tmp_path):
    times = pd.date_range("2020-01-01 06:00", periods=96, freq="h", tz="UTC")
    table = pd.DataFrame({"time": times, "temperature_c": np.arange(96) / 10})
    found = history(tmp_path, table.drop(range(50, 62)).to_csv(index=False))
    assert not found.is_daily
    assert (found.daily_means_k() - 273.15).round(6).to_dict() == {
        pd.Timestamp(2020, 1, day): mean for day, mean in ((1, 1.15), (2, 3.55), (4, 8.35))
    }


def test_a_name_alone_is_a_station_or_a_file():
    parse = TypeAdapter(PastWeatherOrName).validate_python
    assert (parse("ord").station, parse("ord.csv").file) == ("ORD", "ord.csv")
    with pytest.raises(ValidationError, match="unit describes a file and not a station"):
        parse({"station": "ORD", "unit": "F"})
