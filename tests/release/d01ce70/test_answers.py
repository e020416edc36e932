"""The second release's studies give its runs and answers, but for the corrections listed here."""

import json
import os
import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from gasdr.notebook import run_study
from gasdr.results.store import Results
from projects import CHECKOUT, execute

# Runs whose schedules differ, and why.
CORRECTED_RUNS = {
    "snap_days_ahead_72h_replan6h_within3K_exempt16C_error-low_seed0_deadband1K_warmup24h": (
        "the search now heeds recovery, and homes did not recover from the release's cap"
    ),
}
CORRECTED_COLUMNS = {
    "gas_day_limit_used_pct": "gas days that the run cuts short now count",
    "window_seconds_mean": "a time",
    **dict.fromkeys(
        ["gap_mean_pct", "gap_max_pct", "windows_unproven", "windows_of_planning_model"],
        "within a band, Type 1's gap is now proven on the two-node house and not on its model",
    ),
}
# Headlines whose cut differs, and why.
CORRECTED_CUTS = {
    "people": "it was the mean over two draws with a cap each; it is now the least, under one cap",
    "programmes": "the planner's corrected cap is acceptable, and cuts deeper than the rule's",
}
# Fits are corrected by pooling and by weather terms, so `logged` keeps its runs and not its digits.
SAME_HOUSES = ["people", "programmes", "represented", "street", "winters"]


def by_run(table):
    return dict(list(table.groupby("run")))


def assert_within_cap_and_bounds(run, now, then):
    ours, theirs = (each.summary.set_index("run").loc[run] for each in (now, then))
    assert ours["cap_kg_s"] == pytest.approx(theirs["cap_kg_s"], rel=1e-10)
    assert ours["peak_kg_s"] <= ours["cap_kg_s"] * (1 + 1e-9)
    ours, theirs = (by_run(each.read("windows"))[run].set_index("window") for each in (now, then))
    assert not ours["status"].str.endswith("time_limit").any()
    # Only the first window starts from the same temperatures in both.
    assert ours["bound"][0] <= theirs["objective_value"][0] + 1e-6
    assert theirs["bound"][0] <= ours["objective_value"][0] + 1e-6


@pytest.mark.parametrize("name", SAME_HOUSES)
def test_study_gives_the_same_schedules_figures_and_cut(name, made, old_project):
    now, then = run_study(f"config/studies/{name}.yaml", "out"), Results(made / name)
    # Type 2's heuristics may choose among near-ties, so it is held to its cap and bounds instead.
    type_2 = [run for run in then.summary["run"] if "_centralized_" in run]
    same = [run for run in then.summary["run"] if run not in [*CORRECTED_RUNS, *type_2]]
    for run in type_2:
        assert_within_cap_and_bounds(run, now, then)
    ours, theirs = by_run(now.read("schedules")), by_run(then.read("schedules"))
    for run in theirs.keys() - type_2:
        is_equal = np.array_equal(*(np.stack(each[run]["furnace_on"]) for each in (ours, theirs)))
        assert is_equal == (run in same), run

    ours, theirs = (each.summary.set_index("run").loc[same] for each in (now, then))
    theirs = theirs.drop(columns=list(CORRECTED_COLUMNS), errors="ignore")
    pd.testing.assert_frame_equal(ours[theirs.columns], theirs, rtol=1e-10, atol=1e-12)
    if name == "winters":
        pd.testing.assert_frame_equal(now.read("winters"), then.read("winters"), rtol=1e-10)

    said = (made / name / "headline.txt").read_text(encoding="utf-8")
    cut = re.search(r"peak hour(?:'s gas)? (?:falls )?by ([\d.]+) %", said)[1]
    assert (cut == f"{now.answer[0]['peak_hourly_cut_pct']:.1f}") == (name not in CORRECTED_CUTS)


def test_folder_of_the_released_init_still_makes_every_file_and_column(made, old_project):
    studies = ["people", "logged"]
    env = os.environ | {"PYTHONPATH": str(CHECKOUT / "workflow")}
    outcome = execute(
        [sys.executable, "-m", "snakemake", "--cores", "1", *studies], old_project, env
    )
    assert outcome.status == 0, outcome.text

    files = json.loads((made / "files.json").read_text())
    for study in studies:
        now, then = Path("results", study), made / study
        assert [name for name in files[study] if not (now / name).exists()] == []
        for path in [*then.glob("*.parquet"), *then.glob("tables/*.csv")]:
            read = pd.read_csv if path.suffix == ".csv" else pd.read_parquet
            assert set(read(now / path.relative_to(then))) >= set(read(path)), path
        assert set(Results(now).summary["run"]) >= set(Results(then).summary["run"])
        assert Results(then).answer is None and Results(now).answer
