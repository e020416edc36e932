"""Type 2 on the authors' data at the hardest cap, γ = 0.85."""

import pytest

from solved import solve_study


@pytest.mark.parametrize(
    ("objective", "hours", "mean_gap_pct"), [("mean", 1, 1), ("max", 1, 0.5), ("fair", 3, 0.5)]
)
def test_the_cap_holds_and_the_gap_is_small(tmp_path, reference, objective, hours, mean_gap_pct):
    scenario = {
        "file": str(reference("mirror/pv-chicago-6-day-timeseries.csv")),
        "start": "2019-01-26 12:52",
        "shift_k": -0.15,
    }
    results = solve_study(
        tmp_path,
        houses={"file": str(reference("mirror/house_data_140.csv"))},
        weather={"polar-vortex": scenario},
        centralized={"look_ahead_hours": hours, "peak_fraction": 0.85, "objective": objective},
    )
    baseline, run = results.summary.itertuples()

    assert baseline.peak_kg_s == pytest.approx(0.008340, abs=1e-12)
    assert run.peak_kg_s <= 0.85 * 0.008340 * (1 + 1e-12)
    assert run.gap_mean_pct <= mean_gap_pct
    assert run.gap_max_pct <= 5
    # An LP relaxation with perfect settings allows no less.
    assert run.deviation_max_f >= 14.69
    assert run.deviation_mean_f >= 6.59
    if objective == "fair":
        assert run.deviation_max_f <= 16
        assert run.deviation_mean_f <= 10
