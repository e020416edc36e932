"""Charts as compact JSON, which `templates/charts.js` unpacks and draws.

A chart is stored as an outline, which is all of it but its arrays, and a list of arrays. Equal
outlines and equal arrays are stored once, so many charts cost little more than their numbers.
"""

import base64
import json
from dataclasses import is_dataclass
from typing import Any

import numpy as np
import pandas as pd

from gasdr.presentation.charts.chart import Chart

_LEVELS = 65_534  # the one above stands for no value
_PLAIN = (str, float, int, tuple, type(None))
_NOT_DRAWN = ("kind", "caption", "variant", "measured")


def _quantised(values: np.ndarray) -> dict[str, Any]:
    """Numbers as 16-bit steps between their extremes, which takes 2.7 bytes each."""
    known = np.isfinite(values)
    low, high = (values[known].min(), values[known].max()) if known.any() else (0.0, 0.0)
    step = (high - low) / _LEVELS or 1.0
    levels = np.where(known, np.round((values - low) / step), _LEVELS + 1).astype("<u2")
    return {"low": low, "step": step, "levels": base64.b64encode(levels.tobytes()).decode()}


def _encoded(values: np.ndarray, exact: bool) -> Any:
    if values.dtype.kind != "f":
        return values.tolist()
    steps = np.diff(values) if np.isfinite(values).all() else np.empty(0)
    if len(steps) > 1 and np.ptp(steps) <= 1e-9 * abs(steps[0]):
        return {"first": values[0], "step": steps.mean(), "count": len(values)}
    if exact:
        return [float(f"{each:.7g}") if np.isfinite(each) else None for each in values]
    return _quantised(values)


class ChartStore:
    """The outlines and arrays of all of a page's charts."""

    def __init__(self) -> None:
        self.outlines: list[dict[str, Any]] = []
        self.arrays: list[Any] = []
        self._outline_numbers: dict[str, int] = {}
        self._array_numbers: dict[tuple[str, bytes, bool], int] = {}

    def add(self, chart: Chart) -> list[int]:
        """Returns the number of its outline, and then those of its arrays."""
        arrays: list[int] = []
        fields = {key: value for key, value in vars(chart).items() if key not in _NOT_DRAWN}
        outline = self._outline(fields | {"runs": (), "legend": chart.legend}, arrays)
        number = self._outline_numbers.setdefault(json.dumps(outline), len(self.outlines))
        if number == len(self.outlines):
            self.outlines.append(outline)
        return [number, *arrays]

    def _add_array(self, values: np.ndarray, exact: bool) -> int:
        if values.dtype == object:
            values = np.array(values.tolist())
        if values.dtype.kind == "f":
            values = values.astype(float).ravel()
        key = values.dtype.str, values.tobytes(), exact
        number = self._array_numbers.setdefault(key, len(self.arrays))
        if number == len(self.arrays):
            self.arrays.append(_encoded(values, exact))
        return number

    def _outline(self, value: Any, arrays: list[int], name: str = "") -> Any:
        """`value` as JSON. Each array becomes its position in `arrays`, to which it is added.

        A tuple is no array, and stays in the outline.
        """
        if isinstance(value, np.generic):
            return value.item()
        if is_dataclass(value):
            value = {"type": type(value).__name__} | vars(value)
        if isinstance(value, dict):
            nested = [key for key, each in value.items() if not isinstance(each, _PLAIN)]
            return value | {key: self._outline(value[key], arrays, key) for key in nested}
        if isinstance(value, list) and all(map(is_dataclass, value)):
            return [self._outline(each, arrays) for each in value]
        if isinstance(value, pd.Timestamp):  # kept out of the outline, which scenarios then share
            value = value.tz_localize(None).isoformat()
        # A time that was rounded to 16 bits would be shown a minute out.
        arrays.append(self._add_array(np.asarray(value), exact=name == "x"))
        return {"array": len(arrays) - 1}
