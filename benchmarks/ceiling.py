"""The ceiling and the capped controllers, for lived-in homes in the `utility` study's weather.

First how near each controller's frontier comes to the ceiling, then the times for a large fleet.
"""

import argparse
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import pyarrow as pa
import yaml
from common import proposal_of

from gasdr.control.case import Case
from gasdr.control.prepared import timeline_of
from gasdr.houses.sources import build_houses
from gasdr.physics.fleet import flow_of
from gasdr.results.cap_search import evidence_of, judge_of
from gasdr.results.ceiling import ceiling_of
from gasdr.results.verdict import hourly_peak
from gasdr.solvers.problems import CAP_ROUNDING
from gasdr.study.schema import Study
from gasdr.study.sweeps import expand_runs
from gasdr.weather.scenario import build_weather

UTILITY = Path(__file__).resolve().parents[1] / "config/studies/utility.yaml"
SHARED = (
    "weather",
    "state_step_s",
    "control_step_s",
    "deadband_k",
    "warm_up_hours",
    "exempt_below_c",
)
Result = TypeVar("Result")


def cases(count: int, seed: int, **changes: Any) -> list[Case]:
    utility = yaml.safe_load(UTILITY.read_text(encoding="utf-8"))
    study = Study.model_validate(
        {key: utility[key] for key in SHARED}
        | {"houses": {"generate": {"count": count, "seed": seed, "stock": "lived-in"}}}
        | {"coldest_first": {"preheat_k": [0, 2]}, "days_ahead": {}}
        | changes
    )
    houses, *_ = build_houses(study.houses, study.physics, None)
    (name, scenario), *_ = study.weather.items()
    weather = pa.table(build_weather(name, scenario, study.state_step_s, None, "utility").frame)
    runs = [run for run in expand_runs(study, "utility").values() if run.comfort_limits]
    return [Case.of(run, houses, *timeline_of(run, weather)) for run in runs]


def timed(work: Callable[..., Result], *arguments: Any) -> tuple[Result, str]:
    wall, processor = time.perf_counter(), time.process_time()
    result = work(*arguments)
    wall, processor = time.perf_counter() - wall, time.process_time() - processor
    return result, f"{wall:.1f} s, {processor:.1f} CPU s"


def cut_pct(case: Case, peak: float) -> float:
    return 100 * (1 - peak / hourly_peak(case.baseline_flow, case.conditions.control_step_s))


def compare(rivals: list[Case]) -> None:
    bound, took = timed(ceiling_of, rivals[0])
    possible = cut_pct(rivals[0], bound)
    print(f"ceiling | {possible:.1f} % | | | {took}")
    for case in rivals:
        proposal, took = timed(proposal_of, case)
        judge = judge_of(case, case.conditions.criteria)
        assert not judge.violations(evidence_of(case, proposal), ["comfort", "safety", "cap"])
        flow = flow_of(case.fleet, case.timeline, proposal.on)
        cut = cut_pct(case, hourly_peak(flow, case.conditions.control_step_s))
        gas = 100 * (flow.sum() / case.baseline_flow.sum() - 1)
        print(f"{case.conditions.name} | {cut:.1f} % | {100 * cut / possible:.1f} %", end="")
        print(f" | {gas:+.1f} % | {took}")


def at_scale(rivals: list[Case], threads: int) -> None:
    rivals[0].threads = threads
    bound, took = timed(ceiling_of, rivals[0])
    print(f"{rivals[0].fleet.size:,} homes: ceiling {cut_pct(rivals[0], bound):.1f} %, {took}")
    for case in rivals[1:]:
        proposal, took = timed(
            case.conditions.controller.at_cap(0.7 * case.baseline_flow.max()).propose, case
        )
        flow = flow_of(case.fleet, case.timeline, proposal.on)
        assert (flow <= proposal.cap * (1 + 2 * CAP_ROUNDING)).all()
        print(
            f"{case.conditions.controller.name()} keeps a cap of 0.7 at every step: {took}",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--homes", type=int, default=100_000, help="the large fleet; 0 for none")
    parser.add_argument("--shortfall", type=float, nargs="*", default=[2, 3, 4], help="K")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--threads", type=int, default=2)
    options = parser.parse_args()
    for case in cases(4, options.seed, frontier={"max_shortfall_k": 3}):  # compiles the kernels
        ceiling_of(case), proposal_of(case)
    print("500 homes | hourly peak cut | share of the ceiling's | gas | time")
    for shortfall in options.shortfall:
        compare(cases(500, options.seed, frontier={"max_shortfall_k": shortfall}))
    if options.homes:
        at_scale(
            cases(options.homes, options.seed, frontier={"max_shortfall_k": 3}), options.threads
        )


if __name__ == "__main__":
    main()
