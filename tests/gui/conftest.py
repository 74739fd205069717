import pytest
from PyQt6.QtCore import QEvent, Qt
from PyQt6.QtWidgets import QApplication

from ctreview.gui.application import prepare_application
from ctreview.gui.shell.window import MainWindow
from ctreview.gui.studies import results
from ctreview.study.cohort import executors
from tests.gui.driver import Driver
from tests.lab import write_recording
from tests.study.cohorts import IN_A_THREAD


@pytest.fixture
def launch(qtbot, no_leaked_threads, monkeypatch):
    """Starts a window. At the end, each must close and leave no thread or widget behind."""
    prepare_application().setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    for module in (executors, results):  # a process takes seconds to start
        monkeypatch.setattr(module, "this_machine", lambda: IN_A_THREAD)
    windows = []

    def start():
        window = MainWindow()
        windows.append(window)
        window.setWindowState(Qt.WindowState.WindowNoState)
        window.resize(1366, 740)
        window.show()
        driver = Driver(window, qtbot)
        driver.settle()
        return driver

    yield start
    for window in windows:
        window.close()
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()] == []


@pytest.fixture
def user(launch, tmp_path):
    """Seven cases are open, in order of time: match, extra, missed, boundary, split, merge, match."""
    driver = launch().open(write_recording(tmp_path))
    driver.choose(driver.window.tables.filters.order, "by time")
    return driver
