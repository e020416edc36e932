"""What a job stores of a proposal: its schedules, its windows, and its cap with the prices."""

import numpy as np
import pyarrow as pa

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.control.case import Case
from gasdr.control.proposal import Proposal
from gasdr.control.run import Run
from gasdr.solvers.problems import PLANNING

SCHEDULES = pa.schema({"run": pa.string(), "house": pa.int64(), "furnace_on": pa.list_(pa.bool_())})
WINDOWS = pa.schema(
    {
        "run": pa.string(),
        "house": pa.int64(),
        "window": pa.int64(),
        "objective_value": pa.float64(),
        "bound": pa.float64(),
        "status": pa.string(),
        "seconds": pa.float64(),
        "fair_mean_k": pa.float64(),
        "fair_mean_bound_k": pa.float64(),
        "proven_for": pa.string(),
        "two_node_value": pa.float64(),
        "plan_error_k": pa.float64(),
        "plan_error_first_hour_k": pa.float64(),
    }
)
CAPS = pa.schema(
    {
        "run": pa.string(),
        "hour": pa.float64(),
        "clock_hour": pa.float64(),
        "peak_fraction": pa.float64(),
        "cap_kg_s": pa.float64(),
        "price_k_kg": pa.float64(),
        "fair_price_k_kg": pa.float64(),
        "limited_by": pa.string(),
    }
)
SCHEMAS = {"schedules": SCHEDULES, "windows": WINDOWS, "caps": CAPS}
_DECISIONS_A_PIECE = 4_000_000


def _or_null(values: np.ndarray) -> pa.Array:
    return pa.array(values, mask=~np.isfinite(values))


def _schedules(run: Run, case: Case, on: np.ndarray) -> pa.Table:
    """In pieces, which are later read one at a time."""
    steps = on.shape[1]
    size, pieces = max(_DECISIONS_A_PIECE // steps, 1), []
    for first in range(0, len(on), size):
        houses = case.fleet.house[first : first + size]
        offsets = np.arange(houses.size + 1, dtype=np.int32) * steps
        lists = pa.ListArray.from_arrays(offsets, on[first : first + size].ravel())
        columns = [pa.repeat(run.name, houses.size), houses, lists]
        pieces.append(pa.table(columns, schema=SCHEDULES))
    return pa.concat_tables(pieces)


def schedule_matrix(rows: pa.RecordBatch | pa.Table) -> np.ndarray:
    """[house, control step], from rows of one run."""
    lists = rows["furnace_on"]
    lists = lists.combine_chunks() if isinstance(lists, pa.ChunkedArray) else lists
    return lists.flatten().to_numpy(zero_copy_only=False).reshape(len(rows), -1)


def _windows(run: Run, case: Case, proposal: Proposal) -> pa.Table:
    """Ordered by house and then window, so that batches join to the same table at any size."""
    if not proposal.windows:
        return WINDOWS.empty_table()
    solutions, errors, first_hour_errors = zip(*proposal.windows, strict=True)
    windows, each = len(solutions), solutions[0].status.size

    def joined(by_window: object) -> np.ndarray:
        return np.array(by_window).T.ravel()

    columns: dict[str, object] = {
        name: joined([getattr(solution, name) for solution in solutions])
        for name in ("objective_value", "bound", "status", "seconds")
    }
    two_node = joined([solution.two_node_value for solution in solutions])
    two_node = two_node if two_node.size else np.full(windows * each, np.nan)
    models = pa.array(["house", f"{PLANNING}model"]).take(np.isfinite(two_node).astype(np.int8))
    houses = np.repeat(case.fleet.house[case.taking_part], windows)
    second = np.tile([solution.second_stage for solution in solutions], (each, 1))
    columns |= {
        "run": pa.repeat(run.name, windows * each),
        "house": pa.nulls(windows) if run.controller.couples_houses else houses,
        "window": np.tile(np.arange(windows), each),
        "fair_mean_k": _or_null(second[:, 0]),
        "fair_mean_bound_k": _or_null(second[:, 1]),
        "proven_for": models,
        "two_node_value": _or_null(two_node),
        "plan_error_k": joined(errors),
        "plan_error_first_hour_k": joined(first_hour_errors),
    }
    return pa.table(columns, schema=WINDOWS)


def _caps(run: Run, case: Case, proposal: Proposal) -> pa.Table:
    if proposal.cap is None:
        return CAPS.empty_table()
    prices = np.full((2, case.steps), np.nan)
    if proposal.windows and proposal.windows[0].solution.prices.size:
        found = np.hstack([window.solution.prices for window in proposal.windows])
        prices[: len(found)] = found
    columns = [
        pa.repeat(run.name, case.steps),
        np.arange(case.steps) * run.control_step_s / SECONDS_PER_HOUR,
        case.timeline.hour,
        _or_null(np.full(case.steps, proposal.peak_fraction or np.nan)),
        *map(_or_null, (proposal.cap, *prices)),
        pa.repeat(",".join(proposal.limited_by), case.steps),
    ]
    return pa.table(columns, schema=CAPS)


def tables_of(run: Run, case: Case, proposal: Proposal) -> dict[str, pa.Table]:
    """A proposal as the tables that a job stores, by their names in `SCHEMAS`."""
    tables = (
        _schedules(run, case, proposal.on),
        _windows(run, case, proposal),
        _caps(run, case, proposal),
    )
    return dict(zip(SCHEMAS, tables, strict=True))
