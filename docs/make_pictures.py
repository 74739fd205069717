"""Remake the pictures of the docs from the demo's simulated recordings."""

import os
import sys
import tempfile
from pathlib import Path

from PyQt6.QtCore import Qt

from ctreview.gui.application import prepare_application, wait_until_idle
from ctreview.gui.viewer.picture import save_window
from ctreview.gui.window import MainWindow


def make_pictures(folder: Path) -> None:
    window = MainWindow()
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.resize(1366, 740)
    window.show()

    def save(name: str, *actions: str) -> None:
        for action in actions:
            window.menus.actions[action].trigger()
            wait_until_idle(window)
        save_window(window, folder / f"{name}.png")

    save("window", "demo", "accept", "reject", "reject", "accept", "previous", "zoom_out", "more_gain")
    measures = "spectrogram", "variance", "autocorrelation", "dark"
    save("evidence", *measures)
    save("blind", *measures, "less_gain", "blind")
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(CTREVIEW_HOME=home, QT_QPA_PLATFORM="offscreen")
        application = prepare_application()
        make_pictures(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent / "pictures")
