"""ecobee's monthly report: five minutes a row, on the home's clock."""

import numpy as np

from gasdr.base.units import SPEED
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
        Quantity("date", "date", required=True),
        Quantity("time", "time", required=True),
        indoor("current_temp"),
        outdoor("outdoor_temp"),
        set_point("heat_set_temp"),
        Quantity("wind", "wind_speed", SPEED),
        run_time("first_stage", "heat_stage_1"),
        run_time("second_stage", "heat_stage_2"),
        run_time("first_auxiliary", "aux_heat_1"),
        run_time("second_auxiliary", "aux_heat_2"),
        Quantity("mode", "system_mode"),
    ]
)
_AUXILIARY = "its heat is all auxiliary, which is taken to be a gas furnace"


def recognises(file: LogFile) -> bool:
    return has_header(file, LAYOUT)


def read(file: LogFile) -> Readings:
    table = LogTable(file, LAYOUT, short_rows=True)  # sensors come last, and come and go
    time = table.times("date", "time")
    heat, second = table.values("first_stage"), table.values("second_stage")
    auxiliary = table.values("first_auxiliary")
    # `Heat Stage 1` is whatever heats first. It is a compressor if the mode says so, or if
    # another heater backs it up.
    backed_up = ran_over_an_hour(heat) and ran_over_an_hour(np.maximum(auxiliary - heat, 0))
    has_stages = "first_stage" in table.columns
    only_auxiliary = has_stages and ran_over_an_hour(auxiliary) and not ran_over_an_hour(heat)
    if only_auxiliary or not has_stages:
        heat, second = auxiliary, np.fmax(second, table.values("second_auxiliary"))
    return Readings(
        "ecobee",
        time,
        *table.temperatures(),
        heat_s=heat,
        second_stage_s=second,
        wind_m_s=table.values("wind"),
        heat_pump=backed_up
        or ran_over_an_hour(heat[table.text("mode").str.startswith("compressorHeat")]),
        cautions=[_AUXILIARY] if only_auxiliary else [],
    )
