"""The words for a study's runs, whether their controllers are gasdr's or the project's own.

Those of a project's controllers are stored in `study.json`, so results open without their files.
"""

from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass
from typing import Any, Self

import pandas as pd

from gasdr.control import CONTROLLERS, controller_class
from gasdr.control.capped import Capped
from gasdr.control.controller import Controller
from gasdr.control.swept import Swept
from gasdr.results.labels import finds_its_cap, setting_words
from gasdr.study.schema import Study
from gasdr.study.sweeps import SWEPT


@dataclass(frozen=True)
class ControllerWords:
    title: str
    action: str
    is_capped: bool
    swept: Mapping[str, Swept]
    needs_only_set_points: bool = False

    @classmethod
    def of(cls, kind: type[Controller]) -> Self:
        is_capped = issubclass(kind, Capped)
        return cls(kind.title, kind.action, is_capped, kind.swept(), kind.needs_only_set_points)

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        swept = {key: Swept(**mark) for key, mark in stored["swept"].items()}
        only_set_points = stored.get("needs_only_set_points", False)
        return cls(stored["title"], stored["action"], stored["is_capped"], swept, only_set_points)


class Vocabulary:
    """A `run` here is a row of the summary, and `unit` is that of temperatures: C or F."""

    def __init__(self, project: Mapping[str, ControllerWords] | None = None) -> None:
        self.project = dict(project or {})
        self.pressure_unit = "bar", 1.0  # its symbol, and how many of it make a bar
        built_in = {name: ControllerWords.of(controller_class(name)) for name in CONTROLLERS}
        self.controllers = built_in | self.project
        own = {key: mark for each in self.project.values() for key, mark in each.swept.items()}
        self.swept = SWEPT | {key: mark for key, mark in own.items() if key not in SWEPT}
        self.seeds = [key for key, mark in self.swept.items() if mark.is_seed]
        # Runs that are alike in these columns are one setting, on different seeds.
        self.setting_keys = [
            "weather",
            "controller",
            *(k for k in self.swept if k not in self.seeds),
        ]

    @classmethod
    def of(cls, study: Study) -> Self:
        return cls({kind.name(): ControllerWords.of(kind) for kind in study.project_controllers})

    @classmethod
    def stored_in(cls, description: Mapping[str, Any]) -> Self:
        """From the content of `study.json`."""
        stored = description.get("controllers", {})
        return cls({name: ControllerWords.from_json(each) for name, each in stored.items()})

    def title(self, controller: str) -> str:
        return self.controllers[controller].title

    def action(self, controller: str) -> str:
        """As the start of a sentence."""
        words = self.controllers[controller].action
        return words[0].upper() + words[1:]

    def family(self, run: Mapping[str, Any]) -> str:
        """The controller, with its objective if it has a choice of them."""
        title = self.title(run["controller"])
        return f"{title} {run['objective']}" if pd.notna(run["objective"]) else title

    def chosen(self, run: Mapping[str, Any], without: Collection[str] = ()) -> dict[str, Any]:
        """The settings worth saying: neither plain values, nor a cap that was found."""
        unsaid = {*without, *(["peak_fraction"] if finds_its_cap(run) else [])}
        return {
            key: value
            for key, mark in self._marks(run["controller"]).items()
            if key not in unsaid and pd.notna(value := run.get(key)) and value != mark.plain
        }

    def label(self, run: Mapping[str, Any], unit: str, without: Collection[str] = ()) -> str:
        """In the paper's terms, such as `Type 1, 3 h ahead, λ 0.8`."""
        settings = self.chosen(run, [*without, "objective"])
        words = [self.family(run), *self._words(run["controller"], settings, unit, plainly=False)]
        own_weight = pd.isna(run["comfort_weight"]) and pd.isna(run["comfort_band_k"])
        if run["controller"] == "decentralized" and own_weight:
            words.append("λ per house")
        return ", ".join(words)

    def in_plain_words(self, controller: str, settings: Mapping[str, Any], unit: str) -> str:
        """Such as `Lowering thermostats for a set period (down 2 °C, from hour 4, for 6 h)`."""
        words = ", ".join(self._words(controller, settings, unit, plainly=True))
        return self.action(controller) + (f" ({words})" if words else "")

    def setting(
        self, key: str, value: Any, unit: str, plainly: bool = False, mark: Swept | None = None
    ) -> str:
        """One key's value in words, such as `supply at 30 mbar`."""
        if key == "supply_pressure_bar":
            symbol, per_bar = self.pressure_unit
            return f"supply at {value * per_bar:g} {symbol}"
        return setting_words(key, value, unit, plainly, mark)

    def _marks(self, controller: str) -> Mapping[str, Swept]:
        """A project's controller may have its own words for a key that others have too."""
        if controller not in self.project:
            return self.swept
        own = self.project[controller].swept
        return {**own, **{key: mark for key, mark in self.swept.items() if key not in own}}

    def _words(
        self, controller: str, settings: Mapping[str, Any], unit: str, plainly: bool
    ) -> list[str]:
        marks = self._marks(controller)
        return [
            self.setting(key, each, unit, plainly, marks[key]) for key, each in settings.items()
        ]
