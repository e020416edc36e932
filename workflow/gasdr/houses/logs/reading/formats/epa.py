"""The interval files of EPA's ENERGY STAR thermostat software: hourly, in minutes and °F."""

from functools import partial

import numpy as np

from gasdr.base.units import NUMBER
from gasdr.files.layout import Layout, Quantity
from gasdr.houses.logs.reading.log_file import LogFile, Readings, ran_over_an_hour
from gasdr.houses.logs.reading.log_table import LogTable, has_header, indoor, run_time

_minutes = partial(run_time, units=NUMBER)
LAYOUT = Layout(
    [
        Quantity("time", "datetime", required=True),
        indoor("temp_in"),
        _minutes("first_stage", "heat_runtime_stg1", required=True),
        _minutes("second_stage", "heat_runtime_stg2"),
        _minutes("full_fire", "heat_runtime_equiv"),
        # Only heat pumps have these.
        _minutes("auxiliary", "auxiliary_heat_runtime"),
        _minutes("emergency", "emergency_heat_runtime"),
    ]
)


def recognises(file: LogFile) -> bool:
    return has_header(file, LAYOUT)


def read(file: LogFile) -> Readings:
    table = LogTable(file, LAYOUT)
    time = table.times("time")
    minutes, second = table.values("first_stage"), table.values("second_stage")
    if np.isnan(minutes).all():  # a modulating furnace gives only its minutes at full fire
        minutes = second = table.values("full_fire")
    return Readings(
        "EPA interval file",
        time,
        *table.temperatures("F"),
        heat_s=60 * minutes,
        second_stage_s=60 * second,
        heat_pump=any(
            ran_over_an_hour(60 * table.values(name)) for name in ("auxiliary", "emergency")
        ),
    )
