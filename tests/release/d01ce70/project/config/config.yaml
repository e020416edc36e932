# The studies in config/studies that run when no target is named. See config/README.md.
studies: [example]

# A folder in which downloads are looked up by file name before the network.
# The environment variable GASDR_MIRROR overrides it.
mirror: null
