"""The detector's threshold and the commonest actions, beside the menus."""

from collections.abc import Mapping

from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QHBoxLayout, QMainWindow, QWidget

from ctreview.gui.detector.panel import DetectorBar
from ctreview.gui.feature.conditions import sighted
from ctreview.gui.session.feed import Feed
from ctreview.gui.widgets.fields import action_button

_BUTTONS = ("open", "export", "undo", "redo", "help")


class Toolbar(QWidget):
    def __init__(self, feed: Feed, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self._feed = feed
        self.detector_bar = DetectorBar(feed)
        self._settings_button = action_button(actions["settings"])
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 1, 6, 1)
        row.setSpacing(4)
        row.addWidget(self.detector_bar)
        row.addWidget(self._settings_button)
        row.addSpacing(16)
        for name in _BUTTONS:
            row.addWidget(action_button(actions[name]))
        feed.changed.connect(self._offer_detector)

    def place_in(self, window: QMainWindow) -> None:
        """Go in the menu bar's corner, which leaves the trace a row more. macOS has no such corner."""
        if window.menuBar().isNativeMenuBar():
            toolbar = window.addToolBar("Toolbar")
            toolbar.setObjectName("Toolbar")
            toolbar.addWidget(self)
        else:
            window.menuBar().setCornerWidget(self)
        self._offer_detector()

    def _offer_detector(self) -> None:
        for widget in (self.detector_bar, self._settings_button):
            if widget.isHidden() == sighted(self._feed):
                widget.setVisible(sighted(self._feed))
                self.adjustSize()
