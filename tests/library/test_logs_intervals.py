"""The time that a log's rows stand for: uneven rows, lost rows and false cycles."""

import json

import numpy as np
import pandas as pd
import pytest

from gasdr.houses.logs.reading.log_file import LeftOut
from short_log import FIRED_H, HOURS, LOG, fired_h, read
from simulated_logs import as_plain


def minutes():
    """Four days by the minute. Cycles are of unequal length, and the home warms by 1 K a day."""
    lengths = np.random.default_rng(0).integers(3, [70, 25] * 200)
    on = np.repeat(np.arange(400) % 2, lengths)[: 4 * 1440]
    time = pd.date_range("2023-01-09", periods=len(on), freq="min", name="time")
    indoor = 18 + np.arange(len(on)) / 1440
    return pd.DataFrame({"indoor_c": indoor, "set_point_c": 20, "furnace_on": on}, time)


MINUTES = minutes()
SWITCHES = MINUTES["furnace_on"].diff() != 0
UNEVEN = {
    "on a switch": SWITCHES,
    "on a switch and every half hour": SWITCHES | (MINUTES.index.minute % 30 == 0),
    "each minute while it fires": SWITCHES
    | (MINUTES["furnace_on"] == 1)
    | (MINUTES.index.minute % 10 == 0),
}


def assert_follows_the_minutes(log, skip=slice(0)):
    quarters = MINUTES.resample("15min").mean().iloc[:-8].copy()  # the last row has no end
    quarters.iloc[skip] = np.nan
    known = quarters["indoor_c"].notna()
    np.testing.assert_allclose(
        log.firing[: len(known)][known], quarters["furnace_on"][known], atol=1e-9
    )
    np.testing.assert_allclose(
        log.indoor_k[: len(known)][known] - 273.15, quarters["indoor_c"][known], atol=1e-3
    )


@pytest.mark.parametrize("kind", UNEVEN)
def test_an_uneven_row_holds_until_the_next(kind):
    assert_follows_the_minutes(read(MINUTES[UNEVEN[kind]].to_csv()))


def test_a_cell_that_is_written_only_when_it_changes_holds_too():
    rows = MINUTES[UNEVEN["on a switch and every half hour"]]
    log = read(rows.mask(rows.diff() == 0).to_csv())
    assert_follows_the_minutes(log)
    assert np.isfinite(log.set_point_k[:-1]).all()


def test_an_outage_among_uneven_rows_is_not_bridged():
    down = (MINUTES.index >= "2023-01-10 00:00") & (MINUTES.index < "2023-01-10 05:00")
    log = read(MINUTES[UNEVEN["on a switch and every half hour"] & ~down].to_csv())
    assert np.isnan(log.firing[97:116]).all()
    assert_follows_the_minutes(log, skip=slice(93, 117))


def test_run_times_of_uneven_rows_are_of_their_own_intervals():
    rows = MINUTES[SWITCHES]
    seconds = rows.index.diff().total_seconds()[1:] * rows["furnace_on"].iloc[:-1]
    assert_follows_the_minutes(read(rows.iloc[:-1, :1].assign(run_time_s=seconds).to_csv()))


def test_lost_rows_do_not_thin_the_run_time_of_those_before_them():
    kept = np.random.default_rng(0).random(len(LOG)) > 0.2
    log = read(as_plain(LOG[kept]))
    assert np.nanmean(log.firing) == pytest.approx(LOG["heat_s"].mean() / 300, rel=0.03)


def test_a_log_that_changes_its_rhythm_is_read_at_the_slower_one():
    log = read(as_plain(pd.concat([LOG.iloc[: 3 * 288], HOURS.iloc[72:]])))
    np.testing.assert_allclose(log.firing, HOURS["heat_s"] / 3600, atol=1e-9)


def test_daily_run_time_spread_over_the_hours_is_refused_and_hourly_is_not():
    def spread(over):
        return as_plain(LOG.assign(heat_s=LOG["heat_s"].resample(over).transform("mean").round()))

    with pytest.raises(LeftOut, match="constant within each day"):
        read(spread("D"))
    assert fired_h(read(spread("h"))) == pytest.approx(FIRED_H, rel=0.01)


@pytest.mark.parametrize(
    ("indoor", "target", "believed"),
    [
        ((20, 20), None, False),
        ((20, 17), None, False),
        ((14, 20), None, True),
        ((20, 20), 20, False),
        ((18, 17), 20, True),
    ],
)
def test_a_long_cycle_counts_only_if_the_temperatures_bear_it_out(indoor, target, believed):
    time = pd.date_range("2023-01-09", periods=96, freq="15min")
    course = np.interp(time.hour + time.minute / 60, [8, 16], indoor)
    sensors = "Date,Time,avg(temp)\n" + "".join(map("{:%F,%H:%M},{}\n".format, time, course))
    day = {
        "cycles": [
            {"startTs": "2023-01-09T02:00:00Z", "duration": "1800s", "heat1": True},
            {"startTs": "2023-01-09T08:00:00Z", "duration": "28800s", "heat1": True},
        ],
        "events": [
            {
                "startTs": "2023-01-09T00:00:00Z",
                "duration": "86400s",
                "setPoint": {"targets": {"heatingTarget": target}},
            }
        ],
    }
    log = read(sensors, json.dumps({"2023-01-09T00:00:00Z": day}), zone="UTC")
    assert fired_h(log) == pytest.approx(8.5 if believed else 0.5)
    assert np.isfinite(log.firing[32:64]).all() if believed else np.isnan(log.firing[32:64]).all()
    assert [caution[-12:] for caution in log.cautions] == ([] if believed else ["left out (1)"])


def test_weather_that_is_written_once_an_hour_is_interpolated():
    log = read(as_plain(LOG.assign(outdoor=LOG["outdoor"].iloc[::12])))
    truth = LOG["outdoor"].resample("15min").mean() + 273.15
    np.testing.assert_allclose(log.outdoor_k[:-4], truth[:-4], atol=0.15)
