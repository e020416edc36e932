"""docs/validation.md holds the figures that its command makes, and its words fit them."""

import re
import runpy

import numpy as np
import pytest

from gasdr.downloads.fetch import fetch
from gasdr.downloads.settings import Services
from projects import CHECKOUT

PAGE = (CHECKOUT / "docs/validation.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def script():
    return runpy.run_path(str(CHECKOUT / "benchmarks/validation.py"))


def column(table, heading):
    """The first number in each of its cells that has one."""
    text = re.search(rf"<!-- table: {table} -->\n\n((?:\|.*\n)+)", PAGE)[1].replace("−", "-")
    header, _, *rows = ([cell.strip() for cell in line.split("|")] for line in text.splitlines())
    found = (re.match(r"-?[\d.]+", row[header.index(heading)]) for row in rows)
    return np.array([float(number[0]) for number in found if number])


def test_the_tables_are_those_that_the_command_makes(script, reference, tmp_path):
    where = (tmp_path, reference("mirror"), Services(), "test")
    made = script["tables"](lambda source: fetch(source, *where))
    of_other_commands = ["ochre", "other homes", "dispatch", "montreal"]
    marked = re.findall("<!-- table: (.+) -->", PAGE)
    assert [name for name in marked if name not in of_other_commands] == list(made)
    without_rows = re.sub(rf"((?:{'|'.join(made)}) -->\n\n)(\|.*\n)+", r"\1", PAGE)
    assert script["with_tables"](without_rows, made) == PAGE, "run benchmarks/validation.py"


def test_the_words_fit_the_tables():
    two, one, none = (column("errors", h) for h in ("Two nodes, K", "One node", '"No change"'))
    assert len(two) == 5 and (two <= np.minimum(one, none)).all()
    used = column("errors", "The house that is used")
    assert (used > two).all() and (used > none).sum() == 2
    assert (abs(column("run times", "Error of the total") - 38) < 3).sum() == 2
    heaviest = column("run times", "Error on the five heaviest days")
    assert abs(heaviest).max() < 30 and (heaviest < 0).sum() == 2 and heaviest[2] == 11
    logs, *houses = column("mornings", "Its gas over the day's mean")
    assert max(houses) < logs
    together = column("events", "Cut in event hours")[::2] / 15.1
    assert (round(together.min()), round(together.max())) == (2, 4)
    assert column("events", "Therms a home")[::2] / 0.74 == pytest.approx(0.5, abs=0.1)
    assert column("events", "Left after the day").max() < 56
    assert column("events", "Saving left after 2 h").min() > 34
    rise = column("events", "Rise of the peak hour")
    assert (rise > 0).all() and (rise[1::2] < rise[::2] / 2).all()
    homes, limited = (column("resstock", h)[-2] for h in ("Homes", "Peaks at the furnace's limit"))
    assert limited > homes / 2
