from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.jobs.precompile import compile_if_needed

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    compile_if_needed(snakemake.wildcards.controller)
