"""What the rules ask about a study: their input files, params and resources.

Most functions here take a job's Snakemake wildcards. Every cluster job imports this package when it
parses the Snakefile, so nothing in it may import pandas or anything as heavy at its top.
"""
