"""An unexpected exception is logged and shown. It never takes the window down."""

import platform
import traceback
from datetime import datetime
from types import TracebackType

from PyQt6.QtCore import QObject, Qt, pyqtSignal
from PyQt6.QtWidgets import QWidget

from ctreview.core.folders import data_folder
from ctreview.core.version import __version__
from ctreview.gui.widgets.asking import tell


class CrashReporter(QObject):
    """The log and display of exceptions. PyQt aborts on them unless `sys.excepthook` is its `report`."""

    _caught = pyqtSignal(str, str)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._seen: set[str] = set()
        # Queued, since the exception may come from another thread, or from the middle of painting.
        self._caught.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def report(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        if details in self._seen:  # one that recurs with every frame is told once
            return
        self._seen.add(details)
        path = data_folder() / "errors.log"
        heading = f"{datetime.now():%Y-%m-%d %H:%M:%S} ctreview {__version__} on {platform.platform()}"
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("a", encoding="utf-8", errors="replace") as log:
                log.write(f"{heading}\n{details}\n")
            where = f"The details are in {path}."
        except OSError:
            where = f"The details could not be written to {path}."
        self._caught.emit(f"Every edit shown as saved is safe, and you can go on. {where}", details)

    def _show(self, text: str, details: str) -> None:
        tell(self._window, "Something went wrong inside ctreview.", text, details=details)
