"""The temperatures of an older Nest Takeout, `YYYY-MM-sensors.csv`, in UTC and °C."""

from gasdr.houses.logs.reading.log_file import LogFile, Readings, holding, temperatures

_COLUMNS = ("date", "time", "avg_temp")
_is_header = holding(*_COLUMNS)


def recognises(file: LogFile) -> bool:
    return file.has_header(_is_header)


def read(file: LogFile) -> Readings:
    table = file.table(_is_header, _COLUMNS.__contains__)
    time = file.times(table, "date", "time", utc=True)
    return Readings("older Nest Takeout", time, *temperatures(table, "avg_temp", "", ""))
