"""docs/walk-through.md, followed to the letter with a constructed meter and a mirrored station."""

import json
import re

import pandas as pd

import metered_town as towns
from projects import CHECKOUT, execute
from weather_service import OHARE, STATIONS, ghcnh_text

PAGE = (CHECKOUT / "docs/walk-through.md").read_text(encoding="utf-8")
BLOCKS = dict(re.findall(r"```(\w+)\n(.*?)```", PAGE, re.DOTALL))


def write_meter_and_station(project):
    """A year from July, in the form that the page shows."""
    town = towns.town()
    times = towns.hours(town.therms.size)
    rows = (
        f"{time:%Y-%m-%d %H:%M}-06:00,{therms:.0f}"
        for time, therms in zip(times, town.therms, strict=True)
    )
    header, first_row, _ = BLOCKS["text"].splitlines()
    project.write("send-out.csv", text := "\n".join([header, *rows]))
    assert first_row.partition(",")[0] in text

    in_utc = towns.hours(town.therms.size) + pd.Timedelta(hours=6.5)
    celsius = pd.Series(town.outdoor_k - 273.15, in_utc).round(1)
    for year, readings in celsius.groupby(in_utc.year):
        project.write(f"mirror/GHCNh_{OHARE}_{year}.psv", ghcnh_text(readings))
    project.write("mirror/ghcnh-station-list.csv", STATIONS)


def test_a_meter_and_an_airport_code_give_a_dispatch_file(project):
    write_meter_and_station(project)
    project.write(re.search(r"Save this as `(.+?)`", PAGE)[1], BLOCKS["yaml"])
    check, run = (line.removeprefix("./run ").split() for line in BLOCKS["sh"].splitlines())
    # As `./run` does, less making an environment.
    env = {"GASDR_MIRROR": "mirror", "PYTHONPATH": str(project.root / "workflow")}
    checked = execute([project.python, "-m", "gasdr.cli", *check], project.root, project.env | env)
    assert checked.status == 0, checked.text
    printed = project.run(*run, GASDR_MIRROR="mirror").text
    assert "warning" not in checked.text + printed

    named = re.findall(r"`(results/.+?)`", PAGE)
    assert all((project.root / name).stat().st_size for name in named)
    (answer,) = json.loads((project.root / "results/mine/answer.json").read_text())
    assert answer["peak_hourly_cut_pct"] > 5 and not answer["violations"]
    assert 0.8 < 300 * answer["scale"] / towns.DWELLINGS < 1.25
    events = pd.read_csv(project.root / "results/mine/dispatch.csv")
    assert set(events["run"]) == set(answer["runs"]) and set(events["group"]) == set(range(1, 9))
    assert events["offset_f"].between(-4, 2).all() and events["start"].str.endswith("-06:00").all()
