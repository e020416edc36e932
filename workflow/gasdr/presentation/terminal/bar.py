"""The progress bar, with all other output passed above it."""

import os
import sys
import threading
from contextlib import suppress

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Column, Table
from rich.text import Text

from gasdr.presentation.terminal.tracker import Status


class Bar:
    """Jobs inherit our output, so it is led through a pipe for as long as the bar is shown."""

    def __init__(self, colour: bool) -> None:
        self._muted = False
        self._saved = {stream: os.dup(stream) for stream in (1, 2) if os.isatty(stream)}
        terminal = os.fdopen(os.dup(2), "w", encoding=sys.stderr.encoding, errors="replace")
        self._console = Console(file=terminal, no_color=None if colour else True)
        self._live = Live(
            console=self._console,
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self._live.start()
        self._console.show_cursor()  # or a killed run would leave the shell without one
        source, sink = os.pipe()
        self._redirect(dict.fromkeys(self._saved, sink))
        os.close(sink)
        self._relay = threading.Thread(target=self._print_above, args=[source], daemon=True)
        self._relay.start()

    @staticmethod
    def _redirect(targets: dict[int, int]) -> None:
        sys.stdout.flush()
        sys.stderr.flush()
        for stream, target in targets.items():
            os.dup2(target, stream)

    def _print_above(self, source: int) -> None:
        with os.fdopen(source, encoding="utf-8", errors="replace") as lines:
            for line in lines:
                with suppress(OSError):  # a job would block if a lost terminal stopped the reading
                    if not self._muted:
                        self._console.print(Text.from_ansi(line.rstrip("\n")), soft_wrap=True)

    def mute(self) -> None:
        self._muted = True

    def show(self, status: Status) -> None:
        columns, rows = os.get_terminal_size(self._console.file.fileno())
        self._console.size = (min(columns or 80, 100) - 2, rows or 24)  # with room for a ^C
        activity = Column(width=16, no_wrap=True)
        line = Table.grid(activity, Column(ratio=1), Column(no_wrap=True), padding=1, expand=True)
        bar = ProgressBar(total=1, completed=status.share, complete_style="green")
        line.add_row(Text(status.activity), bar, Text(status.words))
        self._live.update(line, refresh=True)

    def close(self) -> None:
        self._redirect(self._saved)
        self._relay.join(timeout=1)  # a process that a job left behind may hold the pipe open
        with suppress(OSError):
            self._live.stop()
