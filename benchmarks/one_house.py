"""Type 1: the fast engine against Pyomo and HiGHS, on a seeded sample of the paper's windows.

Each window is charged to HiGHS at the quicker of two formulations, and at no more than the limit.
Ours is timed in a call of its own, and as a study solves it: one call for all of a window's houses.
"""

import argparse
from time import process_time

import numpy as np
import pyomo.environ as pyo
from common import geometric_mean, paper_cases, proposal_of, window_at

from gasdr.jobs.precompile import compile_kernels
from gasdr.solvers.exact import passes
from gasdr.solvers.milp.backend import optimise
from gasdr.solvers.milp.models import own_model
from gasdr.solvers.problems import Effort, OwnProblem


def as_printed(problem: OwnProblem) -> pyo.ConcreteModel:
    model = own_model(problem)
    model.largest.deactivate()
    return model


def substituted(problem: OwnProblem) -> pyo.ConcreteModel:
    """With no temperature variables at all."""
    window, fleet, model = problem.window, problem.window.fleet, pyo.ConcreteModel()
    model.on = pyo.Var(range(window.steps), domain=pyo.Binary)
    model.steps_on = pyo.Var(domain=pyo.NonNegativeIntegers)
    model.deviation = pyo.Var(domain=pyo.NonNegativeReals)
    model.gas = pyo.Constraint(expr=model.steps_on == pyo.quicksum(model.on.values()))
    model.band = pyo.ConstraintList()
    decay, free, effects = float(fleet.decay[0]), float(window.start.air[0]), np.zeros(window.steps)
    for (step, _), outdoor in np.ndenumerate(window.timeline.outdoor):
        free = decay * free + (1 - decay) * float(outdoor - fleet.set_point[0])
        effects *= decay
        effects[step] += fleet.heat[0]
        temperature = free + pyo.quicksum(float(effects[t]) * model.on[t] for t in range(step + 1))
        model.band.add(temperature <= model.deviation)
        model.band.add(-model.deviation <= temperature)
    weight, price = float(problem.weight[0]), float(problem.price[0])
    model.objective = pyo.Objective(expr=weight * model.deviation + price * model.steps_on)
    return model


def our_seconds(problem: OwnProblem) -> float:
    """For each house."""
    return float(np.median([passes.solve(problem, Effort()).seconds[0] for _ in range(3)]))


def highs(problem: OwnProblem, limit_s: float) -> tuple[float, bool]:
    """HiGHS's seconds, and whether it proved our objective optimal."""
    value, agreed = passes.solve(problem, Effort()).objective_value[0], False
    for formulation in (substituted, as_printed):
        began = process_time()
        outcome = optimise(formulation(problem), Effort(time_limit_s=limit_s))
        limit_s = min(limit_s, process_time() - began)
        if outcome.bound > value + 1e-5 or (not outcome.timed_out and outcome.bound < value - 1e-5):
            raise SystemExit(f"HiGHS proves {outcome.bound}, and we found {value}")
        agreed |= not outcome.timed_out
    return limit_s, agreed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--windows", type=int, default=20, help="for each look-ahead")
    parser.add_argument("--limit", type=float, default=10, help="seconds for HiGHS")
    parser.add_argument("--hours", type=float, nargs="+", default=[1, 3], help="look-aheads")
    options, random = parser.parse_args(), np.random.default_rng(0)
    compile_kernels("decentralized")
    cases = paper_cases("decentralized")
    began = process_time()
    solved = [(case, proposal_of(case)) for case in cases]
    count = sum(each.solution.status.size for _, proposal in solved for each in proposal.windows)
    print(f"{count:,} windows in {process_time() - began:.2f} CPU seconds")

    for hours in options.hours:
        pool = [pair for pair in solved if pair[0].conditions.controller.look_ahead_hours == hours]
        rows = []
        for index in random.integers(len(pool), size=options.windows):
            case, proposal = pool[index]
            problem = window_at(case, proposal, random.integers(len(proposal.windows)))
            house = problem.one(random.integers(case.fleet.size))
            rows.append((our_seconds(house), our_seconds(problem), *highs(house, options.limit)))
        *times, agreed = zip(*rows, strict=True)
        alone, together, theirs = map(geometric_mean, times)
        print(
            f"{hours:g} h: HiGHS {theirs:.2f} s; "
            f"fast {1e6 * together:.0f} µs a house in a batch, ratio {theirs / together:,.0f}; "
            f"{1e6 * alone:.0f} µs alone, ratio {theirs / alone:,.0f}; "
            f"HiGHS finished {sum(agreed)} of {len(rows)}, each at our objective"
        )


if __name__ == "__main__":
    main()
