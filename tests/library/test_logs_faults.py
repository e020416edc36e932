"""Logs whose columns, cells or files are easy to misread."""

import io
import re

import numpy as np
import pandas as pd
import pytest

from gasdr.houses.constants import Physics
from gasdr.houses.logs.reading.listing import list_homes
from gasdr.houses.logs.reading.loading import Loader
from gasdr.houses.logs.reading.log_file import LeftOut
from gasdr.houses.logs.settings import Logs
from short_log import FIRED_H, HOURS, LOG, fired_h, read
from simulated_logs import ZONE, as_ecobee, as_plain


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (
            "outdoor",
            r"an outdoor temperature for under half of its time \(17 %\). Give it `weather`",
        ),
        ("heat_s", r"a run time for under half of its time \(17 %\)"),
        ("indoor", r"an indoor temperature for under half of its time \(17 %\)"),
    ],
)
def test_a_nearly_empty_column_is_named(column, message):
    read(as_plain(LOG)).check_coverage()
    with pytest.raises(LeftOut, match=message):
        read(as_plain(LOG.assign(**{column: LOG[column].iloc[:288]}))).check_coverage()


def ecobee_with_auxiliary(first_stage, auxiliary):
    text = as_ecobee(LOG.assign(heat_s=first_stage)).replace("DM Offset", "Aux Heat 1 (sec)")
    lines = [line.split(",") for line in text.splitlines()]
    for cells, seconds in zip(lines[6:], auxiliary, strict=True):
        cells[15] = str(seconds)
    return "\n".join(map(",".join, lines))


def test_a_furnace_on_the_auxiliary_wire_is_read_and_dual_fuel_is_named():
    log = read(ecobee_with_auxiliary(0, LOG["heat_s"]))
    assert fired_h(log) == pytest.approx(FIRED_H)
    assert "all auxiliary" in log.cautions[0]
    cold = LOG["outdoor"] < LOG["outdoor"].median()
    with pytest.raises(LeftOut, match="dual fuel"):
        read(ecobee_with_auxiliary(LOG["heat_s"] * ~cold, LOG["heat_s"] * cold))


def test_wind_and_sun_are_read_and_a_day_of_zeros_is_no_measurement():
    plain = LOG.set_axis(["indoor_c", "outdoor_c", "set_point_c", "run_time_s"], axis=1)
    sun = 300 * (abs(LOG.index.hour - 12) < 4)
    log = read(
        plain.assign(wind_m_s=4 * (LOG.index.day > 1), ghi_w_m2=sun).to_csv(index_label="time")
    )
    np.testing.assert_allclose(log.wind_m_s, [np.nan] * 96 + [4] * 480)
    np.testing.assert_allclose(log.ghi_w_m2, sun[::3], atol=1e-9)
    assert np.isnan(read(as_ecobee(LOG)).wind_m_s).all()
    windy = as_ecobee(LOG.assign(outdoor=0)).replace(",32.0,0,", ",32.0,18,")
    np.testing.assert_allclose(read(windy).wind_m_s, 5)


@pytest.mark.parametrize(
    ("names", "homes"),
    [
        (["2022/12/2022-12-sensors.csv", "2023/01/2023-01-sensors.csv"], 1),
        (["01/2023-01-sensors.csv", "02/2023-02-sensors.csv"], 1),
        (["2023-01-sensors.csv", "2023-01-summary.json", "2023-02-summary.json"], 1),
        (["2022/log.csv", "2023/log.csv"], 2),
        (["01/2023-01.csv", "01/2023-02.csv", "02/2023-01.csv", "02/2023-02.csv"], 2),
        (["a-2023-01-sensors.csv", "a-2023-01-summary.json", "b-2023-01-sensors.csv"], 2),
    ],
)
def test_the_years_months_and_halves_of_one_export_are_one_home(tmp_path, names, homes):
    for name in names:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(name)
    assert len(list_homes(Logs(folder=str(tmp_path), timezone="UTC"), Physics())[0]) == homes


def plain(**columns):
    """`HOURS` as a plain log in °C, with these columns in place of its own or beside them."""
    own = HOURS.set_axis(["indoor_c", "outdoor_c", "set_point_c", "run_time_s"], axis=1)
    return own.assign(**columns).dropna(axis=1, how="all").to_csv(index_label="time")


@pytest.mark.parametrize(
    "columns",
    [
        {"outdoor_c": HOURS["outdoor"].map(lambda c: f"({-c})" if c < 0 else c)},
        {"outdoor_c": np.nan, "OAT (F)": HOURS["outdoor"] * 1.8 + 32},
        {"OAT (F)": 99},
        {"indoor_c": np.nan, "Indoor": HOURS["indoor"].map("{} °C".format)},
        {"run_time_s": HOURS["heat_s"].map("{} s".format)},
        {"run_time_s": np.nan, "Run time": (HOURS["heat_s"] / 60).map("{} min".format)},
        {"run_time_s": np.nan, "heating_pct": HOURS["heat_s"] / 36},
        {"run_time_s": np.nan, "Heating (%)": HOURS["heat_s"] / 36},
        {"run_time_s": np.nan, "Duty": (HOURS["heat_s"] / 36).map("{}%".format)},
        {"heating_pct": 1, "fan_run_time_s": 3600},
    ],
    ids=lambda columns: list(columns)[-1],
)
def test_brackets_units_in_cells_and_other_names_give_the_same_series(columns):
    log = read(plain(**columns))
    np.testing.assert_allclose(log.indoor_k, HOURS["indoor"] + 273.15)
    np.testing.assert_allclose(log.outdoor_k, HOURS["outdoor"] + 273.15)
    np.testing.assert_allclose(log.firing, HOURS["heat_s"] / 3600, atol=1e-9)
    assert log.cautions == []


def test_unreadable_cells_are_counted_and_not_quoted():
    spoilt = HOURS["outdoor"].astype(object)
    spoilt.iloc[10:13], spoilt.iloc[20:30] = "Zebedee", "unavailable"
    text = plain(outdoor_c=spoilt)
    assert read(text, text).cautions == [
        "cells of its outdoor temperature could not be read (6, from row 12 of file 1)"
    ]
    with pytest.raises(LeftOut, match=r"no run time.*run time could not be read \(144, from row 2"):
        read(plain(run_time_s="long"))


def test_the_column_that_a_plain_log_lacks_is_named():
    with pytest.raises(LeftOut, match="no column of it is known as the run time"):
        read(plain(run_time_s=np.nan, Zebedee=1))


def test_the_clock_and_the_end_of_an_interval_are_taken_from_the_header():
    rows = pd.read_csv(io.StringIO(plain()), index_col="time")
    rows.index = (HOURS.index.tz_convert("US/Eastern") + pd.Timedelta("1h")).tz_localize(None)
    log = read(rows.to_csv(index_label="Hour ending (Eastern)"))
    np.testing.assert_array_equal(log.start_s, HOURS.index.as_unit("s").asi8)


def test_a_row_without_its_sensors_cells_is_read():
    lines = as_ecobee(LOG).splitlines()
    lines[100] = lines[100].rsplit(",", 3)[0]
    assert fired_h(read("\n".join(lines))) == pytest.approx(FIRED_H)


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda text: re.sub(r" \d\d:00:00-06:00", "", text), "dates and no times of day"),
        (lambda text: text[:500] + "\0" + text[500:], "damaged: file 1.*NUL character"),
    ],
)
def test_a_refusal_names_the_real_cause(spoil, reason):
    with pytest.raises(LeftOut, match=reason):
        read(spoil(plain()))


def test_impossible_temperatures_are_counted():
    log = read(plain(outdoor_c=HOURS["outdoor"].mask(HOURS.index.day == 2, -999)))
    assert log.cautions == ["impossible outdoor temperatures were left out (24)"]


def test_a_month_with_only_a_header_does_not_lose_the_home():
    assert fired_h(read(as_plain(LOG.iloc[:0]), as_plain(LOG))) == pytest.approx(FIRED_H)


def test_a_weather_file_gives_the_wind_and_sun_that_it_has(tmp_path):
    def load(**columns):
        weather = pd.DataFrame({"temperature_c": -5, **columns}, LOG.index)
        weather.to_csv(tmp_path / "weather.csv", index_label="time")
        logs = Logs(folder=str(tmp_path), timezone=ZONE, weather=str(tmp_path / "weather.csv"))
        return Loader(download=None).load(list_homes(logs, Physics())[0][0])

    (tmp_path / "log.csv").write_text(plain(wind_m_s=3))
    log = load(wind_mph=10, ghi_w_m2=20 * LOG.index.hour)
    np.testing.assert_allclose(log.wind_m_s, 4.4704)
    np.testing.assert_allclose(log.ghi_w_m2, 20 * HOURS.index.hour)
    for log in (load(), load(wind_mph=0)):
        np.testing.assert_allclose(log.wind_m_s, 3)
        assert np.isnan(log.ghi_w_m2).all()


def test_rows_in_any_order_and_a_column_of_zones_do_not_move_the_times():
    time = HOURS.index.tz_convert("UTC")
    text = plain(date=time.strftime("%F"), clock_time=time.strftime("%H:%M"), timezone=ZONE)
    rows = pd.read_csv(io.StringIO(text)).drop(columns="time").sample(frac=1, random_state=0)
    log = read(rows.to_csv(index=False), zone="UTC")
    np.testing.assert_array_equal(log.start_s, time.as_unit("s").asi8)
    np.testing.assert_allclose(log.indoor_k, HOURS["indoor"] + 273.15)
