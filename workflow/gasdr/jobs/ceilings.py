"""The ceilings that a study's frontier is measured against, and what their jobs need."""

from collections.abc import Iterable

from gasdr.control.run import Run
from gasdr.jobs.resources import COMPILING, Needs, house_table_needs
from gasdr.study.schema import Study
from gasdr.study.sweeps import ceiling_run

CEILING = "ceiling"  # what its kernels are compiled as, in the place of a controller's name


def ceiling_runs(runs: Iterable[Run]) -> dict[str, Run]:
    """By name, one for each ceiling that these runs are measured against."""
    ceilings = (ceiling_run(run) for run in runs if run.is_on_frontier)
    return {ceiling.name: ceiling for ceiling in ceilings}


def ceiling_needs(study: Study, run: Run, houses: int) -> Needs:
    steps = run.steps(study.weather[run.weather].hours)
    state_steps = steps * run.control_step_s // run.state_step_s
    megabytes = house_table_needs(houses).megabytes + houses * steps * 3e-6 + state_steps * 2e-2
    seconds = 5 + (houses + 500) * state_steps * 2e-6
    return Needs(COMPILING.megabytes + megabytes, seconds, min(1 + houses // 10_000, 8))
