"""A folder of constructed logs and a mirrored station, through `gasdr check` and the workflow."""

import re
from itertools import groupby

import numpy as np
import pandas as pd
import yaml

from projects import execute
from simulated_logs import ZONE, TrueHome, as_ecobee, as_plain, simulate
from weather_service import OHARE, STATIONS, ghcnh_text

FILES = [
    "my-logs/flat.csv",
    "my-logs/report-311000000001-2023-01-01-to-2023-01-31.csv",
    "my-logs/report-311000000001-2023-02-01-to-2023-02-28.csv",
    "my-logs/smith/export.csv",
]
STUDY = {
    "houses": {"logs": {"folder": "my-logs", "timezone": ZONE, "weather": "ORD", "count": 30}},
    "weather": {"snap": {"station": "ORD", "start": "2023-01-30", "timezone": ZONE, "hours": 48}},
    "state_step_s": 300,
    "control_step_s": 600,
    "deadband_k": 1,
    "warm_up_hours": 24,
    "coldest_first": {},
    "frontier": {"max_shortfall_k": 2},
}
TIME_CONSTANTS_H = [30, 45, 60]


def write_logs_and_station(project):
    homes = groupby(FILES, lambda name: name.partition("-2023")[0])
    for hours, (_, names) in zip(TIME_CONSTANTS_H, homes, strict=True):
        log = simulate(TrueHome(time_constant_h=hours), days=40, start="2023-01-01", gaps=0)
        indoors = log.assign(outdoor=np.nan)  # so only the station can give it
        for name in names:
            if month := re.search(r"2023-\d\d", name):
                project.write(name, as_ecobee(indoors.loc[month[0]]))
            else:
                project.write(name, as_plain(indoors))
    outdoor = log["outdoor"].iloc[::12].tz_convert("UTC").tz_localize(None)
    project.write(f"mirror/GHCNh_{OHARE}_2023.psv", ghcnh_text(outdoor))
    project.write("mirror/ghcnh-station-list.csv", STATIONS)


def test_a_folder_of_logs_and_an_airport_code_give_a_report(project):
    write_logs_and_station(project)
    project.write("config/studies/mine.yaml", yaml.safe_dump(STUDY))
    check, run = ["check", "mine"], ["mine"]
    # As `./run` does, less making an environment.
    env = {"GASDR_MIRROR": "mirror", "PYTHONPATH": str(project.root / "workflow")}
    checked = execute([project.python, "-m", "gasdr.cli", *check], project.root, project.env | env)
    assert checked.status == 0 and "3 of 3 homes fitted" in checked.text, checked.text
    printed = checked.text + project.run(*run, cores=1, GASDR_MIRROR="mirror").text

    fits = project.table("fits.parquet", "mine")
    assert fits["id"].tolist() == ["home-1", "home-2", "home-3"]
    np.testing.assert_allclose(fits["time_constant_h"], TIME_CONSTANTS_H, rtol=0.1)
    summary = pd.read_csv(project.root / "results/mine/summary.csv").set_index("controller")
    assert (summary.loc["coldest_first", "peak_hourly_cut_pct"].max() > 0).all()

    tops = ("results", "logs", "work", ".snakemake/log", ".snakemake/metadata")
    files = [path for top in tops for path in (project.root / top).rglob("*") if path.is_file()]
    texts = [printed, fits.to_csv(), *(path.read_text(errors="replace") for path in files)]
    assert not re.search("3110000|311099887766|Zebedee|smith/|flat.csv", "\n".join(texts))
