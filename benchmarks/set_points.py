"""Planned offsets in the `utility` study's weather, judged on homes that the plan has not seen.

Each plan is made for the study's 500 homes, and carried out on 3,000 of another seed.
"""

import argparse
import time
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import yaml

from gasdr.control.case import Case
from gasdr.control.controllers.set_points import SetPoints
from gasdr.control.dispatch import Dispatch
from gasdr.control.offsets.programme import carry_out
from gasdr.control.prepared import timeline_of
from gasdr.control.run import Run
from gasdr.houses.sources import build_houses
from gasdr.results.cap_search import evidence_of
from gasdr.results.plan_search import find_plan
from gasdr.results.verdict import hourly_peak
from gasdr.study.schema import Study
from gasdr.study.sweeps import expand_runs
from gasdr.weather.scenario import build_weather

UTILITY = Path(__file__).resolve().parents[1] / "config/studies/utility.yaml"
SHARED = ("weather", "state_step_s", "control_step_s", "deadband_k", "warm_up_hours")
PLAN = {"max_drop_k": 2.22, "max_preheat_k": 1.11}
MASSES = [1, 0.5, 2]
WITHIN = {"frontier": {"max_shortfall_k": 3}}


def cases(count: int, seed: int, **changes: Any) -> list[Case]:
    """The runs of `set_points`: those of the frontier, if there is one."""
    utility = yaml.safe_load(UTILITY.read_text(encoding="utf-8"))
    study = Study.model_validate(
        {key: utility[key] for key in (*SHARED, "exempt_below_c")}
        | {"houses": {"generate": {"count": count, "seed": seed, "stock": "lived-in"}}}
        | {"set_points": PLAN}
        | changes
    )
    houses, *_ = build_houses(study.houses, study.physics, None)
    (name, scenario), *_ = study.weather.items()
    weather = pa.table(build_weather(name, scenario, study.state_step_s, None, "utility").frame)
    runs = (run for run in expand_runs(study, "utility").values() if run.plan_file)
    wanted = (run for run in runs if run.comfort_limits or not study.frontier)
    return [Case.of(run, houses, *timeline_of(run, weather)) for run in wanted]


def planned(count: int = 500, **changes: Any) -> tuple[Dispatch, float]:
    """The plan, and the CPU seconds that it took."""
    own = cases(count, 1, **changes)
    run, start = own[0].conditions, time.process_time()
    assert isinstance(run, Run) and isinstance(run.controller, SetPoints)
    return find_plan(run.controller, own), time.process_time() - start


def outcome(case: Case, plan: Dispatch) -> tuple[float, float]:
    """The cut of the peak hour in %, and the worst shortfall of a participant in K."""
    evidence, step_s = evidence_of(case, carry_out(case, plan)), case.conditions.control_step_s
    cut = 1 - hourly_peak(evidence.flow, step_s) / hourly_peak(case.baseline_flow, step_s)
    return 100 * cut, evidence.homes.shortfall[case.taking_part].max()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", type=int, default=100_000, help="homes of the large fleet")
    parser.add_argument("--forecasts", type=int, default=10, help="seeds of the forecast error")
    options = parser.parse_args()
    unseen = cases(3000, 2, mass_factor=MASSES)
    planned(20)  # so that loading the kernels is not timed

    print("Cut of the peak hour (%) and worst shortfall (K), at own, half and twice the mass")
    for name, changes in {
        "for their own mass": {},
        "for all three masses": {"mass_factor": MASSES},
        "in 2 groups": {"set_points": PLAN | {"groups": 2}},
        "in 1 group": {"set_points": PLAN | {"groups": 1}},
    }.items():
        plan, seconds = planned(**changes)
        figures = ("{:5.1f} % {:4.1f} K".format(*outcome(case, plan)) for case in unseen)
        print(f"  {name:22}", *figures, f"{seconds:5.1f} CPU s", sep="   ")

    print(f"Cut at their own mass under medium forecast error, over {options.forecasts} forecasts")
    for name, again in {"planned once": None, "again at 12 and 24 h": [12, 24]}.items():
        keys = {"forecast_error": "medium", "set_points": PLAN | {"replan_at_hours": again}}
        plans = [planned(**keys, forecast_seed=seed) for seed in range(options.forecasts)]
        cuts = [outcome(unseen[0], plan)[0] for plan, _ in plans]
        seconds = np.mean([seconds for _, seconds in plans])
        spread = f"{np.mean(cuts):5.1f} % ({min(cuts):.1f} to {max(cuts):.1f})"
        print(f"  {name:22}   {spread}   {seconds:5.1f} CPU s")

    print("CPU seconds to plan")
    for name, changes in {
        "for their own mass": {},
        "for all three masses": {"mass_factor": MASSES},
        "within 3 K": WITHIN,
        "both, on a forecast": WITHIN | {"mass_factor": MASSES, "forecast_error": "medium"},
    }.items():
        times = (f"{n:,} homes {planned(n, **changes)[1]:5.1f}" for n in (500, options.large))
        print(f"  {name:22}", *times, sep="   ")


if __name__ == "__main__":
    main()
