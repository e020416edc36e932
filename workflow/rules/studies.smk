# One target for each study file, and how a run starts and ends.

from gasdr.jobs.cores import default_to_all_cores, drop_default_rate_limit, exit_promptly
from gasdr.study.folder import study_names


rule all:
    default_target: True
    input:
        studies.targets(CONFIGURATION.studies),


rule refuse_study:
    output:
        "work/_refused/{key}",
    log:
        "logs/_refused/{key}.log",
    retries: 0
    localrule: True
    conda:
        "../envs/gasdr.yaml"
    params:
        fault=studies.refusal_message,
    script:
        "../../scripts/refuse.py"


studies.SESSION.rule_names.update(taken.name for taken in workflow.rules)

for study_name in study_names():
    if study_name in studies.SESSION.rule_names:
        logger.warning(f"warning: {studies.name_taken(study_name)}")
    else:

        rule:
            name:
                study_name
            input:
                studies.targets([study_name]),


default_to_all_cores(workflow)
exit_promptly()
if not CONFIGURATION.full_log:
    DISPLAY.attach()


onstart:
    drop_default_rate_limit(workflow)
    if FORK_SERVER and not workflow.local_exec:  # which was not known when it started
        FORK_SERVER.stop()


onsuccess:
    DISPLAY.print_outcome()


onerror:
    DISPLAY.print_outcome()
