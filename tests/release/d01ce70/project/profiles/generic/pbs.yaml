# ./run --profile profiles/generic --profile profiles/generic/pbs.yaml STUDY
cluster-generic-submit-cmd: >-
  sh profiles/generic/submit.sh qsub -V -N gasdr -j oe -o logs/_cluster/
  -l select=1:ncpus={threads}:mem={resources.mem_mb}mb -l walltime={resources.runtime}:00
cluster-generic-status-cmd: sh profiles/generic/status.sh 'qselect -u "$(id -un)"'
cluster-generic-cancel-cmd: qdel
