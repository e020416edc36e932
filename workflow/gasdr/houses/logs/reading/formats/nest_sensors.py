"""The temperatures of an older Nest Takeout, `YYYY-MM-sensors.csv`, in UTC and °C."""

from gasdr.files.layout import Layout, Quantity
from gasdr.houses.logs.reading.log_file import LogFile, Readings
from gasdr.houses.logs.reading.log_table import LogTable, has_header, indoor

LAYOUT = Layout(
    [
        Quantity("date", "date", required=True),
        Quantity("time", "time", required=True),
        indoor("avg_temp"),
    ]
)


def recognises(file: LogFile) -> bool:
    return has_header(file, LAYOUT)


def read(file: LogFile) -> Readings:
    table = LogTable(file, LAYOUT)
    time = table.times("date", "time", utc=True)
    return Readings("older Nest Takeout", time, *table.temperatures())
