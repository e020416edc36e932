"""The houses of a study, from whichever source it names."""

from pathlib import Path
from pkgutil import resolve_name

from gasdr.houses.coefficients import complete
from gasdr.houses.constants import Physics
from gasdr.houses.settings import Download, HouseSource
from gasdr.houses.stock import Stock
from gasdr.houses.table.read import read_stock


def read_house_table(source: HouseSource, physics: Physics, path: Path) -> Stock:
    return read_stock(path, str(source.label), physics)


def build_houses(source: HouseSource, physics: Physics, path: Path | None) -> Stock:
    """`path` is the user's file, the downloaded copy or the fits, and None for `generate`."""
    files = [path] if source.label else []
    return _whole(resolve_name(source.builder.function)(source.section, physics, *files), physics)


def load_draws(
    source: HouseSource, physics: Physics, download: Download
) -> dict[int | None, Stock]:
    """All that the workflow does to get a study's houses, by `house_seed`, with no result files."""
    draws = {seed: source.draw(seed) for seed in source.seeds or (None,)}
    if in_memory := source.builder.in_memory:
        stock_of = resolve_name(in_memory)(source.section, physics, download)
        return {seed: _whole(stock_of(each.section), physics) for seed, each in draws.items()}
    own = Path(source.own_file).expanduser() if source.own_file else None
    path = download(source.pinned) if source.pinned else own
    return {seed: build_houses(each, physics, path) for seed, each in draws.items()}


def _whole(given: Stock, physics: Physics) -> Stock:
    return given._replace(table=complete(given.table, physics))
