"""Studies whose houses come from bills."""

import re

import numpy as np
import pandas as pd

import simulated_bills as truth
from gasdr.notebook import run_study

STEPS = {"read_bills", "prepare_bill_weather", "fit_bills", "prepare_houses"}


def test_bills_in_a_stations_weather_rerun_narrowly_and_keep_nothing_personal(
    project, tmp_path, monkeypatch
):
    outdoor_k = truth.climate(400)
    daily_w = 500 + np.array([300, 450]) * np.maximum(288 - truth.by_day(outdoor_k)[:, None], 0)
    project.write("my data/bills.csv", truth.bills_of(daily_w).assign(name="Zebedee").to_csv())
    hours = truth.hourly_table(outdoor_k)
    hours["time"] = hours["time"].dt.tz_localize("Etc/GMT+6").dt.tz_convert("UTC")
    for year, rows in hours.groupby(hours["time"].dt.year):
        project.write(f"mirror/GHCNh_USW00094846_{year}.psv", rows.to_csv(index=False))
    project.write("my data/days.csv", truth.daily_table(outdoor_k).to_csv(index=False))
    mirror, printed = {"GASDR_MIRROR": str(project.root / "mirror")}, []

    def rules_after(**keys):
        usual = {"file": "my data/bills.csv", "timezone": truth.ZONE}
        project.study(houses={"bills": usual | keys}, decentralized=None, centralized=None)
        outcome = project.run("results/small/houses.parquet", **mirror)
        printed.append(outcome.text)
        return outcome.rules

    assert rules_after(weather="USW00094846") == STEPS
    np.testing.assert_allclose(project.table("houses.parquet")["ua_w_k"], [240, 360], rtol=0.01)
    monkeypatch.chdir(project.root)
    monkeypatch.setenv(*mirror.popitem())
    ours = run_study("config/studies/small.yaml", tmp_path / "out")
    for name in ("bill_fits.parquet", "houses.parquet"):
        pd.testing.assert_frame_equal(ours.read(name), project.table(name), check_exact=True)

    assert rules_after(weather="my data/days.csv") == STEPS - {"read_bills"}
    assert rules_after(weather="my data/days.csv", seed=2) == {"prepare_houses"}

    tops = ("results", "logs", "work", ".snakemake/log", ".snakemake/metadata")
    files = [path for top in tops for path in (project.root / top).rglob("*") if path.is_file()]
    texts = [*printed, *map(str, files), *(path.read_text(errors="replace") for path in files)]
    tables = (pd.read_parquet(path) for path in files if path.suffix == ".parquet")
    texts += [table.select_dtypes(exclude="float").to_csv() for table in tables]
    assert not re.search("70040010[01]|Zebedee", "\n".join(texts))
