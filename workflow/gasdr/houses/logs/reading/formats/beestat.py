"""beestat's download: five minutes a row, on the home's clock, with no unit in the header."""

import numpy as np

from gasdr.houses.logs.reading.log_file import (
    LogFile,
    Readings,
    holding,
    numbers,
    ran,
    temperatures,
)

_TEMPERATURES = ("indoor_temperature", "outdoor_temperature", "setpoint_heat")
_COLUMNS = {
    *("timestamp", "auxiliary_heat_1", "auxiliary_heat_2", *_TEMPERATURES),
    *("compressor_mode", "compressor_1", "compressor_2"),
}
_is_header = holding("timestamp", "auxiliary_heat_1", "indoor_temperature")


def recognises(file: LogFile) -> bool:
    return file.has_header(_is_header)


def read(file: LogFile) -> Readings:
    table = file.table(_is_header, _COLUMNS.__contains__)
    time = file.times(table, "timestamp")
    second = np.nan_to_num(numbers(table, "auxiliary_heat_2"))  # not counted in the first stage
    compressor = np.fmax(numbers(table, "compressor_1"), numbers(table, "compressor_2"))
    modes = table.cells.get("compressor_mode")
    return Readings(
        "beestat",
        time,
        *temperatures(table, *_TEMPERATURES),
        heat_s=numbers(table, "auxiliary_heat_1") + second,
        second_stage_s=second,
        heat_pump=modes is not None and ran(compressor[modes == "heat"]),
    )
