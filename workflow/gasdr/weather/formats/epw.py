"""EnergyPlus weather. Hour 1 is the reading at 01:00, on local standard time."""

import re
from datetime import timedelta, timezone

import pandas as pd

from gasdr.base.units import METRE_PER_SECOND, WATT_PER_M2
from gasdr.files.times.clocks import FileTimes
from gasdr.files.times.stamps import from_parts
from gasdr.weather.parsing import typical_year
from gasdr.weather.parsing.fields import Field
from gasdr.weather.parsing.headerless import matching_lines, optional_fields
from gasdr.weather.quantities import SUN, WIND
from gasdr.weather.readings import Origin, Readings, WeatherFile

_LOCATION = re.compile(r'^\s*"?LOCATION"? *([,;\t])(.*)', re.IGNORECASE | re.MULTILINE)
_PARTS = ("year", "month", "day", "hour", "minute")
_MISSING_FROM = 99.9
_CELSIUS = r"[+-]?\d*[.,]??\d+(?:[eE][+-]?\d+)?|[+-]?\d+\.|(?i:nan?|n/a|null)|[-?*]*"
_FIELDS = (
    Field(SUN, "sun", WATT_PER_M2, "ending", place="field 14"),
    Field(WIND, "wind", METRE_PER_SECOND, place="field 22"),
)


def recognises(file: WeatherFile) -> bool:
    return _LOCATION.search(file.head) is not None and "data_periods" in file.names


def read(file: WeatherFile) -> Readings:
    location = _LOCATION.search(file.head)
    assert location is not None
    zone = _zone(file, location[2].rstrip(",;\t\r ").split(location[1]))
    gap = f'[ "]*{location[1]}[ "]*'
    time = gap.join(rf"(?P<{name}>\d{{1,4}})" for name in _PARTS)
    record = rf'^[ "]*{time}{gap}[^{location[1]}]*{gap}(?P<celsius>{_CELSIUS}){gap}'
    if location[1] == ",":
        record = record.replace("[.,]", "[.]")
    cell, end = f"[^{location[1]}]*", location[1]
    record += f"(?:(?:{cell}{end}){{6}}(?P<sun>{cell}){end}(?:{cell}{end}){{7}}(?P<wind>{cell}))?"
    cells = matching_lines(file, record, "an EPW record")
    fields = cells[[*_PARTS, "celsius"]].copy()
    fields["celsius"] = fields["celsius"].where(fields["celsius"].str.contains(r"\d"))
    rows = fields.apply(lambda text: text.str.replace(",", ".")).astype(float)
    notes = list[str]()
    if not (known := rows["celsius"] < _MISSING_FROM).all():
        notes.append(
            f"Records without a dry-bulb temperature were skipped: {(~known).sum()}, "
            f"from line {known.idxmin()}."
        )
    rows = rows.assign(line=rows.index)[known]
    # The minute means nothing in hourly files, where it is 0 or 60. Otherwise it ends the step.
    if rows["minute"].isin((0, 60)).all() or rows["minute"].nunique() == 1:
        rows["minute"] = 60
    rows["minute"] = rows["minute"].replace(0, 60)
    rows["hour"] -= 1
    if _is_typical_year(rows):
        rows = typical_year.redate(file, rows, notes)
    stamps = from_parts(file.time_options, [rows[name] for name in _PARTS])
    times = FileTimes(stamps, zone, "fields 1 to 5", "from the LOCATION line")
    origin = Origin("field 7, the dry bulb")
    optional = optional_fields(file, cells.loc[rows["line"]].set_axis(rows.index), _FIELDS)
    return Readings(
        "EPW", times, rows["celsius"], "C", notes=notes, origin=origin, optional=optional
    )


def _zone(file: WeatherFile, location: list[str]) -> timezone:
    try:
        # Counted from the end, since a place name may hold the delimiter.
        return timezone(timedelta(hours=float(location[-2].strip(' "').replace(",", "."))))
    except (IndexError, ValueError, OverflowError):
        cause = "the LOCATION line gives no UTC offset"
        raise file.error(
            "line 1",
            cause,
            "Put the hours of the place's standard time from UTC before the elevation",
        ) from None


def _is_typical_year(rows: pd.DataFrame) -> bool:
    """In a real record the year changes only from December to the next January."""
    step, month = rows["year"].diff().fillna(0), rows["month"]
    return bool(((step != 0) & ~((step == 1) & (month == 1))).any())
