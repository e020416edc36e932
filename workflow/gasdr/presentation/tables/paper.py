"""The paper's tables for any study, and its published figures beside ours."""

from functools import partial

import pandas as pd

from gasdr.presentation.measures import ShownUnit
from gasdr.presentation.published import CREDIT, STATISTICS, beside_published, published
from gasdr.presentation.tables.table import RUN_COLUMNS, Column, Exhibit, grouped
from gasdr.presentation.tables.trust import DEVIATION, OPTIMALITY, with_optimality
from gasdr.presentation.view import View

SCALED_HOUSES = 10_000
_exhibit = partial(Exhibit, technical=True)
_HEADINGS = dict(zip(STATISTICS, ["Mean", "Max.", "Min.", "Std."], strict=True))
_THEIR_SOLVER = f"{CREDIT} They used Gurobi on a 2.1 GHz Intel E5-2695."
_STATUSES = {
    "optimal": "Optimal",
    "within_gap": "Within target",
    "feasible": "Above target",
    "time_limit": "Time limit",
}


def _runs_of(view: View, *controllers: str) -> pd.DataFrame:
    runs = beside_published(view) if view.report.compare_with_paper else view.runs
    return with_optimality(runs[runs["controller"].isin(controllers)])


def _has(rows: pd.DataFrame, key: str) -> bool:
    return key in rows and rows[key].notna().any()


def _amounts(view: View, group: str, headings: dict[str, str], digits: int) -> list[Column]:
    """Beside the paper's, gas is in its unit."""
    unit = ShownUnit("kg", 1) if view.report.compare_with_paper else view.gas
    return [Column(*each, digits, f"{group} ({unit.name})", unit) for each in headings.items()]


def deviation_and_gas(view: View) -> Exhibit:
    rows = _runs_of(view, "baseline", "decentralized")
    rows = rows.assign(gas_per_house_kg=rows["gas_kg"] / view.house_count)
    columns = [
        *RUN_COLUMNS,
        *grouped(
            f"Deviation ({view.degrees})",
            *((f"deviation_{name}_deg", heading, 2) for name, heading in _HEADINGS.items()),
        ),
        *_amounts(view, "Gas", {"gas_kg": "Total", "gas_per_house_kg": "A house"}, 4),
        OPTIMALITY,
    ]
    has_type_1 = (rows["controller"] == "decentralized").any()
    title = f"Deviation and gas, baseline{' and Type 1' if has_type_1 else ''}"
    return _exhibit(
        "deviation-and-gas", title, f"{DEVIATION} Statistics are over homes.", rows, columns
    )


def savings(view: View) -> Exhibit:
    rows = _runs_of(view, "decentralized")
    longest = rows["look_ahead_hours"].max()
    rows = rows[(rows["look_ahead_hours"] == longest) & (rows["gas_saved_kg"] > 0)]
    parts = {"gas_saved": "Reduction", "gas_deferred": "Deferred", "gas_saved_net": "Really saved"}
    caption = (
        f"The Type 1 runs at the longest look-ahead, {longest:g} h, that burn less than the "
        "baseline. The deferred part only leaves homes colder at the end. The last columns are "
        "scaled, not simulated."
    )
    if _has(rows, "published_saved_kg"):
        parts["published_saved"] = "Published reduction"
        caption += f" {CREDIT}"
    scale = SCALED_HOUSES / view.house_count
    rows = rows.assign(**{f"{key}_scaled_kg": rows[f"{key}_kg"] * scale for key in parts})
    columns = [
        *RUN_COLUMNS,
        *_amounts(view, "This study", {f"{key}_kg": text for key, text in parts.items()}, 4),
        *_amounts(
            view,
            f"For {SCALED_HOUSES:,} houses",
            {f"{key}_scaled_kg": text for key, text in parts.items()},
            2,
        ),
        OPTIMALITY,
    ]
    return _exhibit(
        "savings", "Gas savings of Type 1", caption, rows, columns, even_if_empty=pd.notna(longest)
    )


def type1_times(view: View) -> Exhibit:
    rows = _runs_of(view, "decentralized")
    columns = [
        *RUN_COLUMNS,
        Column("engine", "Engine"),
        Column("windows", "Windows", 0),
        OPTIMALITY,
        Column("window_seconds_mean", "Mean time (s)", 6),
    ]
    caption = "The mean time to solve one window for one house."
    if _has(rows, "published_seconds"):
        columns.append(Column("published_seconds", "Published (s)", 2))
        caption += f" {_THEIR_SOLVER}"
    return _exhibit("type1-times", "Computation time of Type 1", caption, rows, columns)


def _with_window_details(view: View, rows: pd.DataFrame) -> pd.DataFrame:
    wanted = ["run", "status", "fair_mean_k", "fair_mean_bound_k"]
    windows = view.results.read("windows", rows["run"].tolist(), wanted)
    mean, run = windows["fair_mean_k"], windows["run"]
    gap = (100 * (mean - windows["fair_mean_bound_k"]) / mean).mask(mean == 0, 0)
    counts = {f"windows_{name}": windows["status"].str.endswith(name) for name in _STATUSES}
    rows = rows.join(pd.DataFrame(counts).groupby(run).sum(), on="run")
    return rows.join(gap.groupby(run).mean().rename("fair_mean_gap_pct"), on="run")


def type2_times(view: View) -> Exhibit:
    rows = _runs_of(view, "centralized")
    columns = [
        *RUN_COLUMNS,
        Column("engine", "Engine"),
        *grouped("Windows", *((f"windows_{key}", text, 0) for key, text in _STATUSES.items())),
        Column("window_seconds_mean", "Mean time (s)", 2),
        *grouped("Proven gap (%)", ("gap_mean_pct", "Mean", 2), ("gap_max_pct", "Worst", 2)),
    ]
    caption = "Times and gaps are over windows. A window above target ran out of effort, not time."
    if len(rows):
        rows = _with_window_details(view, rows)
    if rows["windows_of_planning_model"].any():
        caption += " For homes with air and mass, statuses and gaps are the planning model's."
    if (rows["objective"] == "fair").any():
        columns.append(Column("fair_mean_gap_pct", "Second stage", 2, "Proven gap (%)"))
        caption += (
            " For fair, the gap is that of the largest deviation, and the second stage's is the "
            "mean gap of the mean deviation within it."
        )
    if _has(rows, "published_seconds"):
        columns += [
            Column("published_seconds", "Mean time (s)", 2, "Published"),
            Column("published_timed_out", "Timed out", group="Published"),
            Column("published_gap_pct", "Mean gap (%)", 2, "Published"),
        ]
        caption += f" {_THEIR_SOLVER}"
    return _exhibit("type2-times", "Computation time and gap of Type 2", caption, rows, columns)


def comparison(view: View) -> Exhibit | None:
    if not view.report.compare_with_paper:
        return None
    rows = beside_published(view).dropna(subset="published_gas_kg")
    if rows.empty:
        return None
    measures = {"gas_kg": ("Gas (kg)", 4)}
    for name, heading in _HEADINGS.items():
        key = f"deviation_{name}"
        rows[f"published_{key}_deg"] = view.difference(rows[f"published_{key}_f"])
        measures[f"{key}_deg"] = (f"{heading} deviation ({view.degrees})", 2)
    columns = list(RUN_COLUMNS)
    for key, (group, digits) in measures.items():
        rows[f"difference_{key}"] = rows[key] - rows[f"published_{key}"]
        versions = {f"published_{key}": "Published", key: "Ours", f"difference_{key}": "Diff."}
        columns += grouped(group, *((name, text, digits) for name, text in versions.items()))
        if key == "gas_kg":
            rows["difference_gas_pct"] = 100 * rows["difference_gas_kg"] / rows["published_gas_kg"]
            columns.append(Column("difference_gas_pct", "Diff. (%)", 3, group))
    deviations = rows[[f"difference_deviation_{name}_deg" for name in STATISTICS]]
    caption = (
        f"In {len(rows)} of the paper's {published()['gas_kg'].count()} rows, matched by scenario "
        f"name and settings, our deviations are within {deviations.abs().max(axis=None):.2f} "
        f"{view.degrees} and our gas within {rows['difference_gas_pct'].abs().max():.2f} %. "
        + CREDIT
    )
    return _exhibit("paper-comparison", "Comparison with the paper", caption, rows, columns)
