"""A project's own controller under Snakemake."""

from projects import OUTAGE

SUMMARY = "results/mine/summary.parquet"


def test_edits_redo_only_its_runs_and_a_fault_stops_no_other_study(finished):
    finished.outage_study()
    finished.write("controllers/_shared.py", "")
    finished.append("controllers/outage.py", "import _shared\n")
    assert finished.run("small", "mine").solved == {"cold_baseline", OUTAGE}
    assert "cutting off the gas" in (finished.root / "results/mine/report.html").read_text("utf-8")

    finished.append("controllers/rotation.py", "EDITED = True\n")
    assert "Nothing to be done" in finished.run("--dry-run", "small", "mine").text
    finished.append("controllers/_shared.py", "EDITED = True\n")
    assert finished.run(SUMMARY).solved == {OUTAGE}

    source = (finished.root / "controllers/outage.py").read_text()
    finished.write("controllers/outage.py", source.replace("Proposal(on)", "Proposal(off)"))
    failed = finished.attempt(SUMMARY)
    failed.explains("controllers/outage.py, line 17: NameError")
    assert "fault in gasdr" not in failed.text

    finished.append("controllers/_shared.py", "def (\n")
    (finished.root / "results/small/headline.txt").unlink()
    finished.attempt("mine", "small").explains("controllers/_shared.py, line 2: SyntaxError")
    assert (finished.root / "results/small/headline.txt").exists()
