"""Finished windows of a long job, kept so that it can resume."""

from pathlib import Path

import numpy as np

from gasdr.base.atomic import atomic
from gasdr.solvers.problems import Solution


def record(folder: Path | None, window: int, solution: Solution) -> None:
    """Stores a window's solution. With no folder, nothing is kept."""
    if folder:
        with atomic(folder / f"{window}.npz") as draft, draft.open("wb") as file:
            np.savez(file, **vars(solution))


def recall(folder: Path | None, window: int) -> Solution | None:
    """The solution that an earlier attempt of the job stored for this window, if any."""
    if not folder or not (path := folder / f"{window}.npz").exists():
        return None
    with np.load(path) as stored:
        return Solution(**stored)
