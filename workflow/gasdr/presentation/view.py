"""A study's results as a reader meets them: labelled, in their unit, and grouped over seeds."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow.parquet as pq

from gasdr.base.errors import InputError
from gasdr.base.units import FAHRENHEIT_PER_KELVIN, SECONDS_PER_HOUR, from_kelvin, to_kelvin
from gasdr.calibration.record import Calibration
from gasdr.control.conditions import houses_name
from gasdr.presentation.measures import gas_unit, pressure_unit
from gasdr.results.answer.standing import ANSWERS, Answer
from gasdr.results.labels import (
    BASELINE_SETTINGS,
    DEGREES_PER_KELVIN,
    finds_its_cap,
    listed,
)
from gasdr.results.store import Results
from gasdr.results.verdict import limits_in
from gasdr.results.vocabulary import Vocabulary
from gasdr.study.reporting import Reporting

_ROWS_AT_ONCE = 1_000_000


@dataclass(frozen=True, eq=False)
class Comparison:
    """One baseline in one scenario, and the settings that are measured against it."""

    name: str  # for files
    title: str
    weather: str
    baseline: pd.Series
    settings: pd.DataFrame


class View:
    """Columns that end in `_deg` are in the study's temperature unit, and flows are in kg/h."""

    def __init__(self, folder: str | Path) -> None:
        self.results = Results(folder)
        self.study = self.results.study
        self.words = Vocabulary.stored_in(self.study)
        settings = self.study["settings"]
        self.report = Reporting.model_validate(settings["report"])
        self.unit = self.report.temperature_unit
        self.degrees = f"°{self.unit}"
        self.per_kelvin = DEGREES_PER_KELVIN[self.unit]
        self.safety = self.temperature(self.report.safety_temperature_k)
        self.safety_words = f"{self.safety:.3g} {self.degrees}"
        step_s = settings["control_step_s"]
        self.step_h = step_s / SECONDS_PER_HOUR
        self.step_words = f"{step_s}-second" if step_s % 60 else f"{step_s // 60}-minute"
        self.gas = gas_unit(self.report, settings["physics"]["higher_heating_value_j_kg"])
        self.flow_unit = f"{self.gas.name}/h"
        self.has_network = bool(settings.get("network"))
        if self.has_network:
            self.pressure, self.minimum_bar = pressure_unit(settings["network"])
            self.words.pressure_unit = self.pressure.name, self.pressure.scale
        self.house_count = pq.read_metadata(self.results.folder / "houses.parquet").num_rows
        self.draw_count = self.results.summary["house_seed"].nunique(dropna=False)
        self.dwellings = self.study["houses"].get("facts", {}).get("dwellings")
        self.scale = (self.dwellings or self.house_count) / self.house_count  # dwellings a home
        self.meter = self.study["houses"].get("facts", {}).get("calibration")  # what was read of it
        self.calibration = Calibration(**self.meter["calibration"]) if self.meter else None
        # Charts of a calibrated study are in the meter's own amounts.
        self.charted_gas = replace(
            self.gas, scale=self.gas.scale * (self.scale if self.meter else 1)
        )

    @cached_property
    def answers(self) -> list[Answer]:
        if self.results.answer is None:
            cause = "these results are from before answer.json existed"
            raise InputError(self.results.folder, "", cause, "Run the study again")
        return ANSWERS.validate_python(self.results.answer)

    def years(self, weather: str) -> dict[str, int]:
        """The year of each scenario in a set of winters. Any other weather has none."""
        return self.study.get("winters", {}).get(weather, {}).get("scenarios", {})

    def run(self, name: str) -> dict[str, Any]:
        """One row of the summary."""
        return self._rows[name]

    @cached_property
    def _rows(self) -> dict[str, dict[str, Any]]:
        return {row["run"]: row for row in self.results.summary.to_dict("records")}

    def temperature(self, kelvin: Any) -> Any:
        return from_kelvin(kelvin, self.unit)

    def difference(self, fahrenheit: Any) -> Any:
        return fahrenheit * (self.per_kelvin / FAHRENHEIT_PER_KELVIN)

    def synthetic(self, scenarios: Iterable[str] = ()) -> str:
        """Such as `synthetic houses and weather`, or nothing. By default, for all scenarios."""
        scenarios = list(scenarios or self.study["weather"])
        made_up = [name for name in scenarios if self.study["weather"][name]["synthetic"]]
        parts = ["houses"] if self.study["houses"]["synthetic"] else []
        if made_up:
            parts.append("weather" if made_up == scenarios else f"weather in {listed(made_up)}")
        return f"synthetic {' and '.join(parts)}" if parts else ""

    def start(self, scenario: str) -> pd.Timestamp:
        return self.results.weather(scenario)["time"].iloc[0]

    def outdoor(self, scenario: str) -> pd.Series:
        """By hour from the start."""
        kelvin = self.results.weather(scenario)["temperature_k"]
        hours = kelvin.index * self.study["settings"]["state_step_s"] / SECONDS_PER_HOUR
        return self.temperature(kelvin).set_axis(hours)

    def in_parts(self, name: str, runs: list[str], columns: list[str]) -> Iterator[pd.DataFrame]:
        """Some runs' rows of a result file that may be too large to hold, in whole runs."""
        rows = pq.read_metadata(self.results.folder / f"{name}.parquet").num_rows
        at_once = max(_ROWS_AT_ONCE * len(self.runs) // max(rows, 1), 1)
        for first in range(0, len(runs), at_once):
            yield self.results.read(name, runs[first : first + at_once], ["run", *columns])

    def by_run(
        self, name: str, runs: Iterable[str], columns: list[str]
    ) -> Iterator[tuple[str, dict[str, Any]]]:
        """The same as arrays, for each of the runs that has rows, in no set order."""
        for part in self.in_parts(name, list(runs), columns):
            arrays = {key: part[key].to_numpy() for key in columns}
            for run, rows in part.groupby("run", sort=False).indices.items():
                yield run, {key: array[rows] for key, array in arrays.items()}

    @cached_property
    def houses(self) -> pd.DataFrame:
        return self.results.read("houses", columns=["id", "type"])

    def types(self, house_seed: Any) -> pd.Series:
        """Each house's dwelling type, in the runs with this value in the summary."""
        name = houses_name(None if pd.isna(house_seed) else house_seed)
        return self.results.read(name, columns=["type"])["type"]

    @cached_property
    def _varied(self) -> list[str]:
        summary = self.results.summary
        return [key for key in BASELINE_SETTINGS if summary[key].nunique(dropna=False) > 1]

    @cached_property
    def _unsaid(self) -> list[str]:
        """The baseline's settings, and who is spared, are named only where they are swept."""
        summary = self.results.summary
        spared = summary["exempt_below_c"][summary["run"] != summary["baseline_run"]]
        fixed = [key for key in BASELINE_SETTINGS if key not in self._varied]
        return [*fixed, "exempt_below_c"] if spared.nunique(dropna=False) == 1 else fixed

    def label(self, run: Any, without: Iterable[str] = ()) -> str:
        """In the paper's terms."""
        return self.words.label(run, self.unit, [*self._unsaid, *without])

    def programme(self, run: Any, without: Iterable[str] = ()) -> str:
        """By what it does."""
        settings = self.words.chosen(run, [*self._unsaid, *without])
        return self.words.in_plain_words(run["controller"], settings, self.unit)

    def _names(self, rows: pd.DataFrame) -> dict[str, list[str]]:
        records = rows[[key for key in ("controller", *self.words.swept) if key in rows]].to_dict(
            "records"
        )
        namers = {"setting": self.label, "programme": self.programme, "family": self.words.family}
        return {key: list(map(namer, records)) for key, namer in namers.items()}

    @cached_property
    def runs(self) -> pd.DataFrame:
        """The summary, scenario by scenario and each baseline before its rivals."""
        summary = self.results.summary
        added = {
            f"{name.removesuffix('_f')}_deg": self.difference(summary[name])
            for name in summary
            if name.endswith("_f")
        }
        added["coldest_indoor_deg"] = self.temperature(to_kelvin(summary["coldest_indoor_f"], "F"))
        added |= {
            f"{name.removesuffix('_s')}_h": summary[name] * SECONDS_PER_HOUR
            for name in summary
            if name.endswith("_kg_s")
        }
        runs = pd.concat([summary, pd.DataFrame(added | self._names(summary))], axis=1)
        return runs.iloc[runs["baseline_run"].factorize()[0].argsort(kind="stable")].copy()

    @cached_property
    def setting_of(self) -> pd.Series:
        """For each run by name, its row of `settings`."""
        runs = self.runs.set_index("run")
        # A cap that is found and not chosen may differ between a setting's seeds.
        listed_cap = runs["peak_fraction"].mask(finds_its_cap(runs))
        keys = runs[self.words.setting_keys].assign(peak_fraction=listed_cap)
        return keys.groupby(self.words.setting_keys, dropna=False, sort=False).ngroup()

    @cached_property
    def settings(self) -> pd.DataFrame:
        """One row for the runs that differ only in their seeds, named after the first of them.

        Each measure is their mean, with `_sd`, `_min` and `_max` beside it. `violations` has
        the limits that any of them breaks.
        """
        runs, group = self.runs, self.setting_of.to_numpy()
        numbers = runs.drop(columns=list(self.words.swept)).select_dtypes("number")
        measures = pd.DataFrame(numbers.to_numpy(float), columns=numbers.columns).groupby(group)
        is_first = ~self.setting_of.duplicated().to_numpy()
        first = runs.loc[is_first, [*self.words.setting_keys, "run", "baseline_run"]].reset_index(
            drop=True
        )
        broken = runs["violations"].groupby(group).agg(lambda texts: ",".join(limits_in(texts)))
        verdicts = pd.DataFrame(
            {
                "violations": broken,
                "is_acceptable": broken == "",
                "safe": ~broken.str.contains("safety"),
                "recovered": ~broken.str.contains("recovery"),
            }
        )
        parts = [
            first,
            pd.DataFrame(self._names(first)),
            verdicts.assign(seeds=measures.size()),
            measures.mean(),
            measures.std().add_suffix("_sd"),
            measures.min().add_suffix("_min"),
            measures.max().add_suffix("_max"),
        ]
        return pd.concat(parts, axis=1).copy()

    @cached_property
    def comparisons(self) -> list[Comparison]:
        found = []
        for _, rows in self.settings.groupby("baseline_run", sort=False):
            baseline, weather = rows.iloc[0], rows["weather"].iloc[0]
            said = [key for key in self._varied if pd.notna(baseline[key])]
            words = [
                self.words.setting(key, baseline[key], self.unit)
                for key in said
                if (key, baseline[key]) != ("mass_factor", 1)
            ]
            name = baseline["run"].replace(f"{weather}_baseline", weather, 1) if said else weather
            title = ", ".join([weather, *words])
            found.append(Comparison(name, title, weather, baseline, rows.iloc[1:]))
        return found

    def _if_there(self, name: str) -> pd.DataFrame | None:
        there = (self.results.folder / f"{name}.parquet").exists()
        return self.results.read(name) if there else None

    @cached_property
    def frontier(self) -> pd.DataFrame | None:
        return self._if_there("frontier") if self.study["settings"]["frontier"] else None

    @cached_property
    def winters(self) -> pd.DataFrame | None:
        return self._if_there("winters") if self.study.get("winters") else None

    @cached_property
    def fits(self) -> pd.DataFrame | None:
        return self._if_there("fits") if self.study["settings"]["houses"].get("logs") else None
