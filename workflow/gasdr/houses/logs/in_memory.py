"""What the workflow's jobs do with a table of logs, in one call."""

from collections.abc import Callable

from gasdr.houses.constants import Physics
from gasdr.houses.logs.fit.each_home import fit_homes
from gasdr.houses.logs.fit.table import join_fits
from gasdr.houses.logs.reading.homes import check_files
from gasdr.houses.logs.reading.listing import list_homes
from gasdr.houses.logs.settings import Logs
from gasdr.houses.logs.stock import stock_of
from gasdr.houses.settings import Download
from gasdr.houses.stock import Stock


def fit_for_draws(settings: Logs, physics: Physics, download: Download) -> Callable[[Logs], Stock]:
    homes, notes = list_homes(settings, physics)
    check_files(homes)
    fits = join_fits([fit_homes(homes, settings, download)], homes, physics).to_pandas()
    return lambda draw: stock_of(fits, notes, draw, physics)
