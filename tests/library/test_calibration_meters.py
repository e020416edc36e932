"""Meters as they are exported: each form gives the gas of the same hours or days."""

import numpy as np
import pandas as pd
import pytest

from gasdr.base.errors import InputError
from gasdr.base.units import JOULES_PER_THERM, GasProperties
from gasdr.calibration.measurements import read_measurements
from gasdr.calibration.meter import read_meter
from gasdr.calibration.settings import Meter, MeterSources

GAS = GasProperties(JOULES_PER_THERM, btu_per_cubic_foot=1000)  # so a kg is a therm, and a CCF
ZONE = "America/Chicago"
HOUR = pd.Timedelta(hours=1)
# Through both changes of the clocks.
STARTS = pd.date_range("2021-10-25", "2022-03-20", freq="h", tz=ZONE, inclusive="left")
THERMS = np.random.default_rng(0).integers(100, 200, STARTS.size).astype(float)
CLOCK = STARTS.tz_localize(None)


def read(columns, **keys):
    data = pd.DataFrame(columns).to_csv(index=False).encode()
    return read_meter(data, Meter(file="m.csv", **keys), ZONE, GAS)


def numbered_hours():
    day = pd.Series(CLOCK.strftime("%m/%d/%Y"))
    return {"Date": day, "Hour Ending": day.groupby(day).cumcount() + 1, "Dth": THERMS / 10}


def quarter_hours():
    times = pd.date_range(STARTS[0], periods=4 * STARTS.size, freq="15min")
    return {"time": times, "Usage (CCF)": np.repeat(THERMS / 4, 4)}


FORMS = {
    "local clock": {"time": CLOCK, "gas_therms": THERMS},
    "newest first": {"time": CLOCK[::-1], "gas_therms": THERMS[::-1]},
    "utc": {"time": STARTS.tz_convert("UTC"), "Send-out (Mcf/h)": THERMS / 10},
    "numbered hours": numbered_hours(),
    "stamped at the end": {"Interval End": STARTS + HOUR, "therms": THERMS},
    "start and end": {"Start Time": STARTS, "End Time": STARTS + HOUR, "therms": THERMS},
    "end and start": {"End": STARTS + HOUR, "Start": STARTS, "therms": THERMS},
    "quarter hours": quarter_hours(),
    "running total": {
        "time": STARTS.append(STARTS[-1:] + HOUR),
        "Meter Reading (CCF)": np.append(0, THERMS.cumsum()) + 5000,
    },
}


@pytest.mark.parametrize("form", FORMS)
def test_hourly_forms(form):
    found = read(FORMS[form])
    assert found.is_hourly
    assert found.intervals["start"].tolist() == STARTS.tolist()
    assert (found.intervals["end"] - found.intervals["start"] == HOUR).all()
    np.testing.assert_allclose(found.intervals["kg"], THERMS, rtol=1e-5)


def test_gas_days_keep_their_hours_when_the_clocks_change():
    days = pd.date_range("2021-11-01", "2022-03-19")
    columns = {"Gas Day": days.strftime("%Y-%m-%d"), "Dth": THERMS[: days.size]}
    with pytest.raises(InputError, match="Set gas_day_start_hour"):
        read(columns)
    found = read(columns, gas_day_start_hour=9)
    hours = (found.intervals["end"] - found.intervals["start"]) / HOUR
    assert not found.is_hourly and set(found.intervals["start"].dt.hour) == {9}
    assert hours.value_counts().to_dict() == {24: days.size - 2, 25: 1, 23: 1}


def test_a_daily_running_total_is_read_at_the_time_that_it_gives():
    times = pd.date_range("2021-11-01 07:00", periods=30)
    found = read({"time": times, "reading_ccf": THERMS[:30].cumsum()}).intervals
    assert found["end"].dt.tz_localize(None).tolist() == times[1:].tolist()
    np.testing.assert_allclose(found["kg"], THERMS[1:30], rtol=1e-5)


def test_gaps_estimates_and_spikes_are_left_out_and_counted():
    table = pd.DataFrame({"time": STARTS, "therms": THERMS, "read_type": "A"})
    table.loc[100, "therms"], table.loc[200:201, "read_type"] = 99_999, "E"
    found = read(pd.concat([table.drop(range(10, 20)), table.iloc[[50]]]))
    missing = STARTS.get_indexer(STARTS.difference(found.intervals["start"]))
    assert missing.tolist() == [*range(10, 20), 100, 200, 201, 202]
    [warning] = found.warnings
    assert (
        "1 that close a gap or a run of estimates" in warning and "1 with over 3 times" in warning
    )
    assert "1 repeated" in found.understood


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"time": CLOCK, "gas": THERMS}, "nothing says which unit"),
        ({"time": CLOCK, "therms": THERMS.cumsum()}, "Set `running_total`"),
        (
            {"date": pd.date_range("2020-01-01", periods=24, freq="MS"), "therms": 5},
            "houses: {bills}",
        ),
        ({"date": pd.date_range("2020-01-01", periods=24, freq="7D"), "therms": 5}, "7 days apart"),
        ({"time": CLOCK, "pressure": THERMS}, "Name the gas after its unit"),
        ({"time": CLOCK, "therms": np.nan}, "its column of gas is empty"),
        ({"time": STARTS.repeat(2), "therms": np.tile([5, 9], STARTS.size)}, "one meter's gas"),
    ],
)
def test_what_is_in_doubt_is_asked(columns, message):
    with pytest.raises(InputError, match=f"m.csv.*{message}"):
        read(columns)


def measurements(folder, therms, weather):
    pd.DataFrame({"time": STARTS, "therms": therms}).to_csv(folder / "m.csv", index=False)
    pd.DataFrame(weather).to_csv(folder / "w.csv", index=False)
    sources = MeterSources(
        meter=str(folder / "m.csv"), weather=str(folder / "w.csv"), timezone=ZONE
    )
    return read_measurements(sources, GAS, download=None)


def test_hours_without_weather_and_outages_are_left_out(tmp_path):
    weather = pd.DataFrame({"time": STARTS, "temperature_c": np.sin(np.arange(STARTS.size) / 9)})
    therms = np.where(np.arange(STARTS.size) // 5 == 10, 0, THERMS)
    found, _, warnings = measurements(tmp_path, therms, weather.drop([*range(1000, 1200), 7, 8]))
    missing = STARTS.get_indexer(STARTS.difference(found.intervals["start"]))
    assert missing.tolist() == [*range(50, 55), *range(999, 1200)]
    assert "no temperature for 201 of" in warnings[0] and "5 readings of no gas" in warnings[1]


def test_daily_weather_makes_an_hourly_meter_daily(tmp_path):
    days = CLOCK.normalize().unique()
    weather = {"date": days.strftime("%Y-%m-%d"), "temperature_c": np.arange(days.size) % 7}
    found, _, warnings = measurements(tmp_path, THERMS, weather)
    assert not found.is_hourly and "summed to days" in warnings[-1]
    by_day = pd.Series(THERMS).groupby(CLOCK.normalize()).mean()
    np.testing.assert_allclose(found.flow * 3600, by_day, rtol=1e-5)
    np.testing.assert_allclose(found.outdoor_k - 273.15, weather["temperature_c"], atol=0.2)


def test_weather_of_other_years_is_refused(tmp_path):
    weather = {"time": STARTS - pd.Timedelta(days=800), "temperature_c": np.sin(THERMS)}
    with pytest.raises(InputError, match="there are 0 with both gas and weather"):
        measurements(tmp_path, THERMS, weather)
