"""Studies whose houses are calibrated to a meter."""

import pandas as pd

import metered_town as towns
import simulated_bills as truth
from gasdr.notebook import run_study

HOUSES = {"prepare_houses", "draw_houses"}
FITS = {"calibrate", "calibrate_draw"}
FILES = ["calibration.parquet", "houses.parquet", "draws/1.parquet", "draws/2.parquet"]


def test_calibration_reruns_narrowly_and_agrees_with_run_study(project, tmp_path, monkeypatch):
    known = towns.town(240)
    meter = towns.meter_table(known.therms)
    project.write("my data/send-out.csv", meter.to_csv(index=False))
    project.write("my data/weather.csv", towns.weather_table(known.outdoor_k).to_csv(index=False))
    sources = {"meter": "my data/send-out.csv", "weather": "my data/weather.csv"}

    def rules_after(setback=None, **keys):
        project.study(
            houses={"generate": {"count": 12, "stock": "lived-in", "seed": [1, 2]}},
            calibrate=sources | {"timezone": truth.ZONE} | keys,
            decentralized=None,
            centralized=None,
            setback=setback,
        )
        return project.run(*(f"results/small/{file}" for file in FILES)).rules

    assert rules_after() == {"read_meter", *FITS, *HOUSES}
    assert rules_after(homes_share=0.5) == FITS | HOUSES
    monkeypatch.chdir(project.root)
    ours = run_study("config/studies/small.yaml", tmp_path / "out")
    for name in FILES:
        pd.testing.assert_frame_equal(ours.read(name), project.table(name), check_exact=True)

    assert not rules_after({"drop_k": 1, "start_hour": 0, "event_hours": 1}, homes_share=0.5)
    project.write("my data/send-out.csv", meter.iloc[48:].to_csv(index=False))
    assert rules_after(homes_share=0.5) == {"read_meter", *FITS, *HOUSES}
