"""Writes the summary, the answer that follows from it, and `study.json`: what produced them."""

import json
from collections.abc import Mapping
from pathlib import Path

from gasdr.base.atomic import write_text
from gasdr.base.layout import weather_file
from gasdr.base.storage import write_parquet
from gasdr.control.run import Run
from gasdr.files.csv_writer import csv_text
from gasdr.results.answer.choice import choose_answers
from gasdr.results.answer.standing import ANSWERS
from gasdr.results.description import describe, remove_former_files
from gasdr.results.summary import summarise
from gasdr.study.schema import Study


def summarise_runs(name: str, study: Study, runs: Mapping[str, Run], folder: Path) -> None:
    summary = summarise(runs, folder, study)
    write_parquet(folder / "summary.parquet", summary)
    write_text(folder / "summary.csv", csv_text(summary))
    answers = choose_answers(study, runs.values(), summary)
    write_text(folder / "answer.json", ANSWERS.dump_json(answers, indent=2).decode())
    remove_former_files(folder, study, runs.values())
    houses, checked = folder / "houses.parquet", folder / "checked.json"
    weather = {scenario: weather_file(folder, scenario) for scenario in study.weather}
    description = describe(name, study, houses, weather, checked, summary)
    write_text(folder / "study.json", json.dumps(description, indent=2))
