"""The side panels: where they start, and where they were left."""

from collections.abc import Mapping

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QIcon, QPainter
from PyQt6.QtWidgets import QAbstractButton, QDockWidget, QFrame, QMainWindow, QMenu, QScrollArea, QWidget

from ctreview.gui.preferences import Preferences

_LEAST_HEIGHT_PX = 60
_TITLE_PX, _TABS_PX = 26, 30


class Docks:
    """All stay hidden until a recording is open."""

    def __init__(
        self,
        window: QMainWindow,
        preferences: Preferences,
        menu: QMenu,
        recordings: QWidget,
        controls: Mapping[str, QWidget],
        scores: QWidget,
    ) -> None:
        self._window, self._preferences, self._menu = window, preferences, menu
        self.by_title: dict[str, QDockWidget] = {}
        self._add("Recordings", recordings, Qt.DockWidgetArea.LeftDockWidgetArea)
        left = [
            self._add(title, _Scrolling(panel), Qt.DockWidgetArea.LeftDockWidgetArea)
            for title, panel in controls.items()
        ]
        self._add("Scores", _Scrolling(scores), Qt.DockWidgetArea.RightDockWidgetArea)
        window.tabifyDockWidget(*left[-2:])
        self._stacked = left[:-1]
        self._first_state, self._with_recordings = window.saveState(), False
        menu.setEnabled(False)
        preferences.changed.connect(self._tint_buttons)

    def arrange(self, *, with_recordings: bool) -> None:
        self._menu.setEnabled(True)
        self._with_recordings = with_recordings
        if self._window.restoreState(self._preferences.stored_bytes("panels")):
            self.offer_recordings(with_recordings)
        else:
            self.reset()
        self._tint_buttons()

    def reset(self) -> None:
        self._window.restoreState(self._first_state)
        for title, dock in self.by_title.items():
            dock.setVisible(title != "Recordings" or self._with_recordings)
        self._stacked[-1].raise_()
        self._fit()

    def offer_recordings(self, wanted: bool) -> None:
        self._with_recordings = wanted
        if self.by_title["Recordings"].isHidden() == wanted:
            self.by_title["Recordings"].setVisible(wanted)
            self._fit()

    def _fit(self) -> None:
        """The controls get the height that they need. The list, or else the lowest panel, takes the rest."""
        docks = self._stacked.copy()
        heights_px = [dock.widget().sizeHint().height() + _TITLE_PX for dock in docks]
        heights_px[-1] += _TABS_PX
        rest_px = self._window.centralWidget().height() - sum(heights_px)
        if self._with_recordings:
            docks.insert(0, self.by_title["Recordings"])
            heights_px.insert(0, max(rest_px, 2 * _LEAST_HEIGHT_PX))
        else:
            heights_px[-1] += max(rest_px, 0)
        self._window.resizeDocks(docks, heights_px, Qt.Orientation.Vertical)

    def remember(self) -> None:
        self._preferences.file.setValue("panels", self._window.saveState())

    def _add(self, title: str, panel: QWidget, area: Qt.DockWidgetArea) -> QDockWidget:
        dock = self.by_title[title] = QDockWidget(title, self._window, objectName=title, accessibleName=title)
        dock.setWidget(panel)
        self._window.addDockWidget(area, dock)
        dock.hide()
        dock.topLevelChanged.connect(self._tint_buttons)
        self._menu.addAction(dock.toggleViewAction())
        return dock

    def _tint_buttons(self) -> None:
        """Qt's own float and close signs are black, whatever the palette."""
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


class _Scrolling(QScrollArea):
    """As large as its panel asks, and scrolls only up and down."""

    def __init__(self, panel: QWidget) -> None:
        super().__init__(
            widgetResizable=True, frameShape=QFrame.Shape.NoFrame, focusPolicy=Qt.FocusPolicy.NoFocus
        )
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWidget(panel)

    def sizeHint(self) -> QSize:
        return QSize(self.minimumSizeHint().width(), self.widget().sizeHint().height())

    def minimumSizeHint(self) -> QSize:
        width_px = self.widget().minimumSizeHint().width() + self.verticalScrollBar().sizeHint().width()
        return QSize(width_px, _LEAST_HEIGHT_PX)
