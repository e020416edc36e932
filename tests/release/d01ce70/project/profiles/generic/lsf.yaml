# ./run --profile profiles/generic --profile profiles/generic/lsf.yaml STUDY
# Most sites count `rusage` memory for each core. If yours counts it for the job, as LSF does unless
# it is set otherwise, write rusage[mem={resources.mem_mb}MB]. The limit, -M, is the whole job's.
cluster-generic-submit-cmd: >-
  sh profiles/generic/submit.sh bsub -J gasdr -o logs/_cluster/%J.log -W {resources.runtime}
  -n {threads} -M {resources.mem_mb}MB
  -R "span[hosts=1] rusage[mem=$(( ({resources.mem_mb} + {threads} - 1) / {threads} ))MB]"
# To some versions of bjobs, having no jobs is an error.
cluster-generic-status-cmd: >-
  sh profiles/generic/status.sh 'bjobs -noheader -o jobid 2>&1 | grep -e "^ *[0-9]" -e "No unfinished"'
cluster-generic-cancel-cmd: bkill
