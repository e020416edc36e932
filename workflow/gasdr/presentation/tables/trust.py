"""How far the results can be trusted: the state of the solves, the audit and the warnings."""

import numpy as np
import pandas as pd

from gasdr.presentation.published import beside_published
from gasdr.presentation.tables.table import RUN_COLUMNS, Column, Exhibit, grouped
from gasdr.presentation.view import View

DEVIATION = (
    "A home's deviation is its largest distance, above or below, from its reference course: the "
    "temperature that an ideal thermostat would give it, which is usually its set point."
)
OPTIMALITY = Column("optimality", "Optimality")
_EXACT_K = 1e-6


def with_optimality(rows: pd.DataFrame) -> pd.DataFrame:
    """Adds the worst that can be said of each row's windows."""
    states = {
        "unproven: time limit": rows["windows_timed_out"] > 0,
        "unproven: planning model": rows["windows_of_planning_model"] > 0,
        "unproven": rows["windows_unproven"] > 0,
        "proven": rows["windows"] > 0,
    }
    solved = pd.Series(np.select(list(states.values()), list(states), ""), rows.index)
    return rows.assign(optimality=solved.where(solved != ""))


def plans(view: View) -> Exhibit:
    runs = view.runs
    rows = runs[(runs["windows_of_planning_model"] > 0) | (runs["plan_error_max_k"] > _EXACT_K)]
    errors = {"plan_error_first_hour_max": "In the first hour", "plan_error_max": "At any time"}
    rows = rows.assign(**{f"{key}_deg": rows[f"{key}_k"] * view.per_kelvin for key in errors})
    columns = [
        *RUN_COLUMNS,
        *grouped(
            "Windows", ("windows", "All", 0), ("windows_of_planning_model", "Planning model", 0)
        ),
        *grouped(
            f"Largest plan error ({view.degrees})",
            *((f"{key}_deg", text, 3) for key, text in errors.items()),
        ),
    ]
    caption = (
        "How far the replay left the plan. Homes with air and mass are planned on a one-node "
        "planning model. In the windows counted under it, bounds are proven for that model, and "
        "not for the homes themselves."
    )
    return Exhibit("plans", "Plans against their replay", caption, rows, columns, technical=True)


def audit(view: View) -> Exhibit:
    rows = view.results.read("audit").merge(view.runs[["run", "weather", "setting"]], on="run")
    columns = [
        *RUN_COLUMNS,
        Column("house", "House", 0),
        Column("window", "Window", 0),
        Column("scope", "Scope"),
        *grouped("Ours", ("objective_value", "Objective", 5), ("bound", "Bound", 5)),
        *grouped("HiGHS", ("highs_objective_value", "Objective", 5), ("highs_bound", "Bound", 5)),
        Column("highs_status", "Status", group="HiGHS"),
        Column("outcome", "Outcome"),
    ]
    caption = (
        "A seeded sample of windows, solved again by Pyomo and HiGHS. Objectives are in the "
        "solver's own units: K, or kg of gas for a comfort band. HiGHS seldom finishes a "
        "whole Type 2 window, so both also solve a few of its houses and steps."
    )
    if rows["two_node_value"].notna().any():
        columns += grouped(
            "On both nodes", ("two_node_value", "Ours", 5), ("two_node_loss_pct", "Loss (%)", 2)
        )
        caption += " The loss is how far a plan of the planning model is from the true optimum."
    return Exhibit("audit", "Audit", caption, rows, columns, technical=True)


def warning_texts(view: View) -> list[str]:
    texts = list(view.study["warnings"])
    if view.report.compare_with_paper:
        if beside_published(view)[["published_gas_kg", "published_seconds"]].isna().all(axis=None):
            texts.append(
                "report.compare_with_paper is set, but no run has the scenario name and the "
                "settings of one in the paper, so nothing is compared."
            )
        elif made_up := view.synthetic():
            texts.append(
                f"The paper's figures are set beside results from {made_up}, not its data."
            )
    return texts


def warnings(view: View) -> Exhibit:
    rows = pd.DataFrame({"warning": warning_texts(view) or ["None."]})
    caption = "About the inputs and the solves."
    return Exhibit("warnings", "Warnings", caption, rows, [Column("warning", "Warning")])
