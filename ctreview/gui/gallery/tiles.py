"""The tiles of a page, and the mouse on them."""

from PyQt6.QtCore import QEvent, QLineF, QPoint, Qt, QTimer, pyqtSignal
from PyQt6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap, QWheelEvent
from PyQt6.QtWidgets import QToolTip, QWidget

from ctreview.gui.gallery.edge_drag import HeldEdge, edge_under
from ctreview.gui.gallery.layout import TileGrid
from ctreview.gui.gallery.tile import tile_picture
from ctreview.gui.viewer.state import ViewerState
from ctreview.review.audit.edges import spikes_at
from ctreview.review.audit.page_view import PageView, Tile
from ctreview.review.cases.cases import KINDS

_WHEEL_NOTCH, _GAIN_A_NOTCH = 120, 1.25
_LEAST_DRAG_PX = 3  # a hand shakes less during a click


class Tiles(QWidget):
    opened = pyqtSignal()  # the case at the cursor is wanted in the full view

    def __init__(self, state: ViewerState) -> None:
        super().__init__(accessibleName="Page of cases", focusPolicy=Qt.FocusPolicy.StrongFocus)
        self._state, self._feed = state, state.feed
        self.empty_text = ""
        self._pictures: dict[Tile, QPixmap] = {}  # of this page and the next
        self._pictures_for: tuple[object, ...] = ()
        self._ahead = QTimer(self, interval=0, timeout=self._draw_one_ahead)
        self._held: HeldEdge | None = None
        self._dragged_to_px: float | None = None  # across the tile; None until the mouse has moved
        self._feed.leaving.connect(self._forget_pictures)  # which would keep that recording in memory
        self.setMouseTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        for signal in (state.changed, state.viewport.changed, self._feed.project_page_changed):
            signal.connect(self.update)

    @property
    def grid(self) -> TileGrid:
        page = self._page
        return TileGrid.fitting(page.size if page else 1, self.width(), self.height())

    @property
    def is_drawing_ahead(self) -> bool:
        return self._ahead.isActive()

    @property
    def _page(self) -> PageView | None:
        return self._feed.page

    def paintEvent(self, event: QPaintEvent) -> None:
        page, theme, grid = self._page, self._state.theme, self.grid
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.rule if page and page.tiles else theme.window)
            if page is None:
                return
            self._forget_outdated_pictures()
            for position, tile in enumerate(page.tiles):
                painter.drawPixmap(grid.rect(position).topLeft(), self._picture(tile))
            if page.tiles:
                painter.setPen(QPen(theme.accent, 2))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(grid.rect(page.cursor).adjusted(-1, -1, 1, 1))
                if self._held and self._dragged_to_px is not None:
                    rect = self._held.rect
                    x_px = rect.left() + self._dragged_to_px
                    painter.drawLine(QLineF(x_px, rect.top(), x_px, rect.bottom()))
            else:
                painter.setPen(theme.ink)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(60, 0, -60, 0), flags, self.empty_text)
        self._ahead.start()

    def _picture(self, tile: Tile) -> QPixmap:
        if tile not in self._pictures:
            size, ratio = self.grid.tile, self.devicePixelRatioF()
            self._pictures[tile] = tile_picture(self._state, tile, size, ratio)
        return self._pictures[tile]

    def _forget_pictures(self) -> None:
        self._pictures = {}

    def _forget_outdated_pictures(self) -> None:
        state = self._state
        scales = (state.viewport.gain, self.grid, self.devicePixelRatioF())
        looks = (state.theme, state.preferences["clock"], *scales)
        if looks != self._pictures_for:
            self._pictures = {}
            self._pictures_for = looks

    def _draw_one_ahead(self) -> None:
        """Draw one tile of the next page, so that a key never waits for more than one."""
        page = self._page
        if page and self.isVisible():
            self._forget_outdated_pictures()
            if tile := next((each for each in page.following() if each not in self._pictures), None):
                self._picture(tile)
                return
            wanted = {*page.tiles, *page.following()}
            self._pictures = {tile: picture for tile, picture in self._pictures.items() if tile in wanted}
        self._ahead.stop()

    def _position_at(self, point: QPoint) -> int | None:
        page, grid = self._page, self.grid
        return (
            next((n for n in range(len(page.tiles)) if grid.rect(n).contains(point)), None) if page else None
        )

    def _edge_at(self, point: QPoint) -> HeldEdge | None:
        position = self._position_at(point)
        if self._page is None or position is None:
            return None
        return edge_under(point, position, self._page.tiles[position], self.grid.rect(position))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        position = self._position_at(point)
        if position is not None and event.button() == Qt.MouseButton.LeftButton:
            self._held = self._edge_at(point)
            if self._held is None:
                self._feed.switch_mark(position)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if self._held is None:
            self.setCursor(
                Qt.CursorShape.SizeHorCursor if self._edge_at(point) else Qt.CursorShape.ArrowCursor
            )
        elif self._dragged_to_px is not None or abs(point.x() - self._held.pressed_at.x()) >= _LEAST_DRAG_PX:
            self._dragged_to_px = self._held.x_within(point)
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """Move the edge that was dragged. A mere click on one marks its tile, as a click elsewhere does."""
        held = self._held
        x_px = self._dragged_to_px
        self._held = self._dragged_to_px = None
        if held and x_px is None:
            self._feed.switch_mark(held.position)
        elif held and x_px is not None and self._page:
            trace = self._page.tiles[held.position].source.trace
            time_s = round(held.piece.time_at(x_px), 3)
            if self._state.preferences["snap"]:
                time_s = spikes_at(trace, time_s, held.interval_s).nearest_s(time_s)
            time_s = min(max(time_s, 0), trace.duration_s)
            self._feed.move_edge_in_tile(held.position, held.edge, time_s, held.interval_s)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Open the case, and take back the mark that the first click switched."""
        position = self._position_at(event.position().toPoint())
        if position is not None and event.button() == Qt.MouseButton.LeftButton:
            self._feed.switch_mark(position)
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
