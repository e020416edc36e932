"""Type 2 with the mean objective, on the paper's hardest windows (γ = 0.85).

Against the single model in HiGHS with ten times our time, with ten times the houses, and with a
finer target gap, which shows how much of a gap was the bound's and how much the schedule's.
"""

import argparse
from dataclasses import replace

import numpy as np
from common import paper_cases, proposal_of, window_at

from gasdr.jobs.precompile import compile_kernels
from gasdr.solvers.decomposition import search as decomposition
from gasdr.solvers.milp import stages as milp
from gasdr.solvers.problems import CappedProblem, Effort, Solution, relative_gap

EFFORT, FINE = Effort(gap=0.005), Effort(gap=0.001)


def gap_pct(solution: Solution) -> float:
    return 100 * relative_gap(solution.objective_value[0], solution.bound[0])


def tenfold(problem: CappedProblem) -> CappedProblem:
    """Ten copies of each house, each a little different so that none is solved for free."""
    rows, random = np.tile(np.arange(problem.window.fleet.size), 10), np.random.default_rng(0)
    window = problem.window.take(rows)
    fleet = window.fleet
    loss, heat = random.uniform(0.97, 1.03, (2, fleet.size))
    fleet = fleet._replace(decay=1 - (1 - fleet.decay) * loss, heat=fleet.heat * heat)
    return replace(problem, window=replace(window, fleet=fleet), cap=10 * problem.cap)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--windows", type=int, default=2, help="for each look-ahead")
    parser.add_argument("--hours", type=float, nargs="+", default=[1, 3], help="look-aheads")
    options = parser.parse_args()
    compile_kernels("centralized")
    print(
        "look-ahead | window | our time, gap | HiGHS's gap | 1,400 houses: time ratio, gap"
        " | target 0.1 %: time ratio, rise of the bound, fall of the objective, gap"
    )
    for case in paper_cases("centralized"):
        settings = case.conditions.controller.model_dump()
        hours = settings["look_ahead_hours"]
        wanted = (settings["peak_fraction"], settings["objective"]) == (0.85, "mean")
        if not wanted or hours not in options.hours:
            continue
        proposal = proposal_of(case)
        solutions = [each.solution for each in proposal.windows]
        for number in np.argsort([-gap_pct(each) for each in solutions])[: options.windows]:
            problem, ours = window_at(case, proposal, number), solutions[number]
            seconds, value = ours.seconds[0], ours.objective_value[0]
            theirs = milp.solve(problem, replace(EFFORT, time_limit_s=10 * seconds))
            large = decomposition.solve(tenfold(problem), EFFORT)
            fine = decomposition.solve(problem, FINE)
            print(
                f"{hours:g} h | {number} | {seconds:.1f} s, "
                f"{gap_pct(ours):.2f} % | {gap_pct(theirs):.1f} % | "
                f"{large.seconds[0] / seconds:.1f}×, {gap_pct(large):.2f} % | "
                f"{fine.seconds[0] / seconds:.1f}×, "
                f"{100 * (fine.bound[0] - ours.bound[0]) / value:.2f} %, "
                f"{100 * (1 - fine.objective_value[0] / value):.2f} %, {gap_pct(fine):.2f} %",
                flush=True,
            )
        windows = [window_at(case, proposal, number) for number in range(len(solutions))]
        small_s = sum(each.seconds[0] for each in solutions)
        large_s = sum(decomposition.solve(tenfold(each), EFFORT).seconds[0] for each in windows)
        print(f"every window of the day, 1,400 houses against 140: {large_s / small_s:.1f}×")


if __name__ == "__main__":
    main()
