"""Expands a study's sweeps into runs, and refuses settings that do not fit together."""

import difflib
import math
from collections.abc import Iterator, Mapping
from itertools import islice, product
from typing import Any, TypeVar

from pydantic import ValidationError

from gasdr.base.errors import InputError
from gasdr.base.fields import Settings
from gasdr.base.limits import MAX_RUNS
from gasdr.base.project_code import blaming_project_code
from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.control import CONTROLLERS, controller_class
from gasdr.control.capped import Capped
from gasdr.control.conditions import (
    NEVER,
    BaselineSettings,
    ComfortLimits,
    CommonCap,
    Enrolment,
    ForecastSettings,
    Overrides,
)
from gasdr.control.controller import Controller
from gasdr.control.controllers.baseline import Baseline
from gasdr.control.controllers.set_points import SetPoints
from gasdr.control.optimiser import Optimiser
from gasdr.control.run import Run
from gasdr.control.swept import Choices, Swept
from gasdr.study.criteria import contract_of, criteria_of
from gasdr.study.project_controllers import check_runs
from gasdr.study.schema import Study

Group = TypeVar("Group", bound=Choices)

# The section that holds each group of settings, in the order of a run's name.
_SECTIONS: dict[type[Choices], str] = {
    ComfortLimits: "frontier.",
    CommonCap: "",
    Enrolment: "",
    Overrides: "overrides.",
    ForecastSettings: "",
    BaselineSettings: "",
}
_OPTIMISERS_FIRST = sorted(
    map(controller_class, CONTROLLERS), key=lambda kind: not issubclass(kind, Optimiser)
)
# Every setting that can be swept, but for those of a project's own controllers.
SWEPT: dict[str, Swept] = {
    key: mark for group in (*_OPTIMISERS_FIRST, *_SECTIONS) for key, mark in group.swept().items()
}


def _combinations(
    swept: Mapping[str, Swept], given: Mapping[str, Any], chosen: dict[str, Any]
) -> Iterator[dict[str, Any]]:
    """Every way to choose the swept keys that are not chosen yet, the last key changing first."""
    key = next((key for key in swept if key not in chosen), None)
    if key is None:
        yield chosen
        return
    mark, listed = swept[key], given[key] or [None]
    values = list(listed.items()) if isinstance(listed, dict) else listed
    idle = mark.needs and chosen[mark.needs] in (None, swept[mark.needs].plain)
    if idle or (mark.instead_of and chosen[mark.instead_of] is not None):
        values = [None]
    elif given[key] and any(swept[other].instead_of == key and given[other] for other in swept):
        values = [*values, None]
    for value in values:
        yield from _combinations(swept, given, chosen | {key: value})


def _each(group: type[Group], section: Settings | None, **fixed: Any) -> list[Group]:
    given = {key: getattr(section, key) for key in group.model_fields.keys() - fixed.keys()} | fixed
    combinations = islice(_combinations(group.swept(), given, {}), MAX_RUNS + 1)
    return [group(**given | chosen) for chosen in combinations]


def _is_searched(study: Study, name: str) -> bool:
    return bool(study.frontier and name in (study.frontier.controllers or [name]))


def _check_network(study: Study, name: str, source: str) -> None:
    for key in ("keep_pressure", "cap_for_pressure"):
        if not study.network and any(getattr(study.section(name), key, None) or []):
            cause = "there is no network whose pressure to keep"
            raise InputError(source, f"{name}.{key}", cause, "Add a section `network:`")


def _set_points(study: Study, source: str) -> list[dict[str, Any]]:
    """The schedule, or else the plans whose depth is listed and those of the frontier."""
    name, listed = SetPoints.name(), _each(SetPoints, study.section(SetPoints.name()))
    if listed[0].schedule:
        return [{"controller": listed[0].without_planning_keys()}]
    _check_network(study, name, source)
    runs: list[dict[str, Any]] = [{"controller": c} for c in listed if c.max_drop_k is not None]
    pairs = product(
        listed, _each(ComfortLimits, study.frontier) if _is_searched(study, name) else []
    )
    runs += [
        {"controller": c, "comfort_limits": limits} for c, limits in islice(pairs, MAX_RUNS + 1)
    ]
    if not runs:
        remedy = "Add it, or give a `schedule`, or let `frontier:` find how far set points may drop"
        raise InputError(source, name, "the key max_drop_k is missing", remedy)
    return runs


def _controllers(study: Study, kind: type[Controller], source: str) -> list[dict[str, Any]]:
    """The settings that are listed, and then those whose cap the frontier is to find."""
    name, section, frontier = kind.name(), study.section(kind.name()), study.frontier
    if kind is SetPoints:
        return _set_points(study, source)
    if not issubclass(kind, Capped):
        return [{"controller": each} for each in _each(kind, section)]
    listed = _each(kind, section)
    _check_network(study, name, source)
    searched = _is_searched(study, name)
    uncapped = _each(kind, section, peak_fraction=None)
    given = [
        each.model_copy(update={"cap_for_pressure": None}) for each in listed if each.peak_fraction
    ]
    for each in uncapped:
        limited = each.keep_pressure or study.supply
        if each.cap_for_pressure or (limited and not (section.peak_fraction or searched)):
            given.append(each)
    if not (given or searched):
        remedy = (
            "Add it, as a number > 0 and ≤ 1 or a list of them, or let `frontier:` find the cap"
        )
        raise InputError(source, name, "the key peak_fraction is missing", remedy)
    runs: list[dict[str, Any]] = [{"controller": each} for each in given]
    pairs = product(uncapped, _each(ComfortLimits, frontier) if searched else [])
    for each, limits in islice(pairs, MAX_RUNS + 1):
        if not each.cap_for_pressure:
            runs.append({"controller": each, "comfort_limits": limits})
    return runs


def _people(study: Study) -> list[Overrides]:
    """What overrides cost shows only beside the runs without them, so those are always made."""
    listed = _each(Overrides, study.overrides) if study.overrides else []
    return [each for each in listed if each.tolerance_k != NEVER]


def _forecasts(study: Study) -> list[ForecastSettings]:
    """Likewise, a margin's cost shows only beside the runs with none."""
    listed = study.forecast_confidence
    return _each(ForecastSettings, study, forecast_confidence=list(dict.fromkeys([0.5, *listed])))


def _finds_its_cap(run: Run) -> bool:
    controller = run.controller
    for_pressure = isinstance(controller, Capped) and controller.cap_for_pressure
    return bool(run.comfort_limits or for_pressure)


def _expand(study: Study, source: str) -> Iterator[Run]:
    stock = study.houses.generate or study.houses.bills
    shape = study.other_gas_shape or (stock and stock.other_gas_shape)
    common = {
        "state_step_s": study.state_step_s,
        "control_step_s": study.control_step_s,
        "other_gas_shape": shape,
    }
    supplies = [float(f"{bar:.6g}") for bar in study.network.supplies_bar] if study.network else []
    homes = _each(
        BaselineSettings, study, supply_pressure_bar=supplies, house_seed=study.houses.seeds
    )
    for kind in study.controllers:
        section = study.section(kind.name())
        if section is None and kind.is_programme:
            continue
        axes: dict[str, list[Any]] = {"homes": homes}
        if kind.is_programme:
            axes["enrolment"] = _each(Enrolment, study)
            axes["overrides"] = [None, *_people(study)]
        is_given = kind is SetPoints and section.schedule  # so nothing bears on what is sent
        if issubclass(kind, Capped | SetPoints) and study.supply and not is_given:
            axes["contract"] = [contract_of(study)]
        if kind.uses_forecast and not is_given:
            axes["forecast"] = _forecasts(study)
        try:
            controllers = _controllers(study, kind, source)
        except ValidationError as error:  # from a validator of the controller's class
            cause = error.errors()[0]["msg"].removeprefix("Value error, ").rstrip(".")
            raise InputError(source, kind.name(), cause, "Correct these settings") from None
        listed = (section and section.weather) or study.weather
        for weather in (each for name in listed for each in study.winters.get(name, [name])):
            if weather not in study.weather:
                cause, remedy = (
                    f"there is no scenario {weather!r}",
                    f"Use {', '.join(study.weather)}",
                )
                raise InputError(source, f"{kind.name()}.weather", cause, remedy)
            for *groups, own in product(*axes.values(), controllers):
                run = Run(weather=weather, **common | own | dict(zip(axes, groups, strict=True)))
                yield run.but(criteria=criteria_of(study, run)) if _finds_its_cap(run) else run


def _check_whole_steps(hours: float, step_s: int, source: str, place: str) -> None:
    steps = hours * SECONDS_PER_HOUR / step_s
    # Loose enough for 0.3333 to mean twenty minutes.
    if (
        not math.isclose(steps, round(steps), rel_tol=2e-4, abs_tol=0)
        or abs(steps - round(steps)) > 0.01
    ):
        below, above = (
            max(whole(steps), 1) * step_s / SECONDS_PER_HOUR for whole in (math.floor, math.ceil)
        )
        nearest = " or ".join(dict.fromkeys([f"{below:.6g}", f"{above:.6g}"]))
        cause = f"{hours:g} h is not a whole number of {step_s} s control steps"
        raise InputError(source, place, cause, f"Use {nearest}, or change control_step_s")


def _check_run(run: Run, hours: float, source: str) -> None:
    own = f"{run.controller.name()}."
    for group in run.groups:
        for key in group.swept():
            value = getattr(group, key)
            if key.endswith(("_hour", "_hours")) and isinstance(value, int | float) and value:
                place = _SECTIONS.get(type(group), own) + key
                _check_whole_steps(value, run.control_step_s, source, place)
    for key, cause, remedy in run.controller.objections(run.weather, hours):
        raise InputError(source, own + key, cause, remedy)
    if len(run.name) > 240:
        cause = f"the run {run.name[:60]}… has too long a name for a folder"
        raise InputError(source, run.controller.name(), cause, "Give its settings fewer digits")


def _check_together(study: Study, runs: Mapping[str, Run], source: str) -> None:
    if study.frontier:
        searched = {run.controller.name() for run in runs.values() if run.comfort_limits}
        if idle := [name for name in study.frontier.controllers or [] if name not in searched]:
            if study.section(idle[0]):
                cause = f"{idle[0]} has a schedule, so there is no plan to find"
                raise InputError(source, "frontier.controllers", cause, "Remove it here")
            cause = f"the study has no section {idle[0]}"
            raise InputError(source, "frontier.controllers", cause, "Add it, or remove it here")
        if not searched:
            cause = "the study has no controller with a cap to find"
            raise InputError(source, "frontier", cause, "Add one, such as `coldest_first: {}`")
    priced = [
        name
        for name, run in runs.items()
        if isinstance(run.controller, Capped)
        and isinstance(run.controller, Optimiser)
        and run.controller.engine == "fast"
    ]
    for run in runs.values():
        for wanted in set(run.controller.earlier_runs()) - set(priced):
            close = difflib.get_close_matches(wanted, priced, n=1, cutoff=0)
            remedy = f"The nearest is {close[0]}" if close else "Add one under `centralized:`"
            cause = f"{wanted!r} is not a Type 2 run of this study with the `fast` engine"
            raise InputError(source, run.controller.name(), cause, remedy)


def ceiling_run(run: Run) -> Run:
    """Without the settings that a ceiling does not depend on, so that runs share it."""
    unused = dict.fromkeys(["contract", "criteria", "common_cap", "overrides", "forecast"])
    return run.but(controller=Baseline(), **unused)


def expand_runs(study: Study, source: str) -> dict[str, Run]:
    """Every run of the study by name, baselines first. `source` names the file in errors."""
    if study.control_step_s % study.state_step_s:
        cause = (
            f"{study.control_step_s} s is not a whole number of {study.state_step_s} s state steps"
        )
        raise InputError(source, "control_step_s", cause, "Make it a multiple of state_step_s")
    for name, scenario in study.weather.items():
        _check_whole_steps(scenario.hours, study.control_step_s, source, f"weather.{name}.hours")
    with blaming_project_code():
        listed = list(islice(_expand(study, source), MAX_RUNS + 1))
    if len(listed) > MAX_RUNS:
        cause = f"the sweeps give more than {MAX_RUNS:,} runs"
        raise InputError(source, "", cause, "Shorten the lists, or split the study")
    hours = {name: scenario.hours for name, scenario in study.weather.items()}
    check_runs(listed, hours)
    with blaming_project_code():
        for run in listed:
            _check_run(run, hours[run.weather], source)
    runs = {run.name: run for run in listed}
    _check_together(study, runs, source)
    return runs
