"""Plans and schedules under Snakemake: the shipped study, what is redone, and `run_study`."""

import math

import pandas as pd
import yaml

from gasdr.notebook import run_study
from weather_service import serving
from workflow.test_run_study import assert_same_folder

KEYS = {
    "houses": {"generate": {"count": 30, "stock": "lived-in"}},
    "weather": {"cold": {"design_day": {"mean_c": -12, "swing_k": 6}, "hours": 14}},
    "control_step_s": 600,
    "decentralized": None,
    "centralized": None,
}
DISPATCH = "results/small/dispatch.csv"


def test_the_shipped_study_goes_from_a_forecast_to_a_dispatch_file(project):
    with serving() as service:
        project.write(
            "config/config.yaml", yaml.safe_dump({"services": service.services.model_dump()})
        )
        fahrenheit = [round(15 - 20 * math.sin(math.pi * hour / 60)) for hour in range(60)]
        service.add_forecast("41.98,-87.9", fahrenheit)
        outcome = project.run("tomorrow")
    events = pd.read_csv(project.root / "results/tomorrow/dispatch.csv")
    plans = [own.drop(columns="run").to_numpy().tolist() for _, own in events.groupby("run")]
    assert len(plans) == 3 and plans[0] == plans[1] == plans[2]
    assert set(events["offset_f"]) <= {-4, -3, -2, -1, 1, 2}
    assert events["start"].str.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:00:00-0[56]:00").all()
    assert project.table("summary.parquet", "tomorrow")["peak_hourly_cut_pct"][3:].min() > 5
    assert "warning" not in outcome.text


def test_only_a_new_setting_is_planned(project, tmp_path, monkeypatch):
    project.study(**KEYS, set_points={"max_drop_k": 1.2})
    project.run(DISPATCH)
    (plan,) = project.root.glob("results/small/plans/*")
    written = plan.stat().st_mtime_ns
    project.study(**KEYS, set_points={"max_drop_k": [1.2, 2]})
    assert project.run(DISPATCH, "results/small/study.json").solved == {"cold_set_points_drop2K"}
    assert plan.stat().st_mtime_ns == written

    monkeypatch.chdir(project.root)
    run_study("config/studies/small.yaml", tmp_path / "out")
    assert_same_folder(tmp_path / "out", project.root / "results/small")
    assert (tmp_path / "out/dispatch.csv").read_text() == (project.root / DISPATCH).read_text()


def test_a_schedule_is_followed_by_its_content(project):
    project.study(**KEYS, set_points={"schedule": "my events.csv"})
    project.write("my events.csv", "start_hour,end_hour,offset_f\n9,5,-3\n")
    outcome = project.attempt(DISPATCH)
    outcome.explains("my events.csv", "row 2", "does not end after it starts")
    assert not outcome.solved

    project.write("my events.csv", "start_hour,end_hour,offset_f\n5,9,-3\n")
    project.run(DISPATCH)
    (project.root / "my events.csv").touch()
    assert not project.run("--dry-run", DISPATCH).rules
    project.write("my events.csv", "start_hour,end_hour,offset_f\n5,9,-2\n")
    assert project.run(DISPATCH).solved == {"cold_set_points"}
    assert pd.read_csv(project.root / DISPATCH)["offset_f"].tolist() == [-2]
