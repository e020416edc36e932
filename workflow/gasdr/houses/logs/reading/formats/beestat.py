"""beestat's download: five minutes a row, on the home's clock, with no unit in the header."""

import numpy as np

from gasdr.files.layout import Layout, Quantity
from gasdr.houses.logs.reading.log_file import LogFile, Readings, ran_over_an_hour
from gasdr.houses.logs.reading.log_table import (
    LogTable,
    has_header,
    indoor,
    outdoor,
    run_time,
    set_point,
)

LAYOUT = Layout(
    [
        Quantity("time", "timestamp", required=True),
        indoor("indoor_temperature"),
        outdoor("outdoor_temperature"),
        set_point("setpoint_heat"),
        run_time("first_stage", "auxiliary_heat_1", required=True),
        run_time("second_stage", "auxiliary_heat_2"),
        run_time("compressor_1", "compressor_1"),
        run_time("compressor_2", "compressor_2"),
        Quantity("compressor_mode", "compressor_mode"),
    ]
)


def recognises(file: LogFile) -> bool:
    return has_header(file, LAYOUT)


def read(file: LogFile) -> Readings:
    table = LogTable(file, LAYOUT, short_rows=True)  # a silent sensor's cells are left off
    time = table.times("time")
    second = np.nan_to_num(table.values("second_stage"))  # not counted in the first stage
    compressor = np.fmax(table.values("compressor_1"), table.values("compressor_2"))
    return Readings(
        "beestat",
        time,
        *table.temperatures(),
        heat_s=table.values("first_stage") + second,
        second_stage_s=second,
        heat_pump=ran_over_an_hour(compressor[table.text("compressor_mode") == "heat"]),
    )
