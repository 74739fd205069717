"""The tiles of a page, and the mouse on them."""

from PyQt6.QtCore import QEvent, QPoint, Qt, QTimer, pyqtSignal
from PyQt6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap, QWheelEvent
from PyQt6.QtWidgets import QToolTip, QWidget

from ctreview.gui.gallery.layout import TileGrid
from ctreview.gui.gallery.tile import tile_picture
from ctreview.gui.viewer.state import ViewerState
from ctreview.review.audit.view import PageView, Tile
from ctreview.review.cases.cases import KINDS

_WHEEL_NOTCH, _GAIN_A_NOTCH = 120, 1.25


class Tiles(QWidget):
    opened = pyqtSignal()  # the case at the cursor is wanted in the full view

    def __init__(self, state: ViewerState) -> None:
        super().__init__(accessibleName="Page of cases", focusPolicy=Qt.FocusPolicy.StrongFocus)
        self._state, self._feed = state, state.feed
        self.empty_text = ""
        self._pictures: dict[Tile, QPixmap] = {}  # of this page and the next
        self._pictures_for: tuple[object, ...] = ()
        self._ahead = QTimer(self, interval=0, timeout=self._draw_one_ahead)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        for signal in (state.changed, state.viewport.changed):
            signal.connect(self.update)

    @property
    def grid(self) -> TileGrid:
        page = self._page
        return TileGrid.fitting(page.size if page else 1, self.size())

    @property
    def is_drawing_ahead(self) -> bool:
        return self._ahead.isActive()

    @property
    def _page(self) -> PageView | None:
        return self._feed.view.page if self._feed.is_open else None

    def paintEvent(self, event: QPaintEvent) -> None:
        page, theme, grid = self._page, self._state.theme, self.grid
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.rule if page and page.tiles else theme.window)
            if page is None:
                return
            self._forget_outdated_pictures(page)
            for position, tile in enumerate(page.tiles):
                painter.drawPixmap(grid.rect(position).topLeft(), self._picture(tile, page))
            if page.tiles:
                painter.setPen(QPen(theme.accent, 2))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(grid.rect(page.cursor).adjusted(-1, -1, 1, 1))
            else:
                painter.setPen(theme.ink)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(60, 0, -60, 0), flags, self.empty_text)
        self._ahead.start()

    def _picture(self, tile: Tile, page: PageView) -> QPixmap:
        if tile not in self._pictures:
            size, ratio = self.grid.tile, self.devicePixelRatioF()
            self._pictures[tile] = tile_picture(self._state, tile, size, ratio, is_search=page.is_search)
        return self._pictures[tile]

    def _forget_outdated_pictures(self, page: PageView) -> None:
        state = self._state
        looks = state.reach_mv, state.theme, state.clock_start, self.grid, self.devicePixelRatioF()
        if (state.signal, looks, page.is_search) != self._pictures_for:
            self._pictures, self._pictures_for = {}, (state.signal, looks, page.is_search)

    def _draw_one_ahead(self) -> None:
        """Draw one tile of the next page, so that a key never waits for more than one."""
        page = self._page
        if page and self.isVisible():
            self._forget_outdated_pictures(page)
            if tile := next((each for each in page.following() if each not in self._pictures), None):
                self._picture(tile, page)
                return
            wanted = {*page.tiles, *page.following()}
            self._pictures = {tile: picture for tile, picture in self._pictures.items() if tile in wanted}
        self._ahead.stop()

    def _position_at(self, point: QPoint) -> int | None:
        page, grid = self._page, self.grid
        return (
            next((n for n in range(len(page.tiles)) if grid.rect(n).contains(point)), None) if page else None
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        position = self._position_at(event.position().toPoint())
        if position is not None and event.button() == Qt.MouseButton.LeftButton:
            self._feed.switch_mark(position)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Open the case, and take back the mark that the first click switched."""
        if self._position_at(event.position().toPoint()) is not None:
            self.mousePressEvent(event)
            self.opened.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._state.viewport.amplify(_GAIN_A_NOTCH ** (event.angleDelta().y() / _WHEEL_NOTCH))

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip:
            page, position = self._page, self._position_at(event.pos())
            kind = page.tiles[position].kind if page and position is not None else ""
            QToolTip.showText(event.globalPos(), KINDS.get(kind, ""), self)
            return True
        return super().event(event)
