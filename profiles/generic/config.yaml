# ./run --profile profiles/generic STUDY      See docs/cluster.md.
executor: cluster-generic
jobs: 100 # queued or running at once
cores: 8 # the most that one submitted job may use
local-cores: 2 # on the login node
group-components: [short=64, plans=64] # short solves, or plans, in one submission
retries: 2 # each with twice the memory and time
latency-wait: 60
max-status-checks-per-second: 2

# These three are Slurm's. Replace them with your scheduler's, as pbs.yaml and lsf.yaml do.
cluster-generic-submit-cmd: >-
  sh profiles/generic/submit.sh sbatch --parsable --output=logs/_cluster/%j.log
  --cpus-per-task={threads} --mem={resources.mem_mb} --time={resources.runtime}
cluster-generic-status-cmd: sh profiles/generic/status.sh 'squeue --me --all --noheader --format=%i'
cluster-generic-cancel-cmd: scancel
