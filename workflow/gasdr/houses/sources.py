"""The houses of a study, from whichever source it names."""

from pathlib import Path
from pkgutil import resolve_name

from gasdr.houses.coefficients import complete
from gasdr.houses.constants import Physics
from gasdr.houses.settings import HouseSource
from gasdr.houses.stock import Stock
from gasdr.houses.table.read import read_stock


def read_house_table(source: HouseSource, physics: Physics, path: Path) -> Stock:
    return read_stock(path, str(source.label), physics)


def build_houses(source: HouseSource, physics: Physics, path: Path | None) -> Stock:
    """`path` is the user's file, the downloaded copy or the fits, and None for `generate`."""
    files = [path] if source.label else []
    given: Stock = resolve_name(source.builder.function)(source.section, physics, *files)
    return given._replace(table=complete(given.table, physics))
