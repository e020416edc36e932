"""Real files of every format, against readings that were taken from them by other means."""

import csv
import gzip
import re
from datetime import datetime
from functools import cache

import numpy as np
import pandas as pd
import pytest

from gasdr.base.errors import InputError
from gasdr.files.content import read_bytes
from gasdr.weather.readings import WeatherFile
from gasdr.weather.record import read_record
from gasdr.weather.scenario import build_weather
from gasdr.weather.settings import Scenario

# The one sample with readings that says nothing of its clock.
UNSTATED_ZONES = {"chicago_ohare_2019-01_columns_subset.csv": "America/Chicago"}
FOLDERS = "lcd-v1 lcd-v2 isd-csv isd-lite ghcnh nws-hourly epw iem-asos open-meteo"


@cache
def record_of(path, **keys):
    scenario = Scenario(file=str(path), timezone=UNSTATED_ZONES.get(path.name), **keys)
    return read_record(WeatherFile(read_bytes(path), path.name, scenario))


def check_row(path, row):
    note = row["note"]
    if not row["timestamp"]:
        with pytest.raises(InputError, match=r"no (hourly )?temperatures|no TMP column"):
            record_of(path)
        return
    keys = {}
    if station := re.search(r"station (\d{11})", note):
        keys["station"] = station[1]
    if path.suffix == ".epw":  # a typical year takes the year of `start`
        keys["start"] = row["timestamp"][:4] + "-01-02"
    record = record_of(path, **keys)
    time = pd.Timestamp(row["timestamp"] + row["tz"].replace("UTC", "Z"))
    celsius = record.temperature_k - 273.15
    reported = [what for what, times in record.altered.items() if time in times]
    if "FLAGGED" in note or "almost surely" in note:
        assert time not in celsius.index
        assert len(reported) == 1
        assert ("flags" if "FLAGGED" in note else "spikes") in reported[0]
    elif row["temp_c"]:
        assert celsius[time] == pytest.approx(float(row["temp_c"]), abs=0.006)
        if "coldest in file" in note:
            assert celsius.idxmin() == time
        if "first reading" in note:
            assert celsius.index[0] == time
        if "last reading" in note:
            assert celsius.index[-1] == time
    elif path.parent.name == "lcd-v2":  # the summary shares its time with a real reading
        assert (celsius[time], reported) == (pytest.approx(-2.2), [])
    else:
        assert time not in celsius.index


def test_every_expected_reading(reference):
    with reference("weather/expected.csv").open() as lines:
        rows = list(csv.DictReader(lines))
    assert {row["file"].split("/")[0] for row in rows} == set(FOLDERS.split())
    for row in rows:
        print(row)  # shown on failure
        check_row(reference(f"weather/samples/{row['file']}"), row)


@pytest.mark.parametrize("name", ["jan-2-chicago-timeseries", "pv-chicago-6-day-timeseries"])
def test_the_authors_files_come_through_untouched(reference, name):
    path = reference(f"mirror/{name}.csv")
    table = pd.read_csv(path, parse_dates=["datetime"])
    scenario = Scenario(file=str(path), hours=len(table) - 1, shift_k=-0.15)
    weather = build_weather("paper", scenario, 60, path, "paper.yaml")
    on_the_hour = weather.frame[::60]
    assert list(on_the_hour["time"]) == list(table["datetime"])
    expected = (table["temperature_f"] - 32) / 1.8 + 273
    np.testing.assert_allclose(on_the_hour["temperature_k"], expected, rtol=0, atol=1e-9)
    assert weather.notes == []


def test_two_formats_of_one_station_agree_in_summer_time(reference):
    def run(name):
        path = reference(f"weather/samples/{name}")
        keys = {"start": "2019-04-10 06:00", "timezone": "America/Chicago", "hours": 240}
        return build_weather("x", Scenario(file=name, **keys), 3600, path, "s").frame

    lcd = run("lcd-v1/chicago_ohare_2019-01_columns_subset.csv")
    lite = run("isd-lite/725300-94846-2019")
    assert lcd["time"].equals(lite["time"])
    # An hour's error in either clock would make this about 0.8 K.
    assert (lcd["temperature_k"] - lite["temperature_k"]).abs().mean() < 0.25


def test_two_years_joined_run_across_new_year(reference, tmp_path):
    folder = reference("weather/samples/isd-lite")
    (path := tmp_path / "both.gz").write_bytes(
        gzip.compress((folder / "725300-94846-2019").read_bytes()[:9300], 1)
        + (folder / "725300-2018.gz").read_bytes()
    )
    scenario = Scenario(file="both", start=datetime(2018, 12, 31, 17), timezone="CST", hours=1)
    frame = build_weather("x", scenario, 3600, path, "s").frame
    assert list(frame["temperature_k"] - 273.15) == pytest.approx([3.3, 2.8])


def test_several_stations_are_listed_and_picked_by_id_or_code(reference):
    path = reference("weather/samples/isd-csv/texas_multistation_2021-02_uri.csv")
    with pytest.raises(InputError, match=r"18 stations.*72255512935 \(PALACIOS.*72243012960"):
        record_of(path)
    with pytest.raises(InputError, match="no station 'ORD'"):
        record_of(path, station="ORD")
    alone = record_of(path.with_name("texas_dfw_2021-02_uri.csv"))
    assert record_of(path, station="dfw").temperature_k.equals(alone.temperature_k)


def test_quoted_airport_reports_overrule_a_wrong_unit(reference):
    path = reference("weather/samples/lcd-v2/LCD_USW00014939_lincoln_2023-01.csv")
    with pytest.raises(InputError, match="in C and the scenario says F"):
        record_of(path, unit="F")
