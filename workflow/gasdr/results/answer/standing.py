"""What `answer.json` holds. Gas is that of the simulated homes: times `scale`, the population's."""

from typing import Literal

from pydantic import BaseModel, TypeAdapter, computed_field

# What a programme asks of a thermostat: to take an offset, or to hand over its furnace.
Kind = Literal["set_points", "direct_control"]


class Candidate(BaseModel):
    """One setting, reduced over all the runs on which it is judged."""

    run: str  # the run that its gas figures are from: in the worst winter, that with the least cut
    violations: list[str]  # the limits that any of its runs breaks
    is_acceptable: bool  # no limit is broken, on all draws or on the share that the study asks for
    peak_hourly_cut_pct: float | None  # the least; over winters, of the highest peak of any
    shortfall_max_k: float  # of any home that takes part


class Standing(Candidate):
    """The same with all its figures. Those of gas are `run`'s, and the others the worst of any."""

    runs: list[str]
    baseline_run: str
    mass_factor: float
    draws: int
    draws_within_limits: int
    comfort_limit_k: float | None  # on the shortfall
    cap_kg_s: float | None

    baseline_peak_hourly_kg_s: float
    peak_hourly_kg_s: float
    peak_hourly_cut_most_pct: float | None  # over the draws and assumptions
    peak_hourly_cut_any_winter_pct: float | None  # the least of any run, against its own baseline
    baseline_peak_ratio: float | None  # its peak hour over the mean of its heaviest 24 hours
    flattening_cut_pct: float | None  # the points of the cut that lie above that mean
    gas_burnt_change_pct: float | None
    gas_deferred_pct: float | None
    peak_gas_day_cut_pct: float | None  # None if the run misses the peak gas day
    peak_gas_day_part_hours: float | None  # if only a part of it is in the run
    peak_hour_relief_per_home_kg: float | None  # for each home that takes part
    peak_day_relief_per_home_kg: float | None
    least_saving_run: str
    gas_saved_net_pct: float | None  # in that run

    homes_taking_part: tuple[int, int]  # the fewest and the most
    coldest_indoor_k: float
    recovery_hours: float | None
    homes_made_unsafe: int
    homes_cold_anyway: int
    homes_overriding: int
    cap_passed_pct: float | None
    hourly_limit_used_pct: float | None
    gas_day_limit_used_pct: float | None
    lowest_pressure_bar: float | None
    homes_below_minimum_pressure: int | None
    hours_below_minimum_pressure: float | None


class Answer(BaseModel):
    """One headline: for a scenario or winters, one plain thermostat and one kind of programme."""

    weather: str
    kind: Kind | None  # None where no programme was run
    worst_scenario: str  # among winters, the one with the highest baseline peak
    scale: float
    baseline: Standing
    named: Standing | None  # the programme that is recommended
    other_masses: list[Standing]  # what it does, unchanged, to homes of the other masses
    passed_over: Standing | None  # one that would have been named, but for the limits it breaks
    saving: Standing | None  # the largest real saving that breaks no limit but recovery
    candidates: list[Candidate]

    @computed_field  # type: ignore[prop-decorator]
    @property
    def runs(self) -> list[str]:
        return self.named.runs if self.named else []

    @computed_field  # type: ignore[prop-decorator]
    @property
    def peak_hourly_cut_pct(self) -> float | None:
        return self.named.peak_hourly_cut_pct if self.named else None

    @computed_field  # type: ignore[prop-decorator]
    @property
    def gas_burnt_change_pct(self) -> float | None:
        return self.named.gas_burnt_change_pct if self.named else None

    @computed_field  # type: ignore[prop-decorator]
    @property
    def baseline_peak_ratio(self) -> float | None:
        return (self.named or self.baseline).baseline_peak_ratio

    @computed_field  # type: ignore[prop-decorator]
    @property
    def flattening_cut_pct(self) -> float | None:
        return self.named.flattening_cut_pct if self.named else None

    @computed_field  # type: ignore[prop-decorator]
    @property
    def violations(self) -> list[str]:
        return self.named.violations if self.named else []


ANSWERS = TypeAdapter(list[Answer])
