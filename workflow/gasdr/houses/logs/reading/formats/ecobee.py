"""ecobee's monthly report: five minutes a row, on the home's clock."""

from gasdr.houses.logs.reading.log_file import (
    LogFile,
    Readings,
    first_of,
    holding,
    numbers,
    ran,
    temperatures,
)

_TEMPERATURES = ("current_temp", "outdoor_temp", "heat_set_temp")
_COLUMNS = {
    *("date", "time", "system_mode", "heat_stage_1_sec", "heat_stage_2_sec", "aux_heat_1_sec"),
    *(f"{name}_{unit}" for name in _TEMPERATURES for unit in "fc"),
}


def _is_header(names: list[str]) -> bool:
    return holding("date", "time")(names) and bool({"current_temp_f", "current_temp_c"} & {*names})


def recognises(file: LogFile) -> bool:
    return file.has_header(_is_header)


def read(file: LogFile) -> Readings:
    table = file.table(_is_header, _COLUMNS.__contains__)
    time = file.times(table, "date", "time")
    unit = "f" if "current_temp_f" in table.cells else "c"
    indoor, outdoor, set_point = (f"{name}_{unit}" for name in _TEMPERATURES)
    # `Heat Stage 1` is whatever heats first, so only the mode tells a compressor from a furnace.
    heat = numbers(table, first_of(table, "heat_stage_1_sec", "aux_heat_1_sec"))
    modes = table.cells.get("system_mode")
    return Readings(
        "ecobee",
        time,
        *temperatures(table, indoor, outdoor, set_point, unit.upper()),
        heat_s=heat,
        second_stage_s=numbers(table, "heat_stage_2_sec"),
        heat_pump=modes is not None and ran(heat[modes.str.startswith("compressorHeat")]),
    )
