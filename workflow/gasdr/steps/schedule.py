"""Reads the user's `schedule`, and writes it as the plan that one scenario's runs carry out."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.layout import schedule_name, weather_file
from gasdr.control.conditions import houses_name
from gasdr.control.controllers.set_points import SetPoints
from gasdr.control.dispatch import Dispatch
from gasdr.control.offsets.plan_file import write_plan
from gasdr.control.offsets.schedule_file import Schedule, numbered, read_groups


def _homes(settings: SetPoints, schedule: Schedule, tables: Iterable[Path]) -> pd.DataFrame | None:
    if not (label := settings.schedule_groups):
        return None
    known = {home for table in tables for home in pd.read_parquet(table, columns=["id"])["id"]}
    homes = read_groups(label, settings.schedule_run, known, schedule.notes)
    sent = set(schedule.events["group"])
    if not schedule.has_groups:
        return homes.assign(group=sent.pop())
    if empty := sorted(sent - set(homes["group"])):
        cause = f"no home is in group {empty[0]!r}, which has events in {schedule.label}"
        if len(empty) == len(sent):
            raise InputError(label, "", cause, "Give the groups the same names in both files")
        schedule.notes.append(f"{label}: {cause}. Check that both files name it alike.")
    return homes


def prepare_schedule(
    settings: SetPoints, scenario: str, step_s: int, house_seeds: Iterable[int], folder: Path
) -> None:
    """`step_s` is the control step."""
    assert settings.schedule
    schedule = Schedule.read(settings.schedule, settings.schedule_run)
    homes = _homes(settings, schedule, (folder / houses_name(s) for s in (None, *house_seeds)))
    groups = numbered({*schedule.events["group"], *([] if homes is None else homes["group"])})
    times = pd.read_parquet(weather_file(folder, scenario), columns=["time"])["time"]
    offsets = np.zeros((len(groups), 0))
    if len(times):  # a winter with too little data has none
        steps = round((times.iloc[-1] - times.iloc[0]).total_seconds() / step_s)
        offsets = schedule.offsets_k(list(groups), scenario, times.iloc[0], steps, step_s)
    ids = None if homes is None else [homes["id"][homes["group"] == g].tolist() for g in groups]
    about = {"notes": list(dict.fromkeys(schedule.notes))}
    dispatch = Dispatch(offsets, np.array(list(groups.values())))
    write_plan(folder / schedule_name(scenario), dispatch, about, ids)
