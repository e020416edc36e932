"""What the rows above and below a table state of its unit and its code for a missing value."""

import re

from gasdr.files.grid import Table
from gasdr.files.preamble import statements
from gasdr.files.times.zones import fold
from gasdr.weather.outdoor_air import is_temperature
from gasdr.weather.settings import TemperatureUnit, temperature_unit

_UNIT = re.compile(
    r"(?:[°º˚]|\bdeg(?:rees?)?[ ._]*)\s*([cfk])\b|\b(celsius|centigrade|fahrenheit|kelvin)\b"
    r"|[(\[]([cfk])[)\]]|(?:[:=]|\bin|\bunits?)\s*([cfk])\b(?![:/])|([℃℉])"
)
_SYSTEMS: dict[str, TemperatureUnit] = {"metric": "C", "imperial": "F", "english": "F"}
_TENTHS = re.compile(r"(?:\bin |[(\[]|units?\W+)(?:tenths|0[.,]1(?!\d))|[x×*] ?10\b")
_PRECISION = re.compile(r"resolution|accura|precis|round|nearest|±")
_MISSING = re.compile(r"missing|no[ _]?data|fill[ _]?value|null value|not available")
# Any other number on such a line is a count or a date, and may well be a real temperature too.
_CODE = re.compile(r"(?<![\w./-])(-?(?:9{2,}(?:\.[09]+)?)|-9\.9+|-9(?=\s*$))(?![\w/%-]|\.\d)")


class Preamble:
    """A table's title rows and legend."""

    def __init__(self, table: Table) -> None:
        self.lines = statements(table)

    def _lines_with_unit(self, header: str) -> list[str]:
        """The lines that give a unit for this column, or else for temperatures, or else for all."""
        name = re.compile(rf"{re.escape(fold(header))}(?!\w)")
        parts = [part.strip() for line in self.lines for part in re.split(r"[;|]|, ", line)]
        for lines in (
            filter(name.match, self.lines),
            filter(_is_about_the_air, parts),
            (line for line in self.lines if re.match(r"(all |data )?(units?|values)\b", line)),
        ):
            if found := list(filter(_UNIT.search, lines)):
                return found
        return []

    def in_tenths(self, header: str) -> bool:
        lines = self._lines_with_unit(header)
        return any(_TENTHS.search(line) and not _PRECISION.search(line) for line in lines)

    def unit(self, header: str) -> TemperatureUnit | None:
        written = _UNIT.findall("\n".join(self._lines_with_unit(header)))
        if found := {temperature_unit("".join(match)) for match in written}:
            return found.pop() if len(found) == 1 else None
        systems = re.findall(rf"^units?\W+({'|'.join(_SYSTEMS)})\b", "\n".join(self.lines), re.M)
        return _SYSTEMS[systems[0]] if systems else None

    def missing_codes(self) -> list[float]:
        lines = filter(_MISSING.search, self.lines)
        return [float(code) for line in lines for code in _CODE.findall(line)]


def _is_about_the_air(statement: str) -> bool:
    subject = re.sub(r"\b(units?|in|source)\b", "", statement)
    return bool(re.search(r"\btemp(eratures?|s)?\b|dry.?bulb", subject)) and (
        is_temperature(re.sub(r"(temp|temperature)s\b", r"\1", subject))
    )
