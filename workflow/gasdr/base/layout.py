"""Where things lie in a study's results folder."""

import json
from pathlib import Path
from typing import NamedTuple

# Lists the files that `run_study` wrote in a folder.
NOTEBOOK_RECORD = ".run_study.json"
# The folders of the offsets that `set_points` runs carry out: ours, and the user's own.
PLANS, GIVEN_PLANS = "plans", "given-plans"


def schedule_name(scenario: str) -> str:
    """The result file that holds the user's own events, as they fall in this scenario."""
    return f"{GIVEN_PLANS}/{scenario}.parquet"


def weather_file(folder: Path, scenario: str) -> Path:
    return folder / "weather" / f"{scenario}.parquet"


def calibration_file(folder: str | Path, work: str | Path, house_seed: int | None) -> Path:
    """Only the first draw's, whose seed is given as None, is a result."""
    if house_seed is None:
        return Path(folder, "calibration.parquet")
    return Path(work, "calibrations", f"{house_seed}.parquet")


class Checked(NamedTuple):
    """What the check of a study's inputs found."""

    houses: int
    warnings: list[str]
    left_out: list[str]  # the scenarios of winters with too little data


def read_checked(folder: Path) -> Checked:
    found = json.loads((folder / "checked.json").read_bytes())
    return Checked(found["houses"], found.get("warnings", []), found.get("left_out", []))
