"""Settings that a study gives and that have no effect on any of its runs."""

from collections.abc import Collection, Iterator

from pydantic import BaseModel

from gasdr.control.capped import Capped
from gasdr.control.conditions import NEVER
from gasdr.control.optimiser import Optimiser
from gasdr.control.run import Run
from gasdr.study.schema import Study

Reasons = dict[str, str]  # by dotted key: why it would be idle, if the study gives it


def _is_given(study: Study, key: str) -> bool:
    """Whether it differs from its default."""
    *sections, name = key.split(".")
    section: BaseModel = getattr(study, sections[0]) if sections else study
    return getattr(section, name) != type(section).model_fields[name].default


def _of_conditions(study: Study, runs: Collection[Run]) -> Reasons:
    programmes = [run for run in runs if run.controller.is_programme]
    idle: Reasons = {}
    if not programmes:
        keys = ["participation", "participation_seed", "exempt_below_c", "overrides"]
        idle |= dict.fromkeys([*keys, "report.incentive_per_home"], "no programme is run")
    elif all(run.enrolment and run.enrolment.participation == 1 for run in programmes):
        idle["participation_seed"] = "participation is 1"
    if programmes and study.overrides and study.overrides.tolerance_k == [NEVER]:
        others = type(study.overrides).model_fields.keys() - {"tolerance_k"}
        idle |= {f"overrides.{key}": "tolerance_k is never" for key in sorted(others)}
    if not study.house_seeds:
        idle["safe_share_of_draws"] = "the houses are drawn only once"
    if not any(run.forecast for run in runs):
        keys = ["forecast_error", "forecast_seed", "forecast_confidence"]
        idle |= dict.fromkeys(keys, "no controller of this study plans on a forecast")
    elif not any(run.forecast and run.forecast.level for run in runs):
        idle |= dict.fromkeys(["forecast_seed", "forecast_confidence"], "forecast_error is none")
    return idle


def _of_one_run(run: Run) -> Reasons:
    controller = run.controller
    idle = dict(controller.idle_keys(run))
    for key, mark in controller.swept().items():
        if mark.needs and getattr(controller, key) is None:
            idle[key] = f"{mark.needs} is not given"
    if isinstance(controller, Capped) and not (controller.peak_fraction or run.criteria):
        idle["reference_peak_kg_s"] = "no cap is a fraction of it"
    return idle


def _of_controllers(runs: Collection[Run]) -> Reasons:
    """A key is idle only if it is so in every run of its controller."""
    by_controller: dict[str, Reasons] = {}
    for run in runs:
        own = _of_one_run(run)
        earlier = by_controller.get(run.controller.name(), own)
        by_controller[run.controller.name()] = {key: own[key] for key in own if key in earlier}
    return {f"{name}.{key}": why for name, own in by_controller.items() for key, why in own.items()}


def _of_jobs_and_report(study: Study, runs: Collection[Run]) -> Reasons:
    controllers, idle = [run.controller for run in runs], {}
    optimisers = [each for each in controllers if isinstance(each, Optimiser)]
    if not optimisers:
        idle["audit"] = "no controller of this study optimises"
    if all(each.couples_houses for each in optimisers):
        idle["houses_per_job"] = "it only splits the runs of `decentralized`"
    if not any(each.event_end_hours for each in controllers):
        idle["report.rebound_hours"] = "no programme has an event that ends"
    if study.report.incentive_per_home is None:
        values = ["report.peak_hour_value_per_therm", "report.peak_day_value_per_therm"]
        idle |= dict.fromkeys(values, "report.incentive_per_home is not given (it may be 0)")
    if study.report.gas_unit not in ("Mcf", "m3") and not (study.calibrate or study.houses.bills):
        idle["report.btu_per_cubic_foot"] = "report.gas_unit is not a volume"
    return idle


def idle_settings(study: Study, runs: Collection[Run]) -> Iterator[str]:
    """One warning for each cause."""
    reasons = _of_conditions(study, runs) | _of_controllers(runs) | _of_jobs_and_report(study, runs)
    by_reason: dict[str, list[str]] = {}
    for key, reason in reasons.items():
        if _is_given(study, key):
            by_reason.setdefault(reason, []).append(key)
    for reason, keys in by_reason.items():
        verb, them = ("has", "it") if len(keys) == 1 else ("have", "them")
        yield f"{' and '.join(keys)} {verb} no effect, as {reason}. Remove {them}, or change that."
    if study.supply and not any(run.contract for run in runs):
        yield "No controller keeps the supply limits. Add one, such as `coldest_first: {}`."
