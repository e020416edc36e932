# ./run --profile profiles/slurm STUDY      See docs/cluster.md.
executor: slurm
jobs: 100 # queued or running at once
cores: 8 # the most that one submitted job may use
local-cores: 2 # on the login node
group-components: [short=64, plans=64] # short solves, or plans, in one submission
retries: 2 # each with twice the memory and time
latency-wait: 60
slurm-logdir: logs/_cluster

# Where Slurm keeps no accounting database, the default status command never sees a job end.
# slurm-status-command: squeue

# default-resources:
#   slurm_account: my-project
#   slurm_partition: compute
