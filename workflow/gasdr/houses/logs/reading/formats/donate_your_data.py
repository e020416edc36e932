"""ecobee's Donate Your Data: five minutes a row, in UTC. A furnace is `auxHeat`."""

import re

from gasdr.houses.logs.reading.log_file import (
    LogFile,
    Readings,
    holding,
    numbers,
    ran,
    temperatures,
)

_COLUMNS = {"datetime", "t_ctrl", "t_out", "t_stp_heat", "auxheat1", "auxheat2", "compheat1"}


def _bare(name: str) -> str:
    """Some releases add `[oF]` and `[sec]`."""
    return re.sub("_(o?[fc]|sec)$", "", name).replace("date_time", "datetime")


def _is_header(names: list[str]) -> bool:
    return holding("datetime", "t_ctrl")([_bare(name) for name in names])


def recognises(file: LogFile) -> bool:
    return file.has_header(_is_header)


def read(file: LogFile) -> Readings:
    table = file.table(_is_header, lambda name: _bare(name) in _COLUMNS)
    table.cells = table.cells.rename(columns=_bare)
    return Readings(
        "ecobee Donate Your Data",
        file.times(table, "datetime", utc=True),
        *temperatures(table, "t_ctrl", "t_out", "t_stp_heat"),
        heat_s=numbers(table, "auxheat1"),
        second_stage_s=numbers(table, "auxheat2"),
        heat_pump=ran(numbers(table, "compheat1")),
    )
