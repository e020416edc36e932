"""From an export's rows to the gas that is known to have passed between two true reads.

Nothing is filled in. What cannot be known is left as a gap, and counted.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from gasdr.base.errors import InputError
from gasdr.files.faults import quote
from gasdr.files.metered.columns import MeteredGas

_STEPS_TO_JUDGE = 11  # a year of monthly bills cannot rise all the way
_RISING_IN_A_TOTAL, _FALLING_IN_AMOUNTS = 0.95, 0.3  # shares of the steps that change
_POWERS_OF_TEN = np.array([float(10**digits) for digits in range(3, 16)])
_MOST_OF_A_DIAL = 0.2  # that can pass in the step in which it rolls over
_PERIOD = ["meter", "start", "end"]


@dataclass
class Changes:
    """The rows that were not taken as they stand: their number and the first, by what was done."""

    mended: dict[str, tuple[int, int]] = field(default_factory=dict)  # with no gas lost
    left_out: dict[str, tuple[int, int]] = field(default_factory=dict)

    def mend(self, rows: pd.Series, what: str) -> None:
        _count(self.mended, rows, what)

    def leave_out(self, frame: pd.DataFrame, rows: pd.Series, why: str) -> pd.DataFrame:
        _count(self.left_out, rows, why)
        return frame[~rows]

    @property
    def rows_left_out(self) -> int:
        return sum(count for count, _ in self.left_out.values())

    @property
    def understood(self) -> str:
        """A sentence for the report, or nothing."""
        return f"Rows mended: {_listed(self.mended)}." if self.mended else ""

    @property
    def warning(self) -> str:
        return f"Rows left out: {_listed(self.left_out)}." if self.left_out else ""


def _count(counts: dict[str, tuple[int, int]], rows: pd.Series, what: str) -> None:
    if rows.any():
        first = int(rows.index[rows].min())
        count_before, first_before = counts.get(what, (0, first))
        counts[what] = count_before + int(rows.sum()), min(first_before, first)


def _listed(counts: dict[str, tuple[int, int]]) -> str:
    return "; ".join(f"{count:,} {what} (from row {row})" for what, (count, row) in counts.items())


def gas_between_reads(
    metered: MeteredGas, periods: pd.DataFrame, changes: Changes, slack: pd.Timedelta | None = None
) -> pd.DataFrame:
    """`meter`, `start`, `end` and `kg`, in that order, with no two periods of a meter overlapping.

    `periods` has the `start` and `end` of the rows to use, and perhaps a whole number for each
    row's `meter`. A running total is the one at `end`, and needs no `start`. An estimated amount
    joins the next row if that starts within `slack` of its end. The result is indexed by the row
    that closes each period.
    """
    rows = periods.assign(
        meter=periods.get("meter", 0),
        typed=metered.typed,
        size=metered.kg_per_unit,
        estimated=metered.estimated,
    )
    if metered.is_running_total:
        rows["start"] = rows["end"]
    rows = changes.leave_out(rows, rows["typed"].isna(), "with no gas")
    rows = _each_period_once(rows.sort_values(_PERIOD, kind="stable"), changes)
    _check_kind(metered, rows)
    if metered.is_running_total:
        amounts = _differences(rows, changes)
    else:
        seconds = (rows["end"] - rows["start"]).dt.total_seconds() if metered.is_flow else 1
        rows = _without_overlaps(rows.assign(kg=rows["typed"] * rows["size"] * seconds), changes)
        amounts = _join_estimates(rows, changes, slack or pd.Timedelta(0))
        amounts = changes.leave_out(amounts, amounts["kg"] < 0, "with less than no gas")
    return amounts[[*_PERIOD, "kg"]]


def _follows(rows: pd.DataFrame) -> pd.Series:
    """Whether the row before is of the same meter."""
    return rows["meter"] == rows["meter"].shift()


def _each_period_once(rows: pd.DataFrame, changes: Changes) -> pd.DataFrame:
    """One row a period: a bill and its reversal both go, and an estimate yields to a read."""
    is_again = (rows[_PERIOD] == rows[_PERIOD].shift()).all(axis=1)
    shared = rows[is_again | is_again.shift(-1, fill_value=False)]
    if shared.empty:
        return rows
    kept = shared.assign(
        amount=shared["typed"].abs(), turn=shared.groupby([*_PERIOD, "typed"]).cumcount()
    )
    cancelled = kept.duplicated([*_PERIOD, "amount", "turn"], keep=False)
    changes.mend(cancelled, "cancelled")
    kept = kept[~cancelled]
    outranked = kept["estimated"] & ~kept.groupby(_PERIOD)["estimated"].transform("all")
    repeated = outranked | kept.duplicated([*_PERIOD, "typed", "estimated"])
    changes.mend(repeated, "repeated")
    kept = kept[~repeated]
    differing = kept.duplicated(_PERIOD, keep=False)
    kept = changes.leave_out(kept, differing, "with different gas for one period")
    return rows[~rows.index.isin(shared.index.difference(kept.index))]


def _check_kind(metered: MeteredGas, rows: pd.DataFrame) -> None:
    """Ask if the numbers behave as a running total and are named as amounts, or the reverse."""
    steps = rows["typed"].diff()[_follows(rows)]
    steps = steps[steps != 0]
    if metered.is_kind_stated or len(steps) < _STEPS_TO_JUDGE:
        return
    if metered.is_running_total and (steps < 0).mean() > _FALLING_IN_AMOUNTS:
        cause = "it is named as a running total, but its numbers often fall"
    elif not metered.is_running_total and (steps > 0).mean() > _RISING_IN_A_TOTAL:
        cause = "its numbers keep rising, as those of a running total do"
    else:
        return
    remedy = "Set `running_total` to true or false"
    raise InputError(metered.label, f"column {quote(metered.header)}", cause, remedy)


def _differences(reads: pd.DataFrame, changes: Changes) -> pd.DataFrame:
    """The gas from each true read of a running total to the next."""
    changes.mend(reads["estimated"], "estimated and passed over")
    reads = reads[~reads["estimated"]]
    # A read below both of its neighbours, or above both, would put a false amount next to it.
    before, after = reads["typed"].shift(), reads["typed"].shift(-1)
    is_inner = _follows(reads) & _follows(reads).shift(-1, fill_value=False)
    is_stray = is_inner & (before <= after) & ~reads["typed"].between(before, after)
    reads = changes.leave_out(reads, is_stray, "out of step with the reads on both sides")

    before = reads["typed"].shift()
    steps = reads.assign(start=reads["end"].shift(), typed=reads["typed"] - before, before=before)
    steps = steps[_follows(reads)]
    dial = _POWERS_OF_TEN[np.searchsorted(_POWERS_OF_TEN[:-1], steps["before"], side="right")]
    around = steps["typed"] + dial
    rolled_over = (steps["typed"] < 0) & around.between(0, _MOST_OF_A_DIAL * dial)
    changes.mend(rolled_over, "where the dial rolled over")
    steps["kg"] = steps["typed"].mask(rolled_over, around) * steps["size"]
    return changes.leave_out(steps, steps["kg"] < 0, "where the total falls, as at a new meter")


def _without_overlaps(rows: pd.DataFrame, changes: Changes) -> pd.DataFrame:
    reached = rows.groupby("meter")["end"].cummax().shift()
    starts_early = _follows(rows) & (rows["start"] < reached)
    ends_late = _follows(rows).shift(-1, fill_value=False) & (rows["end"] > rows["start"].shift(-1))
    return changes.leave_out(rows, starts_early | ends_late, "with overlapping periods")


def _join_estimates(rows: pd.DataFrame, changes: Changes, slack: pd.Timedelta) -> pd.DataFrame:
    """Join each estimate to the next true read, which makes up for its error."""
    if not rows["estimated"].any():
        return rows
    touches = _follows(rows) & (rows["start"] - rows["end"].shift() <= slack)
    continues = touches & rows["estimated"].shift(fill_value=False)
    joined = rows.groupby((~continues).cumsum())
    unsettled = joined["estimated"].transform("last")
    changes.mend(rows["estimated"] & ~unsettled, "estimated and joined to the next true read")
    rows = rows.assign(start=joined["start"].transform("first"), kg=joined["kg"].transform("sum"))
    rows = changes.leave_out(rows, unsettled, "estimated with no true read after")
    return rows[~rows["estimated"]]
