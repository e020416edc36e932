from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.base.memo import Memo
from gasdr.control.run import runs_from_json
from gasdr.steps.audit import audit_windows
from gasdr.study.schema import Audit

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    runs, folder = runs_from_json(snakemake.params.runs), Path(snakemake.output[0]).parent
    kept = Path("work", snakemake.wildcards.study, "audited")
    memo = Memo(kept, snakemake.params.code, snakemake.threads)
    audit_windows(Audit.model_validate_json(snakemake.params.audit), runs, folder, memo)
