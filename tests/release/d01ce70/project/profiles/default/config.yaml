# These apply beside any other profile and override it, so no resources belong here.
keep-going: true
rerun-incomplete: true
# All but `code`, which goes by a script's date. Each rule has a checksum of its code in its params.
rerun-triggers: [mtime, params, input, software-env]
# The default scheduler slows to two jobs a second when thousands are ready.
scheduler: greedy
scheduler-subsample: 100
quiet: [host]
