"""Writes a table as CSV, Markdown and LaTeX. In each, a user's text stays text."""

import re
import unicodedata
from functools import cache

from gasdr.files.csv_writer import csv_text
from gasdr.presentation.tables.table import Exhibit
from gasdr.presentation.view import View

_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*`<>"},  # not options, nor ligatures
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "λ": r"$\lambda$",
    "γ": r"$\gamma$",
    "₂": r"\textsubscript{2}",
    "−": "$-$",
}
# What pdflatex sets with its standard fonts: European letters, and some punctuation.
_SETTABLE = re.compile(r"(?![ĦħĸĿŀŉŦŧ])[ -~¡-ž–—‘’“”…€]")
_WRAP_AT = 70  # characters
_CHARACTER_PT, _COLUMN_GAP_PT, _MARGIN_PT, _A4_WIDTH_PT = 5.5, 12, 50, 597


def to_csv(table: Exhibit, view: View) -> str:
    """Every row at full precision, with the settings in columns of their own."""
    rows = table.rows
    identity = ["run", "weather", "controller", *view.words.swept]
    keys = [key for key in identity if key in rows and rows[key].notna().any()]
    for key in (*table.csv_keys, *(column.key for column in table.columns)):
        spread = f"{key}_sd"
        keys += [key, *([spread] if spread in rows and rows[spread].notna().any() else [])]
    frame = rows[list(dict.fromkeys(keys))]
    if "cost" in frame:
        frame = frame.assign(currency=view.report.currency)
    if view.synthetic() and not table.measured:
        by_scenario = {name: view.synthetic([name]) for name in view.study["weather"]}
        labels = rows["weather"].map(by_scenario) if "weather" in rows else view.synthetic()
        frame = frame.assign(synthetic=labels)
    frame = frame.rename(columns=lambda key: re.sub(r"_deg(?=_|$)", f"_{view.unit.lower()}", key))
    return csv_text(frame)


@cache
def _markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", " ".join(text.split()))


def to_markdown(table: Exhibit, view: View) -> str:
    headings = [": ".join(filter(None, (each.group, each.heading))) for each in table.columns]
    rule = ["---:" if column.numeric else ":---" for column in table.columns]
    lines = [
        f"| {' | '.join(map(_markdown_text, row))} |" for row in (headings, rule, *table.cells)
    ]
    caption = f"**{_markdown_text(table.title)}.** {_markdown_text(table.caption)}"
    return "\n".join([caption, "", *lines, ""])


@cache
def _latex_text(text: str) -> str:
    """A character that pdflatex cannot set is given by its code point."""
    escaped = "".join(
        _LATEX.get(each) or (each if _SETTABLE.match(each) else f"(U+{ord(each):04X})")
        for each in unicodedata.normalize("NFC", " ".join(text.split()))
    )
    return re.sub(r"([-,'])(?=\1)", r"\1{}", escaped)


def _latex_headings(table: Exhibit) -> list[str]:
    spans, rules, first = [], [], 1
    for name, span in table.groups:
        spans.append(rf"\multicolumn{{{span}}}{{c}}{{{_latex_text(name)}}}")
        rules += [rf"\cmidrule(lr){{{first}-{first + span - 1}}}"] if name else []
        first += span
    upper = [" & ".join(spans) + r" \\", "".join(rules)] if spans else []
    lower = " & ".join(_latex_text(column.heading) for column in table.columns) + r" \\"
    return [r"\toprule", *upper, lower, r"\midrule"]


def to_latex(table: Exhibit, view: View) -> str:
    """A whole document, on a page as wide as the table needs."""
    alignment, width, body = "", 0.0, []
    for index, column in enumerate(table.columns):
        cells = [row[index] for row in table.cells]
        longest = max(map(len, [column.heading, *cells]))
        if longest > _WRAP_AT:
            alignment += rf">{{\raggedright\arraybackslash}}p{{{_WRAP_AT * _CHARACTER_PT}pt}}"
        else:
            alignment += "r" if column.numeric else "l"
        width += min(longest, _WRAP_AT) * _CHARACTER_PT + _COLUMN_GAP_PT
        body.append([_latex_text(c.replace("-", "−") if column.numeric else c) for c in cells])
    page = max(width + 2 * _MARGIN_PT, _A4_WIDTH_PT)
    lines = [
        r"\documentclass{article}",
        r"\usepackage[T1]{fontenc}",
        r"\usepackage{lmodern,array,booktabs,longtable}",
        rf"\usepackage[paperwidth={page:.0f}pt,paperheight=297mm,margin={_MARGIN_PT}pt]{{geometry}}",
        r"\setlength{\LTcapwidth}{\textwidth}",
        r"\begin{document}",
        rf"\begin{{longtable}}{{{alignment}}}",
        rf"\caption{{{_latex_text(f'{table.title}. {table.caption}')}}} \\",
        *_latex_headings(table),
        r"\endfirsthead",
        *_latex_headings(table),
        r"\endhead",
        *(" & ".join(row) + r" \\" for row in zip(*body, strict=True)),
        r"\bottomrule",
        r"\end{longtable}",
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"


FORMATS = {"csv": to_csv, "md": to_markdown, "tex": to_latex}
