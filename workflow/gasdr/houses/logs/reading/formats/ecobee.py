"""ecobee's monthly report: five minutes a row, on the home's clock."""

import numpy as np

from gasdr.houses.logs.reading.log_file import (
    LogFile,
    Readings,
    holding,
    numbers,
    ran,
    temperatures,
)

_TEMPERATURES = ("current_temp", "outdoor_temp", "heat_set_temp")
_COLUMNS = {
    *("date", "time", "system_mode", "heat_stage_1_sec", "heat_stage_2_sec", "aux_heat_1_sec"),
    *("aux_heat_2_sec", "wind_speed_km_h"),
    *(f"{name}_{unit}" for name in _TEMPERATURES for unit in "fc"),
}
_AUXILIARY = "its heat is all auxiliary, which is taken to be a gas furnace"


def _is_header(names: list[str]) -> bool:
    return holding("date", "time")(names) and bool({"current_temp_f", "current_temp_c"} & {*names})


def recognises(file: LogFile) -> bool:
    return file.has_header(_is_header)


def read(file: LogFile) -> Readings:
    table = file.table(_is_header, _COLUMNS.__contains__)
    time = file.times(table, "date", "time")
    unit = "f" if "current_temp_f" in table.cells else "c"
    indoor, outdoor, set_point = (f"{name}_{unit}" for name in _TEMPERATURES)
    heat, second = (numbers(table, f"heat_stage_{stage}_sec") for stage in (1, 2))
    auxiliary = numbers(table, "aux_heat_1_sec")
    # `Heat Stage 1` is whatever heats first. It is a compressor if the mode says so, or if
    # another heater backs it up.
    backed_up = ran(heat) and ran(np.maximum(auxiliary - heat, 0))
    has_stages = "heat_stage_1_sec" in table.cells
    only_auxiliary = has_stages and ran(auxiliary) and not ran(heat)
    if only_auxiliary or not has_stages:
        heat, second = auxiliary, np.fmax(second, numbers(table, "aux_heat_2_sec"))
    modes = table.cells.get("system_mode")
    compressor = modes is not None and ran(heat[modes.str.startswith("compressorHeat")])
    return Readings(
        "ecobee",
        time,
        *temperatures(table, indoor, outdoor, set_point, unit.upper()),
        heat_s=heat,
        second_stage_s=second,
        wind_m_s=numbers(table, "wind_speed_km_h") / 3.6,
        heat_pump=compressor or backed_up,
        cautions=[_AUXILIARY] if only_auxiliary else [],
    )
