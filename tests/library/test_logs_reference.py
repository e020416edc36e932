"""The reference logs that are easy to misread: each gives its home, or says why not."""

import numpy as np
import pytest

from gasdr.houses.constants import Physics
from gasdr.houses.logs.fit.each_home import fit_homes
from gasdr.houses.logs.fit.table import join_fits
from gasdr.houses.logs.reading.listing import list_homes
from gasdr.houses.logs.reading.loading import Loader
from gasdr.houses.logs.reading.log_file import LeftOut
from gasdr.houses.logs.settings import Logs
from short_log import fired_h
from simulated_logs import ZONE


def reference_home(reference, name, weather=None, zone="UTC"):
    folder = reference("faults/logs")
    logs = Logs(folder=str(folder / name), timezone=zone, weather=weather and str(folder / weather))
    (home,), _ = list_homes(logs, Physics())
    return home, logs


@pytest.mark.parametrize(
    ("name", "weather", "hours", "cautions"),
    [
        ("control-hourly.csv", None, 215.8, 0),
        ("rows-every-30min-and-on-switch.csv", None, 215.8, 0),
        ("rows-on-change.csv", None, 215.8, 0),
        ("negatives-in-brackets.csv", None, 215.8, 0),
        ("heating-pct.csv", None, 215.8, 0),
        ("units-in-cells.csv", None, 215.8, 0),
        ("nest-merged-cycles", "weather-utc.csv", None, 1),
        ("nest-one-month", "weather-utc.csv", None, 0),
        ("nest-year-folders", "weather-utc-newyear.csv", None, 0),
        ("beestat-short-row.csv.gz", None, None, 0),
        ("ecobee-aux.csv.gz", None, None, 1),
    ],
)
def test_the_reference_logs_give_their_home(reference, name, weather, hours, cautions):
    home, logs = reference_home(reference, name, weather, ZONE if name.endswith(".gz") else "UTC")
    log = Loader(download=None).load(home)
    assert np.isfinite(log.outdoor_k).mean() > 0.99 and len(log.cautions) == cautions
    assert hours is None or fired_h(log) == pytest.approx(hours, abs=0.3)
    (fit,) = join_fits([fit_homes([home], logs, None)], [home], Physics()).to_pylist()
    assert (fit["time_constant_h"], fit["air_share"]) == pytest.approx((40, 0.3), rel=0.1)


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("daily-run-time-spread.csv", "run time is constant within each day"),
        ("run-time-nearly-blank.csv", r"a run time for under half of its time \(0.35 %\)"),
        (
            "outdoor-mostly-blank.csv",
            r"an outdoor temperature for under half of its time \(12 %\).*`weather`",
        ),
    ],
)
def test_the_reference_logs_of_no_use_say_why(reference, name, reason):
    home, _ = reference_home(reference, name)
    with pytest.raises(LeftOut, match=reason):
        Loader(download=None).load(home).check_coverage()
