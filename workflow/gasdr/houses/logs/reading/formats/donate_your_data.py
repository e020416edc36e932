"""ecobee's Donate Your Data: five minutes a row, in UTC. A furnace is `auxHeat`."""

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

# Some releases write the degree sign as a letter: `T_ctrl [oF]`.
LAYOUT = Layout(
    [
        Quantity("time", "date_time", required=True),
        indoor("t_ctrl t_ctrl_o"),
        outdoor("t_out t_out_o"),
        set_point("t_stp_heat t_stp_heat_o"),
        run_time("first_stage", "aux_heat_1"),
        run_time("second_stage", "aux_heat_2"),
        run_time("compressor", "comp_heat_1"),
    ]
)


def recognises(file: LogFile) -> bool:
    return has_header(file, LAYOUT)


def read(file: LogFile) -> Readings:
    table = LogTable(file, LAYOUT)
    return Readings(
        "ecobee Donate Your Data",
        table.times("time", utc=True),
        *table.temperatures(),
        heat_s=table.values("first_stage"),
        second_stage_s=table.values("second_stage"),
        heat_pump=ran_over_an_hour(table.values("compressor")),
    )
