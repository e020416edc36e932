"""Gas days, numbered hours, spans of time and the days on which clocks change."""

from datetime import UTC, datetime, timedelta

import pandas as pd
import pytest

from gasdr.base.errors import InputError
from weather_tables import CELSIUS, CHICAGO, read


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
