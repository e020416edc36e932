# The ceilings that a study's frontier needs.

from gasdr.jobs.ceilings import ceiling_needs, ceiling_runs


@cache
def ceilings_among(name, runs):
    """Kept for each set of runs, since the check of the inputs may leave some out."""
    return ceiling_runs(runs_of(name)[run] for run in runs)


def ceilings_of(name):
    return ceilings_among(name, tuple(runs_of(name)))


def ceiling_in(wildcards):
    return ceilings_of(wildcards.study)[wildcards.ceiling]


def ceiling_weather(wildcards):
    return f"results/{wildcards.study}/weather/{ceiling_in(wildcards).weather}.parquet"


def ceiling_draw(wildcards):
    return draw_files(wildcards.study, [ceiling_in(wildcards).homes.house_seed])


def ceiling_job_needs(wildcards):
    name = wildcards.study
    return ceiling_needs(study_of(name), ceiling_in(wildcards), house_count(name))


def all_ceilings(wildcards):
    name = wildcards.study
    study_of(name)  # so that a faulty study is explained here, with no traceback
    checkpoints.check_inputs.get(study=name)
    return [f"work/{name}/ceilings/{ceiling}.parquet" for ceiling in ceilings_of(name)]
