"""Any table with a time and a temperature."""

import re
from collections.abc import Callable, Sequence

import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import normalise, to_kelvin
from gasdr.files.footers import is_value
from gasdr.files.grid import names_of
from gasdr.files.header_words import quote_headers, words
from gasdr.files.reader import NoHeader, Table
from gasdr.files.times.clocks import Clock
from gasdr.files.times.columns import find_time_columns
from gasdr.files.times.headers import DATE_PARTS, DAY_OF_YEAR, ZONE_NAMES, is_period, is_time
from gasdr.files.times.table import has_time, read_times
from gasdr.weather import outdoor_air
from gasdr.weather.cleaning import HOURLY_REMEDY
from gasdr.weather.outdoor_air import Evidence
from gasdr.weather.parsing import typical_year
from gasdr.weather.parsing.fields import Field, columns_of, names_optional
from gasdr.weather.parsing.preamble import Preamble
from gasdr.weather.parsing.tables import WeatherTable, read_weather_table, temperatures
from gasdr.weather.quantities import POSSIBLE_C
from gasdr.weather.readings import Origin, Readings, WeatherFile
from gasdr.weather.settings import TemperatureUnit, temperature_unit

_TENTHS = re.compile(r"(?i)tenths|\b0[.,]1 ?(?:°|deg|[cf]\b)|[x×*] ?10\b")
_DAILY = re.compile(r"(t|te?mp\w*?)_?(min|max|avg)|(min|max|high|low)\w*?_?temp|daily")
_COLDER_THAN_ROOMS_C = 10
_HOTTER_THAN_NIGHTS_C = 30
_MISSING = -9999
_NAME_IT = "If one is the outdoor air, set temperature_column to it. If not, use other weather"


def recognises(file: WeatherFile) -> bool:
    return True


def read(file: WeatherFile) -> Readings:
    table = open_plain(file)
    readings = from_table(file, table)
    _check_outdoors(file, table, _temperature_column(file, table), readings)
    return readings


def read_export(
    file: WeatherFile,
    name: str,
    unit: TemperatureUnit | None = None,
    clock: Clock = "local",
    day_first: bool | None = None,
    fields: Sequence[Field] = (),
) -> Readings:
    """A service's table, with what its format defines for the things that it does not state."""
    readings = from_table(file, open_plain(file, fields), unit, clock, day_first, fields)
    readings.format = name
    return readings


def open_plain(
    file: WeatherFile, fields: Sequence[Field] = (), also: str | None = None
) -> WeatherTable:
    """The table, with only the columns that weather may need and the one named by `also`."""
    time_name = normalise(file.scenario.time_column or "")
    temperature_name = normalise(file.scenario.temperature_column or "")
    extras = {*outdoor_air.STATION_NAMES, *outdoor_air.UNIT_NAMES, *ZONE_NAMES, also}
    extras.update(*DATE_PARTS, DAY_OF_YEAR)
    # Capitals part the words of a name such as BldgOAT, and normalising loses them.
    typed = {normalise(cell): cell for row in file.first_rows for cell in row if cell[:1].isalpha()}

    def is_temperature(name: str) -> bool:
        if temperature_name:
            return name == temperature_name
        return outdoor_air.is_temperature(typed.get(name, name))

    def may_be_time(name: str) -> bool:
        header = typed.get(name, name)
        timely = is_time(header) or is_period(header)
        timely |= name in (time_name or None, *DATE_PARTS[0])
        return timely and not is_temperature(name)

    def is_header(names: list[str]) -> bool:
        # A data frame is saved with its times under an empty first name.
        timed = time_name in names if time_name else not names[0] or any(map(may_be_time, names))
        return timed and any(map(is_temperature, names))

    def keep(name: str) -> bool:
        return not name or name in extras or may_be_time(name) or is_temperature(name)

    def is_optional(name: str) -> bool:
        return name in columns_of(fields) or names_optional(typed.get(name, name))

    try:
        return read_weather_table(file, lambda: _past_titles(file, is_header), keep, is_optional)
    except NoHeader as error:
        raise _no_header(file, max(error.first_rows, key=len, default=[])) from None


def _past_titles(
    file: WeatherFile, is_header: Callable[[list[str]], bool]
) -> Callable[[list[str]], bool]:
    """`is_header`, made to pass over title rows, which may speak of dates and temperatures too.

    Of the rows that could be the header, it is the last before the values. The test that is
    returned counts the rows that it has seen, so it serves for one reading of the file.
    """
    widths: list[int] = []
    for row in file.first_rows:
        if is_header(names_of(row)):
            widths.append(len(list(filter(None, row))))
        elif widths and (is_value(row[0]) or sum(map(is_value, row)) > 1):
            break
    titles = iter(widths[:-1] if widths[1:] and widths[-1] > 1 else [])
    return lambda names: is_header(names) and next(titles, None) is None


def _no_header(file: WeatherFile, widest: list[str]) -> InputError:
    """The most helpful error for a file with no header. `widest` is its likeliest row for one."""
    scenario, names = file.scenario, names_of(widest)
    if not (scenario.time_column or scenario.temperature_column):
        hourly = any({"time", "hour", "hr", "stamp"} & set(words(name)) for name in names)
        if not hourly and sum(bool(_DAILY.search(name)) for name in names) > 1:
            return file.error("", "the table is daily: it has highs and lows", HOURLY_REMEDY)
        others = [cell for cell in widest if outdoor_air.is_any_temperature(cell)]
        if others and any(map(is_time, widest)):
            cause = (
                f"none of its temperatures is named as the outdoor air: {', '.join(others)[:300]}"
            )
            return file.error("", cause, _NAME_IT)
    sought = (
        f"{scenario.time_column or 'a time'} and {scenario.temperature_column or 'a temperature'}"
    )
    return file.error(
        "",
        f"no row names columns for {sought}; its first full row is {', '.join(widest)[:200]!r}",
        "Set time_column and temperature_column to the columns of the time and the outdoor air, "
        "or add a header that calls them time and temperature",
    )


def from_table(
    file: WeatherFile,
    table: WeatherTable,
    unit: TemperatureUnit | None = None,
    clock: Clock = "local",
    day_first: bool | None = None,
    fields: Sequence[Field] = (),
) -> Readings:
    """A table's readings. `unit`, `clock` and `day_first` hold where the table states none."""
    name, notes, titles = _temperature_column(file, table), list[str](), Preamble(table)
    text, cells = table.cells[name], table.cells
    columns = find_time_columns(file.time_options, table, notes, [name])
    dated = has_time(table, columns)
    numeric = text.str.contains(r"\d")
    if len(skipped := cells.index[numeric & ~dated]):
        notes.append(f"Rows without a time were skipped: {len(skipped)}, from line {skipped[0]}.")
    origin = Origin(quote_headers(table, name))
    unit = read_unit(file, table, name, titles, origin) or unit
    values = temperatures(file, table, name, text[dated], unit or file.scenario.unit)
    coded = values.isin(titles.missing_codes())
    if _in_tenths(table.headers[name], text[~dated.cummax()], titles, values):
        values, origin.temperature = values / 10, f"{origin.temperature}, in tenths"
    values = values.mask(coded, _MISSING)

    # An hour without a temperature still shows how its day's hours are numbered.
    rows = cells.index[dated] if columns.clock and len(values) else values.index
    stations = cells.filter(outdoor_air.STATION_NAMES)
    places = None if stations.empty else stations.iloc[:, 0][rows]
    times = read_times(
        file.time_options,
        table,
        columns,
        notes,
        rows=rows,
        clock=clock,
        day_first=day_first,
        places=places,
    ).of_rows(values.index)
    readings = Readings(
        "table",
        times,
        values,
        unit,
        stations=stations.loc[values.index],
        notes=notes,
        origin=origin,
    )
    readings.optional = table.optional(values.index, fields)
    typical_year.join_months(file, readings)
    return readings


def _in_tenths(header: str, units_rows: pd.Series, titles: Preamble, values: pd.Series) -> bool:
    """Whether the values are tenths of a degree.

    Anywhere but in the header, `0.1 °C` may be a precision or a mean, so they must then be whole.
    """
    elsewhere = any(map(_TENTHS.search, units_rows)) or titles.in_tenths(header)
    return bool(_TENTHS.search(header) or (elsewhere and (values % 1 == 0).all()))


def _temperature_column(file: WeatherFile, table: Table) -> str:
    if chosen := normalise(file.scenario.temperature_column or ""):
        found = [name for name in table.cells if name.partition(".")[0] == chosen]
    else:
        found = outdoor_air.likeliest_temperatures(
            {name: table.headers[name] for name in table.cells}
        )
        # Text is no rival: `Temps` is French for the weather.
        found = [name for name in found if table.cells[name].str.contains(r"\d").any()] or found
    if not found:
        raise _no_header(file, list(table.headers.values()))
    if len(found) > 1:
        cause = f"it has several temperatures: {', '.join(table.headers[name] for name in found)}"
        raise file.error("", cause, "Set temperature_column to the outdoor one, named only once")
    return found[0]


def _check_outdoors(file: WeatherFile, table: Table, name: str, readings: Readings) -> None:
    """Where another column or a building's rooms could be meant, the readings must be cold."""
    rank, unit = outdoor_air.evidence(table.headers[name]), readings.unit or file.scenario.unit
    if file.scenario.temperature_column or rank == Evidence.OUTDOOR or unit is None:
        return
    others = [header for other, header in table.headers.items() if other != name]
    indoors = any(map(outdoor_air.is_control, others))
    rivals = rank > Evidence.UNFAMILIAR and Evidence.UNFAMILIAR in map(outdoor_air.evidence, others)
    named = rank > Evidence.UNFAMILIAR and not indoors
    if named and not rivals:
        return
    celsius: pd.Series = to_kelvin(readings.temperature, unit) - to_kelvin(0, "C")
    limit = _COLDER_THAN_ROOMS_C if indoors or rivals else _HOTTER_THAN_NIGHTS_C
    if celsius[celsius > POSSIBLE_C[0]].quantile(0.1) >= limit:
        cause = "neither its name nor its values show that this is the outdoor air"
        remedy = "If it is, set temperature_column to it. If not, name the one that is"
        raise file.error(f"column {quote_headers(table, name)}", cause, remedy)
    if named:
        return
    readings.origin.temperature += ", assumed to be outdoors"
    readings.notes.append(
        f"{quote_headers(table, name)} was taken as the outdoor air, which its name does not say. "
        "Set temperature_column if that is wrong."
    )


def read_unit(
    file: WeatherFile, table: Table, name: str, titles: Preamble, origin: Origin
) -> TemperatureUnit | None:
    """The unit in the column's name, its cells, or a row or column of units; else in the titles.

    Where it was found is written to `origin`.
    """
    cells = table.without_footer()
    suffixes = cells[name].str.replace(r"^[^a-zA-Z℃℉]*|[\])]$", "", regex=True)
    beside = table.cells.filter(outdoor_air.UNIT_NAMES).loc[cells.index]
    written = set(suffixes.unique()).union(*beside.to_numpy().T)
    named = outdoor_air.unit_of(table.headers[name])
    units = {unit for unit in (named, *map(temperature_unit, written)) if unit}
    if len(units) > 1:
        cause = f"its temperatures are marked both {' and '.join(sorted(units))}"
        raise file.error(f"column {table.headers[name]!r}", cause, "Convert them to one unit")
    if units:
        origin.unit = "from the header" if named else "from the cells"
        return units.pop()
    if stated := titles.unit(table.headers[name]):
        origin.unit = "from the title rows or the legend"
    return stated
