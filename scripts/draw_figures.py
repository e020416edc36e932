import gc
from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.base.memo import Memo
from gasdr.presentation.figures import write_figures
from gasdr.presentation.view import View

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

gc.freeze()  # or drawing would search the libraries for garbage again and again
with logged(snakemake.log[0]):
    kept = Path("work", snakemake.wildcards.study, "drawn")
    memo = Memo(kept, snakemake.params.code, snakemake.threads)
    write_figures(View(Path(snakemake.input.description).parent), snakemake.output[0], memo)
