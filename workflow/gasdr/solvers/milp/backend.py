"""Hands a Pyomo model to a solver, so that its time limit, gap and threads take effect."""

import logging
import math
import re
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import highspy
import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import TerminationCondition

from gasdr.base.errors import GasdrError
from gasdr.solvers.problems import OPTIMAL_WITHIN, Effort

# Pyomo's older interface has no common names for (time limit, relative gap, threads).
_OPTION_NAMES = {
    "cbc": ("seconds", "ratioGap", "threads"),
    "cplex": ("timelimit", "mip_tolerances_mipgap", "threads"),
    "glpk": ("tmlim", "mipgap", None),
    "gurobi": ("TimeLimit", "MIPGap", "Threads"),
    "scip": ("limits/time", "limits/gap", "parallel/maxnthreads"),
    "xpress": ("maxtime", "miprelstop", "threads"),
}
_GAP_MARGIN = 1e-6
_OUT_OF_TIME = (
    pyo.TerminationCondition.maxTimeLimit,
    pyo.TerminationCondition.intermediateNonInteger,  # CBC's, if it has no schedule yet
)


class Attempt(NamedTuple):
    found: bool  # a solution is loaded into the model
    bound: float  # proven; infinite if the model is infeasible
    timed_out: bool


class _Ending(NamedTuple):
    """Why a solver of the older interface stopped, and its bound if it gives a sound one."""

    reached_gap: bool
    timed_out: bool
    bound: float | None


def optimise(model: pyo.ConcreteModel, effort: Effort) -> Attempt:
    """Minimise the model's active objective, which is never negative."""
    name = effort.solver.removeprefix("appsi_")  # that interface ignores time limits
    maintained = name in SolverFactory
    logging.getLogger("pyomo").setLevel(logging.ERROR)
    solver = SolverFactory(name) if maintained else pyo.SolverFactory(name)
    if not (solver.available() if maintained else solver.available(exception_flag=False)):
        raise GasdrError(
            f"solver: Pyomo cannot find {effort.solver!r}. Install it, or use `solver: highs`."
        )
    try:
        return (_by_contrib_interface if maintained else _by_legacy_interface)(
            solver, name, model, effort
        )
    except Exception as error:
        if name == "highs" or isinstance(error, GasdrError | MemoryError):
            raise
        # Each solver has exceptions of its own, as for a licence that does not cover the model.
        raise GasdrError(
            f"solver: {effort.solver!r} failed ({str(error).strip()}). Check its installation and "
            "licence, or use `solver: highs`."
        ) from error


def _by_contrib_interface(
    solver: Any, name: str, model: pyo.ConcreteModel, effort: Effort
) -> Attempt:
    options = {}
    if name == "highs":
        # At its default, HiGHS's optimum can miss the replayed one by more than OPTIMAL_WITHIN.
        options["mip_feasibility_tolerance"] = OPTIMAL_WITHIN / 10
        # HiGHS otherwise keeps the thread count of the first solve in this process.
        highspy.Highs.resetGlobalScheduler(True)
    results = solver.solve(
        model,
        time_limit=effort.time_limit_s,
        rel_gap=effort.gap,
        abs_gap=OPTIMAL_WITHIN / 10,
        threads=effort.threads,
        solver_options=options,
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
    )
    condition = results.termination_condition
    if condition in (
        TerminationCondition.provenInfeasible,
        TerminationCondition.infeasibleOrUnbounded,
    ):
        return Attempt(False, math.inf, False)
    found = results.incumbent_objective is not None
    if found:
        results.solution_loader.load_vars()
    timed_out = condition == TerminationCondition.maxTimeLimit
    return Attempt(found, max(results.objective_bound or 0.0, 0.0), timed_out)


def _by_legacy_interface(
    solver: Any, name: str, model: pyo.ConcreteModel, effort: Effort
) -> Attempt:
    seconds = effort.time_limit_s and math.ceil(effort.time_limit_s)
    # CBC writes eight digits, so a schedule may be worth a hair more than it says.
    gap = max(effort.gap - _GAP_MARGIN, effort.gap / 2)
    keys = _OPTION_NAMES.get(name.split("_")[0])
    if keys is None and (seconds or effort.gap):
        raise GasdrError(
            f"solver: gasdr cannot pass a time limit or gap to {name!r}. Set `time_limit_s: null` "
            f"and `gap: 0`, or use highs, {', '.join(_OPTION_NAMES)}."
        )
    for key, value in zip(keys or (), (seconds, gap, effort.threads), strict=False):
        if key and value is not None:
            solver.options[key] = value
    if hasattr(solver, "set_instance"):
        solver.set_instance(model)
    with TemporaryDirectory() as folder:
        log = Path(folder, "log")
        logging_to = {"logfile": str(log)} if name == "glpk" else {}
        results = solver.solve(model, load_solutions=False, **logging_to)
        ending = _glpk_ending(log.read_text()) if name == "glpk" else _ending(name, results)
    condition = results.solver.termination_condition
    if condition == pyo.TerminationCondition.infeasible:
        return Attempt(False, math.inf, False)
    found = (
        len(results.solution) > 0 and condition != pyo.TerminationCondition.intermediateNonInteger
    )
    if found:
        results.solver.status = pyo.SolverStatus.ok
        model.solutions.load_from(results)
    bound = ending.bound if ending.bound is not None and 0 < ending.bound < math.inf else 0.0
    if found and ending.reached_gap:
        objective = next(model.component_data_objects(pyo.Objective, active=True))
        value = pyo.value(objective)
        bound = min(max(bound, value * (1 - gap)), value)
    return Attempt(found, bound, ending.timed_out)


def _ending(name: str, results: Any) -> _Ending:
    condition, bound = results.solver.termination_condition, results.problem.lower_bound
    reached_gap = condition == pyo.TerminationCondition.optimal
    if name == "scip":
        # Pyomo calls a stop at the gap "other", and passes on the bound only at an optimum.
        reached_gap |= "gap limit reached" in str(results.solver.message)
        bound = getattr(results.solver, "dual_bound", None)
    elif reached_gap and not name.startswith("gurobi"):
        bound = None  # printed to a few digits, or just the objective: only the gap is promised
    return _Ending(reached_gap, condition in _OUT_OF_TIME, bound)


def _glpk_ending(log: str) -> _Ending:
    """Pyomo calls a stop at the gap and one at the time limit "feasible", and keeps no bound."""
    complete = "INTEGER OPTIMAL SOLUTION FOUND" in log
    bounds = re.findall(r" >= +(\d\.\d{9}e[-+]\d+)", log)
    bound = float(bounds[-1]) * (1 - 1e-9) if bounds else None  # it may have been rounded up
    if complete and (optima := re.findall(r"mip = +(\S+) >= +tree is empty", log)):
        bound = float(optima[-1]) * (1 - 1e-9)
    return _Ending(complete or "GAP TOLERANCE REACHED" in log, "TIME LIMIT EXCEEDED" in log, bound)
