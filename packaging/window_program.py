"""What ctreview-window.exe runs: ctreview without a console, for the menu and for a double click."""

import ctypes
import io
import multiprocessing
import sys
from pathlib import Path

from ctreview.cli.main import main

_ERROR_ICON = 0x10


def run() -> int:
    # numba knows a bundle's kernels by sys.executable, so the two programs would discard each other's.
    # Worker processes still start through this one, or each would open a console.
    multiprocessing.set_executable(sys.executable)
    sys.executable = str(Path(sys.executable).with_name("ctreview.exe"))
    sys.stdout = io.StringIO()
    sys.stderr = errors = io.StringIO()
    status = main()
    if status and errors.getvalue() and sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, errors.getvalue(), "ctreview", _ERROR_ICON)
    return status


if __name__ == "__main__":
    sys.exit(run())
