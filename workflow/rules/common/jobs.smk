# The solve jobs of a study, and what jobs ask of a scheduler.

import json

from gasdr.base.logbook import FORCED_VARIABLE
from gasdr.jobs.batching import POOL, Job, jobs_of, pools_of
from gasdr.jobs.resources import COMPILING, in_turn, result_needs, solve_needs


def tell_pools_if_forced():
    """They would skip their runs that are up to date."""
    if workflow.dag_settings.forceall or "solve_batch" in workflow.dag_settings.forcerun:
        os.environ.update({FORCED_VARIABLE: "1"})
        workflow.register_envvars(FORCED_VARIABLE)


@cache
def pools_among(name, runs, houses):
    """Kept for each set of runs, since the check of the inputs may leave some out."""
    return pools_of(study_of(name), map(listed_runs(name).get, runs), houses)


def pools_in(name):
    return pools_among(name, tuple(runs_of(name)), house_count(name))


def solves_of(wildcards):
    """What a job solves: a batch of one run's houses, or a pool of whole runs."""
    if wildcards.run.startswith(POOL):
        tell_pools_if_forced()
        return pools_in(wildcards.study)[wildcards.run]
    run = runs_of(wildcards.study)[wildcards.run]
    hours = study_of(wildcards.study).weather[run.weather].hours
    return [Job(run, hours, int(wildcards.first), int(wildcards.last))]


def job_runs(wildcards):
    return [solve.run for solve in solves_of(wildcards)]


def solver_code(run):
    return code_checksum(SCRIPTS / "solve.py", *run.controller.modules())


def job_weather(wildcards):
    scenarios = sorted({run.weather for run in job_runs(wildcards)})
    return [f"results/{wildcards.study}/weather/{scenario}.parquet" for scenario in scenarios]


def job_draws(wildcards):
    return draw_files(wildcards.study, (run.homes.house_seed for run in job_runs(wildcards)))


def job_network(wildcards):
    needed = any(run.controller.needs_network for run in job_runs(wildcards))
    return network_file(wildcards) if needed else []


def job_kernels(wildcards):
    """Named after the job's code, so that a change to that code, and no other, redoes the job."""
    files = set()
    for run in job_runs(wildcards):
        milp = getattr(run.controller, "engine", None) == "milp"
        controller = "baseline" if milp else run.controller.name()
        files.add(f"work/_kernels/{controller}-{solver_code(run)}")
    return sorted(files)


def earlier_caps(wildcards):
    """Of the runs whose prices this one uses. Each of those is one job for all houses."""
    name, last = wildcards.study, house_count(wildcards.study) - 1
    earlier = [other for run in job_runs(wildcards) for other in run.controller.earlier_runs()]
    return [f"work/{name}/runs/{run}/0-{last}.caps.parquet" for run in earlier]


def house_count(name):
    """0 until the inputs are checked. Snakemake asks again before it starts a job."""
    try:
        return json.loads(Path(f"results/{name}/checked.json").read_bytes())["houses"]
    except FileNotFoundError:
        return 0


def solved(kind):
    """Every job's file. They are known, and so can start, only once the inputs are checked."""

    def paths(wildcards):
        name = wildcards.study
        checkpoints.check_inputs.get(study=name)
        study, runs, houses = study_of(name), runs_of(name).values(), house_count(name)
        try:
            check_job_count(study, runs, houses, study_file(name))
        except GasdrError as error:
            return refusal(error)
        pools = pools_in(name)
        pooled = {solve.run.name for pool in pools.values() for solve in pool}
        jobs = [f"{pool}/0-{houses-1}" for pool in pools]
        for run in runs:
            if run.name not in pooled:
                jobs += [
                    f"{run.name}/{job.first}-{job.last}" for job in jobs_of(study, run, houses)
                ]
        return [f"work/{name}/runs/{job}.{kind}.parquet" for job in jobs]

    return paths


def job_needs(wildcards):
    study, houses = study_of(wildcards.study), house_count(wildcards.study)
    return in_turn([solve_needs(study, solve, houses) for solve in solves_of(wildcards)])


def study_needs(wildcards):
    name = wildcards.study
    return result_needs(study_of(name), runs_of(name).values(), house_count(name))


def kernel_needs(wildcards):
    return COMPILING


def memory(needs):
    return lambda wildcards, attempt: needs(wildcards).mem_mb(attempt)


def minutes(needs):
    return lambda wildcards, attempt: needs(wildcards).minutes(attempt)


def job_group(wildcards):
    """On a cluster, short jobs are submitted together. The profiles say how many."""
    return "short" if job_needs(wildcards).is_short else None
