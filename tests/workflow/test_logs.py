"""Studies whose houses come from thermostat logs."""

import re

import numpy as np

from gasdr.presentation.charts.fitted import good_and_poor_fit
from gasdr.presentation.report import headline
from gasdr.presentation.tables.logged import fitted_homes
from gasdr.presentation.view import View
from simulated_logs import ZONE, TrueHome, as_ecobee, simulate


def test_measured_homes_runs_from_the_mirror(project, reference):
    project.run("results/measured-homes/summary.csv", GASDR_MIRROR=str(reference("mirror")))
    assert project.table("fits.parquet", "measured-homes")["accepted"].sum() == 5
    assert len(project.table("houses.parquet", "measured-homes")) == 100
    summary = project.table("summary.parquet", "measured-homes")
    gas = summary.pivot_table("gas_kg", "house_seed", "controller")
    assert (gas["setback"] < gas["baseline"]).sum() == 3 and gas["baseline"].nunique() == 10

    view = View(project.root / "results/measured-homes")
    table, fits = fitted_homes(view), view.results.read("fits")
    np.testing.assert_allclose(table.rows["error_deg"], 1.8 * fits["error_k"])
    assert "does not follow its weather" in table.cells[-1][-1]
    best, _ = good_and_poor_fit(view, view.comparisons[0])
    assert "epa-1" in best.caption
    measured = fits["sample_measured_k"][0] * 1.8 - 459.67
    np.testing.assert_allclose(best.marks[0].y, measured)
    assert "over 10 draws of the homes" in headline(view)


def test_adding_a_home_fits_only_its_batch_and_nothing_personal_is_kept(project):
    rows = ["id,log,timezone"]
    project.study(houses={"logs": {"file": "my data/homes.csv", "homes_per_job": 1}})
    stamps = []
    for home in "ab":
        report = f"report-311099887766-{home}.csv"
        project.write(f"my data/{report}", as_ecobee(simulate(TrueHome(), ord(home), days=20)))
        rows.append(f"{home},{report},{ZONE}")
        project.write("my data/homes.csv", "\n".join(rows))
        printed = project.run("results/small/houses.parquet").text
        stamps.append({p: p.stat().st_mtime_ns for p in project.root.glob("work/small/fits/*")})
    assert len(stamps[1]) == 2 and stamps[0].items() < stamps[1].items()
    assert project.table("houses.parquet")["id"].tolist() == ["a", "b"]

    tops = ("results", "logs", "work", ".snakemake/log", ".snakemake/metadata")
    files = [path for top in tops for path in (project.root / top).rglob("*") if path.is_file()]
    texts = [printed, project.table("fits.parquet").to_csv(), *map(str, files)]
    texts += [path.read_text(errors="replace") for path in files]
    assert not re.search("311099887766|Zebedee", "\n".join(texts))
