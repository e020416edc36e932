"""Writes `report.html`, and `headline.txt` for the terminal."""

from pathlib import Path

from gasdr.base.atomic import write_text
from gasdr.presentation.report import headline, report_html
from gasdr.presentation.view import View


def write_report(view: View, folder: Path) -> None:
    write_text(folder / "report.html", report_html(view))
    write_text(folder / "headline.txt", headline(view))
