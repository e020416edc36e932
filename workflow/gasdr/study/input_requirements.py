"""What a study asks of its houses. Only a change to this redoes the checks of the inputs."""

from collections.abc import Collection, Iterator, Sequence

from gasdr.base.fields import Settings
from gasdr.control.controllers.decentralized import Decentralized
from gasdr.control.run import Run
from gasdr.study.heating_values import heating_value_warnings
from gasdr.study.schema import Study


def _idle_keys(study: Study, runs: Collection[Run]) -> Iterator[str]:
    if study.forecast_confidence != [0.5] and not any(
        r.forecast and r.forecast.level for r in runs
    ):
        yield "forecast_confidence has no effect, as no planner has a forecast_error."
    report = study.report
    valued = report.peak_hour_value_per_therm or report.peak_day_value_per_therm
    if valued and report.incentive_per_home is None:
        yield "The values of relief need report.incentive_per_home, which may be 0."
    if study.supply and not any(run.contract for run in runs):
        yield "No controller keeps the supply limits. Add one, such as `coldest_first: {}`."


class InputRequirements(Settings):
    state_step_s: int
    least_mass_factor: float = 1
    own_weights: bool = False  # a run uses the table's λ
    example_house: int = 0
    unzoned: Sequence[str] = ()  # the scenarios with no `timezone`
    uses_clock: bool = False  # whatever the houses are like
    warnings: Sequence[str] = ()  # of the settings alone

    @classmethod
    def of(cls, study: Study, runs: Collection[Run]) -> "InputRequirements":
        controllers = [run.controller for run in runs]
        return cls(
            state_step_s=study.state_step_s,
            least_mass_factor=min(run.homes.mass_factor for run in runs),
            own_weights=any(
                isinstance(c, Decentralized) and c.uses_own_weight for c in controllers
            ),
            example_house=study.report.example_house,
            unzoned=[name for name, scenario in study.weather.items() if not scenario.timezone],
            uses_clock=any(isinstance(c, Decentralized) and c.tariff for c in controllers),
            warnings=[*_idle_keys(study, runs), *heating_value_warnings(study)],
        )
