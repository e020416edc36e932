"""Starts local jobs as forks of one process that has already imported the libraries.

Importing them takes a second or two, which is longer than most jobs' work. Each job is still a
process of its own that runs the script which Snakemake wrote, so nothing passes between jobs.
`client` is the part inside Snakemake, and `server` is the process that is forked.
"""
