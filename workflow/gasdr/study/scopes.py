"""The runs on which each setting of a programme is judged.

A setting is what a utility chooses: a controller with its keys, the comfort limits, who takes part
and the forecast margin. Its scope is all that the utility cannot choose and the study lists:
winters, draws of the houses, seeds, overrides and forecast errors.
"""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

from gasdr.control.capped import Capped
from gasdr.control.conditions import NEVER, CommonCap
from gasdr.control.controllers.baseline import Baseline
from gasdr.control.run import Run
from gasdr.study.criteria import criteria_of
from gasdr.study.schema import Study


@dataclass
class Scope:
    """One setting, in one scenario or one set of winters."""

    weather: str  # the name of the scenario, or of the winters
    runs: list[Run] = field(default_factory=list)  # at the mass nearest to the homes' own
    other_masses: list[Run] = field(default_factory=list)
    further_runs: list[Run] = field(default_factory=list)  # a plan on further draws of fitted homes
    # The same again under one cap in kg/s, where the listed runs have caps of their own.
    common_runs: list[Run] = field(default_factory=list)
    common_other_masses: list[Run] = field(default_factory=list)

    @property
    def judged(self) -> list[Run]:
        """The runs that decide whether the setting is acceptable."""
        return self.common_runs or self.runs + self.further_runs

    @property
    def unchanged_at_other_masses(self) -> list[Run]:
        return self.common_other_masses or self.other_masses


def _setting_name(run: Run, weather: str) -> str:
    """What the names of a scope's runs have in common, but for the forecast margin."""
    return run.without_uncertainties().but(weather=weather, forecast=None).name


def _is_listed(study: Study, run: Run) -> bool:
    """Not the runs without overrides that are only made to show what overrides cost."""
    if run.overrides or not (study.overrides and run.controller.is_programme):
        return True
    return NEVER in study.overrides.tolerance_k


def _by_margin(runs: list[Run]) -> Iterator[tuple[float | None, list[Run]]]:
    """A run with a perfect forecast has no margin, so it belongs with every margin."""

    def margin(run: Run) -> float | None:
        return run.forecast.forecast_confidence if run.forecast else None

    for each in dict.fromkeys(filter(None, map(margin, runs))) or [None]:
        yield each, [run for run in runs if margin(run) in (None, each)]


def _on_further_draws(study: Study, runs: list[Run]) -> list[Run]:
    first_draw = [run for run in runs if run.homes.house_seed == runs[0].homes.house_seed]
    seeds = study.further_house_seeds
    return [run.but_in("homes", house_seed=seed) for seed in seeds for run in first_draw]


def _add_common_runs(study: Study, scope: Scope, margin: float | None) -> None:
    first = scope.runs[0]
    controller = first.controller
    if not isinstance(controller, Capped):
        return

    def common(run: Run) -> Run:
        run = run.but_in("forecast", forecast_confidence=margin)
        return run.but(common_cap=CommonCap(), criteria=criteria_of(study, run))

    is_searched = first.criteria is not None
    follows_baseline = bool(controller.peak_fraction and not controller.reference_peak_kg_s)
    baselines = {run.baseline_name for run in scope.runs}
    caps_differ = len(scope.runs) > 1 if is_searched else follows_baseline and len(baselines) > 1
    further = _on_further_draws(study, scope.runs)
    if caps_differ or further:
        scope.common_runs = [common(run) for run in scope.runs + further]
    if is_searched or follows_baseline:
        scope.common_other_masses = [common(run) for run in scope.other_masses]


def scopes_of(study: Study, runs: Collection[Run]) -> list[Scope]:
    """Of every programme and baseline that the study lists, in its order."""
    winters_of = {scenario: name for name, years in study.winters.items() for scenario in years}
    own_mass = min(study.mass_factor, key=lambda factor: abs(math.log(factor)))
    alike: dict[tuple[str, str], list[Run]] = {}
    for run in runs:
        is_added = run.common_cap or run.homes.house_seed in study.further_house_seeds
        if _is_listed(study, run) and not is_added:
            weather = winters_of.get(run.weather, run.weather)
            alike.setdefault((weather, _setting_name(run, weather)), []).append(run)
    scopes = []
    for (weather, _), group in alike.items():
        for margin, members in _by_margin(group):
            scopes.append(scope := Scope(weather))
            for run in members:
                is_own = run.homes.mass_factor == own_mass
                (scope.runs if is_own else scope.other_masses).append(run)
            _add_common_runs(study, scope, margin)
            if scope.runs[0].controller.plan_source == "planned":
                further = _on_further_draws(study, scope.runs)
                scope.further_runs = [run.but(is_further_draw=True) for run in further]
    return scopes


def runs_to_make(
    study: Study, listed: Mapping[str, Run], left_out: Collection[str] = ()
) -> dict[str, Run]:
    """The listed runs, less those in the scenarios `left_out`, and then those that scopes add."""
    runs = {name: run for name, run in listed.items() if run.weather not in left_out}
    for scope in scopes_of(study, list(runs.values())):
        for run in scope.further_runs + scope.common_runs + scope.common_other_masses:
            if run.baseline_name not in runs:  # of a further draw
                shared = ("weather", "state_step_s", "control_step_s", "other_gas_shape", "homes")
                conditions = {key: getattr(run, key) for key in shared}
                runs[run.baseline_name] = Run(controller=Baseline(), **conditions)
            runs[run.name] = run
    return runs


def runs_by_plan(study: Study, runs: Collection[Run]) -> dict[str, list[Run]]:
    """For each plan of offsets that has to be made, the runs that it must suit, own mass first."""
    planned = [run for run in runs if run.controller.plan_source == "planned"]
    found: dict[str, dict[str, Run]] = {}
    for scope in scopes_of(study, planned):
        for run in scope.runs + scope.other_masses + scope.further_runs:
            found.setdefault(str(run.plan_file), {})[run.name] = run
    return {file: list(own.values()) for file, own in found.items()}
