"""Any table with a time, an indoor temperature and the furnace's run time."""

from dataclasses import replace

import numpy as np
import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import DURATION, FRACTION, PERCENT
from gasdr.files.layout import Layout, Quantity
from gasdr.files.times.columns import TimeColumns, find_time_columns
from gasdr.files.times.headers import ZONE_NAMES, is_time, may_hold_times
from gasdr.houses.logs.reading.log_file import LeftOut, LogFile, Readings
from gasdr.houses.logs.reading.log_table import (
    LogTable,
    has_header,
    indoor,
    outdoor,
    run_time,
    set_point,
)
from gasdr.weather.outdoor_air import Evidence, evidence
from gasdr.weather.quantities import SUN, WIND

_TEMP = "(temp|temperature|t)"
_DEGREES = "(deg(rees)?)?"
_INDOOR, _OUTDOOR = "(indoor|inside|room|in)", "(outdoor|outside|out)"
_HEATER = "(furnace|heat|heating|heater|boiler|burner)"
LAYOUT = Layout(
    [
        indoor(pattern=f"({_INDOOR}(air)?{_TEMP}?|{_TEMP}{_INDOOR}?){_DEGREES}"),
        outdoor(pattern=f"({_OUTDOOR}(air)?{_TEMP}?|{_TEMP}{_OUTDOOR}){_DEGREES}"),
        set_point(pattern=f"{_HEATER}?(setpoint|target){_HEATER}?{_TEMP}?{_DEGREES}"),
        Quantity(
            "share",
            units=FRACTION,
            words="run time",
            pattern=f"{_HEATER}?(on|duty|dutycycle|(run|runtime|on)?(share|fraction))",
        ),
        run_time(
            "run_time",
            units=(*DURATION, PERCENT),
            pattern=f"({_HEATER}(run|on)?|run|on)(time)?(in)?",
        ),
        # Any name that a weather file may give it, if no column has a plainer one.
        replace(outdoor(), name="outdoor_air", recognise=lambda n: evidence(n) == Evidence.OUTDOOR),
        WIND,
        replace(SUN, bare="ghi"),
        Quantity("time", recognise=is_time, required=True),
    ],
    one_of=[("run_time", "share")],
)
_STATES = {"true": "1", "on": "1", "yes": "1", "false": "0", "off": "0", "no": "0"}


def recognises(file: LogFile) -> bool:
    return has_header(file, LAYOUT)


def missing_column(file: LogFile) -> str | None:
    """In words, the one quantity without which a header is not that of a plain log."""
    for given in map(LAYOUT.given_by, file.first_rows):
        missing = [group[0] for group in LAYOUT.required if not given.intersection(group)]
        if len(missing) == 1:
            return LAYOUT[missing[0]].words or missing[0]
    return None


def read(file: LogFile) -> Readings:
    table = LogTable(file, LAYOUT, _is_kept)
    if table.table.cells.empty:
        return Readings("plain table", pd.DatetimeIndex([], tz="UTC"))
    _choose_columns(table)
    time = table.times_in(_time_columns(table))
    readings = Readings("plain table", time, *table.temperatures())
    readings.wind_m_s, readings.ghi_w_m2 = table.values(WIND.name), table.values(SUN.name)
    run = table.columns.get("run_time")
    if run and run.unit in DURATION:
        readings.heat_s = table.values("run_time")
    else:
        readings.heat_share = _shares(table, "share" if "share" in table.columns else "run_time")
    return readings


def _is_kept(name: str) -> bool:
    """A column of time zones is not: it gives the home's, whichever clock the times are on."""
    return LAYOUT.knows(name) or (may_hold_times(name) and name not in ZONE_NAMES)


def _choose_columns(table: LogTable) -> None:
    """Leave one column for each quantity. A run time outranks a percentage, and that a state."""
    found = dict(table.candidates)
    if "outdoor" not in found and len(found.get("outdoor_air", [])) == 1:
        found["outdoor"] = found["outdoor_air"]
    runs = found.pop("run_time", [])
    timed = [column for column in runs if column.unit in DURATION]
    if runs := timed or [column for column in runs if column.unit][:1] or runs[:1]:
        found["run_time"] = runs
    for name in ("indoor", "outdoor", "set_point", "run_time"):
        if len(found.get(name, [])) > 1:
            cause = f"several columns could be the {LAYOUT[name].in_words}"
            raise LeftOut(f"{table.file.label}: {cause}. Keep one")
    table.columns = {name: columns[0] for name, columns in found.items()}


def _time_columns(table: LogTable) -> TimeColumns:
    """Of several that could be the time, the first is."""
    others = (columns for name, columns in table.candidates.items() if name != "time")
    readings = [column.name for columns in others for column in columns]
    options = table.file.time_options
    try:
        return find_time_columns(options, table.table, [], readings)
    except InputError:
        options = replace(options, time_column=table.columns["time"].name)
        return find_time_columns(options, table.table, [], readings)


def _shares(table: LogTable, quantity: str) -> np.ndarray:
    """From fractions, percentages, or words such as on and off."""
    column, text = table.columns[quantity], table.text(quantity).str.lower()
    if column.unit is None and not text.isin(_STATES).any():
        raise LeftOut(
            f"{table.file.label}: the run time has no unit. "
            "Name its column run_time_s, run_time_min, run_time_pct or run_time_share"
        )
    table.table.cells[column.name] = text.replace(_STATES)
    return table.values(quantity)
