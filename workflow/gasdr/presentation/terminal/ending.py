"""What a run ends with: each study's warnings and answer, and the causes of failures."""

import json
import os
import sys
import textwrap
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from gasdr.base.logbook import cause_in

WARNINGS_SHOWN = 5
_WARNING_LENGTH = 220


def is_terminal() -> bool:
    return sys.stderr.isatty() and os.environ.get("TERM") not in ("dumb", "unknown")


def say(text: str) -> None:
    with suppress(OSError):
        print(text, file=sys.stderr)


def _wrapped(text: str) -> str:
    """Broken between words on a terminal. A file keeps whole lines, to be searched."""
    columns = os.get_terminal_size(sys.stderr.fileno()).columns if is_terminal() else 0
    if columns < 40:
        return text
    wrapper = textwrap.TextWrapper(columns, break_long_words=False, break_on_hyphens=False)
    lines = []
    for line in text.splitlines():
        wrapper.subsequent_indent = " " * (len(line) - len(line.lstrip()) + 2)
        lines.append(wrapper.fill(line))
    return "\n".join(lines)


def _shortened(warning: str) -> str:
    """Cut in the middle, since a warning starts with its runs and ends with its remedy."""
    # It may quote a user's file, whose control characters a terminal would obey.
    text = "".join(letter if letter.isprintable() else " " for letter in warning)
    if len(text) <= _WARNING_LENGTH:
        return text
    start, end = text[: _WARNING_LENGTH // 3], text[-2 * _WARNING_LENGTH // 3 :]
    return f"{start.rpartition(' ')[0] or start} … {end.partition(' ')[2] or end}"


def warning_lines(description: Path) -> list[str]:
    warnings = json.loads(description.read_bytes())["warnings"]
    lines = [f"warning: {_shortened(warning)}" for warning in warnings[:WARNINGS_SHOWN]]
    if (more := len(warnings) - WARNINGS_SHOWN) > 0:
        lines.append(f"warning: and {more:,} more, in {description}")
    return lines


def print_answers(made: Iterable[str], with_warnings: bool) -> None:
    """For the studies whose results are among the files just made."""
    files = {Path(file) for file in made if file.endswith(("/study.json", "/headline.txt"))}
    for folder in sorted({file.parent for file in files if file.parts[0] == "results"}):
        description, headline = folder / "study.json", folder / "headline.txt"
        if with_warnings and description.exists() and (lines := warning_lines(description)):
            say("\n" + _wrapped("\n".join(lines)))
        if headline in files:
            say("\n" + _wrapped(headline.read_text(encoding="utf-8").strip()))


def failure_causes(failed_jobs: Iterable[Any]) -> list[str]:
    """Each different cause once. A cluster job may be a group, which fails as a whole."""
    causes: list[str] = []
    for failed in failed_jobs:
        logs = sorted(log for job in (failed if failed.is_group() else [failed]) for log in job.log)
        causes += list(filter(None, map(cause_in, logs))) or [
            f"{logs[0] if logs else failed.name}: the job ended and left no cause in its log. "
            "If none is shown above, it was killed or ran out of memory, time or disk space. "
            "Run again, with more through --set-resources if need be."
        ]
    return sorted(set(causes))
