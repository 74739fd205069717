"""The viewer: its bands, and the mouse on them."""

import html
import math

import pyqtgraph as pg
from PyQt6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, pyqtSignal
from PyQt6.QtGui import (
    QContextMenuEvent,
    QHideEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QResizeEvent,
    QWheelEvent,
)
from PyQt6.QtWidgets import QGraphicsView, QToolButton, QToolTip

from ctreview.core.words import counted
from ctreview.gui.viewer.bands import LaneBand, RulerBand, ViewerBand
from ctreview.gui.viewer.channel_band import ChannelBand
from ctreview.gui.viewer.drawing import hairline, small_font
from ctreview.gui.viewer.gestures import Drag, DrawInterval, ExtendState, MoveEdge, MoveThreshold, Pan
from ctreview.gui.viewer.lanes import EXCLUDED, REVIEWED, STATES_LANE
from ctreview.gui.viewer.measured_bands import MEASURED_BANDS
from ctreview.gui.viewer.measures import ViewMeasures
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.viewer.strength_band import StrengthBand
from ctreview.gui.viewer.trace import TraceBand
from ctreview.gui.viewer.viewport import GUTTER_PX
from ctreview.gui.widgets.theme import translucent
from ctreview.review.audit.editor import Edge

RIGHT_MARGIN_PX = 8
_REACH_PX = 6  # how near the mouse must be to take hold of a line
_WHEEL_NOTCH, _ZOOM_A_NOTCH, _PAGES_A_NOTCH = 120, 1.25, 0.1
_LEAST_TRACE_PX = 110
_PINCH = Qt.NativeGestureType.ZoomNativeGesture


class _Handles(ViewerBand):
    """The band that draws the cursor and the edges that can be dragged, over all the other bands."""

    drag: Drag | None = None
    lanes_top_px = 0  # the edges stop here, so that they hide no narrow box

    def draw(self, painter: QPainter) -> None:
        theme, viewport, area = self.state.theme, self.state.viewport, self.area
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
            edges_s = [edge_s for target in self.state.feed.view.targets[:50] for edge_s in target]
        painter.setPen(hairline(theme.accent, Qt.PenStyle.DashLine))
        for x_px in (round(viewport.clipped_x(edge_s)) for edge_s in edges_s):
            painter.drawLine(QLineF(x_px, area.top(), x_px, self.lanes_top_px))
            painter.fillRect(QRectF(x_px - 3, area.top() + 26, 7, 20), theme.accent)
            painter.fillRect(QRectF(x_px, area.top() + 31, 1, 10), theme.paper)


class Canvas(pg.GraphicsView):
    read_out = pyqtSignal(str)  # what lies under the cursor
    menu_wanted = pyqtSignal(object)  # at this place on the screen
    states_menu_wanted = pyqtSignal(object)  # likewise, in the lane of states
    montage_wanted = pyqtSignal()
    clicked = pyqtSignal(float)  # at this time, with no drag

    def __init__(self, state: ViewerState) -> None:
        self._bands: list[ViewerBand] = []
        super().__init__(useOpenGL=False)
        self.state, self.measures = state, ViewMeasures(state, MEASURED_BANDS, self)
        self.trace, self._handles = TraceBand(state), _Handles(state)
        self._contents: tuple[object, ...] = ()
        self._added: list[ViewerBand] = []
        self._pressed: Drag | None = None
        self._is_sideways: bool | None = None
        self._is_read_out = False
        self.channels_button = QToolButton(self, autoRaise=True, focusPolicy=Qt.FocusPolicy.NoFocus)
        self.channels_button.setFont(small_font())
        self.channels_button.clicked.connect(self.montage_wanted)
        self._handles.setZValue(1)
        self.addItem(self._handles)
        self.setAccessibleName("Trace and lanes")
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheNone)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        # The scene's background covers it all, so Qt need not fill it first.
        self.viewport().setAutoFillBackground(False)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAcceptDrops(False)  # the window takes dropped files
        self.scene().setFont(small_font())
        state.feed.opened.connect(self._start_afresh)
        state.changed.connect(self._rebuild)
        for signal in (state.viewport.changed, state.feed.wanted_changed, self.measures.changed):
            signal.connect(self._redraw)
        state.viewport.changed.connect(self._clear_read_out)

    def lane(self, name: str) -> LaneBand:
        """Return the lowest lane of that name, since a rater may share a name with a lane above."""
        return next(b for b in reversed(self._bands) if isinstance(b, LaneBand) and b.lane.name == name)

    def show_bands(self, bands: list[ViewerBand]) -> None:
        """Put these right under the trace, in place of any that were put there before."""
        self._added = bands
        self._rebuild()

    def cancel_gesture(self) -> None:
        drag, self._pressed, self._handles.drag = self._handles.drag, None, None
        if drag:
            drag.cancel()
            self.viewport().unsetCursor()
            self._redraw()

    def _start_afresh(self) -> None:
        self._pressed, self._handles.drag = None, None

    def _rebuild(self) -> None:
        state = self.state
        if state.view.page:
            return
        has_strength = state.preferences["strength"] and not state.view.blind
        measured = [band for name, band in MEASURED_BANDS.items() if state.preferences[name]]
        contents = (
            len(state.lanes),
            has_strength,
            measured,
            self._added,
            [(trace.settings.is_main, trace.settings.height) for trace in state.traces],
            len(state.view.montage.animal.further),
        )
        if contents != self._contents:
            self._contents = contents
            for band in self._bands:
                self.removeItem(band)
            self._bands = self._bands_of_montage()
            self._bands += [StrengthBand(state)] if has_strength else []
            self._bands += [band(state, self.measures) for band in measured]
            self._bands += [
                *(LaneBand(state, position) for position in range(len(state.lanes))),
                RulerBand(state),
            ]
            for band in self._bands:
                self.addItem(band)
            self.setMinimumHeight(_LEAST_TRACE_PX + sum(band.height_px for band in self._bands))
            further = state.view.montage.animal.further
            self.channels_button.setText(f"{counted(len(further) + 1, 'channel')}…")
            self.channels_button.setVisible(bool(further))
            self._lay_out()
        if self.backgroundBrush().color() != state.theme.paper:
            self.setBackground(state.theme.paper)
        self._redraw()

    def _bands_of_montage(self) -> list[ViewerBand]:
        bands: list[ViewerBand] = []
        for position, trace in enumerate(self.state.traces):
            band = self.trace if trace.settings.is_main else ChannelBand(self.state, position)
            band.share = trace.settings.height
            bands += [band, *self._added] if band is self.trace else [band]
        return bands

    def _lay_out(self) -> None:
        self.state.viewport.width_px = max(1, self.width() - GUTTER_PX - RIGHT_MARGIN_PX)
        room_px = self.height() - sum(band.height_px for band in self._bands)
        shares = sum(band.share for band in self._bands)
        # Among many channels, the detection channel keeps room for its thresholds.
        trace_px = int(max(room_px * self.trace.share / shares, min(_LEAST_TRACE_PX, room_px / 4)))
        px_a_share = (room_px - trace_px) / (shares - self.trace.share or 1)
        exact_top_px = 0.0
        top_px = 0
        for band in self._bands:
            exact_top_px += trace_px if band is self.trace else band.height_px or band.share * px_a_share
            height_px = band.height_px or max(1, round(exact_top_px) - top_px)
            band.place(top_px, height_px)
            top_px += height_px
        self.channels_button.adjustSize()
        corner = self.trace.area.bottomRight().toPoint()
        self.channels_button.move(corner - self.channels_button.rect().bottomRight())
        self._handles.lanes_top_px = top_px - sum(band.height_px for band in self._bands)
        self._handles.place(0, top_px - RulerBand.height_px)

    def _redraw(self) -> None:
        self.viewport().update()

    def _band_at(self, point: QPointF) -> ViewerBand | None:
        return next((band for band in self._bands if band.area.contains(point)), None)

    def _is_in_states(self, point: QPointF) -> bool:
        return bool(self.state.hypnogram) and self._band_at(point) is self.lane(STATES_LANE)

    def _drag_from(self, point: QPointF, modifiers: Qt.KeyboardModifier) -> Drag:
        if self._is_in_states(point):
            return ExtendState(self.state, point)
        state, band = self.state, self._band_at(point)
        in_excluded = band is self.lane(EXCLUDED)
        if modifiers & Qt.KeyboardModifier.ShiftModifier:
            return DrawInterval(
                state, point, in_excluded or bool(modifiers & Qt.KeyboardModifier.ControlModifier)
            )
        edges: tuple[Edge, Edge] = ("onset", "offset")
        holds: list[tuple[float, Drag]] = [
            (abs(state.viewport.x(time_s) - point.x()), MoveEdge(state, point, target, edge))
            for target in state.feed.view.targets
            for time_s, edge in zip(target, edges, strict=True)
        ]
        if band is self.trace:
            holds += [
                (
                    abs(
                        self.trace.y(threshold.level_mv * self.trace.factor_at(threshold, point.x()))
                        - point.y()
                    ),
                    MoveThreshold(state, point, threshold, self.trace),
                )
                for threshold in state.thresholds()
            ]
        distance_px, drag = min(holds, key=lambda hold: hold[0], default=(_REACH_PX + 1, Pan(state, point)))
        if band and distance_px <= _REACH_PX:
            return drag
        if in_excluded or band is self.lane(REVIEWED):
            return DrawInterval(state, point, in_excluded)
        return Pan(state, point)

    def _pick(self, point: QPointF) -> None:
        time_s, excluded_first = (
            self.state.viewport.time_at(point.x()),
            self._band_at(point) is self.lane(EXCLUDED),
        )
        # In blind review, a click that selected something would show where the marks are.
        if point.x() >= GUTTER_PX and (excluded_first or not self.state.view.blind):
            self.state.feed.pick(time_s, excluded_first=excluded_first)

    def _explain(self, point: QPointF) -> str:
        band = self._band_at(point)
        return band.explain(self.state.viewport.time_at(point.x())) if band else ""

    def _move_cursor(self, point: QPointF) -> None:
        state = self.state
        state.viewport.put_cursor(point.x())
        time_s = state.viewport.cursor_s
        position = min(round(time_s * state.signal.rate_hz), state.signal.length - 1)
        (value_mv,) = state.signal.stretch(position, position + 1)
        value = f"{value_mv:.3g} mV" if abs(value_mv) < float("inf") else "no data"
        if isinstance(band := self._band_at(point), ChannelBand):
            value = band.value_text(time_s)
        self.read_out.emit(f"{state.time_text(time_s)}    {value}    {self._explain(point)}")
        self._is_read_out = True
        self._redraw()

    def _amplify_at(self, y_px: float, factor: float) -> None:
        band = self._band_at(QPointF(GUTTER_PX, y_px))
        if isinstance(band, ChannelBand):
            self.state.amplify_trace(band.trace, factor)
        else:
            self.state.viewport.amplify(factor)

    def _clear_read_out(self) -> None:
        """Clear the read-out, whose moment is no longer under the cursor."""
        if self._is_read_out:
            self._is_read_out = False
            self.read_out.emit("")

    def hideEvent(self, event: QHideEvent | None) -> None:
        super().hideEvent(event)
        self._clear_read_out()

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
                if event.position().x() >= GUTTER_PX:
                    self.clicked.emit(self.state.viewport.cursor_s)
            self.viewport().unsetCursor()
            self._redraw()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self._is_in_states(QPointF(event.pos())):
            self.states_menu_wanted.emit(event.globalPos())
            return
        self._pick(QPointF(event.pos()))
        self.menu_wanted.emit(event.globalPos())

    def wheelEvent(self, event: QWheelEvent) -> None:
        viewport, turn = self.state.viewport, event.angleDelta()
        viewport.put_cursor(event.position().x())
        if event.phase() == Qt.ScrollPhase.ScrollBegin or event.phase() == Qt.ScrollPhase.NoScrollPhase:
            self._is_sideways = None
        if (
            self._is_sideways is None and not turn.isNull()
        ):  # fingers wander, so a swipe keeps its first direction
            self._is_sideways = abs(turn.x()) > abs(turn.y())
        if self._is_sideways and not event.pixelDelta().isNull():
            viewport.pan(-event.pixelDelta().x() / viewport.width_px)
        elif self._is_sideways or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            viewport.pan(-(turn.x() or turn.y()) / _WHEEL_NOTCH * _PAGES_A_NOTCH)
        elif event.position().x() < GUTTER_PX:
            self._amplify_at(event.position().y(), _ZOOM_A_NOTCH ** (turn.y() / _WHEEL_NOTCH))
        else:
            viewport.zoom(_ZOOM_A_NOTCH ** (turn.y() / _WHEEL_NOTCH))
        self._move_cursor(event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.ignore()  # keys belong to the window's actions

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.NativeGesture and event.gestureType() == _PINCH:
            self.state.viewport.put_cursor(event.position().x())
            self.state.viewport.zoom(math.exp(event.value()))
            return True
        if event.type() == QEvent.Type.ToolTip:
            text = self._explain(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), text and f"<qt>{html.escape(text)}</qt>", self)
            return True
        return super().viewportEvent(event)
