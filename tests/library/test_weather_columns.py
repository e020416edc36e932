"""Which columns of a plain table are taken as the outdoor air and as the time."""

import pytest

from gasdr.base.errors import InputError
from weather_tables import CELSIUS, SIX, read, record_of, table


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


def test_saved_row_numbers_are_not_the_hour(reference):
    celsius = read(reference("faults/tables/row-index-short.csv").read_bytes())
    assert (celsius.index[0], celsius.iloc[0]) == (SIX, -25)


def test_a_column_of_text_is_no_rival_to_the_temperature():
    assert list(read(table("date,Temps,Temp (°C)", "{t},Neige,{c}"))) == CELSIUS
