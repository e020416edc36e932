"""Progress for a file or a pipe: a few plain lines, however long the run."""

import sys
from time import monotonic

from gasdr.presentation.terminal.tracker import Status

_LEAST_GAP_S = 10
_STEP = 0.2


class PlainLines:
    """One for each fifth of the jobs, and one whenever the time spent has doubled without any."""

    def __init__(self) -> None:
        self._began, self._said_at, self._said_share = monotonic(), 0.0, 0.0

    def show(self, status: Status) -> None:
        spent, share = monotonic() - self._began, status.share
        due = share >= self._said_share + _STEP or spent >= 2 * self._said_at
        if due and status.activity and spent >= self._said_at + _LEAST_GAP_S:
            self._said_at, self._said_share = spent, share
            print(f"{status.activity}: {status.words}", file=sys.stderr)

    def mute(self) -> None:
        """Jobs write straight to the file."""

    def close(self) -> None:
        """Nothing is left to clear."""
