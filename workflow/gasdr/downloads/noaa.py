"""NOAA's GHCN-hourly folder and its copy, and whether a missing file is really missing."""

import csv
from collections.abc import Callable
from typing import TypeVar

from gasdr.downloads.settings import Services
from gasdr.downloads.web import BadReply, DownloadFailure, NotFound, download

T = TypeVar("T")

STATION_LIST = "ghcnh-station-list.csv"
_LIST_PATH = f"doc/{STATION_LIST}"


class Unavailable(Exception):
    """No address gave the file. The message says what each of them did."""

    def __init__(self, failures: dict[str, object], moved: bool) -> None:
        causes = (f"{url} could not be downloaded: {why}" for url, why in failures.items())
        super().__init__("; ".join(causes))
        self.moved = moved


def check_whole(body: bytes, separator: bytes) -> None:
    header, last = body.partition(b"\n")[0], body.rpartition(b"\n")[2]
    if last and last.count(separator) < header.count(separator):
        raise BadReply("the reply was cut off")


def listed_ids(station_list: bytes, column: str, value: str) -> list[str]:
    """Ids of the stations whose entry has this value."""
    check_whole(station_list, b",")
    text = station_list.decode("utf-8-sig", "replace")
    rows = csv.DictReader(text.splitlines(), restval="")
    if not {"GHCN_ID", column} <= set(rows.fieldnames or ()):
        raise BadReply(f"it lacks the columns GHCN_ID and {column}")
    return [row["GHCN_ID"].strip() for row in rows if row[column].strip() == value]


class Noaa:
    """Asks each address in turn, beginning with the one that last answered."""

    def __init__(self, services: Services) -> None:
        self.services = services
        given = filter(None, (services.ghcnh_url, services.ghcnh_fallback_url))
        self.folders = list(dict.fromkeys(url.rstrip("/") for url in given))
        self.main = self.folders[0]
        self._list_failures: dict[str, DownloadFailure | None] = {}

    def station_list(self, accept: Callable[[bytes], T]) -> T:
        failures: dict[str, DownloadFailure] = {}
        if (found := self._first(_LIST_PATH, accept, failures)) is not None:
            return found
        causes: dict[str, object] = {f"{url}/{_LIST_PATH}": why for url, why in failures.items()}
        raise Unavailable(causes, isinstance(failures[self.main], NotFound))

    def file(self, path: str, accept: Callable[[bytes], T]) -> T | None:
        """What `accept` makes of a file, or None if the main address works and lacks it.

        That the copy lacks it shows nothing, since the copy may hold fewer years.
        """
        failures: dict[str, DownloadFailure] = {}
        if (found := self._first(path, accept, failures)) is not None:
            return found
        not_found = isinstance(failures[self.main], NotFound)
        if not_found and not self._list_failure(self.main):
            return None
        causes: dict[str, object] = {}
        for folder, why in failures.items():
            causes[f"{folder}/{path}"] = why
            if isinstance(why, NotFound):
                causes[f"{folder}/{path}"] = f"{why}, {self._meaning_of_not_found(folder)}"
        raise Unavailable(causes, not_found and isinstance(self._list_failure(self.main), NotFound))

    def _first(
        self, path: str, accept: Callable[[bytes], T], failures: dict[str, DownloadFailure]
    ) -> T | None:
        """The file from the first address that gives it. The others' errors go to `failures`."""
        for folder in self.folders:
            try:
                found = download(f"{folder}/{path}", self.services, accept)
            except DownloadFailure as failure:
                failures[folder] = failure
            else:
                self.folders.sort(key=lambda other: other != folder)
                return found
        return None

    def _list_failure(self, folder: str) -> DownloadFailure | None:
        """Why an address does not work, if so. The station list, always there, is the test."""
        if folder not in self._list_failures:
            try:
                url = f"{folder}/{_LIST_PATH}"
                download(url, self.services, lambda body: listed_ids(body, "GHCN_ID", ""))
                self._list_failures[folder] = None
            except DownloadFailure as failure:
                self._list_failures[folder] = failure
        return self._list_failures[folder]

    def _meaning_of_not_found(self, folder: str) -> str:
        failure = self._list_failure(folder)
        if failure is None:
            return "so this copy works but lacks that station or year"
        if isinstance(failure, NotFound):
            return "as it did for the station list"
        return f"and for the station list {failure}"
