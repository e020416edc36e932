"""What a study asks of its houses. Only a change to this redoes the checks of the inputs."""

from collections.abc import Collection, Mapping, Sequence

from gasdr.base.fields import Settings
from gasdr.control.controllers.decentralized import Decentralized
from gasdr.control.run import Run
from gasdr.study.calibration_warnings import calibration_warnings
from gasdr.study.heating_values import heating_value_warnings
from gasdr.study.idle_settings import idle_settings
from gasdr.study.schema import Study


class InputRequirements(Settings):
    state_step_s: int
    least_mass_factor: float = 1
    own_weights: bool = False  # a run uses the table's λ
    example_house: int = 0
    unzoned: Sequence[str] = ()  # the scenarios with no `timezone`
    design_days: Sequence[str] = ()  # the scenarios that are made up
    uses_clock: bool = False  # whatever the houses are like
    has_other_gas_shape: bool = False
    priced_runs: Mapping[str, str] = {}  # the scenario of each run whose prices a tariff follows
    schedules: Mapping[str, str] = {}  # by scenario, the result file with the user's own events
    warnings: Sequence[str] = ()  # of the settings alone

    @classmethod
    def of(cls, study: Study, runs: Collection[Run]) -> "InputRequirements":
        controllers = [run.controller for run in runs]
        priced = {name for controller in controllers for name in controller.earlier_runs()}
        return cls(
            state_step_s=study.state_step_s,
            least_mass_factor=min(run.homes.mass_factor for run in runs),
            own_weights=any(
                isinstance(c, Decentralized) and c.uses_own_weight for c in controllers
            ),
            example_house=study.report.example_house,
            unzoned=[name for name, scenario in study.weather.items() if not scenario.timezone],
            design_days=[name for name, scenario in study.weather.items() if scenario.design_day],
            uses_clock=any(isinstance(c, Decentralized) and c.tariff for c in controllers),
            has_other_gas_shape=study.other_gas_shape is not None,
            priced_runs={run.name: run.weather for run in runs if run.name in priced},
            schedules={
                run.weather: str(run.plan_file)
                for run in runs
                if run.controller.plan_source == "given"
            },
            warnings=[
                *idle_settings(study, runs),
                *heating_value_warnings(study),
                *calibration_warnings(study),
            ],
        )
