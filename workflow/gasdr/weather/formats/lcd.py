"""NOAA Local Climatological Data: version 1 is in °F and version 2 in °C, and neither says so."""

from datetime import timezone

import pandas as pd

from gasdr.base.units import METRE_PER_SECOND, MPH
from gasdr.files.header_words import quote_headers
from gasdr.files.times.clocks import FileTimes
from gasdr.files.times.stamps import parse_stamps
from gasdr.weather.parsing import metar
from gasdr.weather.parsing.fields import Field
from gasdr.weather.parsing.tables import column, open_table, temperatures
from gasdr.weather.quantities import POSSIBLE_C, WIND
from gasdr.weather.readings import Origin, Readings, WeatherFile
from gasdr.weather.settings import GHCN_ID, TemperatureUnit

_TEMPERATURE = "hourlydrybulbtemperature"
_NOT_READINGS = ("SOD", "SOM", "BOGUS")
_WIND_UNITS = {"F": MPH, "C": METRE_PER_SECOND}
_REPORTS_CONSULTED = 500


def recognises(file: WeatherFile) -> bool:
    return "date" in file.names and _temperature_name(file) is not None


def _temperature_name(file: WeatherFile) -> str | None:
    return next((name for name in file.names if name.replace("_", "") == _TEMPERATURE), None)


def read(file: WeatherFile) -> Readings:
    name = str(_temperature_name(file))
    wanted = {name, "date", "station", "name", "report_type", "rem"}
    table = open_table(file, name, wanted, _wind_fields(None))
    text = table.cells[name]
    if "report_type" in table.cells:
        text = text[~table.cells["report_type"].str.upper().isin(_NOT_READINGS)]
    values = temperatures(file, table, name, text.str.rstrip("sS"))
    rows, notes = values.index, list[str]()
    stamps = parse_stamps(file.time_options, column(file, table, "date")[rows], notes)
    flagged = text[rows].str.endswith(("s", "S"))
    stations = table.cells.filter(["station", "name"]).loc[rows]
    times = FileTimes(stamps, "local standard", quote_headers(table, "date"))
    readings = Readings("LCD", times, values, None, flagged=flagged, stations=stations, notes=notes)
    readings.origin = Origin(quote_headers(table, name), metar.REASON)

    if "rem" in table.cells:
        # Stations of one order may lie in different zones, so each is settled by its own reports.
        ids = stations.get("station", pd.Series("", rows))
        reports = table.cells["rem"][rows]
        reports = reports[reports.str.contains("METAR")].groupby(ids).tail(_REPORTS_CONSULTED)
        readings.unit = metar.unit(values, reports)
        offsets = metar.offsets(stamps["time"], reports)
        by_station = offsets.groupby(ids).agg(lambda offset: offset.mode().iloc[0])
        if by_station.nunique() == 1:
            times.clock = timezone(by_station.iloc[0].to_pytimedelta())
            times.clock_source = metar.REASON
        elif len(by_station) and not file.scenario.file_timezone:
            stamps["offset"] = stamps["offset"].fillna(ids.map(by_station))
            times.offset_source = f"each station's UTC offset, {metar.REASON}"
    if len(values) and not (readings.unit or file.scenario.unit):
        readings.unit = _likely_unit(values, stations, readings)
    readings.optional = table.optional(rows, _wind_fields(readings.unit or file.scenario.unit))
    return readings


def _wind_fields(unit: TemperatureUnit | None) -> list[Field]:
    """A file in °F has miles an hour, and one in °C metres a second."""

    def field(name: str) -> Field:
        return Field(
            WIND,
            name,
            _WIND_UNITS.get(unit or ""),
            extract=lambda cells: cells[name].mask(cells[name].str.endswith(("s", "S")), ""),
        )

    return [field("hourlywindspeed"), field("hourly_wind_speed")]


def _likely_unit(
    values: pd.Series, stations: pd.DataFrame, readings: Readings
) -> TemperatureUnit | None:
    """The unit that the values and the station's id point to, if any, with a note that says so."""
    station = stations["station"].iloc[0].upper() if "station" in stations else ""
    whole = (values % 1 == 0).all()
    unit: TemperatureUnit
    if whole and values[values.between(POSSIBLE_C[1], 130)].nunique() > 3:
        unit, reason = "F", "many are too high for °C"
    elif whole and station[:1].isdigit():
        unit, reason = "F", "they are whole numbers and the station id is that of LCD version 1"
    elif not whole and GHCN_ID.fullmatch(station):
        unit, reason = "C", "they have decimals and the station id is that of LCD version 2"
    else:
        return None
    readings.origin.unit = f"assumed since {reason}"
    readings.notes.append(
        f"Temperatures were taken as °{unit}, since {reason}. Set `unit` if that is wrong."
    )
    return unit
