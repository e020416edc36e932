"""The report, one page that needs no other file, and the headline for the terminal."""

import re
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import yaml
from jinja2 import Environment, PackageLoader, StrictUndefined

from gasdr.presentation.answer import Wording, wordings
from gasdr.presentation.charts import make_charts
from gasdr.presentation.explorer import explorer_data
from gasdr.presentation.page_data import ChartStore
from gasdr.presentation.selection import answered, drawn
from gasdr.presentation.tables import make_tables, paper
from gasdr.presentation.tables.trust import warning_texts
from gasdr.presentation.view import View
from gasdr.results.labels import counted, listed

MOST_ANSWERS = 30
MOST_WARNINGS = 200
_MOST_IN_TERMINAL = 3
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=[%°]|h\b)")


def _without_unset(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    return {key: _without_unset(each) for key, each in value.items() if each is not None}


def _size(view: View) -> str:
    counts = {
        "home": view.house_count,
        "scenario": len(view.study["weather"]),
        "run": len(view.runs),
    }
    return ", ".join(counted(number, noun) for noun, number in counts.items())


def _weather_sources(view: View) -> dict[str, dict[str, Any]]:
    """Many winters stand as one."""
    sources = dict(view.study["weather"])
    for name, about in (view.study.get("winters") or {}).items():
        own = [sources.pop(scenario) for scenario in about["scenarios"]]
        years = about["scenarios"].values()
        sources[name] = {
            "source": listed(dict.fromkeys(each["source"] for each in own)),
            "understood": f"{counted(len(own), 'winter')}, from {min(years)} to {max(years)}.",
            "years_left_out": about["left_out"],
        }
    return sources


def _chart_library() -> str:
    """Plotly's script, found without importing its Python side."""
    spec = find_spec("plotly")
    assert spec and spec.origin
    return (Path(spec.origin).parent / "package_data/plotly.min.js").read_text(encoding="utf-8")


def report_html(view: View) -> str:
    environment = Environment(
        loader=PackageLoader("gasdr.presentation"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["unbroken"] = partial(_BEFORE_UNIT.sub, "\N{NO-BREAK SPACE}")
    environment.policies["json.dumps_kwargs"] = {
        "separators": (",", ":"),
        "ensure_ascii": False,
        "allow_nan": False,
    }
    charts = {each.name: make_charts(view, each) for each in drawn(view)}
    store = ChartStore()
    explorer, settings = explorer_data(view, store), _without_unset(view.study["settings"])
    return environment.get_template("report.html").render(
        view=view,
        size=_size(view),
        answers=[wordings(view, each) for each in answered(view)[:MOST_ANSWERS]],
        unanswered=max(len(answered(view)) - MOST_ANSWERS, 0),
        charts=charts,
        data={
            "charts": {name: list(map(store.add, own)) for name, own in charts.items()},
            "outlines": store.outlines,
            "arrays": store.arrays,
            **explorer,
        },
        explored=sum(len(each["programmes"]) for each in explorer["scenarios"]),
        tables=[table.in_plain_words() for table in make_tables(view) if table.name != "warnings"],
        warnings=warning_texts(view),
        notes=view.study["notes"],
        most_warnings=MOST_WARNINGS,
        controllers=[view.words.controllers[name] for name in view.runs["controller"].unique()],
        weather=_weather_sources(view),
        settings=yaml.safe_dump(settings, sort_keys=False, allow_unicode=True),
        chart_library=_chart_library(),
    )


def _in_full(answers: list[Wording]) -> Iterator[str]:
    """A second kind of programme gets a line if none of that kind is named."""
    for answer in answers:
        if answer.kind:
            yield f"{answer.kind}:"
        if answer is answers[0] or answer.programme:
            yield from (f"  {sentence}" for sentence in answer.sentences)
            if answer.was_swept:
                yield f"  Setting: {answer.programme}."
            is_said = answer is not answers[0] and answer.caveat == answers[0].caveat
            yield f"  Caveat: {'as above.' if is_said else answer.caveat}"
        else:
            yield f"  {answer.brief}"


def headline(view: View) -> str:
    hardest, *others = (wordings(view, each) for each in answered(view)[:_MOST_IN_TERMINAL])
    first = hardest[0]
    label = f"; {first.synthetic}" if first.synthetic else ""
    lines = [
        f"{view.study['name']}: {first.title} ({counted(view.house_count, 'home')}{label})",
        *_in_full(hardest),
        *(f"{each.heading}: {each.brief}" for answers in others for each in answers),
    ]
    if run := first.run_to_send:
        lines.append(f"To send: the rows of {run} in {view.results.folder / 'dispatch.csv'}.")
    if compared := paper.comparison(view):
        lines.append(compared.caption)
    counts = {
        "more answer": len(answered(view)[_MOST_IN_TERMINAL:MOST_ANSWERS]),
        "warning": len(warning_texts(view)),
    }
    rest = " and ".join(counted(number, noun) for noun, number in counts.items() if number)
    page = view.results.folder / "report.html"
    lines.append(f"Open {page}, which has {rest}." if rest else f"Open {page}.")
    return "\n".join(lines) + "\n"
