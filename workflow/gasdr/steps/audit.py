"""Writes `audit.parquet`: a sample of windows, solved again by Pyomo and HiGHS."""

from collections.abc import Mapping
from pathlib import Path

from gasdr.base.memo import Memo
from gasdr.base.storage import write_parquet
from gasdr.control.run import Run
from gasdr.results.audit import audit
from gasdr.study.schema import Audit


def audit_windows(
    settings: Audit, runs: Mapping[str, Run], folder: Path, memo: Memo | None = None
) -> None:
    write_parquet(folder / "audit.parquet", audit(runs, folder, settings, memo))
