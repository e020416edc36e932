"""A study's logged homes: the rows of its table, or what its folder holds."""

import glob
import re
from dataclasses import replace
from pathlib import Path, PurePath

from gasdr.base.errors import InputError
from gasdr.houses.constants import Physics
from gasdr.houses.logs.reading.archives import files_named, is_hidden, may_be_data
from gasdr.houses.logs.reading.homes import LoggedHome, read_homes
from gasdr.houses.logs.settings import Logs

_DATE = re.compile(r"(?<!\d)(19|20)\d\d-(0[1-9]|1[0-2])(-[0-3]\d)?(?!\d)")
_NEST_MONTH = re.compile(r"(?<=\d{4}-\d\d)-(sensors\.csv|summary\.json)(\.gz)?$")


def list_homes(settings: Logs, physics: Physics) -> tuple[list[LoggedHome], list[str]]:
    """The homes, and warnings."""
    if settings.folder:
        return _homes_in(settings), []
    if Path(settings.label).expanduser().is_dir():
        remedy = "Write `logs: {folder: …, timezone: …}`"
        raise InputError(settings.label, "", "this is a folder, not a table of logs", remedy)
    return read_homes(settings.label, physics)


def _homes_in(settings: Logs) -> list[LoggedHome]:
    """Names may be personal, so homes are numbered in their order."""
    label = settings.label
    shared = LoggedHome(
        label, 0, "", "", str(settings.timezone), weather=settings.weather, parts=()
    )
    if shared.weather and not (shared.station or shared.weather_files):
        cause = "its weather is no file, GHCN id or airport code"
        raise InputError(label, "", cause, "Check `weather`; an address needs a table of logs")
    logs: dict[str, list[Path]] = {}
    for entry in _entries(label):
        if files := [f for f in files_named(str(entry), Path()) if f not in shared.weather_files]:
            logs.setdefault(_name_without_dates(entry, files), []).extend(files)
    if not logs:
        remedy = "Check `folder`; paths start at the working directory"
        raise InputError(label, "", "no log is found there", remedy)
    return [
        replace(shared, row=number, id=f"home-{number}", log=name, parts=tuple(files))
        for number, (name, files) in enumerate(logs.items(), 1)
    ]


def _name_without_dates(entry: Path, files: list[Path]) -> str:
    """What the entries of one home share, where it has a file a month or a folder a year."""
    if entry.is_dir() and all(_is_dated_by(entry, file) for file in files):
        return str(entry.with_name("*"))
    return _DATE.sub("*", _NEST_MONTH.sub("", str(entry)))


def _is_dated_by(folder: Path, file: Path) -> bool:
    """Whether the folder is named after the file's year or month, and is not a home's number."""
    date = _DATE.search(file.name)
    return date is not None and folder.name in (date[0][:4], date[0][5:7])


def _entries(label: str) -> list[Path]:
    top = Path(label).expanduser()
    pattern = f"{glob.escape(str(top))}/*" if top.is_dir() else str(top)
    found = sorted(map(Path, glob.iglob(pattern)))  # noqa: PTH207
    return [
        path
        for path in found
        if not is_hidden(name := PurePath(path.name)) and (path.is_dir() or may_be_data(name))
    ]
