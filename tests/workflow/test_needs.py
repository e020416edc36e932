from gasdr.jobs.batching import jobs_of
from gasdr.jobs.resources import result_needs, solve_needs
from gasdr.study.schema import Study
from gasdr.study.sweeps import expand_runs
from projects import SMALL


def study_of(hours):
    weather = {"cold": {"design_day": {"mean_c": -10}, "hours": hours}}
    centralized = {"peak_fraction": 0.85}
    study = Study.model_validate(SMALL | {"weather": weather, "centralized": centralized})
    return study, {run.controller.name(): run for run in expand_runs(study, "a test").values()}


def first_job(controller, houses, hours=24):
    study, runs = study_of(hours)
    return solve_needs(study, jobs_of(study, runs[controller], houses)[0], houses)


def test_type_2_asks_for_more_with_more_houses_or_hours():
    small, large = first_job("centralized", 140), first_job("centralized", 10_000)
    assert large.threads > small.threads == 1
    assert large.mem_mb(1) > small.mem_mb(1)
    assert large.minutes(1) > small.minutes(1)
    assert first_job("centralized", 140, hours=240).minutes(1) > small.minutes(1)
    assert not large.is_short


def test_default_type_1_jobs_stay_short_and_under_2_gb():
    needs = first_job("decentralized", 100_000)
    assert needs.is_short
    assert needs.mem_mb(1) < 2000


def test_result_jobs_ask_for_more_with_more_houses():
    study, runs = study_of(24)
    small, large = (result_needs(study, runs.values(), houses) for houses in (140, 1_000_000))
    assert large.mem_mb(1) > small.mem_mb(1)
    assert large.minutes(1) > small.minutes(1)
