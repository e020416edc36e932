"""Which column names mean the outdoor air's temperature, in weather tables and logs alike."""

import re
from enum import IntEnum

from gasdr.files.header_words import (
    AIR,
    ANOTHER_PLACE,
    ANOTHER_QUANTITY,
    LONGEST_NAME_WORDS,
    NEUTRAL,
    OUTDOOR,
    PERHAPS_OUTDOOR,
    TEMPERATURE,
    UNITS,
    word_set,
    words,
)
from gasdr.weather.settings import TemperatureUnit, temperature_unit

STATION_NAMES = (
    *("station", "station_id", "stationid", "stid", "location_id", "site_id", "site"),
    *("station_name", "location", "city", "wbanno", "point_name", "sensor_name"),
)
UNIT_NAMES = ("unit", "units")

# Names of regions and towns, though one of their words is another place when it stands alone.
_REGIONAL = re.compile(
    r"\b(?:(?:weather|climate|load) zone|gas (?:day|weather)|int (?:l|airport)|[a-z]{5,} ma)\b"
)
_CONTROLS = word_set("setpoint setpt stpt thermostat hvac damper")
_DUCTS = word_set("supply return discharge")
_LETTERED = word_set("building bldg wing site ahu rtu block")
_IN_A_UNIT = re.compile(r"(?i)in[ _]?(°|º|deg|cel|cent|fahr|kel|[cfk]\b)")


class Evidence(IntEnum):
    """How strongly a name says that its column is the outdoor air."""

    AGAINST = 0
    UNFAMILIAR = 1  # `Bay 3 Temp`
    BARE = 2  # `Temp`
    AIR = 3  # `Dry bulb`
    OUTDOOR = 4


def is_any_temperature(header: str) -> bool:
    """Whether the column is a temperature at all, of whatever place or thing."""
    said = set(words(header))
    outdoors = bool(said & (OUTDOOR | PERHAPS_OUTDOOR | AIR))
    in_degrees = any(map(temperature_unit, said))
    abbreviated = "t" in said and (outdoors or in_degrees or "calc" in said)
    # `Ambient (C)` is one, and `Air Flow (k cfm)` is not.
    only_a_place = outdoors and said <= PERHAPS_OUTDOOR | AIR | UNITS | NEUTRAL
    implied = in_degrees and (only_a_place or bool(said & OUTDOOR))
    named = bool(said & TEMPERATURE) or abbreviated or implied
    return named and len(words(header)) <= LONGEST_NAME_WORDS


def evidence(header: str) -> Evidence:
    name = _REGIONAL.sub("region", " ".join(words(header))).split()
    if set(name) - {"air"} in ({"outside"}, {"outdoor"}, {"outdoors"}):
        return Evidence.UNFAMILIAR  # the place is clear, and the quantity is not
    # The equipment that holds an outdoor sensor comes first: `Hot Water Unit 2 OAT`.
    first = next((at for at, word in enumerate(name) if word in OUTDOOR), 0)
    said = set(name[:first]) - {"water", "unit"} | set(name[first:])
    said -= {"surface"} if "air" in said else set()  # meteorologists' name for the air at 2 m
    if not is_any_temperature(header) or said & ANOTHER_QUANTITY:
        return Evidence.AGAINST
    if said & OUTDOOR:
        return Evidence.OUTDOOR
    # `Temp In (F)` is indoors, and `Temp in °F` and `Temp in Chicago` need not be.
    inside = "in" in said and set(name[name.index("in") + 1 :]) <= UNITS | TEMPERATURE | AIR
    if said & ANOTHER_PLACE or (inside and not _IN_A_UNIT.search(header)):
        return Evidence.AGAINST
    others = said - TEMPERATURE - PERHAPS_OUTDOOR - AIR - UNITS - NEUTRAL
    if any(not re.fullmatch(r"[\d.]+m?", word) for word in others):
        return Evidence.UNFAMILIAR
    if said & PERHAPS_OUTDOOR:
        return Evidence.OUTDOOR
    return Evidence.AIR if said & AIR else Evidence.BARE


def is_temperature(header: str) -> bool:
    """Whether the column might be the outdoor air."""
    return evidence(header) > Evidence.AGAINST


def is_control(header: str) -> bool:
    """Whether a table with this column is the log of a building."""
    said = set(words(header))
    ducted = bool(said & _DUCTS) and (is_any_temperature(header) or bool(said & {"air", "fan"}))
    return ducted or bool(said & _CONTROLS) or {"set", "point"} <= said


def likeliest_temperatures(headers: dict[str, str]) -> list[str]:
    """The outdoor air's column if the choice is clear, and otherwise those to choose from.

    `headers` has each header as typed, by its column's name.
    """
    ranks = {name: evidence(header) for name, header in headers.items() if is_temperature(header)}
    best = max(ranks.values(), default=Evidence.AGAINST)
    found = [name for name, rank in ranks.items() if rank == best]
    # A forecast does not outrank what may be the measurement.
    if best < Evidence.AIR or any("forecast" in words(headers[name]) for name in found):
        found = list(ranks)
    units = {unit_of(headers[name]) for name in found}
    stems = {tuple(word for word in words(headers[name]) if word not in UNITS) for name in found}
    same_in_other_units = len(stems) == 1 and len(units - {None}) == len(found)
    return found[:1] if same_in_other_units else found


def unit_of(header: str) -> TemperatureUnit | None:
    """The unit in a name, which the C of `Building C Outdoor Temp` is not."""
    said, units = words(header), set()
    marked = re.search(r"(?i)[°º˚(\[]\s*([cfk])\b", header)
    for at, word in enumerate(said):
        before = said[max(at - 1, 0) : at]
        early = at > 0 and "deg" not in before and not TEMPERATURE.isdisjoint(said[at:])
        labels = len(word) == 1 and (early or not _LETTERED.isdisjoint(before))
        if not labels or (marked and marked[1].lower() == word):
            units.add(temperature_unit(word))
    units.discard(None)
    return units.pop() if len(units) == 1 else None
