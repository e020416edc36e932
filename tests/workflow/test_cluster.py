"""Both cluster profiles, on a real Slurm."""

import hashlib
import re
from dataclasses import replace
from itertools import pairwise

import pytest

from projects import HOUSES, OUTAGE, POOL, SUMMARY
from slurm import running_slurm

PROMPT = ["--seconds-between-status-checks", "1"]
PROFILES = {
    "slurm": [
        *("--profile", "profiles/slurm", *PROMPT, "--slurm-status-command", "squeue"),
        *("--slurm-init-seconds-before-status-checks", "1", "--slurm-keep-successful-logs"),
    ],
    "generic": ["--profile", "profiles/generic", *PROMPT],
}


@pytest.fixture
def cluster(sandbox):
    """Moves a project onto the login node."""
    with running_slurm(sandbox):
        yield lambda project: replace(project, prefix=sandbox.enter(project.root))


def submitted(sandbox):
    """The state, megabytes and minutes of every job, in order."""
    listing = sandbox.do("squeue", "--noheader", "--states=all", "--sort=i", "--format=%T %m %l")
    jobs = [re.match(r"(\w+) (\d+)\S* (\d+)", line).groups() for line in listing.splitlines()]
    return [(state, int(megabytes), int(minutes)) for state, megabytes, minutes in jobs]


@pytest.mark.parametrize("profile", PROFILES)
def test_results_equal_the_local_ones(profile, cluster, sandbox, project, undisturbed):
    project.write("mirror/houses.csv", HOUSES)
    checksum = hashlib.sha256(HOUSES.encode()).hexdigest()
    project.study(
        houses={"url": "http://127.0.0.1/houses.csv", "sha256": checksum}, houses_per_job=3
    )
    outcome = cluster(project).run(SUMMARY, *PROFILES[profile], GASDR_MIRROR="mirror")
    project.assert_same_results(undisturbed)

    assert "localrule download_houses" in outcome.log
    assert "Running small on the cluster.\n" in outcome.text
    assert f"Finished {outcome.log.count('Finished jobid')} jobs" in outcome.text
    assert len(outcome.text.splitlines()) < 30, outcome.text
    on_nodes = "".join(log.read_text() for log in project.root.glob("logs/_cluster/**/*.log"))
    assert set(re.findall(r"rule (\w+):", on_nodes)) == {
        "compile_kernels",
        "solve_batch",
        "gather_runs",
        "replay_schedules",
        "summarise_runs",
    }
    # One for each controller's kernels, one for all four short solves, and three for the results.
    assert [state for state, *_ in submitted(sandbox)] == ["COMPLETED"] * 7


def test_a_projects_own_controller_runs_on_the_nodes(cluster, sandbox, project):
    project.outage_study()
    outcome = cluster(project).run("results/mine/schedules", *PROFILES["generic"])
    assert OUTAGE in outcome.solved and "localrule solve_batch" not in outcome.log
    assert {state for state, *_ in submitted(sandbox)} == {"COMPLETED"}


@pytest.mark.parametrize(("profile", "retries"), [("slurm", 0), ("generic", 1)])
def test_failing_job_is_reported_and_a_retry_gets_more(
    profile, retries, cluster, sandbox, finished
):
    again = (f"work/small/runs/{POOL}/0-3.windows.parquet", "--force", f"--retries={retries}")
    mishap = {"MISHAP": "exceed_quota", "MISHAP_AT": "windows.parquet"}
    cluster(finished).attempt(*again, *PROFILES[profile], **mishap).explains("Disk quota exceeded")

    jobs = submitted(sandbox)
    assert [state for state, *_ in jobs] == ["FAILED"] * (1 + retries)
    for first, second in pairwise(jobs):
        assert second[1:] == tuple(2 * amount for amount in first[1:])


def test_vanished_job_is_reported(cluster, sandbox, finished):
    """The job is cancelled in the queue, so nothing of ours runs to say so."""
    script = 'id=$(sbatch --parsable --hold --time=1 "$1"); scancel "$id"; echo "$id"'
    finished.write("cancelled.sh", script)
    submit = ("--cluster-generic-submit-cmd", "sh profiles/generic/submit.sh sh cancelled.sh")
    again = ("results/small/flow.parquet", "--force", "--retries", "0")
    outcome = cluster(finished).attempt(*again, *PROFILES["generic"], *submit)
    outcome.explains("left the queue without finishing", "logs/small/replay_schedules.log")
    assert [state for state, *_ in submitted(sandbox)] == ["CANCELLED"]
