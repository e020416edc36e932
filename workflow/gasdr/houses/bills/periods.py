"""The days that each bill covers."""

import pandas as pd

from gasdr.base.errors import InputError
from gasdr.files.cells import read_numbers
from gasdr.files.columns import Column, Matches
from gasdr.files.faults import FaultList, quote
from gasdr.files.metered.amounts import Changes
from gasdr.files.times.clocks import DAY
from gasdr.files.times.options import TimeOptions
from gasdr.files.times.stamps import parse_stamps

_UNTIL = r"(?i)^(.*?)(?:\s+(?:-|to|through|thru)\s+|\s*[–—]\s*)(.*)$"
_LONGEST_STEP = 1.5  # times a customer's usual time between reads; beyond it, a bill is missing
_NAME_THEM = (
    "Name the first and last day of each bill start and end, or the day of the read read_date"
)


def read_periods(
    matches: Matches,
    meter: pd.Series,
    options: TimeOptions,
    is_running_total: bool,
    changes: Changes,
    notes: list[str],
) -> tuple[pd.DataFrame, str]:
    """Each row's `meter`, `start` and `end`, and words for the report on how they were read.

    `meter` numbers each row's customer. `end` is the day after the bill's last.
    """
    columns, table = matches.columns, matches.table
    texts, used = _date_texts(matches, is_running_total)
    periods = _parse_days(texts, options, notes).assign(meter=meter)
    periods = changes.leave_out(periods, periods.isna().any(axis=1), "with no date")
    said = " and ".join(quote(column.header) for column in used)
    if "start" in periods:
        faults = FaultList()
        backwards = periods["end"] < periods["start"]
        faults.where(table.label, backwards, "the bill ends before it starts", "Correct its dates")
        faults.stop_if_any()
        periods, how = _from_both_dates(periods, notes)
        return periods, f"{said}, {how}"
    periods["end"] += DAY
    if is_running_total:
        return periods, f"{said} as the day of the read"
    if "days" in columns:
        days = read_numbers(table, columns["days"]).typed[periods.index]
        periods = changes.leave_out(periods, ~days.between(1, 1e4), "with no number of days")
        periods = periods.assign(start=periods["end"] - days[periods.index].round() * DAY)
        return periods, f"{said} as the last of {quote(columns['days'].header)}"
    return _since_read_before(periods, changes), f"{said}, each bill running from the read before"


def _date_texts(matches: Matches, is_running_total: bool) -> tuple[pd.DataFrame, list[Column]]:
    """The text of `end` and perhaps of `start`, and the columns that it comes from."""
    columns, cells = matches.columns, matches.table.cells
    if "end" in columns:
        found = {name: columns[name] for name in ("start", "end") if name in columns}
        texts = pd.DataFrame({name: cells[column.name] for name, column in found.items()})
        return texts, list(found.values())
    if is_running_total and "date" in columns:
        return pd.DataFrame({"end": cells[columns["date"].name]}), [columns["date"]]
    if "period" in columns:
        text = cells[columns["period"].name]
        if (text.str.match(_UNTIL) | (text == "")).all():
            parts = {"start": r"\1", "end": r"\2"}
            ends = {
                name: text.str.replace(_UNTIL, part, regex=True) for name, part in parts.items()
            }
            return pd.DataFrame(ends), [columns["period"]]
    cause = "no column says on which day a bill ends"
    raise InputError(matches.table.label, "header", cause, _NAME_THEM)


def _parse_days(texts: pd.DataFrame, options: TimeOptions, notes: list[str]) -> pd.DataFrame:
    """Parse all columns together, as one may settle another's order of day and month."""
    # Indexed as "3, start date", which is how an error then names the place.
    firsts = (texts[name].drop_duplicates().rename(f"{{}}, {name} date".format) for name in texts)
    distinct = pd.concat(firsts).drop_duplicates()
    distinct = distinct[distinct.str.contains(r"\d")]
    if distinct.empty:
        raise options.error("", "no bill has a date", "Write dates as 2019-01-30")
    try:
        days = parse_stamps(options, distinct, notes)["time"].dt.normalize()
    except InputError as error:
        place = error.place.replace("line", "row")
        if error.cause.endswith("is not a date and time"):  # so it may be anything
            raise options.error(place, "it cannot be read", "Write it as 2019-01-30") from None
        raise options.error(place, error.cause, error.remedy) from None
    by_text = days.set_axis(pd.Index(distinct))
    return pd.DataFrame({name: texts[name].map(by_text) for name in texts})


def _from_both_dates(periods: pd.DataFrame, notes: list[str]) -> tuple[pd.DataFrame, str]:
    """Both days belong to a bill, unless the next starts on its last: that day counts once."""
    bills = periods.drop_duplicates().sort_values(["meter", "start"], kind="stable")
    following = bills.groupby("meter")["start"].shift(-1)
    gap = ((following - bills["end"]) / DAY).where(following > bills["start"])
    bills["is_shared"] = (gap == 0) & (bills["end"] > bills["start"])
    # A customer's last bill, and one before a gap, is dated as most of the others are.
    votes = (bills["is_shared"].astype(int) - (gap == 1)).groupby(bills["meter"]).transform("sum")
    bills["is_shared"] |= (gap != 1) & (votes > 0) & (bills["end"] > bills["start"])
    is_shared = periods.merge(bills, how="left")["is_shared"].to_numpy()
    if (skipping := int((gap == 2).sum())) > gap.count() / 4:
        notes.append(
            f"{skipping:,} bills are followed by one day that belongs to no bill. If its gas is in "
            "them, their heat loss comes out about 3 % too high: move their end a day later."
        )
    how = "with both days included"
    if is_shared.any():
        how += ", and a day that two bills share counted once"
    return periods.assign(end=periods["end"].where(is_shared, periods["end"] + DAY)), how


def _since_read_before(periods: pd.DataFrame, changes: Changes) -> pd.DataFrame:
    """Start each bill at its customer's read before, unless a bill seems to be missing between."""
    reads = periods.drop_duplicates().sort_values(["meter", "end"], kind="stable")
    reads["start"] = reads.groupby("meter")["end"].shift()
    length = reads["end"] - reads["start"]
    reads["is_long"] = length > _LONGEST_STEP * length.groupby(reads["meter"]).transform("median")
    periods = periods.merge(reads, how="left").set_axis(periods.index)
    periods = changes.leave_out(periods, periods.pop("is_long"), "that may follow a missing bill")
    return periods.dropna()  # a customer's first read only opens the next bill
