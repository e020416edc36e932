"""The tables. Each is a function of the view, and is left out of a study that gives it no rows."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from gasdr.base.atomic import atomic
from gasdr.presentation.captions import Caption, write_captions
from gasdr.presentation.tables import billed, calibrated, features, logged, paper, trust, utility
from gasdr.presentation.tables.table import Exhibit
from gasdr.presentation.tables.writers import FORMATS
from gasdr.presentation.view import View

TABLES: list[Callable[[View], Exhibit | None]] = [
    features.pressure,
    features.winters,
    features.frontier,
    features.mass,
    features.draws,
    utility.peaks,
    utility.relief,
    utility.comfort,
    utility.gas,
    features.represented,
    features.overrides,
    features.margins,
    features.economics,
    utility.dwelling_types,
    calibrated.errors,
    calibrated.fitted_figures,
    logged.fitted_homes,
    billed.billed_homes,
    utility.every_run,
    paper.deviation_and_gas,
    paper.savings,
    paper.type1_times,
    paper.type2_times,
    paper.comparison,
    trust.plans,
    trust.audit,
    trust.warnings,
]


def _with_notes(table: Exhibit, view: View) -> Exhibit:
    notes = [table.caption] if len(table.rows) else [table.caption, "No run qualifies."]
    if len(table.shown) < len(table.rows):
        notes.append(f"{len(table.shown):,} of {len(table.rows):,} rows; the CSV file has all.")
    made_up = view.synthetic(dict.fromkeys(table.rows.get("weather", [])))
    if made_up and not table.measured:
        notes.append(f"Based on {made_up}.")
    return replace(table, caption=" ".join(notes))


def make_tables(view: View) -> list[Exhibit]:
    tables = filter(None, (make(view) for make in TABLES))
    return [_with_notes(table, view) for table in tables if len(table.rows) or table.even_if_empty]


def write_tables(view: View, folder: str | Path) -> None:
    tables = make_tables(view)
    with atomic(folder) as draft:
        draft.mkdir()
        for table in tables:
            for suffix, render in FORMATS.items():
                (draft / f"{table.name}.{suffix}").write_text(render(table, view), encoding="utf-8")
        write_captions(draft, [Caption(each.name, each.title, each.caption) for each in tables])
