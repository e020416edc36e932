"""Times of any table, with no weather in sight."""

from zoneinfo import ZoneInfo

import pandas as pd
import pytest

from gasdr.base.errors import InputError
from gasdr.files.reader import read_table
from gasdr.files.times.clocks import localize
from gasdr.files.times.intervals import read_intervals
from gasdr.files.times.options import TimeOptions
from gasdr.files.times.stamps import parse_stamps


def intervals(text, notes=None, **keys):
    """Each row's start and end, in UTC."""
    table = read_table(text.encode(), "meter.csv", lambda names: "therms" in names)
    options = TimeOptions("meter.csv", timezone="America/Chicago", **keys)
    found = read_intervals(options, table, [] if notes is None else notes, ["therms"])
    return [
        tuple(f"{time.tz_convert('UTC'):%d %H:%M}" for time in row)
        for row in found.itertuples(index=False)
    ]


@pytest.mark.parametrize("order", [1, -1])
def test_the_hour_that_comes_twice_is_told_apart_by_the_order_of_its_rows(order):
    true = pd.Series(pd.date_range("2019-11-03 05:00Z", periods=16, freq="15min"))[::order]
    written = true.dt.tz_convert("America/Chicago").dt.tz_localize(None)
    assert (localize(written, ZoneInfo("America/Chicago")) == true).all()


def test_an_hour_written_once_is_the_first_and_a_skipped_one_is_no_time():
    written = pd.Series(pd.to_datetime(["2019-03-10 02:30", "2019-11-03 01:30"]))
    skipped, once = localize(written, ZoneInfo("America/Chicago"))
    assert pd.isna(skipped)
    assert once.tz_convert("UTC") == pd.Timestamp("2019-11-03 06:30Z")


def test_stamps_need_only_a_label():
    stamps = parse_stamps(TimeOptions("log", day_first=True), pd.Series(["02/01/20 6 pm CST"]), [])
    assert stamps.iloc[0].tolist() == [pd.Timestamp("2020-01-02 18:00"), pd.Timedelta(hours=-6)]
    with pytest.raises(InputError, match=r"^log, line 0: .* is not a date"):
        parse_stamps(TimeOptions("log"), pd.Series(["0001-01-01 00:00"]), [])


def test_a_time_opens_its_interval_unless_the_header_says_that_it_ends_it():
    rows = ",therms\n2019-01-30 06:00,1\n2019-01-30 06:30,1\n2019-01-30 07:00,1\n"
    assert intervals("time" + rows)[0] == ("30 12:00", "30 12:30")
    assert intervals("Interval End Time" + rows)[0] == ("30 11:30", "30 12:00")


def test_numbered_hours_of_a_gas_day_of_25_hours_follow_each_other():
    rows = "".join(f"2019-11-02,{hour},1\n" for hour in range(1, 26))
    found = intervals("Gas Day,Gas Hour,therms\n" + rows, gas_day_start_hour=9)
    starts = pd.date_range("2019-11-02 14:00", periods=25, freq="h")  # 09:00 CDT
    assert [start for start, _ in found] == list(starts.strftime("%d %H:%M"))


def test_a_date_stands_for_its_whole_day_or_gas_day():
    rows, notes = ",therms\n2019-11-02,1\n2019-11-03,1\nTotal,2\n", []
    assert intervals("date" + rows, notes) == [("02 05:00", "03 05:00"), ("03 05:00", "04 06:00")]
    assert len(notes) == 1
    assert intervals("Gas Day" + rows, gas_day_start_hour=9)[0] == ("02 14:00", "03 15:00")
    with pytest.raises(InputError, match="gas_day_start_hour"):
        intervals("Gas Day" + rows)


@pytest.mark.parametrize("first", [0, 1, 700, 43_500])
@pytest.mark.parametrize("name", ["", "index"])
@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("date,hour", "2019-01-30,{}"),
        ("year,month,day,hour", "2019,1,30,{}"),
        ("time", "2019-01-30 0{}:00"),
    ],
)
def test_row_numbers_are_not_times(first, name, header, row):
    rows = "".join(f"{first + at},{row.format(6 + at)},1\n" for at in range(3))
    assert intervals(f"{name},{header},therms\n{rows}")[0] == ("30 12:00", "30 13:00")


def test_an_unnamed_column_is_the_time_if_no_other_is():
    notes = []
    assert intervals(",date,therms\n6,2019-01-30,1\n7,2019-01-30,1\n", notes)[0][0] == "30 12:00"
    assert "unnamed first column" in notes[0]
    assert intervals(",date,therms\n6:00,2019-01-30,1\n7:00,2019-01-30,1\n")[0][0] == "30 12:00"
    assert intervals(",therms\n43495,1\n43496,1\n")[0] == ("30 06:00", "31 06:00")


@pytest.mark.parametrize("seed", range(8))
def test_rows_in_no_order_do_not_pass_for_gas_days(seed):
    true = pd.Series(pd.date_range("2019-01-01", periods=24 * 20, freq="h")).sample(
        frac=1, random_state=seed
    )
    rows = "".join(true.dt.strftime("%Y-%m-%d,%H:%M,1\n"))
    starts = [start for start, _ in intervals(f"Date,Time,therms\n{rows}", file_timezone="UTC")]
    assert starts == list(true.dt.strftime("%d %H:%M"))
