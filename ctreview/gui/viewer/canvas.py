"""The viewer: its bands, and the mouse on them."""

import html

import pyqtgraph as pg
from PyQt6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, pyqtSignal
from PyQt6.QtGui import QContextMenuEvent, QFont, QKeyEvent, QMouseEvent, QPainter, QResizeEvent, QWheelEvent
from PyQt6.QtWidgets import QApplication, QGraphicsView, QToolTip, QWidget

from ctreview.core.timetext import format_time
from ctreview.gui.theme import translucent
from ctreview.gui.viewer.bands import Band, LaneBand, RulerBand
from ctreview.gui.viewer.drawing import hairline
from ctreview.gui.viewer.evidence import MEASURED_BANDS, ChannelBand, ViewMeasures
from ctreview.gui.viewer.gestures import Drag, DrawInterval, MoveEdge, MoveThreshold, Pan
from ctreview.gui.viewer.lanes import EXCLUDED, REVIEWED
from ctreview.gui.viewer.stage import Stage
from ctreview.gui.viewer.trace import TraceBand
from ctreview.gui.viewer.viewport import GUTTER_PX
from ctreview.review.channels import OtherChannel
from ctreview.review.editor import Edge

RIGHT_MARGIN_PX = 8
_REACH_PX = 6  # how near the mouse must be to take hold of a line
_WHEEL_NOTCH, _ZOOM_A_NOTCH, _PAGES_A_NOTCH = 120, 1.25, 0.1
_LEAST_TRACE_PX = 110


class _Handles(Band):
    """Over all the other bands: the edges that can be dragged, and the cursor."""

    drag: Drag | None = None
    lanes_top_px = 0  # the edges stop here, so that they hide no narrow box

    def draw(self, painter: QPainter) -> None:
        theme, viewport, area = self.stage.theme, self.stage.viewport, self.area
        x_px = viewport.x(viewport.cursor_s)
        painter.setPen(hairline(translucent(theme.faint, 0.5), Qt.PenStyle.DotLine))
        painter.drawLine(QLineF(x_px, area.top(), x_px, area.bottom()))
        if self.drag and self.drag.preview_s:
            left, right = map(viewport.clipped_x, self.drag.preview_s)
            painter.fillRect(
                QRectF(left, area.top(), right - left, area.height()), translucent(theme.accent, 0.15)
            )
            edges_s = list(self.drag.preview_s)
        else:
            edges_s = [edge_s for target in self.stage.session.editor.targets[:50] for edge_s in target[:2]]
        painter.setPen(hairline(theme.accent, Qt.PenStyle.DashLine))
        for x_px in (round(viewport.clipped_x(edge_s)) for edge_s in edges_s):
            painter.drawLine(QLineF(x_px, area.top(), x_px, self.lanes_top_px))
            painter.fillRect(QRectF(x_px - 3, area.top() + 26, 7, 20), theme.accent)
            painter.fillRect(QRectF(x_px, area.top() + 31, 1, 10), theme.paper)


class Canvas(pg.GraphicsView):
    read_out = pyqtSignal(str)  # what lies under the cursor
    menu_wanted = pyqtSignal(object)  # at this place on the screen

    def __init__(self, stage: Stage, parent: QWidget | None = None) -> None:
        self._bands: list[Band] = []
        super().__init__(parent, useOpenGL=False)
        self.stage, self.measures = stage, ViewMeasures(stage, self)
        self.trace, self._handles = TraceBand(stage), _Handles(stage)
        self.other_channels: list[OtherChannel] = []
        self._contents: tuple[object, ...] = ()
        self._pressed: Drag | None = None
        self._handles.setZValue(1)
        self.addItem(self._handles)
        self.setAccessibleName("Trace and lanes")
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheNone)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.setAcceptDrops(False)  # the window takes dropped files
        self.scene().setFont(small_font())
        stage.session.opened.connect(self._start_afresh)
        stage.changed.connect(self._rebuild)
        for signal in (stage.viewport.changed, stage.session.wanted_changed, self.measures.changed):
            signal.connect(self._redraw)

    def show_channels(self, channels: list[OtherChannel]) -> None:
        self.other_channels = channels
        self._rebuild()

    def lane(self, name: str) -> LaneBand:
        """The lowest of that name: a rater may be called anything."""
        return next(b for b in reversed(self._bands) if isinstance(b, LaneBand) and b.lane.name == name)

    def cancel_gesture(self) -> None:
        drag, self._pressed, self._handles.drag = self._handles.drag, None, None
        if drag:
            drag.cancel()
            self.viewport().unsetCursor()
            self._redraw()

    def _start_afresh(self) -> None:
        self.other_channels, self._pressed, self._handles.drag = [], None, None

    def _rebuild(self) -> None:
        stage = self.stage
        measured = [band for name, band in MEASURED_BANDS.items() if stage.preferences[name]]
        contents = (len(stage.lanes), measured, [id(channel) for channel in self.other_channels])
        if contents != self._contents:
            self._contents = contents
            for band in self._bands:
                self.removeItem(band)
            self._bands = [self.trace, *(ChannelBand(stage, channel) for channel in self.other_channels)]
            self._bands += [band(stage, self.measures) for band in measured]
            self._bands += [
                *(LaneBand(stage, position) for position in range(len(stage.lanes))),
                RulerBand(stage),
            ]
            for band in self._bands:
                self.addItem(band)
            self.setMinimumHeight(_LEAST_TRACE_PX + sum(band.height_px for band in self._bands))
            self._lay_out()
        if self.backgroundBrush().color() != stage.theme.paper:
            self.setBackground(stage.theme.paper)
        self._redraw()

    def _lay_out(self) -> None:
        self.stage.viewport.width_px = max(1, self.width() - GUTTER_PX - RIGHT_MARGIN_PX)
        room_px = self.height() - sum(band.height_px for band in self._bands)
        shares, top_px = sum(band.share for band in self._bands), 0
        for band in self._bands:
            height_px = band.height_px or max(1, int(room_px * band.share / shares))
            band.place(top_px, height_px)
            top_px += height_px
        self._handles.lanes_top_px = top_px - sum(band.height_px for band in self._bands)
        self._handles.place(0, top_px - RulerBand.height_px)

    def _redraw(self) -> None:
        self.viewport().update()

    def _band_at(self, point: QPointF) -> Band | None:
        return next((band for band in self._bands if band.area.contains(point)), None)

    def _drag_from(self, point: QPointF, modifiers: Qt.KeyboardModifier) -> Drag:
        stage, band = self.stage, self._band_at(point)
        in_excluded = band is self.lane(EXCLUDED)
        if modifiers & Qt.KeyboardModifier.ShiftModifier:
            return DrawInterval(
                stage, point, in_excluded or bool(modifiers & Qt.KeyboardModifier.ControlModifier)
            )
        edges: tuple[Edge, Edge] = ("onset", "offset")
        holds: list[tuple[float, Drag]] = [
            (abs(stage.viewport.x(time_s) - point.x()), MoveEdge(stage, point, target, edge))
            for target in stage.session.editor.targets
            for time_s, edge in zip(target[:2], edges, strict=True)
        ]
        if band is self.trace:
            holds += [
                (
                    abs(self.trace.y(threshold.level_mv) - point.y()),
                    MoveThreshold(stage, point, threshold, self.trace),
                )
                for threshold in stage.thresholds()
            ]
        distance_px, drag = min(holds, key=lambda hold: hold[0], default=(_REACH_PX + 1, Pan(stage, point)))
        if band and distance_px <= _REACH_PX:
            return drag
        if in_excluded or band is self.lane(REVIEWED):
            return DrawInterval(stage, point, in_excluded)
        return Pan(stage, point)

    def _pick(self, point: QPointF) -> None:
        time_s, excluded_first = (
            self.stage.viewport.time_at(point.x()),
            self._band_at(point) is self.lane(EXCLUDED),
        )
        # In blind review, a click that selected something would show where the marks are.
        if point.x() >= GUTTER_PX and (excluded_first or not self.stage.session.audit.blind):
            self.stage.session.do(lambda editor: editor.pick(time_s, excluded_first=excluded_first))

    def _explain(self, point: QPointF) -> str:
        band = self._band_at(point)
        return band.explain(self.stage.viewport.time_at(point.x())) if band else ""

    def _move_cursor(self, point: QPointF) -> None:
        stage = self.stage
        stage.viewport.put_cursor(point.x())
        time_s, samples = stage.viewport.cursor_s, stage.signal.samples_mv
        value_mv = samples[min(round(time_s * stage.signal.rate_hz), len(samples) - 1)]
        value = f"{value_mv:.3g} mV" if abs(value_mv) < float("inf") else "no data"
        self.read_out.emit(f"{format_time(time_s, stage.clock_start)}    {value}    {self._explain(point)}")
        self._redraw()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self._bands:
            self._lay_out()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setFocus()
        self._move_cursor(event.position())
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed = self._drag_from(event.position(), event.modifiers())

    mouseDoubleClickEvent = mousePressEvent

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point, pressed = event.position(), self._pressed
        if pressed is None:
            drag = self._drag_from(point, event.modifiers())
            self.viewport().setCursor(Qt.CursorShape.ArrowCursor if isinstance(drag, Pan) else drag.cursor)
        elif self._handles.drag or (point - pressed.origin).manhattanLength() >= _REACH_PX / 2:
            self._handles.drag = pressed
            self.viewport().setCursor(pressed.cursor)
            pressed.move(point)
        self._move_cursor(point)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._pressed:
            drag, self._pressed, self._handles.drag = self._handles.drag, None, None
            if drag:
                drag.finish()
            else:
                self._pick(event.position())
            self.viewport().unsetCursor()
            self._redraw()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._pick(QPointF(event.pos()))
        self.menu_wanted.emit(event.globalPos())

    def wheelEvent(self, event: QWheelEvent) -> None:
        viewport, turn = self.stage.viewport, event.angleDelta()
        viewport.put_cursor(event.position().x())
        if abs(turn.x()) > abs(turn.y()) or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            viewport.pan(-(turn.x() or turn.y()) / _WHEEL_NOTCH * _PAGES_A_NOTCH)
        elif event.position().x() < GUTTER_PX:
            viewport.amplify(_ZOOM_A_NOTCH ** (turn.y() / _WHEEL_NOTCH))
        else:
            viewport.zoom(_ZOOM_A_NOTCH ** (turn.y() / _WHEEL_NOTCH))
        self._move_cursor(event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.ignore()  # keys belong to the window's actions

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip:
            text = self._explain(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), text and f"<qt>{html.escape(text)}</qt>", self)
            return True
        return super().viewportEvent(event)


def small_font() -> QFont:
    font = QApplication.font()
    font.setPointSizeF(max(8.0, font.pointSizeF() - 1))
    return font
