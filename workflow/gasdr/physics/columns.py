"""The numbers of a prepared table, whether it is a data frame, an Arrow table or a dictionary."""

from collections.abc import Mapping
from typing import Any

import numpy as np


class Columns:
    def __init__(self, table: Mapping[str, Any]) -> None:
        self._table = table
        self._names = set(getattr(table, "column_names", table))
        self.rows = len(table[next(iter(self._names))])

    def __contains__(self, name: str) -> bool:
        return name in self._names

    def __getitem__(self, name: str) -> np.ndarray:
        # Always a copy: Arrow's own memory is read-only, and kernels would compile again for that.
        return np.asarray(self._table[name], dtype=float).copy()

    def optional(self, name: str, default: float = 0.0) -> np.ndarray:
        """With `default` in empty cells, and throughout if the table lacks the column."""
        if name not in self:
            return np.full(self.rows, default)
        return np.nan_to_num(self[name], nan=default)
