"""The detector's threshold and the commonest actions, beside the menus."""

from collections.abc import Mapping

from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QHBoxLayout, QMainWindow, QMenuBar, QWidget

from ctreview.gui.detector.panel import DetectorBar
from ctreview.gui.feature.conditions import sighted
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.widgets.fields import action_button

_BUTTONS = ("open", "export", "undo", "redo", "help")


class Toolbar(QWidget):
    def __init__(self, state: ViewerState, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self._feed = state.feed
        self.detector_bar = DetectorBar(state)
        self._settings_button = action_button(actions["settings"])
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 1, 6, 1)
        row.setSpacing(4)
        row.addWidget(self.detector_bar)
        row.addWidget(self._settings_button)
        row.addSpacing(16)
        self._project_button = action_button(actions["project"])
        row.addWidget(self._project_button)
        for name in _BUTTONS:
            row.addWidget(action_button(actions[name]))
        state.feed.changed.connect(self.show_what_applies)
        actions["project"].enabledChanged.connect(self.show_what_applies)

    def place_in(self, window: QMainWindow) -> None:
        """Go in the menu bar's corner, which leaves the trace a row more. macOS has no such corner."""
        if window.menuBar().isNativeMenuBar():
            toolbar = window.addToolBar("Toolbar")
            toolbar.setObjectName("Toolbar")
            toolbar.addWidget(self)
        else:
            window.menuBar().setCornerWidget(self)
        self.show_what_applies()

    def show_what_applies(self) -> None:
        is_wanted = {
            self.detector_bar: sighted(self._feed),
            self._settings_button: sighted(self._feed),
            self._project_button: self._project_button.defaultAction().isEnabled(),
        }
        for widget, shown in is_wanted.items():
            if widget.isHidden() == shown:
                widget.setVisible(shown)
                self.adjustSize()
                if isinstance(bar := self.parentWidget(), QMenuBar):
                    bar.setCornerWidget(self)  # which places it anew
