"""How a command shows its progress on a terminal."""

import shutil
import sys
import time
from typing import Self

_QUIET_S, _REDRAW_S = 0.5, 0.1  # quick work shows no bar at all
_BAR_WIDTH = 24


class ProgressBar:
    """A line of progress on standard error, if that is a terminal. It is wiped at the end."""

    def __init__(self) -> None:
        self._due_s = time.monotonic() + _QUIET_S
        self._shown = ""

    def show(self, activity: str, fraction: float | None) -> None:
        if time.monotonic() < self._due_s or not (sys.stderr and sys.stderr.isatty()):
            return
        self._due_s = time.monotonic() + _REDRAW_S
        bar = (
            ""
            if fraction is None
            else f"[{'#' * round(fraction * _BAR_WIDTH):<{_BAR_WIDTH}}] {fraction:4.0%} "
        )
        self._write(f"{bar}{activity}"[: shutil.get_terminal_size().columns - 1])

    def _write(self, line: str) -> None:
        # The cursor goes back to the margin, so that a result printed next covers the line.
        print(line.ljust(len(self._shown)), end="\r", file=sys.stderr, flush=True)
        self._shown = line

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._shown:
            self._write("")
