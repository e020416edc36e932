"""Plans one setting's offsets in one scenario, for its runs to carry out."""

from collections.abc import Sequence
from pathlib import Path

from gasdr.base.layout import weather_file
from gasdr.control.controllers.set_points import SetPoints
from gasdr.control.offsets.plan_file import write_plan
from gasdr.control.prepared import read_case_to_plan
from gasdr.control.run import Run
from gasdr.results.plan_search import find_plan


def plan_offsets(runs: Sequence[Run], folder: Path) -> None:
    """`runs` are those that the plan must suit, with those of the homes' own mass first."""
    first, houses = runs[0], folder / "houses.parquet"
    assert isinstance(first.controller, SetPoints) and first.plan_file
    cases = [read_case_to_plan(run, houses, weather_file(folder, run.weather)) for run in runs]
    write_plan(folder / first.plan_file, find_plan(first.controller, cases), {})
