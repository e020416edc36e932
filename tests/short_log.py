"""Six days of a simulated log, and what is read from files that are made of it."""

from zoneinfo import ZoneInfo

import numpy as np

from gasdr.houses.logs.reading.log_file import LogFile
from gasdr.houses.logs.reading.series import read_log
from simulated_logs import ZONE, TrueHome, simulate

LOG = simulate(TrueHome(), days=6, gaps=0)
HOURS = LOG.resample("h").mean().assign(heat_s=lambda hours: 12 * hours["heat_s"])
FIRED_H = LOG["heat_s"].sum() / 3600


def read(*texts, zone=ZONE):
    return read_log([LogFile(text.encode(), "file 1") for text in texts], ZoneInfo(zone), None)


def fired_h(log):
    return np.nansum(log.firing) / log.per_hour
