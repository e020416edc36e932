import gc
from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.jobs.precompile import compile_if_needed

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

gc.disable()  # Numba keeps nearly all that it makes, so searching that for garbage is lost time
with logged(snakemake.log[0]):
    compile_if_needed(snakemake.wildcards.controller)
