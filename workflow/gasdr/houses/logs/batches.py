"""Which homes share a job, and what decides their fits."""

from collections.abc import Iterator
from dataclasses import astuple, replace
from hashlib import sha256

from gasdr.base.checksums import file_checksum
from gasdr.houses.constants import Physics
from gasdr.houses.logs.reading.homes import LoggedHome
from gasdr.houses.logs.reading.listing import list_homes
from gasdr.houses.logs.settings import Logs


def digest(text: str) -> str:
    return sha256(text.encode(errors="backslashreplace")).hexdigest()[:16]


def batches_of(homes: list[LoggedHome], size: int) -> dict[str, list[LoggedHome]]:
    """Batches of at most `size` homes, by the batch's name.

    Homes are halved by the bits of their keys' checksums until few enough remain. So a new home
    joins or splits one batch and leaves the rest alone, wherever its row is.
    """

    def halved(group: list[LoggedHome], bit: int) -> Iterator[list[LoggedHome]]:
        if len(group) > size:
            for side in (0, 1):
                half = [home for home in group if int(digest(home.key), 16) >> bit & 1 == side]
                yield from halved(half, bit + 1)
        elif group:
            yield group

    batches = halved(sorted(homes, key=lambda home: home.key), 0)
    return {digest(repr([home.key for home in batch])): batch for batch in batches}


def read_batches(settings: Logs, physics: Physics) -> dict[str, list[LoggedHome]]:
    return batches_of(list_homes(settings, physics)[0], settings.homes_per_job)


def in_order_of_batches(homes: list[LoggedHome], size: int) -> list[LoggedHome]:
    return [home for batch in batches_of(homes, size).values() for home in batch]


def fingerprint(homes: list[LoggedHome]) -> str:
    """A checksum of the homes' rows and files, less what no fit depends on."""
    rows = [
        (
            astuple(
                replace(home, table="", row=0, id="", type="", furnace_burn_rate=0, efficiency=0)
            ),
            [file_checksum(path) for path in home.log_files + home.weather_files],
        )
        for home in homes
    ]
    return digest(repr(rows))
