"""Wind and sun: real samples against readings taken from them another way, and made-up tables."""

import csv
import json
import re
from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd
import pytest

from gasdr.weather.record import read_weather_file
from gasdr.weather.scenario import build_weather
from gasdr.weather.settings import Scenario

KNOT, MPH = 0.514444, 0.44704
SIX = datetime(2019, 1, 30, 6)
WIND, SUN = "wind_m_s", "ghi_w_m2"


@pytest.fixture
def sample(reference):
    def read(name, **keys):
        path = reference(name if name.startswith("mirror") else f"weather/samples/{name}")
        return read_weather_file(path.read_bytes(), name, **keys), path.read_text()

    return read


@pytest.fixture
def prepare(tmp_path):
    def build(text, hours=2, **keys):
        (path := tmp_path / "mine.csv").write_text(text)
        return build_weather("mine", Scenario(file="mine.csv", hours=hours, **keys), 1800, path, "")

    return build


def table(header, *cells, title=""):
    """Hourly rows from 06:00, with these cells after the temperature."""
    rows = (f"{SIX + timedelta(hours=at)},-20,{cell}" for at, cell in enumerate(cells))
    return "\n".join([f"{title}time,temp_c,{header}", *rows, ""])


@pytest.mark.parametrize(
    ("name", "time", "report", "behind_utc"),
    [
        ("lcd-v1/atlanta_2020-01_order_3876540.csv", "DATE", "REM", 5),
        ("lcd-v2/LCD_USW00014939_lincoln_2023-01.csv", "DATE", "REM", 6),
        ("iem-asos/jfk_2019-12_2020-02.txt", "valid", "metar", 0),
    ],
)
def test_wind_agrees_with_the_airport_reports_in_the_file(sample, name, time, report, behind_utc):
    record, text = sample(name)
    wind, errors = record.series(WIND), []
    for row in csv.DictReader(text.splitlines()):
        moment = pd.Timestamp(row[time], tz=UTC) + timedelta(hours=behind_utc)
        if (
            knots := re.search(r"Z (?:AUTO )?\w{3}(\d\d)(G\d+)?KT", row[report])
        ) and moment in wind:
            errors.append(abs(wind[moment] - int(knots[1]) * KNOT))
    assert len(errors) > 700
    assert np.quantile(errors, 0.99) < 0.25  # whole miles an hour round by up to 0.22 m/s


def test_two_archives_of_one_station_give_the_same_wind(sample):
    lcd, _ = sample("lcd-v1/chicago_ohare_2019-01_columns_subset.csv", timezone="UTC-6", unit="F")
    lite, text = sample("isd-lite/725300-94846-2019")
    rows = [list(map(int, line.split())) for line in text.splitlines()]
    rows = [row for row in rows if row[4] != -9999]  # those without a temperature are skipped
    expected = {datetime(*row[:4], tzinfo=UTC): row[8] / 10 for row in rows if row[8] != -9999}
    assert lite.series(WIND).to_dict() == pytest.approx(expected)
    # ISD-Lite has one report from the ten minutes up to each hour: take hours with no other.
    late = lcd.series(WIND)[lambda wind: (wind.index.minute >= 50) | (wind.index.minute == 0)]
    on_the_hour = late.set_axis(late.index.ceil("h"))
    on_the_hour = on_the_hour[~on_the_hour.index.duplicated(keep=False)]
    apart = (on_the_hour - lite.series(WIND)).dropna().abs()
    assert len(apart) > 700
    assert apart.quantile(0.99) < 0.3


def test_isd_and_ghcnh_wind(sample):
    record, text = sample("isd-csv/texas_multistation_2021-02_uri.csv", station="KPSX")
    expected = {}
    for row in csv.DictReader(text.splitlines()):
        *_, speed, quality = row["WND"].split(",")
        usable = speed != "9999" and quality not in "2367" and row["TMP"] != "+9999,9"
        if row["STATION"] == "72255512935" and usable:
            expected[pd.Timestamp(row["DATE"], tz=UTC)] = int(speed) / 10
    assert record.series(WIND).to_dict() == pytest.approx(expected)
    wind = sample("ghcnh/GHCNh_USW00024135_por.psv")[0].series(WIND)
    assert wind[["2025-01-05 22:02Z", "2025-02-01 18:20Z"]].tolist() == [1.5, 3.1]


def test_a_forecast_s_wind(sample):
    record, text = sample("nws-hourly/washington_dc_2023-01-01.json")
    periods = json.loads(text)["properties"]["periods"]
    expected = [int(period["windSpeed"].removesuffix(" mph")) * MPH for period in periods]
    assert record.series(WIND).tolist() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("speed", "expected"),
    [
        ("10 to 20 mph", 15 * MPH),
        ({"unitCode": "wmoUnit:km_h-1", "value": 36}, 10),
        ({"unitCode": "wmoUnit:km_h-1", "minValue": 18, "maxValue": 54}, 10),
        *((speed, None) for speed in (None, "breezy", [1], 7, {"value": {}})),
    ],
)
def test_a_forecast_s_other_ways_to_give_wind(prepare, speed, expected):
    same = {"temperature": 1, "temperatureUnit": "C", "windSpeed": speed}
    periods = [{"startTime": f"2019-01-30T0{hour}:00:00Z", **same} for hour in range(3)]
    frame = prepare(json.dumps({"periods": periods})).frame
    assert (frame[WIND][0] if WIND in frame else None) == pytest.approx(expected)


def test_epw_sun_is_the_mean_of_the_hour_before_and_keeps_its_daily_sum(reference):
    path = reference("weather/samples/epw/chicago_ohare_tmy3_jan-mar.epw")
    rows = [line.split(",") for line in path.read_text().splitlines()[8:]]
    day = [row for row in rows if row[1:3] == ["2", "10"]]
    scenario = Scenario(file=path.name, start="2019-02-10")
    frame = build_weather("typical", scenario, 1800, path, "").frame
    assert frame[SUN][1::2].tolist() == [float(row[13]) for row in day]  # 00:30, 01:30, …
    assert frame[WIND][2::2].tolist() == [float(row[21]) for row in day]  # 01:00, 02:00, …
    assert frame[SUN].sum() / 2 == sum(float(row[13]) for row in day) > 1000


def test_nsrdb_sun_is_centred_on_noon_and_its_wind_is_raised_from_2_m(sample):
    record, text = sample("mirror/FortCollins_NSRDB.csv")
    rows = pd.DataFrame(csv.DictReader(text.splitlines()[2:])).astype(float)
    # FAO-56, table 2.9: a wind at 10 m is multiplied by 0.748 to give that at 2 m.
    assert np.allclose(record.series(WIND) * 0.748, rows["Wind Speed"], rtol=1e-3)
    sun = record.series(SUN)
    assert sun.tolist() == rows["GHI"].mask(rows["GHI"] == 999).dropna().tolist()
    highest = rows["Hour"][rows["Solar Zenith Angle"].idxmin()]
    assert np.average(sun.index.hour + sun.index.minute / 60, weights=sun) == pytest.approx(
        highest, abs=0.5
    )


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("wind_m_s", "8", 8),
        ("Wind Speed (mph)", "10", 10 * MPH),
        ("WindSpeedKMH", "36", 10),
        ("WS_ms_Avg", "8", 8),
        ("Roof.Avg Wind [kt]", "10", 10 * KNOT),
        ("Vit. du vent (km/h),Dir. du vent (10s deg)", "36,27", 10),
        ("Wind,Wind Speed,Wind Gust", "NW,10 mph,30 mph", 10 * MPH),
        ("wind_mph", "Calm", 0),
        ("wind_mph,wind_kph", "10,16.1", 10 * MPH),
        ("Max Wind (m/s),wind_u_m_s,Wind Chill (F),Window (m/s),WS (m/s)", "1,2,3,4,5", 5),
        ("wind_speed_100m (km/h),wind_speed_10m (km/h)", "50,36", 10),
        ("Wind @ 2m [m/s]", "3", 3 / 0.748),
        ("wind_2_m_s", "3", 3),
        ("Wind 10 min avg (m/s)", "3", 3),
    ],
)
def test_wind_in_plain_tables(prepare, header, cell, expected):
    weather = prepare(table(header, *[cell] * 3))
    assert weather.frame[WIND].tolist() == pytest.approx([expected] * 5, rel=1e-3)
    assert (weather.quantities, weather.notes) == (["temperature_k", WIND], [])


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("ghi_w_m2", (-2, 100, 300), [0, 50, 100, 200, 300]),
        ("Solar Radiation (kW/m²)", (0, 0.1, 0.3), [0, 50, 100, 200, 300]),
        ("GHI (W/m2),Clearsky GHI (W/m2),DNI (W/m2)", ["5,6,7"] * 3, [5] * 5),
        ("Global Radiation (J/cm2)", (0, 36, 108), [50, 100, 200, 300, 300]),
        ("Solar (Wh/m^2)", (0, 100, 300), [50, 100, 200, 300, 300]),
    ],
)
def test_sun_in_plain_tables(prepare, header, cells, expected):
    assert prepare(table(header, *cells)).frame[SUN].tolist() == pytest.approx(expected)


def test_an_hour_ending_table_has_the_mean_sun_of_each_hour(prepare):
    rows = "".join(f"2019-01-30,{6 + at},-20,{sun},{at}\n" for at, sun in enumerate((0, 100, 300)))
    frame = prepare(f"Date,Hour Ending,temp_c,ghi_w_m2,wind_m_s\n{rows}").frame
    assert frame[SUN].tolist() == [50, 100, 200, 300, 300]
    assert frame[WIND].tolist() == [0, 0.5, 1, 1.5, 2]


POWER = (
    "-BEGIN HEADER-\nNASA/POWER Hourly Data\nDates: 01/30/2019 in UTC\n"
    "ALLSKY_SFC_SW_DWN  Surface Shortwave Downward Irradiance (Wh/m^2)\n"
    "WS10M  Wind Speed at 10 Meters (m/s)\n-END HEADER-\nYEAR,MO,DY,HR,T2M,WS10M,ALLSKY_SFC_SW_DWN"
)
TMY3 = (
    '123456,"A",CO,0,40.0,-105.0,1600\nDate (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),GHI (W/m^2),'
    "GHI source,GH illum (lx),Dry-bulb (C),Wspd (m/s),Wspd source"
)
USCRN = "54811 {t:%Y%m%d %H%M} 20190130 0000  2.4  -88.85  41.84  -20.0 "
ISD = "000072530094846{t:%Y%m%d%H%M}" + "x" * 33 + "2701N00501" + "x" * 17
# The header, a row with a wind of 5 m/s, and the sun at 07:00 if that hour's row says 100.
LAYOUTS = {
    "NASA POWER": (POWER, "{t:%Y,%m,%d,%H},-20,5,{sun}", 50),
    "TMY3": (TMY3, "{t:%m/%d/%Y,%H:%M},900,{sun},1,77,-20,5,A", 200),
    "PVGIS": (
        "Latitude (decimal degrees): 45\ntime(UTC),T2m,G(h),Gb(n),Gd(h),WS10m,WD10m",
        "{t:%Y%m%d:%H%M},-20,{sun},1,2,5,270",
        100,
    ),
    "Open-Meteo": (
        "time,temperature_2m (°C),wind_speed_10m (km/h),wind_gusts_10m (km/h),"
        "shortwave_radiation (W/m²),direct_radiation (W/m²)",
        "{t:%Y-%m-%dT%H:%M},-20,18,50,{sun},1",
        200,
    ),
    "Synoptic": (
        "Station_ID,Date_Time,air_temp_set_1,wind_speed_set_1,wind_gust_set_1,"
        "solar_radiation_set_1\n,,Celsius,m/s,m/s,W/m**2",
        "KORD,{t:%m/%d/%Y %H:%M} UTC,-20,5,9,{sun}",
        100,
    ),
    "Meteostat, bare": ("", "{t:%Y-%m-%d,%H},-20.0,-30,70,,,270,18,40,1020.1,,2", None),
    "Meteostat": ("time,temp,dwpt,rhum,wdir,wspd,wpgt", "{t},-20,-30,70,270,18,40", None),
    "ISD": ("", ISD + "-02001", None),
    "USCRN, bare": ("", USCRN + "0.0 {sun} 0 4.4 C 0 90 0 -99.000 -9999.0 24 0 3.50 0", 200),
    "USCRN": (
        "WBANNO,UTC_DATE,UTC_TIME,CRX_VN,AIR_TEMPERATURE,SOLAR_RADIATION,SR_FLAG,WIND_1_5,WIND_FLAG",
        "54811,{t:%Y%m%d,%H%M},2.4,-20,{sun},0,3.50,0",
        200,
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_format_s_own_columns_units_and_intervals(prepare, name):
    header, row, sun = LAYOUTS[name]
    rows = (
        row.format(t=SIX + timedelta(hours=at), sun=each) for at, each in enumerate((0, 100, 300))
    )
    weather = prepare("\n".join([header, *rows]), file_timezone="UTC")
    assert f"({name.partition(',')[0]}" in weather.source
    assert weather.frame[WIND].tolist() == pytest.approx([5] * 5, rel=2e-3)
    assert (weather.frame[SUN][2] if SUN in weather.frame else None) == sun


@pytest.mark.parametrize(
    ("header", "cells", "reason"),
    [
        ("wind_speed", [3] * 12, "'wind_speed' states no unit; call it wind_m_s"),
        ("wind_m_s", ["NW"] * 12, "12 cells of 'wind_m_s' could not be read, from row 2"),
        ("wind_m_s", range(200, 212), "impossible values are 100% of 'wind_m_s'"),
        ("wind_m_s", [-9999] * 12, "there is no usable value"),
        ("wind_mph", [99.9] * 12, "there is no usable value"),
        ("wind_m_s", [3, *[""] * 10, 3], "no usable reading from 2019-01-30 06:00 to"),
        ("wind_m_s", [3, 3, *[""] * 10], "its readings go only from"),
        ("Roof wind (mph),Mast wind (mph)", ["1,2"] * 12, "it could be any of"),
        ("Wind at 0 m (m/s)", [3] * 12, "is not at a height"),
        ("ghi_w_m2", [0, 0, 0, "", "", "", 9, 9, 0, 0, 0, 0], "from 2019-01-30 08:00 to"),
    ],
)
def test_a_fault_costs_that_quantity_alone_and_is_recorded(prepare, header, cells, reason):
    weather = prepare(table(header, *cells), hours=11)
    assert (weather.quantities, weather.notes) == (["temperature_k"], [])
    (recorded,) = weather.quantities_left_out.values()
    assert reason in recorded
    assert f"not used, as {recorded}" in weather.source


def test_a_few_bad_cells_are_gaps_and_are_counted(prepare):
    weather = prepare(table("wind_m_s", 2, "oops", 4, 999, *[4] * 30))
    assert weather.frame[WIND].tolist() == [2, 2.5, 3, 3.5, 4]
    assert "1 cell of 'wind_m_s' could not be read, from row 3" in weather.source


def test_wind_does_not_change_how_temperatures_are_read(prepare):
    commas = table("wind_m_s", *['"3,5"'] * 3).replace("-20", "-20.125")
    assert prepare(commas).frame["temperature_k"][0] == 273.15 - 20.125
    later = table("rain_mm", 0, 0, 0).replace("2019-01-30 0", "2019-01-30 1")
    joined = prepare(table("wind_m_s", 3, 3, 3) + later, hours=12, max_gap_hours=8)
    assert joined.quantities == ["temperature_k"]


def test_joined_files_join_their_wind(tmp_path):
    (tmp_path / "a.csv").write_text(table("wind_m_s", 1, 2))
    (tmp_path / "b.csv").write_text(table("wind_kph", "", 7.2, 18))
    scenario = Scenario(files=[str(tmp_path / "*.csv")], hours=2, timezone="UTC")
    frame = build_weather("both", scenario, 3600, None, "").frame
    assert frame[WIND].tolist() == pytest.approx([1, 2, 5])


def design_day(**keys):
    scenario = Scenario(design_day={"mean_c": -15, **keys}, start="2019-01-30 06:00")
    return build_weather("snap", scenario, 300, None, "")


def test_a_design_day_has_only_the_wind_and_sun_that_it_is_given():
    assert design_day().quantities == ["temperature_k"]
    assert design_day(wind_m_s=0).quantities == ["temperature_k", WIND]
    assert set(design_day(sun_share=0).frame[SUN]) == {0}
    weather = design_day(wind_m_s=8, sun_share=0.35)
    frame = weather.frame.set_index("time")
    assert set(frame[WIND]) == {8}
    assert (frame[SUN].idxmax().hour, frame[SUN].max()) == (13, pytest.approx(210))
    assert weather.source.endswith("wind 8 m/s, 35 % of a clear day's sun")


def test_a_design_day_s_sun_is_like_that_share_of_a_sunny_snap_s(reference):
    snap = pd.read_csv(reference("ochre/snap_weather_windy.csv.gz"), index_col="time")
    measured = snap[SUN]["2018-02-12":].mean()
    assert design_day(sun_share=0.35).frame[SUN].mean() == pytest.approx(measured, rel=0.1)
