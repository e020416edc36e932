"""The interval files of EPA's ENERGY STAR thermostat software: hourly, in minutes and °F."""

import numpy as np

from gasdr.houses.logs.reading.log_file import (
    LogFile,
    Readings,
    holding,
    numbers,
    ran,
    temperatures,
)

_BACKUPS = ("auxiliary_heat_runtime", "emergency_heat_runtime")  # which only heat pumps have
_COLUMNS = {
    *("datetime", "temp_in", *_BACKUPS),
    *("heat_runtime_stg1", "heat_runtime_stg2", "heat_runtime_equiv"),
}
_is_header = holding("datetime", "heat_runtime_stg1", "temp_in")


def recognises(file: LogFile) -> bool:
    return file.has_header(_is_header)


def read(file: LogFile) -> Readings:
    table = file.table(_is_header, _COLUMNS.__contains__)
    time = file.times(table, "datetime")
    minutes, second = numbers(table, "heat_runtime_stg1"), numbers(table, "heat_runtime_stg2")
    if np.isnan(minutes).all():  # a modulating furnace gives only its minutes at full fire
        minutes = second = numbers(table, "heat_runtime_equiv")
    return Readings(
        "EPA interval file",
        time,
        *temperatures(table, "temp_in", "", "", "F"),
        heat_s=60 * minutes,
        second_stage_s=60 * second,
        heat_pump=any(ran(60 * numbers(table, name)) for name in _BACKUPS),
    )
