"""Files made up to hold each format's traps, and plain tables as people save them."""

import gzip
import io
import json
from datetime import datetime, timedelta

import pandas as pd
import pytest

from gasdr.base.errors import InputError
from gasdr.weather.readings import WeatherFile
from gasdr.weather.record import read_record
from gasdr.weather.scenario import build_weather
from gasdr.weather.settings import Scenario
from weather_service import GHCNH_HEADER, ghcnh_row

TIMES = [datetime(2019, 1, 30, 22) + timedelta(hours=hour) for hour in range(4)]
CELSIUS = [-20.5, -21.0, -22.5, -23.0]
CLEAN = dict(zip((time.isoformat() for time in TIMES), CELSIUS, strict=True))


def read(content, **keys):
    """°C by ISO time, and the notes."""
    data = content.encode() if isinstance(content, str) else content
    record = read_record(WeatherFile(data, "mine.csv", Scenario(file="mine.csv", **keys)))
    celsius = {time.isoformat(): round(k - 273.15, 2) for time, k in record.temperature_k.items()}
    return celsius, record.notes


def table(header="time,temperature_c", row="{t:%Y-%m-%d %H:%M},{c}", times=TIMES):
    rows = (row.format(t=t, c=c, f=c * 1.8 + 32) for t, c in zip(times, CELSIUS, strict=True))
    return "\n".join([header, *rows]) + "\n"


def as_frame(method):
    content = io.BytesIO()
    frame = pd.DataFrame({"Temp (°C)": CELSIUS}, pd.DatetimeIndex(TIMES))
    getattr(frame, method)(content)
    return content.getvalue()


@pytest.mark.parametrize(
    "spelling",
    [
        *("%Y-%m-%dT%H:%M:%S.000", "%Y/%m/%d %H:%M", "%Y%m%d%H", "%Y%m%d%H%M", "%Y%m%dT%H%M%S"),
        *("%m/%d/%Y %I:%M %p", "%m/%d/%y %H:%M", "%d/%m/%Y %H:%M", "%d.%m.%Y %H.%M"),
        *("%d-%b-%y %H:%M", "%d %B %Y %Hh%M", '"%a, %b %d, %Y at %I %p"', "%Y%m%d:%H%M"),
        *("%Y-%m-%d %H", "%a %b %d %H:%M:%S %Y", "%H:%M %d/%m/%Y", "%Y年%m月%d日 %H:%M"),
    ],
)
def test_date_spellings(spelling):
    assert read(table(row=f"{{t:{spelling}}},{{c}}")) == (CLEAN, [])


SAVED = {
    "byte-order mark": table().encode("utf-8-sig"),
    "utf-16 tabs": table().replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "code page": table("Zeit,Temperatur °C").encode("cp1252"),
    "decimal commas": table().replace(",", ";").replace(".", ","),
    "case and spaces": table(" Date Time , AIR TEMP [degC] ", " {t} , {c} "),
    "old line ends": table().replace("\n", "\r"),
    "titles": "Temperature by time\n\nRoof sensor,\n" + table().replace("\n", "\n,\n"),
    "summary row": table() + "Average,-21.75\n",
    "fahrenheit": table("time,TempF", "{t},{f:.2f}"),
    "both units": table("time,temp_f,temp_c", "{t},{f:.2f},{c}"),
    "unit in cells": table("time,temperature", "{t},{c} °C"),
    "unit row": table("time,temperature\n,°C"),
    "unit column": table("time,temperature,unit", "{t},{c},Celsius"),
    "other temperatures": table("time,dew_point_temp_c,temp_c,indoor_temp_c", "{t},1,{c},2"),
    "date and time": table("Date,Time,Temp C", "{t:%m/%d/%Y},{t:%I:%M %p},{c}"),
    "date and hour": table("date,hour,temp_c", "{t:%Y-%m-%d},{t.hour},{c}"),
    "date and hhmm": table("date,time,temp_c", "{t:%Y%m%d},{t.hour}00,{c}"),
    "date, hour and minute": table("date,hour,minute,temp_c", "{t:%d-%m-%y},{t.hour}.0,0,{c}"),
    "parts": table("YEAR,MO,DY,HR,T2M (C)", "{t:%Y,%m,%d,%H},{c}"),
    "hour 24": table().replace("2019-01-31 00:00", "2019-01-30 24:00"),
    "bare midnight": table().replace(" 00:00", ""),
    "day numbers": table(row="{t:.5f},{c}", times=[43495 + hour / 24 for hour in range(22, 26)]),
    "newest first": "\n".join(sorted(table().splitlines(), reverse=True)),
    "missing": table() + "2019-01-31 02:00,M\n2019-01-31 03:00,\n2019-01-31 04:00,-9999\n",
    "data frame": as_frame("to_csv"),
    "xlsx": as_frame("to_excel"),
    "parquet": as_frame("to_parquet"),
}


@pytest.mark.parametrize("name", SAVED)
def test_a_table_as_people_save_it(name):
    assert read(SAVED[name])[0] == CLEAN


@pytest.mark.parametrize(
    "content",
    [
        table("time_utc,temp_c"),
        table(row="{t:%Y-%m-%dT%H:%M}Z,{c}"),
        table("time,tz,temp_c", "{t},UTC,{c}"),
        table('"Date Time, GMT-06:00",temp_c', times=[t - timedelta(hours=6) for t in TIMES]),
        table(row="{t} CST,{c}", times=[t - timedelta(hours=6) for t in TIMES]),
        table(row="{t},{c}", times=[1548885600 + 3600 * hour for hour in range(4)]),
    ],
)
def test_a_table_that_states_its_clock(content):
    assert read(content, timezone="UTC")[0] == {f"{t}+00:00": c for t, c in CLEAN.items()}


def test_columns_and_unit_can_be_named():
    keys = {"time_column": "Logged", "temperature_column": "Probe 2", "unit": "°c"}
    assert read(table("LOGGED,probe 1,probe 2", "{t},5,{c}"), **keys)[0] == CLEAN


def test_minutes_in_a_column_of_their_own_count():
    celsius, notes = read("date,hour,minute,temp_c\n2019-01-30,6,5,1\n2019-01-30,,5,2\n")
    assert celsius == {"2019-01-30T06:05:00": 1}
    assert notes == ["Rows without a time were skipped: 1, from line 3."]


def test_spellings_of_one_station_are_one_station():
    content = table("station,time,temp_c", "ORD,{t},{c}").replace("ORD", "kord", 1)
    assert read(content)[0] == CLEAN


def test_day_and_month_are_settled_or_asked_for():
    evening = [datetime(2020, 1, 2, 22) + timedelta(hours=hour) for hour in range(4)]
    for spelling in ("%d/%m/%Y", "%m/%d/%Y"):
        celsius, notes = read(table(row=f"{{t:{spelling} %H:%M}},{{c}}", times=evening))
        assert next(iter(celsius)) == "2020-01-02T22:00:00"
        assert "read as 02 January 2020" in notes[0]
    one_day = "time,temp_c\n02/01/2020 06:00,1\n02/01/2020 07:00,2\n"
    with pytest.raises(InputError, match=r"line 2: .* could be 01 February or 02 January"):
        read(one_day)
    assert "2020-01-02T06:00:00" in read(one_day, day_first=True)[0]
    assert "2020-02-01T06:00:00" in read(one_day, day_first=False)[0]


LCD = "STATION,DATE,REPORT_TYPE,HourlyDryBulbTemperature\n"
REFUSED = [
    (table("time,temperature"), {}, "which unit"),
    (table(), {"unit": "F"}, "in C and the scenario says F"),
    (table("time,temperature"), {"unit": "K"}, "line 2: -20.5 K is not an outdoor temperature"),
    (table(row="{t},6{t.hour}"), {}, "622 C is not an outdoor temperature"),
    (table("time,temp_c", "{t},{c}F"), {}, "marked both C and F"),
    (table("time,north_temp_c,south_temp_c", "{t},{c},1"), {}, "north_temp_c, south_temp_c"),
    (table("time,humidity"), {}, "no row names columns.*'time, humidity'"),
    (table(), {"temperature_column": "roof"}, "a time and roof"),
    (table().replace("-21.0", "-2l.0"), {}, "line 3, column 'temperature_c': '-2l.0' is not a"),
    (table().replace("01-31 00", "01-32 00"), {}, "line 4: '2019-01-32 00:00' is not a date"),
    (table().replace("01:00", "01:00Z"), {}, "line 2: this time has no UTC offset"),
    (table(row="{t:%Y-%m-%d},{c}"), {}, "lines 2 and 3: most times appear more than once"),
    (table(row="{t:%H:%M},{c}"), {}, "no column holds dates"),
    ("time,temp_c\n13/01/2020 01:00,1\n01/13/2020 02:00,1\n", {}, "lines 2 and 3: .*day first"),
    ("time,temp_c\n13/01/2020 01:00,1\n", {"day_first": False}, "`day_first: false`"),
    ("time,temp_c\n", {}, "no readings"),
    (table() + "time,wind\n2019-02-01,3\n", {}, "line 6: a second table"),
    ("<!DOCTYPE html><html>time,temperature", {}, "web page"),
    ('{"properties": {"periods": [{"temperature": 3}]}}', {}, "period 1: it lacks"),
    (LCD + ",2019-01-30T06:51:00,FM-15,-23\n", {}, "which unit"),
    ("2019 01 30 13 -306" + " 0" * 7 + "\n2019 01 30 14 -3", {}, "line 2: .* not twelve whole"),
    ("2019 02 30 13 -306" + " 0" * 7, {}, "line 1: 2019 2 30 13 is not a year, month, day"),
]


@pytest.mark.parametrize(("content", "keys", "message"), REFUSED, ids=range(len(REFUSED)))
def test_refusals_name_the_file_and_the_cause(content, keys, message):
    with pytest.raises(InputError, match=f"^mine.csv.*{message}"):
        read(content, **keys)


@pytest.mark.parametrize(
    ("station", "value", "keys", "celsius"),
    [
        ("72530094846", "14", {}, -10),
        ("USW00094846", "1.4", {}, 1.4),
        ("USW00094846", "14", {"unit": "F"}, -10),
    ],
)
def test_lcd_without_reports_takes_its_unit_from_the_version(station, value, keys, celsius):
    rows = [f"FM-15,{value}", "SOD  ,7", "FM-16,*", "FM-16,3s"]
    content = LCD + "".join(f"{station},2019-07-01T06:51:00,{row}\n" for row in rows)
    found, notes = read(content, timezone="America/Chicago", **keys)
    assert found == {"2019-07-01T07:51:00-05:00": celsius}
    assert any("taken as °" in note for note in notes) == (not keys)


def test_ghcnh_quality_codes_depend_on_their_source():
    kept = [("5", "343"), ("A", "343"), ("U", "313"), ("4", "220"), ("", ""), ("9-Missing", "1")]
    rejected = [("5", "223"), ("6", "343"), ("2", "220"), ("s", "343"), ("U", "220"), ("K", "1")]
    rows = [
        ghcnh_row(datetime(2019, 1, 1, hour), hour, *codes)
        for hour, codes in enumerate(kept + rejected)
    ]
    assert list(read(GHCNH_HEADER + "".join(rows))[0].values()) == list(range(len(kept)))


def test_ghcnh_with_date_alone():
    header = "STATION|DATE|temperature|temperature_Quality_Code"
    content = table(header, "USW00094846|{t:%Y-%m-%dT%H:%M:%S}|{c}|1")
    assert read(content)[0] == {f"{time}+00:00": c for time, c in CLEAN.items()}


def test_full_isd_is_not_taken_for_isd_lite(tmp_path):
    lines = [
        f"0123725300948462019013013{minute}{'9' * 60}{reading}-03561ADD\n"
        for minute, reading in [("00", "-03065"), ("10", "+99999"), ("20", "-02507")]
    ] + [f"012372530094846201901301400{'9' * 60}-03001-03561\n"]
    (path := tmp_path / "725300-94846-2019.gz").write_bytes(gzip.compress("".join(lines).encode()))
    frame = build_weather("x", Scenario(file=path.name, hours=1), 1200, path, "s").frame
    assert list(frame["temperature_k"] - 273.15) == pytest.approx([-30.6, -30.4, -30.2, -30])


def test_nws_temperatures_as_objects_across_a_clock_change():
    stamps = ["2023-11-05T01:00:00-05:00", "2023-11-05T01:00:00-06:00", "2023-11-05T02:00:00-06:00"]
    periods = [
        {"startTime": stamp, "temperature": {"unitCode": "wmoUnit:degC", "value": value}}
        for stamp, value in zip(stamps, [3, 2, None], strict=True)
    ]
    assert read(json.dumps({"properties": {"periods": periods}}))[0] == {
        "2023-11-05T01:00:00-05:00": 3,
        "2023-11-05T02:00:00-05:00": 2,
    }


def test_a_typical_year_takes_the_year_of_the_run_and_wraps():
    rows = [
        f"{1990 - day.month},{day.month},{day.day},{hour},0,?9,{day.month + hour / 100},0\n"
        for day in pd.date_range("2001-01-01", "2001-12-31")
        for hour in (1, 24)
    ]
    header = "LOCATION,Montréal,QC,CAN,x,1,45.5,-73.6,-5.0,36\nDATA PERIODS,1,1,Data\n"
    celsius, notes = read((header + "".join(rows)).encode("latin-1"), start="2024-12-31")
    assert celsius["2025-01-01T00:00:00-05:00"] == 12.24
    assert celsius["2025-01-01T01:00:00-05:00"] == 1.01
    assert "2024-02-29T01:00:00-05:00" not in celsius
    assert "typical year" in notes[0]


def test_a_mesonet_clock_comes_from_comments_or_reports_or_is_asked_for():
    utc = ["2019-11-03T05:51", "2019-11-03T06:51", "2019-11-03T07:51", "2019-11-03T08:51"]
    expected = {f"{time}:00+00:00": value for value, time in enumerate(utc)}
    rows = [f"ORD,2019-11-03 0{hour}:51,{value}" for value, hour in enumerate([0, 1, 1, 2])]
    bare = "station,valid,tmpc\n" + "\n".join(rows)
    reports = [f"{row},KORD 030{5 + at}51Z 00000KT" for at, row in enumerate(rows)]
    for content, keys in [
        ("#DEBUG: Time Zone     -> America/Chicago\n" + bare, {}),
        ("station,valid,tmpc,metar\n" + "\n".join(reports), {}),
        (bare, {"file_timezone": "America/Chicago"}),
    ]:
        assert read(content, timezone="UTC", **keys)[0] == expected
    with pytest.raises(InputError, match=r"which clock.*file_timezone"):
        read(bare, timezone="America/Chicago")


def test_open_meteo_with_several_blocks_and_places():
    content = (
        "location_id,latitude,longitude,elevation,utc_offset_seconds,timezone\n"
        "0,40.7,-74.0,51.0,-14400,America/New_York\n1,41.9,-87.6,180.0,-18000,America/Chicago\n\n"
        "location_id,time,temperature_2m (°C),is_day ()\n1,2024-06-01T12:15,30,1\n\n"
        "location_id,time,rain (mm),temperature_2m (°C)\n"
        "0,2024-01-01T00:00,0,5\n1,2024-01-01T00:00,0,-5\n1,2024-01-01T01:00,0,NaN\n\n"
        "location_id,time,temperature_2m_max (°C)\n1,2024-01-01,9\n"
    )
    assert read(content, station=1)[0] == {"2024-01-01T00:00:00-05:00": -5}
    with pytest.raises(InputError, match=r"2 stations.*0; 1"):
        read(content)
