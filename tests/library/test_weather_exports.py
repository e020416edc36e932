"""Data services' tables, and what a file or its format states of its unit and clock."""

import io
import json
from datetime import UTC, datetime, timedelta

import openpyxl
import pandas as pd
import pytest

from gasdr.base.errors import InputError
from gasdr.weather.scenario import build_weather
from gasdr.weather.settings import Scenario
from weather_tables import CELSIUS, CHICAGO, SIX, read, record_of, table

NSRDB = "Source,Latitude,Time Zone,Local Time Zone,Dew Point Units,Temperature Units\n"
POWER = (
    "-BEGIN HEADER-\nNASA/POWER Hourly Data\n"
    "Dates (month/day/year): 01/30/2019 through 01/30/2019 in {}\n"
    "Location: Latitude  41.9   Longitude -84.6\nThe value for missing data: -999\n"
    "T2MDEW   Dew/Frost Point at 2 Meters (C)\nT2M   Temperature at 2 Meters (C)\n"
    "-END HEADER-\nYEAR,MO,DY,HR,T2MDEW,T2M"
)
LEGEND = "\nT2m: air temperature (degree Celsius)\nWD: wind (0 = N, 90 = E)\n(c) Agency, 2001-2025"
TMY3 = '123456,"A, B",CO,-7.0,40.0,-105.0,1600\n'
TMY3 += "Date (MM/DD/YYYY),Time (HH:MM),Dry-bulb (C),Dry-bulb source,Dry-bulb uncert (code)"
CANADA = '"Station Name","Climate ID","Date/Time ({0})","Year","Day","Time ({0})","Temp (°C)"'
CANADA += ',"Temp Flag","Dew Point Temp (°C)"'
CANADA_ROW = '"A","1","{t:%Y-%m-%d %H:%M}","2019","30","{t:%H:%M}","{c}","","-30"'
UNOBSERVED = '"A","1","2019-01-30 09:00","2019","30","09:00"'
USCRN = "WBANNO,LST_DATE,LST_TIME,UTC_DATE,UTC_TIME,T_CALC,T_HR_AVG,T_MAX,SUR_TEMP"
USCRN_ROW = "54811,20190129,{t:%H}30,{t:%Y%m%d,%H%M},{c},-19,-18,-9"
PARTS = "{t:%Y,%m,%d,%H}"

# The format, the hours by which the file's clock is ahead of UTC, and the file.
STATED = [
    ("table", 0, table(f"{NSRDB}X,40,0,-6,k,c\nYear,Month,Day,Hour,Temperature", PARTS + ",{c}")),
    ("table", -7, table(f"{NSRDB}X,40,-7,-7,k,f\nYear,Month,Day,Hour,Temperature", PARTS + ",{f}")),
    (
        "table",
        -7,
        table("DATE (MM/DD/YYYY),MST,Temperature @ 2m [deg C]", "{t:%m/%d/%Y,%H:%M},{c}"),
    ),
    ("table", -5, table("# Time zone: America/New_York\ntime,temp_c")),
    ("table", -5, table("Timezone,(UTC-05:00) Eastern Time (US & Canada)\ntime,temp_c")),
    ("table", -8, table("All times are in Pacific Standard Time\ntime,temp_c")),
    ("table", -7, table("Latitude,Time Zone\n40,-7\ntime,temp_c")),
    ("TMY3", -7, table(f"My copy,,,,,,\n{TMY3}", "{t:%m/%d/%Y,%H:%M},{c},A,7")),
    ("table", 1, table("UTC offset (h): 1\ntime,temp_c")),
    ("table", 0, table("Station time zone: America/Denver\nTimes in UTC\ntime,temp_c")),
    ("table", 0, table("time,temp_c", below="\nNote: timestamps are GMT, as logged")),
    ("table", 0, table("time,temp\nUTC,degC")),
    ("table", 0, table("DateTimeUTC,temp_c")),
    ("table", 0, table("IntervalEndUTC,temp_c")),
    ("table", 0, table("Time (Z),temp_c")),
    *(("table", -5, table(f"Time ({zone}),temp_c")) for zone in ("Eastern", "ET", "US/Eastern")),
    ("table", -5, table("All times Eastern\ntime,temp_c")),
    ("table", 0, table("Time standard: UTC\ntime,temp_c")),
    ("table", 0, table("Hourly temperatures (UTC)\ntime,temp_c")),
    (
        "NSRDB",
        0,
        table(
            "Source,Location ID,Time Zone\nNSRDB,1,0\nYear,Month,Day,Hour,Temperature",
            PARTS + ",{c}",
        ),
    ),
    ("table", 0, table("time(UTC),T2m", "{t:%Y%m%d:%H%M},{c}", LEGEND)),
    ("table", -6, table("time,temperature_2m_c")),
    ("table", -6, table("Date,Temperature (C),Temperature Quality Code", "{t},{c},2")),
    ("table", -6, table("Date,TMP (C),Pressure", "{t},{c},1013.2")),
    ("TMY3", -7, table(TMY3, "{t:%m/%d/%Y,%H:%M},{c},A,7")),
    ("NASA POWER", 0, table(POWER.format("UTC"), PARTS + ",-30,{c}", "2019,1,30,9,-999,-999")),
    ("NASA POWER", -6, table(POWER.format("LST"), PARTS + ",-30,{c}")),
    (
        "PVGIS",
        0,
        table("Latitude (decimal degrees):\t45\n\ntime,P,T2m", "{t:%Y%m%d:%H%M},0,{c}", LEGEND),
    ),
    ("Meteostat", 0, table("year,month,day,hour,temp,temp_source", PARTS + ",{c},metar")),
    ("Meteostat", 0, table("", "{t:%Y-%m-%d,%H},{c}.0,-30,70,,,270,9.4,,1020.1,,2")),
    (
        "Synoptic",
        0,
        table(
            "# STATION: KORD\n# ELEVATION [ft]: 666\n"
            "Station_ID,Date_Time,air_temp_set_1,dew_point_temperature_set_1d\n,,Fahrenheit,Celsius",
            "KORD,{t:%m/%d/%Y %H:%M} UTC,{f},-30",
        ),
    ),
    ("Environment Canada", -6, table(CANADA.format("LST"), CANADA_ROW, UNOBSERVED)),
    ("Environment Canada", 0, table(CANADA.format("UTC"), CANADA_ROW)),
    ("USCRN", 0, table(USCRN, USCRN_ROW)),
    ("USCRN", 0, table("", "54811 {t:%Y%m%d %H%M} 20190130 0000  2.4  -88.85  41.84  {c}.0 -19.0")),
]


@pytest.mark.parametrize(("name", "ahead", "content"), STATED, ids=range(len(STATED)))
def test_what_a_file_or_its_format_states_is_used(name, ahead, content):
    record = record_of(content, **CHICAGO)
    assert record.temperature_k.index[0] == SIX.replace(tzinfo=UTC) - timedelta(hours=ahead)
    assert list(record.temperature_k - 273.15) == pytest.approx(CELSIUS)
    assert record.description.startswith(name)


def test_a_real_nsrdb_file_needs_no_settings(reference):
    path = reference("mirror/FortCollins_NSRDB.csv")
    found = read(path.read_bytes())
    expected = pd.read_csv(path, skiprows=2)["Temperature"]
    assert found.index[0].isoformat() == "2018-01-01T00:00:00-07:00"
    assert list(found) == pytest.approx(list(expected))


def test_standard_time_in_a_title_holds_in_summer():
    content = (
        "All times are specified in Local Standard Time (LST).\ntime,temp_c\n2019-07-01 06:00,9"
    )
    assert read(content, **CHICAGO).index[0].isoformat() == "2019-07-01T07:00:00-05:00"


def test_a_meteostat_export_is_asked_for_its_clock():
    content = table("time,temp,dwpt,rhum", "{t},{c},-30,70")
    with pytest.raises(InputError, match="which clock"):
        read(content, **CHICAGO)
    assert "°C, assumed" in record_of(content, file_timezone="UTC").description


def test_a_chosen_date_keeps_its_own_time_of_day():
    found = read(table(USCRN, USCRN_ROW), time_column="LST_DATE")
    assert found.index[0] == datetime(2019, 1, 29, 6, 30)


def test_a_stated_order_of_day_and_month_and_code_for_no_value():
    content = (
        "Missing values: -9.9\nDate (DD/MM/YYYY),Hour,Temp C\n02/01/2020,6,-8\n02/01/2020,7,-9.9"
    )
    assert read(content).to_dict() == {datetime(2020, 1, 2, 6): -8}


def test_a_legend_in_a_workbook():
    book = openpyxl.Workbook()
    for line in table("time,T2m", below=LEGEND).splitlines():
        book.active.append(line.split(","))
    book.save(out := io.BytesIO())
    assert list(read(out.getvalue())) == CELSIUS


@pytest.mark.parametrize("keys", [{}, {"start": "2021-02-28"}])
def test_a_typical_year_runs_on_from_a_leap_february(keys):
    rows = ["02/28/1988,23:00,-1", "02/28/1988,24:00,-2", "03/01/1977,01:00,-3"]
    found = read("\n".join([TMY3, *(f"{row},A,7" for row in rows)]), **keys)
    year = 2021 if keys else 1987
    assert list(found.index) == list(pd.date_range(f"{year}-02-28 23:00-07", periods=3, freq="h"))
    assert list(found) == [-1, -2, -3]


def test_a_whole_typical_year_wraps_and_real_years_stay():
    def content(year_of):
        times = pd.date_range("2001-01-01", "2001-12-31 12:00", freq="12h")
        return "time,temp_c\n" + "".join(f"{year_of(t)}{t:%m%d:%H%M},{t.month}\n" for t in times)

    typical = read(content(lambda t: 2020 - t.month), start="2022-12-31", spike_k=20)
    assert list(typical["2022-12-31 12:00":"2023-01-01 00:00"]) == [12, 1]
    real = read(content(lambda t: 2018 + (t.month < 7)))
    assert (real.index[0], real.index[-1]) == (datetime(2018, 7, 1), datetime(2019, 6, 30, 12))


@pytest.mark.parametrize("cell", ["", " ", "99.9", "NaN"])
def test_an_epw_record_without_a_temperature_is_bridged_and_noted(cell, tmp_path):
    rows = [f"1999,1,1,{hour},0,?,{c},-20.0,70" for hour, c in enumerate([-1, cell, -3], 1)]
    header = ["LOCATION,A,XX,USA,x,0,40.0,-90.0,-6.0,200", "DATA PERIODS,1,1,Data"]
    (path := tmp_path / "a.epw").write_text("\n".join(header + rows))
    weather = build_weather("x", Scenario(file="a.epw", hours=2), 3600, path, "s")
    assert list(weather.frame["temperature_k"] - 273.15) == pytest.approx([-1, -2, -3])
    assert "skipped: 1, from line 4" in weather.notes[0]
    assert "field 7" in weather.source
    assert "clock: UTC-06:00, from the LOCATION line" in weather.source


@pytest.mark.parametrize(
    ("header", "keys", "said"),
    [
        ("time,temp", {"unit": "F", **CHICAGO}, "°F, from `unit`; clock: America/Chicago, assumed"),
        ("time_utc,temp_c", {}, "clock: UTC, from the header"),
        ("time_utc,temp_c", {"file_timezone": "UTC-6"}, "from file_timezone in place of UTC"),
        ("Units: C\nTime zone: -6\ntime,temp", {}, "legend; clock: UTC-06:00, from the title rows"),
    ],
)
def test_the_description_says_how_the_unit_and_the_clock_are_known(header, keys, said):
    assert said in record_of(table(header), **keys).description


@pytest.mark.parametrize(("day", "stale"), [(25, True), (30, False)])
def test_a_saved_forecast_that_was_not_updated_is_noted(day, stale):
    periods = [
        {"startTime": f"2019-01-30T0{hour}:00:00-06:00", "temperature": 0, "temperatureUnit": "F"}
        for hour in (6, 7)
    ]
    saved = json.dumps({"updateTime": f"2019-01-{day}T09:00:00+00:00", "periods": periods})
    assert any("stale" in note for note in record_of(saved).notes) == stale


def test_environment_canada_in_french(reference):
    content = reference("faults/tables/canada-french.csv").read_bytes()
    celsius = read(content, timezone="America/Winnipeg")
    assert (celsius.index[0], celsius.iloc[1]) == (pd.Timestamp("2019-01-30 00:00Z"), -15.2)
