"""Opens a study's results."""

import json
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.storage import read_about


class Results:
    """The files under `results/NAME`, each read when it is first asked for."""

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)
        if not (self.folder / "study.json").exists():
            cause = "there are no finished results here"
            raise InputError(folder, "", cause, "Run the study, and give the folder results/NAME")

    def read(
        self, name: str, runs: list[str] | None = None, columns: list[str] | None = None
    ) -> pd.DataFrame:
        """A table such as `windows` or `flow`, or some runs and columns of it if it is large."""
        path = self.folder / name
        path = path if path.is_file() else self.folder / f"{name}.parquet"
        read_about(path)
        wanted = None if runs is None else [("run", "in", runs)]
        return pd.read_parquet(path, columns=columns, filters=wanted)

    @cached_property
    def study(self) -> dict[str, Any]:
        """Its name, settings, sources, warnings and package versions."""
        return json.loads((self.folder / "study.json").read_text(encoding="utf-8"))

    @cached_property
    def summary(self) -> pd.DataFrame:
        return self.read("summary")

    @cached_property
    def houses(self) -> pd.DataFrame:
        return self.read("houses")

    @cached_property
    def answer(self) -> list[dict[str, Any]] | None:
        """An entry for each headline. None in results from before `answer.json` existed."""
        path = self.folder / "answer.json"
        return json.loads(path.read_bytes()) if path.exists() else None

    @cached_property
    def dispatch(self) -> pd.DataFrame | None:
        """The events of `dispatch.csv`, with times as text. None if no run sends offsets."""
        path = self.folder / "dispatch.csv"
        if not path.exists():
            return None
        return pd.read_csv(path, dtype={"run": "str"})

    def weather(self, scenario: str) -> pd.DataFrame:
        return self.read(f"weather/{scenario}")
