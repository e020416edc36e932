"""Many faults of a file in one message, so that they can all be mended in one go."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from gasdr.base.errors import GasdrError, InputError

if TYPE_CHECKING:
    import pandas as pd

MAX_LISTED = 50
_LISTED_PER_CHECK = 10  # so that one wrong column does not crowd out the faults of the others

Wording = str | Callable[[Any], str]  # the same for every row, or a function of the row


class Faults(GasdrError):
    """The faults, one a line, and the number of those that are too many to list."""

    def __init__(self, faults: Sequence[InputError], total: int = 0) -> None:
        super().__init__(faults, total)
        self.faults, self.total = list(faults[:MAX_LISTED]), max(total, len(faults))

    def __str__(self) -> str:
        if self.total == 1:
            return str(self.faults[0])
        lines = [f"{self.total:,} faults:", *map(str, self.faults)]
        if rest := self.total - len(self.faults):
            lines.append(f"… and {rest:,} more.")
        return "\n  ".join(lines)


class FaultList:
    """Collects faults a whole column at a time, and words only those that will be listed."""

    def __init__(self) -> None:
        self._found: list[tuple[str, int, InputError]] = []  # with their file and row
        self.total = 0

    def add(self, *faults: InputError) -> None:
        self._found += [(fault.source, 0, fault) for fault in faults]
        self.total += len(faults)

    def where(
        self, label: str, wrong: "pd.Series", cause: Wording, remedy: Wording, column: str = ""
    ) -> None:
        """A fault for each true value. The index holds row numbers, or places such as `pipe 7`."""
        rows = wrong.index[wrong]
        self.total += len(rows)
        for row in rows[:_LISTED_PER_CHECK]:
            place, order = (row, 0) if isinstance(row, str) else (f"row {row}", row)
            if column:
                place += f", column {quote(column)}"
            words = (each if isinstance(each, str) else each(row) for each in (cause, remedy))
            self._found.append((label, order, InputError(label, place, *words)))

    def stop_if_any(self) -> None:
        """Raise them all, file by file in the order of their rows."""
        if listed := self._found[:MAX_LISTED]:
            files = [label for label, _, _ in listed]
            listed.sort(key=lambda found: (files.index(found[0]), found[1]))
            raise Faults([fault for _, _, fault in listed], self.total)


def quote(text: str) -> str:
    """A user's text for a message: on one line, and short."""
    return repr(text if len(text) <= 70 else text[:67] + "…")
