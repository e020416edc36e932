"""Compiles the kernels of a controller, or of the ceiling, once, so that jobs only load them."""

import os
import platform
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from importlib.metadata import version
from itertools import product

import numpy as np

from gasdr.base.checksums import code_checksum
from gasdr.base.compiled import cache_folder
from gasdr.control import CONTROLLERS, controller_class
from gasdr.control.case import Case
from gasdr.control.controllers.decentralized import Decentralized
from gasdr.control.controllers.set_points import SetPoints
from gasdr.jobs.ceilings import CEILING
from gasdr.physics.fleet import Fleet, flow_of
from gasdr.physics.simulator import State, simulate, trace
from gasdr.physics.timeline import Timeline
from gasdr.results.plan_search import find_plan
from gasdr.solvers.exact.enumeration import least_gas
from gasdr.solvers.problems import OwnProblem, Problem
from gasdr.solvers.relaxed.peak_bound import lowest_peak
from gasdr.study.schema import Study
from gasdr.study.sweeps import expand_runs

_TINY_STUDY = {"houses": {"generate": {}}, "weather": {"any": {"file": "unread", "hours": 1}}}
# All controllers share the kernels of these. They come last, so that jobs which start together
# each compile their own kernels first, and then find these compiled by whichever was quickest.
_SHARED_FEATURES = {"warm_up_hours": 0.1, "forecast_error": "low", "forecast_confidence": 0.9}


def _tiny_problem() -> tuple[Fleet, Timeline]:
    """Four houses, for four control steps. With fewer houses, Type 2 would skip some kernels."""
    ones = np.ones(4)
    fleet = Fleet.build(
        decay=0.98 * ones,
        heat=ones,
        set_point=293 * ones,
        burn_rate=np.array([3e-5, 4e-5, 7e-5, 9e-5]),
        exchange=0.01 * ones,
        soak=0.01 * ones,
    )
    return fleet, Timeline.of(np.full((4, 3), 263.0), 180)


def _compile_ceiling() -> None:
    fleet, timeline = _tiny_problem()
    lowest_peak(fleet, State.at(fleet.initial), timeline, np.zeros(timeline.steps), 2.0, 2.0, 1)


def _compile_enumeration(problem: Problem, on: np.ndarray) -> None:
    """Type 1 enumerates only for a house that holds its band with no proof, which ours do not."""
    assert isinstance(problem, OwnProblem)
    least_gas(replace(problem, band=np.inf), np.arange(len(on)), on[:, : problem.window.steps])


def compile_kernels(controller: str) -> None:
    """Runs each of the controller's sample sections on a tiny problem."""
    fleet, timeline = _tiny_problem()
    sections = [{controller: sample} for sample in controller_class(controller).samples]
    for features, section in product([{}, _SHARED_FEATURES], sections or [{}]):
        study = Study.model_validate(_TINY_STUDY | features | section)
        for run in expand_runs(study, __name__).values():
            if run.controller.name() != controller:
                continue  # the baseline, which every study has
            case = Case(run, fleet, np.ones(fleet.size, bool), timeline)
            if isinstance(run.controller, SetPoints):
                case.plan = find_plan(run.controller, [case])
            on = run.controller.propose(case).on
            simulate(fleet, case.start, timeline, on)
            trace(fleet, case.start, timeline, on)
            flow_of(fleet, timeline, on)
            if isinstance(run.controller, Decentralized):
                _compile_enumeration(run.controller.window_at(case, on, 0), on)


def _code_of(name: str) -> str:
    if name == CEILING:
        return code_checksum(lowest_peak.__module__)
    planner = [find_plan.__module__] if name == SetPoints.name() else []
    return code_checksum(f"gasdr.control.controllers.{name}", *planner, "solvers/**/*.py")


def compile_if_needed(name: str) -> None:
    """`name` is a controller's, or `CEILING`.

    Even loading kernels takes a second, so an empty file beside them marks them as compiled.
    """
    made_with = (version("numba"), np.__version__, sys.implementation.cache_tag, platform.machine())
    folder = cache_folder(__name__)
    marker = folder and folder / "-".join([name, _code_of(name), *made_with])
    if marker and marker.exists():
        return
    if name == CEILING:
        _compile_ceiling()
    else:
        compile_kernels(name)
    if marker:
        marker.touch()


def compile_every_controller() -> None:
    """Last first, since the early ones need only kernels that the others use too."""
    with ProcessPoolExecutor(min(os.cpu_count() or 1, len(CONTROLLERS))) as processes:
        list(processes.map(compile_if_needed, [*reversed(CONTROLLERS), CEILING]))
