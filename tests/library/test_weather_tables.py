"""Plain tables from buildings, utilities and data services, made up to hold each one's traps."""

import io
import json
from datetime import UTC, datetime, timedelta

import openpyxl
import pandas as pd
import pytest

from gasdr.base.errors import InputError
from gasdr.weather.readings import WeatherFile
from gasdr.weather.record import read_record
from gasdr.weather.scenario import build_weather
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


@pytest.mark.parametrize(
    "name",
    [
        *("OutdoorTemperature_F", "outsideairtempf", "AHU-1 OA-T (°F)", "OAT degF", "OSA Temp F"),
        *("Boiler Plant.OutsideAirTemp [°F]", "Outside (°F)", "Temp Out F", "outTemp_F"),
        *("Building C Outdoor Temp (F)", "RTU2_OATemp_F", "T_outdoor_F", "OUTDOORTEMP F"),
        *("BldgOAT (F)", "Hot Water Unit 2 OA Temp (F)"),
    ],
)
def test_the_outdoor_column_beats_a_building_s_others(name):
    others = "Supply Air Temp (F),ZoneTemp_F,Air Temp (F),OA Temp Setpoint (F),OA Dewpoint (F)"
    assert list(read(table(f"time,{others},{name}", "{t},95,70,68,55,-30,{f}"))) == CELSIUS


@pytest.mark.parametrize(
    "name",
    [
        *("Supply Air Temp", "ReturnAirTemp", "SUR_TEMP", "Zone Temp", "DischargeAirTemperature"),
        *("Freezer Temp", "temp_in", "Outdoor Coil Temp", "Gas Temp", "WetBulbTemp", "MA-T"),
        *("Exterior Wall Temp", "Outdoor Temp Prior Day", "Preheat Air Temp", "AHU1 MA Temp"),
    ],
)
def test_another_temperature_is_never_taken_even_if_it_is_alone(name):
    with pytest.raises(InputError, match="temperature_column"):
        read(table(f"time,{name} (C)"))
    assert list(read(table(f"time,{name} (C)"), temperature_column=f"{name} (C)")) == CELSIUS


@pytest.mark.parametrize(
    "header",
    ["time,Temp C,Heat Setpoint", "time,Bay 3 Temp C,Supply Fan", "time,Air T C,Wx Temp C"],
)
def test_where_a_room_could_be_meant_the_readings_must_be_cold(header):
    assert list(read(table(header, "{t},{c},20"))) == CELSIUS
    with pytest.raises(InputError, match="neither its name nor its values"):
        read(table(header, "{t},{c},20", celsius=[20, 21, 20]))


@pytest.mark.parametrize(
    "name", ["Chicago Temp", "Boston MA Temp", "Weather Zone Temp", "O'Hare Int'l Temp", "Temp"]
)
def test_the_only_temperature_may_be_mild(name):
    mild = table(f"time,{name},Gas Supply (Dth)", "{t},{c},300", celsius=[20, 21, 20])
    assert list(read(mild, unit="C")) == [20, 21, 20]
    assert ("assumed to be outdoors" in record_of(mild, unit="C").description) == (name != "Temp")


def test_an_unknown_place_that_is_always_hot_is_not_outdoors():
    with pytest.raises(InputError, match="neither its name nor its values"):
        read(table("time,Burner Temp C", celsius=[35, 36, 35]))


def test_a_service_s_own_column_needs_no_cold_readings():
    header = "Station_ID,Date_Time,air_temp_set_1,fuel_temp_set_1\n,,Celsius,Celsius"
    assert list(read(table(header, "A,{t}Z,{c},30", celsius=[20, 21, 20]))) == [20, 21, 20]


@pytest.mark.parametrize(
    ("header", "row", "key"),
    [
        ("time,AHU1 OAT C,AHU2 OAT C", "{t},{c},1", "temperature_column"),
        ("time,Actual Temp C,Forecast Temp C", "{t},{c},1", "temperature_column"),
        ("time,Forecast Air Temp C,Temp C", "{t},1,{c}", "temperature_column"),
        ("time,Temp C,Outside", "{t},20,{c}", "temperature_column"),
        ("Meter time,Server time,Temp C", "{t},{t:%Y-%m-%d %H:07},{c}", "time_column"),
    ],
)
def test_two_columns_that_could_be_meant_are_asked_about(header, row, key):
    with pytest.raises(InputError, match=f"several.*Set {key}"):
        read(table(header, row))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("DeliveryDate,HourEnding,Temp C", "{t:%m/%d/%Y,%H:%M},{c}"),
        ("OPERATINGDATE,HE,TEMPC", "{t:%m/%d/%Y},HE {t.hour},{c}"),
        ("ReadingTimestamp,AirTempC,AirTempFlag,Temp Source", "{t},{c},0,A"),
        ("Issued Time,Valid Time,Temp C", "2019-01-29 {t:%H}:30,{t},{c}"),
        ("Date,Sunrise Time,Time,Temp C", "{t:%Y-%m-%d},07:05,{t:%H:%M},{c}"),
        ("Date,Rain 1 hr,Hour,Temp C", "{t:%Y-%m-%d},0,{t.hour},{c}"),
        ("Datum,Zeit,Temp C", "{t:%d.%m.%Y,%H.%M},{c}"),
        ("Datum,Zeit,Temp C", "{t:%d.%m.%y,%H.%M.%S},{c}"),
        ("Date,Hour,Temp C", "{t:%d %b %Y},{t.hour}.00,{c}"),
        ("time,Surface air temperature (C)", "{t},{c}"),
        ("time,Temperature in Chicago (C)", "{t},{c}"),
        ("Missing: 3 of 24, lowest -21\ntime,temp_c", "{t},{c}"),
        ("Year,Month,Day,Time,Temp C", "{t:%Y,%m,%d,%H:%M},{c}"),
        ("Year,DOY,Hour,Temp C", "{t:%Y,%j,%H%M},{c}"),
        ("Year,Month,Day,Hour,Temp C", "{t:%Y,%m,%d,%H}.0,{c}"),
        ("Date,Hour,Temp C", "43495,{t.hour},{c}"),
        ("time,Temp (0.1 °C)", "{t},{c}0"),
        ("time,temp\n,0.1 degC", "{t},{c}0"),
        ("Temperature in tenths of degrees C\ntime,temp", "{t},{c}0"),
        ("Temperature (0.1 °C resolution)\ntime,temp", "{t},{c}"),
        ("Mean temperature: 0.1 °C\ntime,temp_c", "{t},{c}"),
        ("time,Temp (C),Ambient (C)", "{t},21,{c}"),
        ("time,Temp (C),Air Flow (k cfm)", "{t},{c},3"),
        ("TIMESTAMP,PTemp_C,AirTC_Avg", "{t},2,{c}"),
        ("Period Start,Temp C", "{t},{c}"),
        ("Date,Period,Temp C", "{t:%Y-%m-%d,%H:%M},{c}"),
        ("Date,Interval,Time,Temp C", "{t:%Y-%m-%d},01:00,{t:%H:%M},{c}"),
        ("Hourly data: Hartford (CT)\ntime,temp_c", "{t},{c}"),
        ("Times are not in UTC\ntime,temp_c", "{t},{c}"),
        ("Date et heure,Temp C,Temp Indicateur", "{t},{c},M"),
        ("Start date,2019-01-30,Point,Outdoor temp\ntime,temp_c", "{t},{c}"),
        ("Outdoor temperature, by date\ntime,temp_c", "{t},{c}"),
        ("Units: deg F\ntime,temp", "{t},{f}"),
        ("Soil temperature (C)\nAll temperatures are in Fahrenheit\ntime,temp", "{t},{f}"),
        ("Temperature unit,C\nExported,2019-02-01 10:00 UTC\ntime,temp", "{t},{c}"),
    ],
)
def test_layouts_that_state_no_clock(header, row):
    found = read(table(header, row))
    assert (found.index[0], list(found)) == (SIX, CELSIUS)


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


def gas_days(header, row, first=9, skip=0):
    """Two gas days whose temperature counts the hours."""
    start = datetime(2019, 1, 30, first)
    times = [(start + timedelta(days=n // 24), start + timedelta(hours=n), n) for n in range(48)]
    rows = [row.format(day=day, t=t, n=n % 24 + 1, c=-n) for day, t, n in times[skip:]]
    return [header, *rows], {t: -n for _, t, n in times[skip:]}


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("header", "row", "first", "skip"),
    [
        ("Gas Day,Hour,Temp C", "{day:%Y-%m-%d},{t:%H:%M},{c}", 9, 0),
        ("GasDay,Hour,Temp C", "{day:%m/%d/%Y},{t.hour},{c}", 6, 20),
        ("Flow Date,Time,Temp C", "{day:%Y-%m-%d},{t:%I:%M %p},{c}", 10, 3),
        ("Date,Time,Temp C", "{day:%Y-%m-%d},{t:%H:%M},{c}", 1, 0),
        ("Gas Day,Date,Hour,Temp C", "{day:%Y-%m-%d},{t:%Y-%m-%d,%H},{c}", 9, 0),
        ("Gas Day,Timestamp,Temp C", "{day:%Y-%m-%d},{t},{c}", 9, 0),
    ],
)
def test_the_small_hours_of_a_gas_day_are_the_next_morning(header, row, first, skip, order):
    (header, *rows), expected = gas_days(header, row, first, skip)
    assert read("\n".join([header, *rows[::order]])).to_dict() == expected


def test_a_gas_day_that_does_not_show_its_start_is_asked_for_it():
    (header, *rows), expected = gas_days("Gas Day,Hour,Temp C", "{day:%Y-%m-%d},{t:%H:%M},{c}")
    by_clock = "\n".join([header, *sorted(rows)])
    counted = "\n".join(gas_days(header, "{day:%Y-%m-%d},{n},{c}", first=10)[0])
    for content, later in ((by_clock, 0), (counted, 1)):
        with pytest.raises(InputError, match="gas_day_start_hour"):
            read(content)
        found = read(content, gas_day_start_hour=9)
        assert found.to_dict() == {t + timedelta(hours=later): c for t, c in expected.items()}


REST = list(range(4, 25))


@pytest.mark.parametrize("row", ["{},{}", "{},{:0>2}:00"])
@pytest.mark.parametrize(
    ("day", "labels"),
    [
        ("2024-11-03", [1, 2, 3, *REST, 25]),
        ("2024-11-03", [1, 2, 2, 3, *REST]),
        ("2024-11-03", [1, 2, 25, 3, *REST]),
        ("2024-03-10", [1, 2, *REST]),
        ("2024-03-10", [1, 3, *REST]),
        ("2024-03-10", [1, 2, 3, *REST[:-1]]),
    ],
)
def test_numbered_hours_are_real_hours_when_clocks_change(day, labels, row):
    before, after = (f"{pd.Timestamp(day) + timedelta(days=n):%Y-%m-%d}" for n in (-1, 1))
    hours = [(before, 24), *((day, label) for label in labels), (after, 1)]
    rows = [f"{row.format(*hour)},{n}" for n, hour in enumerate(hours)]
    found = read("\n".join(["Date,Hour Ending,Temp C", *rows]), **CHICAGO)
    times = pd.date_range(day, periods=len(hours), freq="h", tz="America/Chicago")
    assert (list(found), found.index.equals(times)) == (list(range(len(hours))), True)


@pytest.mark.parametrize(
    "content",
    [
        "Date,HE,Temp C\n2024-11-03,01,1\n2024-11-03,02,2\n2024-11-03,02X,3\n2024-11-03,03,4",
        "Hour Ending,Temp C\n2024-11-03 01:00,1\n2024-11-03 02:00,2\n2024-11-03 02:00 DST,3\n"
        "2024-11-03 03:00,4",
    ],
)
def test_a_marked_second_hour(content):
    times = pd.date_range("2024-11-03 06:00Z", periods=4, freq="h")
    found = read(content, **CHICAGO).tz_convert(UTC)
    assert found.to_dict() == dict(zip(times, [1, 2, 3, 4], strict=True))


@pytest.mark.parametrize(
    ("content", "keys", "message"),
    [
        ("Date,Hour,Temp C\n2024-11-03,24,1\n2024-11-03,25,1", {}, "hour 25.*`timezone`"),
        ("Date,Hour,Temp C\n2024-11-04,24,1\n2024-11-04,25,1", CHICAGO, "do not go back"),
        ("Date,Hour,Temp C\n2024-11-04,24,1\n2024-11-04,26,1", {}, "26 is not an hour"),
        (
            "date,tempmax,tempmin,temp\n2019-01-29,1,-3,-1\n2019-01-30,1,-3,0",
            {"unit": "C"},
            "daily",
        ),
        ("date,temp_c\n2019-01-29 07:00,1\n2019-01-30 07:00,1\n2019-01-31 07:00,1", {}, "daily"),
        ("YEAR,MO,DY,T2M (C)\n2019,1,29,1\n2019,1,30,1", {"max_gap_hours": 48}, "daily"),
        ("DATE,TAVG,TMAX,TMIN\n2019-01-29,1,2,0", {}, "daily.*hourly readings"),
    ],
)
def test_times_that_cannot_be_used(content, keys, message):
    with pytest.raises(InputError, match=message):
        read(content, **keys)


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


@pytest.mark.parametrize(("header", "between"), [("Date,Time", ","), ("Time", " ")])
def test_the_end_of_a_span_is_no_utc_offset(header, between):
    rows = [f"2019-01-30{between}0{6 + at}:00-0{7 + at}:00,{c}" for at, c in enumerate(CELSIUS)]
    found = read("\n".join([f"{header},Temp C", *rows]))
    assert (list(found.index.hour), found.index.tz, list(found)) == ([6, 7, 8], None, CELSIUS)


def test_offsets_that_change_are_no_spans():
    found = read("time,Temp C\n2024-03-10 01:00-06:00,1\n2024-03-10 03:00-05:00,2\n")
    assert list(found.index.tz_convert(UTC).hour) == [7, 8]


def test_a_header_with_both_of_a_zone_s_names_keeps_summer_time():
    found = read("Time (CST/CDT),Temp C\n2019-04-01 06:00,1\n2019-04-01 07:00,2\n", **CHICAGO)
    assert list(found.index.hour) == [6, 7]


def test_an_abbreviated_gas_date_is_asked_about():
    rows = "".join(f"2019-01-30,{hour},0\n" for hour in range(1, 25))
    with pytest.raises(InputError, match="gas_day_start_hour"):
        read("GAS_DT,HR,Temp C\n" + rows)


@pytest.mark.parametrize(("day", "stale"), [(25, True), (30, False)])
def test_a_saved_forecast_that_was_not_updated_is_noted(day, stale):
    periods = [
        {"startTime": f"2019-01-30T0{hour}:00:00-06:00", "temperature": 0, "temperatureUnit": "F"}
        for hour in (6, 7)
    ]
    saved = json.dumps({"updateTime": f"2019-01-{day}T09:00:00+00:00", "periods": periods})
    assert any("stale" in note for note in record_of(saved).notes) == stale


def test_saved_row_numbers_are_not_the_hour(reference):
    celsius = read(reference("faults/tables/row-index-short.csv").read_bytes())
    assert (celsius.index[0], celsius.iloc[0]) == (SIX, -25)


def test_environment_canada_in_french(reference):
    content = reference("faults/tables/canada-french.csv").read_bytes()
    celsius = read(content, timezone="America/Winnipeg")
    assert (celsius.index[0], celsius.iloc[1]) == (pd.Timestamp("2019-01-30 00:00Z"), -15.2)


def test_a_column_of_text_is_no_rival_to_the_temperature():
    assert list(read(table("date,Temps,Temp (°C)", "{t},Neige,{c}"))) == CELSIUS
