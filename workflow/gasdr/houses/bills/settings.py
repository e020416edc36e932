"""The study file's section for homes fitted to their gas bills."""

from pydantic import Field

from gasdr.base.limits import MAX_HOUSES
from gasdr.files.metered.settings import GasExport
from gasdr.files.times.zones import ZoneName
from gasdr.houses.generated.settings import MORNING_AND_EVENING
from gasdr.houses.seeded import Seeds
from gasdr.weather.past.settings import PastWeatherOrName

# The keys that decide what is read from the file.
READING_KEYS = {"file", "id_column", "day_first", *GasExport.model_fields}


class Bills(GasExport):
    """Homes fitted to their gas bills."""

    file: str = Field(min_length=1, description="A table of bills, with one row a bill.")
    weather: PastWeatherOrName | None = Field(
        None,
        description="The outdoor temperature over the bills: an airport code, a GHCN id or a "
        "file. It may be left out if the table names each customer's `station`.",
    )
    timezone: ZoneName = Field(description="The customers' clock, which says when a day begins.")
    id_column: str | None = Field(
        None, min_length=1, description="The column that tells homes apart, if it is not found."
    )
    day_first: bool | None = Field(
        None, description="Whether 02/01/2020 is 2 January, where the bills leave it open."
    )
    count: int | None = Field(
        None,
        ge=1,
        le=MAX_HOUSES,
        description="Houses to simulate, which then stand for all the homes that were fitted. By "
        "default, each home gives one.",
    )
    seed: Seeds = Field(
        [1], description="Seed 1 is the best estimate, and each other seed a plausible truth."
    )
    design_temperature_c: float | None = Field(
        None,
        ge=-60,
        le=10,
        description="The outdoor temperature that furnaces are sized for. By default, −20 °C or "
        "5 K below the coldest day of the bills, whichever is colder.",
    )

    @property
    def label(self) -> str:
        return self.file

    @property
    def other_gas_shape(self) -> list[float]:
        """Bills do not show when in the day the base load is burnt, so it is the stock's."""
        return list(MORNING_AND_EVENING)
