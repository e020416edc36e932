"""A cap that is called safe for fitted homes, put to homes that are not of our model's form."""

import re

import pytest

from projects import CHECKOUT
from safe_caps import judge, ochre, simulated

PAGE = (CHECKOUT / "docs/validation.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("case", "changes", "gas_within"),
    [
        ("OCHRE's default air", {}, 0.06),
        ("Heavier air", {"air": 20}, 0.06),
        ("Windy and overcast", {"snap": "windy"}, 0.1),
    ],
)
def test_the_promise_holds_in_an_independent_simulator(
    reference, tmp_path, case, changes, gas_within
):
    found = judge(ochre(reference("ochre"), **changes), tmp_path)
    assert 2 <= found.shortfall_k <= 3.75
    assert abs(found.gas_error) < gas_within and abs(found.peak_error) < gas_within
    by_setback = found.fall_errors.abs().groupby(level=0)
    assert by_setback.size().tolist() == [6, 6] and (by_setback.median() < 0.25).all()
    assert found.caveats == []
    on_the_page = re.search(rf"\| {case} \| (\d+) % \| 3 K \| (\S+) K", PAGE).groups()
    assert on_the_page == (f"{found.cut_pct:.0f}", f"{found.shortfall_k:.1f}")


def test_the_promise_holds_in_homes_with_four_nodes(tmp_path):
    found = judge(simulated(tmp_path, 200, count=5, with_setback=3), tmp_path)
    assert found.shortfall_k <= 3 and found.cap_kw < 1.2 * found.true_cap_kw
    assert abs(found.gas_error) < 0.06 and found.falls_covered.sum() >= 4
