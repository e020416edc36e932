"""docs/walk-through.md, followed to the letter with constructed logs and a mirrored station."""

import re
from itertools import groupby

import numpy as np
import pandas as pd

from projects import CHECKOUT, execute
from simulated_logs import TrueHome, as_ecobee, as_plain, simulate
from weather_service import OHARE, STATIONS, ghcnh_text

PAGE = (CHECKOUT / "docs/walk-through.md").read_text(encoding="utf-8")
BLOCKS = dict(re.findall(r"```(\w+)\n(.*?)```", PAGE, re.DOTALL))
TIME_CONSTANTS_H = [30, 45, 60]


def write_logs_and_station(project):
    homes = groupby(BLOCKS["text"].split(), lambda name: name.partition("-2023")[0])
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
    project.write(re.search(r"Save this as `(.+?)`", PAGE)[1], BLOCKS["yaml"])
    check, run = (line.removeprefix("./run ").split() for line in BLOCKS["sh"].splitlines())
    # As `./run` does, less making an environment.
    env = {"GASDR_MIRROR": "mirror", "PYTHONPATH": str(project.root / "workflow")}
    checked = execute([project.python, "-m", "gasdr.cli", *check], project.root, project.env | env)
    assert checked.status == 0 and "3 of 3 homes fitted" in checked.text, checked.text
    printed = checked.text + project.run(*run, cores=1, GASDR_MIRROR="mirror").text

    named = re.findall(r"`(results/.+?)`", PAGE)
    assert "results/mine/report.html" in named
    assert all((project.root / name).stat().st_size for name in named)
    fits = project.table("fits.parquet", "mine")
    assert fits["id"].tolist() == ["home-1", "home-2", "home-3"]
    np.testing.assert_allclose(fits["time_constant_h"], TIME_CONSTANTS_H, rtol=0.1)
    summary = pd.read_csv(project.root / "results/mine/summary.csv").set_index("controller")
    assert (summary.loc["coldest_first", "peak_hourly_cut_pct"] > 0).all()

    tops = ("results", "logs", "work", ".snakemake/log", ".snakemake/metadata")
    files = [path for top in tops for path in (project.root / top).rglob("*") if path.is_file()]
    texts = [printed, fits.to_csv(), *(path.read_text(errors="replace") for path in files)]
    assert not re.search("3110000|311099887766|Zebedee|smith/|flat.csv", "\n".join(texts))
