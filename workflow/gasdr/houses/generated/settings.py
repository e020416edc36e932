"""The study file's section for a generated stock."""

from typing import Literal, Self

from pydantic import Field, model_validator

from gasdr.base.fields import Settings
from gasdr.base.limits import MAX_HOUSES
from gasdr.houses.seeded import Seeds

DESIGN_TEMPERATURE_C = -20.0
# Water and cooking from 00:00 to 23:00, with a mean of 1.
MORNING_AND_EVENING = (
    *(0.4, 0.25, 0.2, 0.2, 0.3, 0.7, 1.5, 2.0, 1.8, 1.4, 1.2, 1.0),
    *(0.9, 0.8, 0.8, 0.8, 1.0, 1.3, 1.6, 1.6, 1.4, 1.2, 1.0, 0.65),
)


class Generate(Settings):
    """A seeded synthetic stock."""

    count: int = Field(140, ge=1, le=MAX_HOUSES, description="Number of houses.")
    seed: Seeds = Field(
        [1], description="Seed of the stock. Several seeds give the answer a range."
    )
    stock: Literal["light", "realistic", "lived-in"] = Field(
        "light",
        description="`light` is air alone, as in the paper. `realistic` has the mass of real "
        "homes. `lived-in` has separate air and mass, night setbacks, free heat and other gas.",
    )
    design_temperature_c: float = Field(
        DESIGN_TEMPERATURE_C,
        ge=-60,
        le=10,
        description="The outdoor temperature that furnaces are sized for, except in `light`.",
    )

    @property
    def other_gas_shape(self) -> list[float] | None:
        """The 24 hourly factors that go with the stock's other gas, if it has any."""
        return list(MORNING_AND_EVENING) if self.stock == "lived-in" else None

    @model_validator(mode="after")
    def _light_is_not_sized(self) -> Self:
        if self.stock == "light" and self.design_temperature_c != DESIGN_TEMPERATURE_C:
            raise ValueError(
                "design_temperature_c has no effect on the light stock. "
                "Add `stock: realistic`, or remove it"
            )
        return self
