"""The paper's houses and days for the benchmarks. Set GASDR_MIRROR where there is no network."""

import os
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from gasdr.control.case import Case
from gasdr.control.optimiser import Optimiser
from gasdr.control.prepared import timeline_of
from gasdr.control.proposal import Proposal
from gasdr.control.run import Run
from gasdr.downloads.fetch import fetch
from gasdr.downloads.settings import Services
from gasdr.houses.sources import build_houses
from gasdr.results.cap_search import propose
from gasdr.study.load import load_study
from gasdr.study.sweeps import expand_runs
from gasdr.weather.scenario import build_weather

ROOT = Path(__file__).resolve().parents[1]
PAPER = ROOT / "config/studies/paper.yaml"


def paper_cases(controller: str) -> list[Case]:
    study, mirror = load_study(PAPER), os.environ.get("GASDR_MIRROR")
    where = (ROOT / "downloads", Path(mirror) if mirror else None, Services(), str(PAPER))
    houses, *_ = build_houses(study.houses, study.physics, fetch(study.houses, *where))
    weather = {
        name: build_weather(name, scenario, study.state_step_s, fetch(scenario, *where), "paper")
        for name, scenario in study.weather.items()
    }
    return [
        Case.of(run, houses, *timeline_of(run, pa.table(weather[run.weather].frame)))
        for run in expand_runs(study, "paper").values()
        if run.controller.name() == controller
    ]


def proposal_of(case: Case) -> Proposal:
    """For a case whose conditions are a whole run, as those of the benchmarks are."""
    assert isinstance(case.conditions, Run)
    return propose(case.conditions, case)


def window_at(case: Case, proposal: Proposal, number: int) -> Any:
    """The problem that one of a run's windows posed."""
    controller = case.conditions.controller
    assert isinstance(controller, Optimiser)
    return controller.window_at(case, proposal.on, number)


def geometric_mean(values: list[float]) -> float:
    return float(np.exp(np.mean(np.log(values))))
