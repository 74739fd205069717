"""Starting the window, for a person or for a picture."""

import gc
import signal
import sys
from functools import cache
from pathlib import Path
from types import TracebackType
from typing import NamedTuple

from PyQt6.QtCore import QEvent, QEventLoop, QLoggingCategory, Qt, QTimer, pyqtSignal
from PyQt6.QtGui import QIcon
from PyQt6.QtWidgets import QApplication

from ctreview.core.errors import collect_warnings
from ctreview.core.folders import resource
from ctreview.gui.display import is_wine
from ctreview.gui.shell.crash import CrashReporter
from ctreview.gui.shell.window import MainWindow
from ctreview.gui.viewer.picture import check_picture_name, save_window
from ctreview.review.audit.audit import Audit
from ctreview.review.opening.request import Request

_SWITCH_INTERVAL_S = 0.0005  # Python's 5 ms would let the worker hold up every call of a frame that long
_OFFSCREEN_SIZE = 1366, 768
_SIGNAL_POLL_MS = 300
_LONGEST_LOADING_MS = 60_000


class Launch(NamedTuple):
    request: Request | None
    demo: bool
    reviewer: str | None


class Application(QApplication):
    file_opened = pyqtSignal(object)  # a path that macOS was asked to open with this program

    def __init__(self, arguments: list[str]) -> None:
        if is_wine():  # Qt would abort, asking for the system's colours in a way that Wine 8 lacks
            QApplication.setDesktopSettingsAware(False)
        super().__init__(arguments)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FileOpen and event.file():
            self.file_opened.emit(Path(event.file()))
            return True
        return super().event(event)


@cache
def _lasting_application() -> Application:
    """Return the application, which lasts until the process ends.

    Qt frees its fonts with it, and laid-out text still points to them.
    """
    return QApplication.instance() or Application(["ctreview"])


def prepare_application() -> Application:
    application = _lasting_application()
    application.setApplicationName("ctreview")
    application.setDesktopFileName("ctreview")
    application.setStyle("Fusion")  # the one style that follows a palette on every system
    application.setWindowIcon(QIcon(str(resource("ctreview.svg"))))
    sys.setswitchinterval(_SWITCH_INTERVAL_S)
    return application


def run_window(launch: Launch) -> int:
    gc.disable()  # until `spare_loading_the_collector` ends the pause
    application, window = prepare_application(), MainWindow()
    sys.excepthook = CrashReporter(window).report
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: QTimer.singleShot(0, window.close))
    QTimer(
        window, interval=_SIGNAL_POLL_MS, timeout=lambda: None
    ).start()  # Python sees signals only as it runs
    application.file_opened.connect(window.opener.open_path)
    spare_loading_the_collector(window)
    if not launch.reviewer:
        window.scorers.ask_name_once()
    _start(window, launch)
    status = application.exec()
    _dispose(window)
    return status


def photograph(launch: Launch, path: Path) -> tuple[Audit | None, list[str]]:
    """Wait for the results and save the window. Returns the audit and the warnings."""
    check_picture_name(path)
    application, window = prepare_application(), MainWindow()
    errors: list[BaseException] = []

    def note(_kind: type[BaseException], error: BaseException, _trace: TracebackType | None) -> None:
        errors.append(error)

    usual_hook, sys.excepthook = sys.excepthook, note
    window.opener.asks = False
    window.opener.failed.connect(errors.append)
    if application.platformName() == "offscreen":
        QLoggingCategory.setFilterRules("default.warning=false")  # of window hints that it cannot pass on
        window.setWindowState(Qt.WindowState.WindowNoState)
        window.resize(*_OFFSCREEN_SIZE)
    try:
        _start(window, launch)
        wait_until_idle(window)
        with collect_warnings() as warnings:
            if not errors:
                save_window(window, path)
        if errors:
            raise errors[0]
        audit = window.session.audit if window.session.is_open else None
        return audit, [notice.text for notice in window.notices.posted] + warnings
    finally:
        window.hide()  # so that this size is not remembered
        window.close()
        _dispose(window)
        sys.excepthook = usual_hook


def spare_loading_the_collector(window: MainWindow) -> None:
    """Pause the garbage collector until the first recording has opened.

    The first opening imports most of numba. Walking its objects would stall the window.
    """

    def resume() -> None:
        gc.freeze()
        gc.enable()

    gc.disable()
    window.feed.opened.connect(resume, Qt.ConnectionType.SingleShotConnection)
    QTimer.singleShot(_LONGEST_LOADING_MS, gc.enable)


def wait_until_idle(window: MainWindow) -> None:
    while window.busy:
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    QApplication.processEvents()


def _start(window: MainWindow, launch: Launch) -> None:
    window.opener.given_name = launch.reviewer or window.opener.given_name
    if launch.demo:
        window.opener.open_demo()
    elif launch.request:
        window.opener.open(launch.request)
    window.show()


def _dispose(window: MainWindow) -> None:
    """Delete the window.

    Widgets must go before the application does, or the process can crash on its way out.
    """
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
