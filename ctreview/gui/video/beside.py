"""The panel's place: beside the trace alone, so that the tables keep the window's whole width."""

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QMainWindow, QWidget

from ctreview.gui.widgets.docks import Docks
from ctreview.gui.widgets.preferences import Preferences

_WIDTH_SHARE = 0.32  # of the window
_TITLE, _STORED_AS = "Video", "video_panel"


class BesideTrace(QMainWindow):
    """The holder of the trace and the video's panel. Only a main window can hold a floating panel."""

    def __init__(self, preferences: Preferences) -> None:
        super().__init__(animated=False, contextMenuPolicy=Qt.ContextMenuPolicy.PreventContextMenu)
        self.setWindowFlags(Qt.WindowType.Widget)
        self._docks = Docks(self, preferences, _STORED_AS)
        self._is_offered = False

    def add(self, panel: QWidget, action: QAction) -> None:
        self.dock = self._docks.add(_TITLE, panel, action)

    def offer(self, has_video: bool) -> None:
        """Show the panel only with a video. One that was closed stays closed from one video to the next."""
        if has_video and not self._is_offered:
            self._docks.restore()
            self.dock.show()
            if not self.dock.isFloating():  # a stored width may be that of a larger screen
                self._share_the_room()
        elif not has_video:
            self.dock.hide()
        self._is_offered = has_video

    def switch(self) -> None:
        self._docks.switch(_TITLE)

    def remember(self) -> None:
        if self._is_offered:
            self._docks.remember()

    def reset(self) -> None:
        self._docks.reset()
        self.dock.setVisible(self._is_offered)
        self._share_the_room()

    def _share_the_room(self) -> None:
        width_px = round(self.window().width() * _WIDTH_SHARE)
        self.resizeDocks([self.dock], [width_px], Qt.Orientation.Horizontal)
