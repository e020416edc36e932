"""Type 2's gap on a few of the paper's houses, by prices alone and after branch and bound.

Windows start where plain thermostats leave the houses on the polar-vortex day, under a cap of 0.7
of their peak. Of those, each row takes the one with the widest gap by prices.
"""

import time

from common import paper_cases

from gasdr.control.case import Case
from gasdr.control.controllers.centralized import Centralized
from gasdr.solvers.decomposition.search import solve
from gasdr.solvers.problems import CappedProblem, Effort, relative_gap

# Houses, hours of look-ahead and objective.
FLEETS = [(3, 1, "mean"), (5, 1, "max"), (5, 1, "mean"), (10, 1, "mean")]
FLEETS += [(4, 3, "mean"), (10, 3, "mean")]


def gap_pct(problem: CappedProblem, branching: bool = False) -> float:
    found = solve(problem, Effort(gap=0.005), branching)
    return 100 * relative_gap(found.objective_value[0], found.bound[0])


def row(everyone: Case, houses: int, hours: int, objective: str) -> str:
    controller = Centralized(look_ahead_hours=hours, objective=objective, peak_fraction=0.7)
    case = everyone.take(slice(houses))
    usual = case.thermostat_schedule()
    windows = (controller.window_at(case, usual, number) for number in range(24 // hours))
    hardest, began = max(windows, key=gap_pct), time.process_time()
    branched, seconds = gap_pct(hardest, branching=True), time.process_time() - began
    gaps = f"{gap_pct(hardest):.1f} % | {branched:.1f} %"
    return f"{houses} | {hardest.window.steps} | {objective} | {gaps} | {seconds:.1f}"


def main() -> None:
    everyone = paper_cases("centralized")[0]
    row(everyone, *FLEETS[0])  # so that compiling is not timed
    print("houses | steps | objective | gap by prices | after branching | CPU seconds")
    for fleet in FLEETS:
        print(row(everyone, *fleet), flush=True)


if __name__ == "__main__":
    main()
