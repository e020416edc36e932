"""Solves a seeded sample of a study's windows again, with Pyomo and HiGHS."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.parquet as pq

from gasdr.base.errors import GasdrError
from gasdr.base.memo import Memo, results_of
from gasdr.control.capped import Capped
from gasdr.control.optimiser import Optimiser
from gasdr.control.prepared import read_case
from gasdr.control.records import schedule_matrix
from gasdr.control.run import Run
from gasdr.results.gather import pieces, with_found_caps
from gasdr.solvers.decomposition import search
from gasdr.solvers.exact import passes
from gasdr.solvers.milp import stages as milp
from gasdr.solvers.problems import (
    CappedProblem,
    Effort,
    OwnProblem,
    Problem,
    Solution,
    relative_gap,
)
from gasdr.study.schema import Audit

# Far above HiGHS's feasibility tolerance.
TOLERANCE = 1e-5
# With more on/off decisions for each second of its time, HiGHS ends with a bound of 0 and every
# furnace off, which could contradict nothing.
DECISIONS_A_SECOND = 2_000
# The houses and control steps of a Type 2 window that HiGHS can finish.
CUT_DOWN = (4, 5)
COLUMNS = {
    "run": "str",
    "house": "Int64",
    "window": "int64",
    "scope": "str",
    "objective_value": "float64",
    "bound": "float64",
    "highs_objective_value": "float64",
    "highs_bound": "float64",
    "highs_status": "str",
    "outcome": "str",
    "two_node_value": "float64",
    "two_node_loss_pct": "float64",
}


def _sample(windows: Path, runs: Mapping[str, Run], settings: Audit) -> list[dict[str, Any]]:
    """For each controller, windows drawn evenly from all of its own."""
    random, sample = np.random.default_rng(settings.seed), []
    with pq.ParquetFile(windows) as file:
        groups = range(file.num_row_groups)
        names = (file.read_row_group(group, ["run"])[0][0].as_py() for group in groups)
        owners = [runs[name].controller.name() for name in names]
        for controller in dict.fromkeys(owners):
            sizes = [
                file.metadata.row_group(g).num_rows * (owners[g] == controller) for g in groups
            ]
            ends = np.cumsum(sizes)
            for row in np.sort(
                random.choice(ends[-1], min(settings.windows, ends[-1]), replace=False)
            ):
                group = int(np.searchsorted(ends, row, side="right"))
                offset = row - ends[group] + sizes[group]
                sample += file.read_row_group(group).slice(offset, 1).to_pylist()
    return sample


def _revisit(row: dict[str, Any], run: Run, folder: Path) -> tuple[Problem, np.ndarray | None]:
    """The window's problem, and its plan if the stored schedule holds all of it unamended."""
    controller, house = run.controller, row["house"]
    assert isinstance(controller, Optimiser)
    case = read_case(run, folder / "houses.parquet", folder / "weather" / f"{run.weather}.parquet")
    case = case if house is None else case.take([house])
    case.earlier_caps = dict(pieces(folder / "caps.parquet"))
    wanted = [("run", "==", row["run"])] + ([] if house is None else [("house", "==", house)])
    on = schedule_matrix(pq.read_table(folder / "schedules", filters=wanted))
    first, plan_end, end = controller.spans(case.steps, run.control_step_s)[row["window"]]
    misled = run.forecast and run.forecast.level and not case.taking_part.all()
    guarded = controller.needs_network or run.contract  # by checks that no plan foresees exactly
    released = isinstance(controller, Capped) and controller.release_at_shortfall_k
    whole = end == plan_end and not (misled or guarded or released or case.may_override)
    plan = on[case.taking_part, first:end] if whole else None
    return controller.window_at(case, on, row["window"]), plan


def judge(
    problem: Problem,
    value: float,
    bound: float | None,
    plan: np.ndarray | None,
    time_limit_s: float,
) -> dict[str, Any]:
    """What HiGHS makes of a window for which we claim `bound` ≤ optimum ≤ `value`.

    A plan made on the planning model claims no bound, and is measured against the optimum instead.
    """
    if plan is not None and abs(problem.value(plan) - value) > TOLERANCE:
        return {"outcome": "FAILED: the stored schedule does not have our objective"}
    if problem.window.fleet.size * problem.window.steps > DECISIONS_A_SECOND * max(time_limit_s, 1):
        return {"outcome": "too large to check"}
    if isinstance(problem, CappedProblem) and problem.objective == "fair":
        problem = replace(problem, objective="max")  # the stage whose value is recorded
    theirs = milp.solve(problem, Effort(time_limit_s=time_limit_s))
    found, proven, status = theirs.objective_value[0], theirs.bound[0], str(theirs.status[0])

    # How far HiGHS's schedule strays beyond the band that ours had to hold.
    wider = 0.0
    if isinstance(problem, OwnProblem) and problem.band is not None:
        ours = _solve(problem).on if plan is None else plan
        held, reached = (max(problem.band, problem.deviations(on)[0]) for on in (ours, theirs.on))
        wider = reached - held

    finding = {"highs_objective_value": found, "highs_bound": proven, "highs_status": status}
    if proven > value + TOLERANCE and wider >= -1e-10:
        outcome = "FAILED: HiGHS proved a bound above our objective"
    elif bound is None:
        comparable = status == "optimal" and abs(wider) <= TOLERANCE
        outcome = "measured on both nodes" if comparable else "inconclusive"
        if comparable:
            finding["two_node_loss_pct"] = 100 * relative_gap(value, found)
    elif wider < -TOLERANCE:
        outcome = "FAILED: HiGHS held a narrower band"
    elif found < bound - TOLERANCE and wider <= 1e-10:
        outcome = "FAILED: HiGHS found a schedule below our bound"
    elif status != "optimal" or found < bound - TOLERANCE:
        outcome = "inconclusive"
    else:
        outcome = "confirmed optimal" if abs(found - value) <= TOLERANCE else "within our gap"
    return finding | {"outcome": outcome}


def _solve(problem: Problem) -> Solution:
    if isinstance(problem, OwnProblem):
        return passes.solve(problem, Effort())
    return search.solve(problem, Effort(gap=0.005), branching=False)  # as a large fleet is


def _judged(
    row: dict[str, Any], problem: Problem, plan: np.ndarray | None, settings: Audit
) -> dict[str, Any]:
    claim = row["objective_value"], row["bound"]
    if row["two_node_value"] is not None:
        claim = row["two_node_value"], None
    return row | judge(problem, *claim, plan, settings.time_limit_s)


def _findings(
    row: dict[str, Any], engine: str, problem: Problem, plan: np.ndarray | None, settings: Audit
) -> list[dict[str, Any]]:
    banded = isinstance(problem, OwnProblem) and problem.band is not None
    if banded and not row["status"].endswith("optimal"):
        return [row | {"scope": "whole", "outcome": "inconclusive"}]  # nor is its band proven
    findings = [_judged(row | {"scope": "whole"}, problem, plan, settings)]
    if isinstance(problem, CappedProblem) and engine == "fast":
        random, (houses, steps) = np.random.default_rng([settings.seed, row["window"]]), CUT_DOWN
        small = problem.cut_down(random.permutation(problem.window.fleet.size)[:houses], steps)
        ours = _solve(small)
        claim = {
            "scope": "cut down",
            "objective_value": ours.objective_value[0],
            "bound": ours.bound[0],
            "two_node_value": next(filter(np.isfinite, ours.two_node_value), None),
        }
        findings.append(_judged(row | claim, small, ours.on, settings))
    return findings


def audit(
    runs: Mapping[str, Run], folder: Path, settings: Audit, memo: Memo | None = None
) -> pd.DataFrame:
    """The outcome for each sampled window in a results folder. Raises if one is contradicted."""
    calls = []
    runs, windows = with_found_caps(runs, folder / "caps.parquet"), folder / "windows"
    for row in _sample(windows, runs, settings):
        run = runs[row["run"]]
        assert isinstance(run.controller, Optimiser)
        calls.append((row, run.controller.engine, *_revisit(row, run, folder), settings))
    rows = [row for findings in results_of(_findings, calls, memo) for row in findings]
    table = pd.DataFrame(rows, columns=list(COLUMNS)).astype(COLUMNS)
    if len(failed := table[table["outcome"].str.startswith("FAILED")]):
        raise GasdrError(
            f"{windows}: the audit failed, so these results cannot be trusted. Please report it, "
            f"and use `engine: milp` meanwhile.\n{failed.to_string(index=False)}"
        )
    return table
