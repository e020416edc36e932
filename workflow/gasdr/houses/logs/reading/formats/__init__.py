"""One reader a format. Each has `recognises(file)` and `read(file)`, and a line in `FORMATS`."""

from gasdr.houses.logs.reading.formats import (
    beestat,
    donate_your_data,
    ecobee,
    epa,
    nest_runtime,
    nest_sensors,
    nest_summary,
    plain_log,
)
from gasdr.houses.logs.reading.log_file import LogFile, Readings

# The first that recognises a file reads it.
FORMATS = (
    nest_runtime,
    nest_summary,
    nest_sensors,
    ecobee,
    donate_your_data,
    beestat,
    epa,
    plain_log,
)


def read_file(file: LogFile) -> Readings | None:
    """None for a file that is no log, such as the others in a Takeout archive."""
    return next((reader.read(file) for reader in FORMATS if reader.recognises(file)), None)
