"""The settings that a run has whatever its controller, in groups by the runs that they apply to."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from gasdr.base.fields import NonNegative, Seed, Settings, Share
from gasdr.base.units import steps_in
from gasdr.control.supply import Contract
from gasdr.control.swept import Choices, Degrees, Hours, HoursOrZero, Swept

NEVER = "never"


class BaselineSettings(Choices):
    """Shared by a run and its baseline."""

    deadband_k: Annotated[float, Swept("deadband{}K", "dead band {:g} °{unit}", 0)] = Field(
        0,
        ge=0,
        le=10,
        description="Width of the plain thermostat's dead band, centred on the set point.",
    )
    warm_up_hours: Annotated[float, Swept("warmup{}h", "warm-up {:g} h", 0)] = Field(
        0,
        ge=0,
        le=1000,
        description="Time for the houses to settle before the run, on the plain thermostat at the "
        "run's first outdoor temperature. It is not counted in the results.",
    )
    mass_factor: Annotated[float, Swept("mass{}", "mass × {:g}", 1)] = Field(
        1,
        ge=0.01,
        le=100,
        description="Multiplies every house's capacitance, to show how far the answer rests on it.",
    )
    supply_pressure_bar: Annotated[float | None, Swept("supply{}bar", "supply at {:g} bar")] = None
    house_seed: Annotated[
        Seed | None, Swept("houses{}", "houses' seed {:.0f}", column="Int64", is_seed=True)
    ] = None


def houses_name(house_seed: int | None) -> str:
    """The result file that holds the houses of the runs with this seed."""
    return "houses.parquet" if house_seed is None else f"draws/{house_seed}.parquet"


class Enrolment(Choices):
    """Who takes part in a programme."""

    participation: Annotated[Share, Swept("share{}", "participation {:g}", 1)] = Field(
        1, description="Share of houses that take part; the rest keep the plain thermostat."
    )
    participation_seed: Annotated[
        Seed | None,
        Swept("draw{}", "draw {:.0f}", 0, needs="participation", column="Int64", is_seed=True),
    ] = Field(0, description="Seed that picks who takes part.")
    exempt_below_c: Annotated[
        Annotated[float, Field(ge=0, le=40)] | None,
        Swept("exempt{}C", "sparing homes set below {:g} °C"),
    ] = Field(
        None, description="Homes whose own set point is ever below this, in °C, do not take part."
    )


class ErrorLevel(Settings):
    """Hourly AR(1) forecast error."""

    first_sd_k: NonNegative = Field(le=20, description="Standard deviation of the first error.")
    coefficient: Share = Field(description="Share of an hour's error that carries to the next.")
    step_sd_k: NonNegative = Field(le=20, description="Standard deviation of each hour's step.")


# BOPTEST's.
_ERROR_LEVELS = {
    "low": ErrorLevel(first_sd_k=0.6, coefficient=0.92, step_sd_k=0.4),
    "medium": ErrorLevel(first_sd_k=1.2, coefficient=0.93, step_sd_k=0.6),
    "high": ErrorLevel(first_sd_k=1.5, coefficient=0.95, step_sd_k=0.7),
}


class ForecastSettings(Choices):
    """What a planner knows of the weather."""

    forecast_error: Annotated[
        Literal["none", "low", "medium", "high"] | ErrorLevel,
        Swept("error-{}", "{} forecast error", "none", column="str"),
    ] = Field("none", description="Error of the forecast that controllers plan on.")
    forecast_seed: Annotated[
        Seed | None,
        Swept("seed{}", "seed {:.0f}", needs="forecast_error", column="Int64", is_seed=True),
    ] = Field(0, description="Seeds of the forecast error.")
    forecast_confidence: Annotated[
        Annotated[float, Field(ge=0.5, le=0.9999)] | None,
        Swept("confidence{}", "confidence {:g}", 0.5, needs="forecast_error"),
    ] = Field(
        0.5,
        description="Planners keep a margin, so that a plan's lower limit holds with this "
        "probability at each moment. Each run is also made at 0.5, with no margin.",
    )

    @property
    def level(self) -> ErrorLevel | None:
        error = self.forecast_error
        return error if isinstance(error, ErrorLevel) else _ERROR_LEVELS.get(error)


def _never_if_infinite(value: Any) -> Any:
    return NEVER if str(value).lower().lstrip("+.") in ("inf", "infinity", "infinite") else value


class Overrides(Choices):
    """People who get cold and turn the heat back up. The figures are your assumption."""

    tolerance_k: Annotated[
        Annotated[Degrees | Literal["never"], BeforeValidator(_never_if_infinite)],
        Swept("tolerance{}K", "overriding at {:g} °{unit}", NEVER),
    ] = Field(
        description="The shortfall that people put up with, on average. Each run is also made with "
        "no overrides. `never` gives only that run."
    )
    spread_k: Annotated[
        Degrees | None, Swept("spread{}K", "spread {:g} °{unit}", 0, needs="tolerance_k")
    ] = Field(0, description="Standard deviation of the tolerance between homes.")
    patience_hours: Annotated[
        HoursOrZero | None, Swept("after{}h", "after {:g} h", 0, needs="tolerance_k")
    ] = Field(0, description="How long the tolerance must be passed before people act.")
    duration_hours: Annotated[
        Hours | None, Swept("lasting{}h", "lasting {:g} h", 4, needs="tolerance_k")
    ] = Field(4, description="How long a home then stays on its own thermostat.")
    tolerance_seed: Annotated[
        Seed | None,
        Swept("people{}", "people {:.0f}", 0, needs="tolerance_k", column="Int64", is_seed=True),
    ] = Field(0, description="Seed of the tolerances, which are the same for every controller.")


class ComfortLimits(Choices):
    """Finds each capped controller's deepest cap that keeps every participant within limits."""

    max_shortfall_k: Annotated[
        Annotated[float, Field(gt=0, le=50)], Swept("within{}K", "within {:g} °{unit}")
    ] = Field(description="How far a home may fall below its reference course.")
    max_rise_k: Annotated[Degrees, Swept("rise{}K", "rise {:g} °{unit}", 2)] = Field(
        2, description="How far a home may rise above its reference course."
    )


class CommonCap(Choices):
    """Marks a run whose cap, in kg/s, is the same in all its setting's winters and draws."""

    common_cap: Annotated[bool, Swept("common-cap", "one cap for all", False, column="boolean")] = (
        True
    )


class Criteria(Settings):
    """What a run is judged by. A limit that is None does not apply."""

    max_shortfall_k: float | None
    max_rise_k: float | None
    safety_k: float
    contract: Contract | None
    has_network: bool


class Conditions(Settings):
    """All of a run but its controller. A group of settings that does not apply to it is None."""

    weather: str
    state_step_s: int
    control_step_s: int
    other_gas_shape: list[float] | None = None
    contract: Contract | None = None  # only where the controller keeps it
    criteria: Criteria | None = None  # only where a search rests on them
    comfort_limits: ComfortLimits | None = None
    common_cap: CommonCap | None = None
    is_further_draw: bool = False  # of fitted homes, on which a plan of offsets is judged too
    enrolment: Enrolment | None = None
    overrides: Overrides | None = None
    forecast: ForecastSettings | None = None
    homes: BaselineSettings = BaselineSettings()

    def steps(self, hours: float) -> int:
        """A duration in control steps."""
        return steps_in(hours, self.control_step_s)
