"""Runs a study's steps one after another in this process, with no Snakemake.

The order here mirrors the dependencies of the rules in `workflow/rules`.
"""
