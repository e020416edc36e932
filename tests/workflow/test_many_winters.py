import json

import pytest
import yaml

from library.test_winters import write_years


def test_the_cap_of_every_winter_is_the_worst_winters_and_a_thin_one_is_left_out(project):
    (project.root / "years").mkdir()
    write_years(project.root / "years", {2001: -12, 2002: -22})
    study = {
        "houses": {"generate": {"count": 14, "stock": "lived-in"}},
        "weather": {
            "worst": {"files": "years/*.csv", "winters": {"from": 2001, "until": 2003}, "hours": 72}
        },
        "state_step_s": 300,
        "control_step_s": 600,
        "coldest_first": {"weather": "worst"},
        "frontier": {"max_shortfall_k": 3},
    }
    project.write("config/studies/small.yaml", yaml.safe_dump(study))
    project.run("small")

    caps = (
        project.table("summary.parquet")
        .query("common_cap.isna()")
        .groupby("weather")["cap_kg_s"]
        .max()
    )
    assert list(caps.index) == ["worst-2001", "worst-2002"] and caps.is_monotonic_increasing
    (row,) = project.table("winters.parquet").itertuples()
    assert (row.winters_counted, row.worst_winter) == (2, 2002)
    assert row.cap_every_winter_kg_s == row.cap_nine_in_ten_kg_s == pytest.approx(caps.max())
    about = json.loads((project.root / "results/small/study.json").read_text())
    assert list(about["winters"]["worst"]["left_out"]) == ["2003"]
    assert "Nothing to be done" in project.run("small").text

    (answer,) = json.loads((project.root / "results/small/answer.json").read_text())
    assert len(answer["runs"]) == 2 and answer["named"]["cap_kg_s"] == row.cap_every_winter_kg_s
    in_celsius = study | {"report": {"temperature_unit": "C"}}
    project.write("config/studies/small.yaml", yaml.safe_dump(in_celsius))
    redone = project.run("small", "--dry-run").rules
    assert "summarise_runs" in redone and not redone & {"compare_winters", "solve_common_caps"}
