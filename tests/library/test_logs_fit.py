"""The fit, against simulated homes whose truth is known and against measured ones."""

from datetime import date
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

from gasdr.downloads.fetch import fetch
from gasdr.downloads.settings import Services
from gasdr.houses.constants import Physics
from gasdr.houses.logs.fit.each_home import fit_homes, fit_log
from gasdr.houses.logs.fit.table import interval_names
from gasdr.houses.logs.reading.homes import read_homes
from gasdr.houses.logs.reading.log_file import LeftOut, LogFile
from gasdr.houses.logs.reading.series import read_log
from gasdr.houses.logs.settings import Logs
from gasdr.study.load import load_study
from simulated_logs import ZONE, TrueHome, as_plain, simulate

CHECKOUT = Path(__file__).resolve().parents[2]
RECOVERED = ("time_constant_h", "air_share", "lift_k")
COEFFICIENTS = (*RECOVERED, "coupling_ratio", "gain_k", "sun_k")


def fit(readings, **periods):
    log = read_log([LogFile(as_plain(readings).encode(), "file 1")], ZoneInfo(ZONE), None)
    return fit_log(log, Logs(file="unread", **periods))


def covers(row, home, name):
    low, high = interval_names(name)
    return row[low] <= getattr(home, name) <= row[high]


@pytest.fixture(scope="module")
def readings():
    return simulate(TrueHome(), days=45)


def test_simulated_homes_come_back_and_their_intervals_cover():
    rng, covered = np.random.default_rng(0), []
    for seed in range(6):
        home = TrueHome(*rng.uniform([25, 0.15, 3, 50, 2, 2], [70, 0.4, 8, 80, 5, 6]))
        row = fit(simulate(home, seed, days=90, start="2023-01-01"))
        for name in RECOVERED:
            assert row[name] == pytest.approx(getattr(home, name), rel=0.1), (seed, name)
        assert row["error_k"] < row["error_one_node_k"] < row["error_persistence_k"]
        assert abs(row["run_time_bias_pct"]) < 3
        covered += [covers(row, home, name) for name in COEFFICIENTS]
    assert np.mean(covered) >= 0.9  # and more, as the intervals allow for homes of other forms


@pytest.mark.parametrize("home", [TrueHome(draughts_k=3), TrueHome(night_drop_k=0)])
def test_intervals_cover_where_a_thermostat_hides_the_home(home):
    rows = [fit(simulate(home, seed, days=45)) for seed in range(3)]
    assert np.mean([covers(row, home, name) for row in rows for name in RECOVERED]) >= 0.8
    assert all(row["shows_cooling"] == (home.night_drop_k > 0) for row in rows)


def test_judged_days_do_not_reach_the_fit(readings):
    changed = readings.copy()
    changed.loc["2023-03-06":, "heat_s"] *= 0.5
    first, second = (fit(each, fit_until=date(2023, 3, 4)) for each in (readings, changed))
    assert [first[name] for name in COEFFICIENTS] == [second[name] for name in COEFFICIENTS]
    assert second["error_k"] > 3 * first["error_k"]
    assert "run time on the judged days is off" in second["caution"]


def test_the_error_of_no_change_is_that_of_a_plain_calculation():
    readings = simulate(TrueHome(), days=30, start="2023-01-01", gaps=0)
    readings["outdoor"] = readings["outdoor"].clip(upper=11)
    judged = readings.loc["2023-01-21":, "indoor"].resample("15min").mean().iloc[::4]
    misses = pd.concat([judged.diff(hours) for hours in range(1, 7)])
    row = fit(readings, judge_from=date(2023, 1, 21))
    assert row["error_persistence_k"] == pytest.approx(np.sqrt((misses**2).mean()))
    hours = readings.loc["2023-01-21":, "heat_s"].resample("D").sum() / 3600
    np.testing.assert_allclose(row["run_hours_measured"], hours)


def test_habits_come_from_set_points_or_else_from_temperatures(readings):
    keys = ["set_point_k", "night_drop_k", "night_from_hour", "night_until_hour"]
    logged, inferred = fit(readings), fit(readings.assign(set_point=np.nan))
    assert (logged["habits_from"], inferred["habits_from"]) == ("set points", "temperatures")
    assert [logged[key] for key in keys] == pytest.approx([293.65, 3, 22, 6])
    assert [inferred[key] for key in keys] == pytest.approx([293.65, 3, 22, 6], abs=0.4)
    steady = fit(simulate(TrueHome(night_drop_k=0), days=30).assign(set_point=np.nan))
    assert steady["night_drop_k"] is None
    assert steady["set_point_k"] == pytest.approx(293.65, abs=0.2)


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda log: log.iloc[: 6 * 288], "too short"),
        (lambda log: log.assign(outdoor=20), "too short"),
        (lambda log: log.assign(heat_s=log["heat_s"] / 100), "hardly heats"),
        (lambda log: log.assign(indoor=20), "indoor temperature is constant"),
        (lambda log: log.assign(heat_s=300), "run time is constant"),
        (lambda log: log.assign(outdoor=-4 - log["outdoor"]), "does not follow its weather"),
    ],
)
def test_a_log_that_says_nothing_is_left_out_with_its_reason(readings, spoil, reason):
    with pytest.raises(LeftOut, match=reason):
        fit(spoil(readings))


def test_measured_homes_are_predicted_or_refused(reference, tmp_path):
    settings = load_study(CHECKOUT / "config/studies/measured-homes.yaml").houses.logs
    homes, _ = read_homes(str(CHECKOUT / settings.file), Physics())
    where = (tmp_path, reference("mirror"), Services(), "test")
    fits = fit_homes(homes, settings, lambda source: fetch(source, *where)).to_pandas()
    good, poor = fits.iloc[:5], fits.iloc[5:]
    assert good["accepted"].all()
    # An independent prototype's errors on the same months.
    assert (good["error_k"] <= 1.05 * np.array([0.57, 0.51, 0.33, 0.46, 0.30])).all()
    unchanged = [1.37, 0.80, 0.54, 0.56, 0.35]
    assert good["error_persistence_k"].tolist() == pytest.approx(unchanged, rel=0.05)
    assert good["shows_cooling"].tolist() == [True, False, True, False, False]
    assert not poor["accepted"].any()
    assert poor["reason"].str.contains("does not follow its weather").all()
