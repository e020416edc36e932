"""Reads a table of events, ours or the user's own, and the table of homes' groups."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import tzinfo
from pathlib import Path
from unicodedata import normalize

import numpy as np
import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import DURATION, NUMBER, SECONDS_PER_HOUR, TEMPERATURE_DIFFERENCE
from gasdr.control.dispatch import LARGEST_OFFSET_K
from gasdr.files.cells import read_columns, read_numbers
from gasdr.files.columns import Matches, match_columns, open_table
from gasdr.files.faults import FaultList, quote
from gasdr.files.layout import Layout, Quantity
from gasdr.files.times.clocks import localize
from gasdr.files.times.options import TimeOptions
from gasdr.files.times.stamps import parse_stamps

_RUN = Quantity("run", "run")
_GROUP_NAMES = "group group_id group_name"
EVENTS = Layout(
    [
        _RUN,
        Quantity("group", _GROUP_NAMES),
        Quantity("start_hour", "start_hour from_hour", NUMBER, (-1e6, 1e6), may_be_empty=True),
        Quantity("end_hour", "end_hour until_hour", NUMBER, (-1e6, 1e6), may_be_empty=True),
        Quantity("start", "start start_time from begin", may_be_empty=True),
        Quantity("end", "end end_time until to stop", may_be_empty=True),
        Quantity("duration", "duration length", DURATION, (0, 1e9), may_be_empty=True),
        Quantity(
            "offset",
            "offset set_point_offset temperature_offset",
            TEMPERATURE_DIFFERENCE,
            (-LARGEST_OFFSET_K, LARGEST_OFFSET_K),
            required=True,
        ),
    ],
    one_of=[("start_hour", "start"), ("end_hour", "end", "duration")],
    rows="events",
    usual="group, start, end, offset_f",
)
GROUPS = Layout(
    [
        _RUN,
        Quantity("id", "id house_id home_id", required=True),
        Quantity("group", _GROUP_NAMES, required=True),
    ],
    rows="homes",
    usual="id, group",
)
_SAME_OFFSET_K = 0.01
_SAME_TIME_S = 31  # a spreadsheet may drop the seconds
_NAMES_LISTED = 6


def _few(names: Sequence[str]) -> str:
    listed = ", ".join(map(repr, names[:_NAMES_LISTED]))
    return listed + (", …" if len(names) > _NAMES_LISTED else "")


def _open(label: str, layout: Layout) -> Matches:
    return match_columns(open_table(Path(label).expanduser(), label, layout), layout)


def _of_one_run(rows: pd.DataFrame, label: str, run: str | None) -> pd.DataFrame:
    """No run need be named if all have the same rows."""
    if "run" not in rows:
        return rows
    runs = {name: own.drop(columns="run") for name, own in rows.groupby("run", sort=False)}
    if run in runs:
        return runs[run]
    first, *others = (own.reset_index(drop=True) for own in runs.values())
    if run is None and all(map(first.equals, others)):
        return next(iter(runs.values()))
    cause = f"it has no run {run!r}" if run else f"it has {len(runs)} runs, which differ"
    raise InputError(label, "", cause, f"Set schedule_run to one of {_few(list(runs))}")


def _with_plain_groups(rows: pd.DataFrame, label: str) -> pd.DataFrame:
    """A slip in a group's name would make another group of it, with a share of the homes."""
    names = rows["group"].str.replace(r"^(\d+)\.0+$", r"\1", regex=True)
    plain = names.map(lambda name: normalize("NFKC", name).casefold().strip(" ."))
    first, faults = names.groupby(plain).transform("first"), FaultList()
    faults.where(
        label,
        names != first,
        lambda row: f"the group {quote(names[row])} is also written {quote(first[row])}",
        "Write it one way",
    )
    faults.stop_if_any()
    return rows.assign(group=names)


@dataclass
class Schedule:
    """A file's events, by its rows: `group`, `offset` in K, and its columns of times."""

    label: str
    events: pd.DataFrame
    has_groups: bool  # if not, every event is for all homes
    notes: list[str]

    @classmethod
    def read(cls, label: str, run: str | None) -> "Schedule":
        matches, faults = _open(label, EVENTS), FaultList()
        # Ours has the offset in two units, and a user may have changed only one of them.
        offsets = matches.candidates.get("offset", [])
        again = [column for column in offsets[1:] if column.unit != offsets[0].unit]
        offsets[1:] = [column for column in offsets[1:] if column not in again]
        events = read_columns(matches, faults)
        for column in again:
            apart = (read_numbers(matches.table, column).si - events["offset"]).abs()
            cause = f"it does not agree with {quote(offsets[0].header)}"
            remedy = "Correct one of them, or delete one of the two columns"
            faults.where(label, apart > _SAME_OFFSET_K, cause, remedy, column.header)
        faults.stop_if_any()
        if run and "run" not in events:
            raise InputError(label, "header", "there is no column run", "Remove schedule_run")
        events = _of_one_run(events, label, run)
        grouped = _with_plain_groups(events.assign(group=events.get("group", "1")), label)
        notes = matches.warnings() + matches.encoding_warnings("group")
        return cls(label, grouped, "group" in events, notes)

    def _seconds_by_clock(self, key: str, start: pd.Timestamp, faults: FaultList) -> pd.Series:
        """From the run's `start`. A time with no UTC offset is on the scenario's clock."""
        texts = self.events.get(key, pd.Series(dtype="str"))
        if (texts := texts[texts != ""]).empty:
            return pd.Series(np.nan, self.events.index)
        stamps = parse_stamps(TimeOptions(self.label), texts, self.notes)
        remedy = "Write it like 2026-01-30 06:00, on the scenario's clock"
        faults.where(self.label, stamps["time"].isna(), "it is not a date and time", remedy, key)
        placed = stamps["time"] if start.tz is None else _in_zone(stamps, start.tz)
        skipped = placed.isna() & stamps["time"].notna()
        faults.where(self.label, skipped, f"clocks in {start.tz} skip it", "Correct it", key)
        return (placed - start).dt.total_seconds().reindex(self.events.index)

    def _seconds(self, scenario: str, start: pd.Timestamp, run_s: float) -> pd.DataFrame:
        """Each event's `start` and `end`, from the run's start."""
        faults, events = FaultList(), self.events
        clock = pd.DataFrame(
            {k: self._seconds_by_clock(k, start, faults) for k in ("start", "end")}
        )
        faults.stop_if_any()
        hours = events.reindex(columns=["start_hour", "end_hour"]).set_axis(clock.columns, axis=1)
        counted = hours * SECONDS_PER_HOUR
        shifts = (clock - counted).stack().dropna()
        shift = shifts.median() if len(shifts) else 0.0
        differs = ((clock - counted - shift).abs() > _SAME_TIME_S).any(axis=1)
        remedy = "Correct them, or delete either the hours or the times"
        faults.where(self.label, differs, "its hours and its times do not agree", remedy)
        if abs(shift) <= _SAME_TIME_S:
            seconds = counted.fillna(clock)
        elif clock.max(axis=None) > 0 and clock.min(axis=None) < run_s:
            seconds = clock.fillna(counted + shift)
            self.notes.append(
                f"{self.label} counts its hours from another start than the scenario's, so its "
                "times were used. Delete start and end to go by its hours."
            )
        else:
            seconds = counted.fillna(clock - shift)
            self.notes.append(
                f"{self.label} has times outside the scenario, so its hours were used, counted "
                "from the scenario's start. Delete start and end if that is what you mean."
            )
        if "duration" in events:
            by_length = seconds["start"] + events["duration"]
            differs = (by_length - seconds["end"]).abs() > _SAME_TIME_S
            faults.where(self.label, differs, "its duration and end do not agree", "Keep one")
            seconds["end"] = seconds["end"].fillna(by_length)
        for key in seconds:
            faults.where(self.label, seconds[key].isna(), f"it has no {key}", "Fill it in")
        backwards = seconds["end"] <= seconds["start"]
        faults.where(self.label, backwards, "it does not end after it starts", "Correct its times")
        faults.stop_if_any()
        return seconds

    def offsets_k(
        self, groups: Sequence[str], scenario: str, start: pd.Timestamp, steps: int, step_s: int
    ) -> np.ndarray:
        """[group, control step], for a run that begins at `start`."""
        exact, faults = self._seconds(scenario, start, steps * step_s) / step_s, FaultList()
        spans = exact.round().clip(0, steps).astype(int)
        between = ((exact.clip(0, steps) - spans).abs() > 0.01).any(axis=1)
        cause = f"it starts or ends within a control step of {step_s} s in {scenario}"
        faults.where(self.label, between, cause, "Move it, or shorten control_step_s")
        offsets, owner = np.zeros((len(groups), steps)), np.zeros((len(groups), steps), int)
        row_of, overlapped = {group: row for row, group in enumerate(groups)}, {}
        for row, group, offset, first, end in (
            self.events[["group", "offset"]].join(spans).itertuples()
        ):
            cells = row_of[group], slice(first, end)
            if owner[cells].any():
                overlapped[row] = owner[cells].max()
            offsets[cells], owner[cells] = offset, row
        faults.where(
            self.label,
            pd.Series(True, list(overlapped), bool),
            lambda row: f"it overlaps the same group's event in row {overlapped[row]}",
            "Give a group one offset at a time",
        )
        faults.stop_if_any()
        if not owner.any():
            cause = f"no event falls within {scenario}, which starts at {start:%Y-%m-%d %H:%M}"
            remedy = (
                "Check the times, or list the scenarios that it is for under set_points.weather"
            )
            raise InputError(self.label, "", cause, remedy)
        if cut := ((exact < -0.01) | (exact > steps + 0.01)).any(axis=1).sum():
            self.notes.append(
                f"{self.label}: {cut:,} of {len(exact):,} events reach outside the scenario, and "
                "were cut short or left out. Lengthen the scenario to see all of their effect."
            )
        return offsets


def _in_zone(stamps: pd.DataFrame, zone: tzinfo) -> pd.Series:
    stated = (stamps["time"] - stamps["offset"]).dt.tz_localize("UTC").dt.tz_convert(zone)
    bare = stamps["time"][stamps["offset"].isna()].drop_duplicates().sort_values()
    if bare.empty:
        return stated
    # Rows are in no order of time, so an hour that clocks repeat is taken as the first.
    return stated.fillna(stamps["time"].map(localize(bare, zone).set_axis(bare)))


def read_groups(
    label: str, run: str | None, known: Collection[str], notes: list[str]
) -> pd.DataFrame:
    """Each listed home's `id` and `group`. `known` has the ids of the study's homes."""
    matches, faults = _open(label, GROUPS), FaultList()
    homes = read_columns(matches, faults)
    faults.stop_if_any()
    homes, column = _of_one_run(homes, label, run), matches.columns["id"].header
    # Our own files guard an id that looks like a formula with an apostrophe.
    ids = homes["id"].where(homes["id"].isin(known), homes["id"].str.removeprefix("'"))
    faults.where(
        label,
        ~ids.isin(known),
        lambda row: f"no home has the id {quote(ids[row])}",
        "Use the ids of the study's houses, with any leading zeros",
        column,
    )
    faults.where(
        label,
        ids.duplicated(),
        lambda row: f"{quote(ids[row])} is also in row {(ids == ids[row]).idxmax()}",
        "Put each home in one group",
        column,
    )
    faults.stop_if_any()
    notes += matches.warnings() + matches.encoding_warnings("id", "group")
    return _with_plain_groups(homes.assign(id=ids), label)


def numbered(labels: Collection[str]) -> dict[str, int]:
    """Groups in order, each with its number: its own if all have one, or else counted from 1."""
    if all(label.isascii() and label.isdigit() and len(label) < 16 for label in labels):
        own = {label: int(label) for label in sorted(labels, key=int)}
        if len(set(own.values())) == len(own):
            return own
    return {label: number for number, label in enumerate(sorted(labels), 1)}
