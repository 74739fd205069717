"""The side panels, which stay folded away until they are wanted."""

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction, QIcon, QPainter
from PyQt6.QtWidgets import QAbstractButton, QDockWidget, QMainWindow, QWidget

from ctreview.gui.widgets.preferences import Preferences

_SIDE = Qt.DockWidgetArea.RightDockWidgetArea


class Docks:
    """The side panels. They share one column, so that each has the window's whole height on any screen."""

    def __init__(self, window: QMainWindow, preferences: Preferences, stored_as: str = "side_panels") -> None:
        self._window, self._preferences, self._stored_as = window, preferences, stored_as
        self.by_title: dict[str, QDockWidget] = {}
        self._areas: dict[QDockWidget, Qt.DockWidgetArea] = {}
        preferences.changed.connect(self._tint_buttons)

    def add(
        self, title: str, panel: QWidget, action: QAction, area: Qt.DockWidgetArea = _SIDE
    ) -> QDockWidget:
        """Add a panel, folded away. Its action is checked while it is open."""
        dock = self.by_title[title] = QDockWidget(title, self._window, objectName=title, accessibleName=title)
        dock.setWidget(panel)
        self._areas[dock] = area
        self._put_back(dock)
        dock.hide()
        dock.topLevelChanged.connect(self._tint_buttons)
        action.setCheckable(True)
        dock.toggleViewAction().toggled.connect(action.setChecked)
        return dock

    def switch(self, title: str) -> None:
        dock = self.by_title[title]
        dock.setVisible(dock.isHidden())
        dock.raise_()

    def restore(self) -> None:
        self._window.restoreState(self._preferences.stored_bytes(self._stored_as))
        self._tint_buttons()

    def remember(self) -> None:
        self._preferences.file.setValue(self._stored_as, self._window.saveState())

    def hide(self) -> None:
        for dock in self._areas:
            dock.hide()

    def reset(self) -> None:
        for dock in self._areas:
            dock.setFloating(False)
            self._put_back(dock)

    def _put_back(self, dock: QDockWidget) -> None:
        area = self._areas[dock]
        self._window.addDockWidget(area, dock)
        first = next(each for each, its_area in self._areas.items() if its_area == area)
        if first is not dock:
            self._window.tabifyDockWidget(first, dock)

    def _tint_buttons(self) -> None:
        """Tint the float and close signs, which Qt draws black whatever the palette."""
        for dock in self.by_title.values():
            for button in dock.findChildren(
                QAbstractButton, options=Qt.FindChildOption.FindDirectChildrenOnly
            ):
                sign = button.icon().pixmap(button.iconSize())
                if not sign.isNull():
                    with QPainter(sign) as painter:
                        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceIn)
                        painter.fillRect(sign.rect(), self._preferences.theme.faint)
                    button.setIcon(QIcon(sign))
