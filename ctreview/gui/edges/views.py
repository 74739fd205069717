"""The traces of the edge mode: the whole case, and one edge magnified."""

from PyQt6.QtCore import QLineF, QRectF, Qt
from PyQt6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen, QWheelEvent
from PyQt6.QtWidgets import QWidget

from ctreview.gui.edges.state import EdgeMode
from ctreview.gui.viewer.drawing import LEFT, draw_signal, hairline, round_step, write
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.widgets.theme import mix, text_on, translucent
from ctreview.review.audit.editor import Edge, Span

_CAPTION_PX = 22
_TINT = 0.1
_CONTEXT_S = 3  # on either side of the whole case
_STEADY_SHARE = 0.4  # of the width: an edge can move this far from the middle before the trace follows
_WHEEL_NOTCH, _ZOOM_A_NOTCH = 120, 1.25


class WholeCaseView(QWidget):
    def __init__(self, state: ViewerState, name: str = "Whole case") -> None:
        super().__init__(accessibleName=name)
        self._state = state
        for signal in (state.changed, state.viewport.changed):
            signal.connect(self.update)

    @property
    def view_s(self) -> Span:
        onset_s, offset_s = self._state.view.focus_s or (0, 0)
        return onset_s - _CONTEXT_S, offset_s + _CONTEXT_S

    def x_of(self, time_s: float) -> float:
        """Return the pixel of a time. One far out of view is put just outside."""
        start_s, stop_s = self.view_s
        return min(max((time_s - start_s) / (stop_s - start_s) * self.width(), -5), self.width() + 5)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self._state.theme.paper)
            if self._state.feed.is_open and (target := self._state.view.target):
                self._draw_trace(painter, self._interval_shown(target))
                self._draw_caption(painter, self._interval_shown(target))

    def _interval_shown(self, target: Span) -> Span:
        return target

    def _draw_trace(self, painter: QPainter, interval_s: Span) -> None:
        state = self._state
        theme = state.theme
        area = QRectF(self.rect()).adjusted(0, _CAPTION_PX, 0, 0)
        others = [each for each in state.view.targets if each != state.view.target]
        for onset_s, offset_s in (interval_s, *others):
            left_px = self.x_of(onset_s)
            box = QRectF(left_px, area.top(), self.x_of(offset_s) - left_px, area.height())
            painter.fillRect(box, translucent(theme.accent, _TINT))
        painter.setPen(hairline(theme.caution, Qt.PenStyle.DashLine))
        for train_s in state.view.trains:
            self._draw_edges(painter, area, train_s)
        painter.setPen(QPen(theme.accent, 2))
        self._draw_edges(painter, area, interval_s)
        painter.setClipRect(area)
        draw_signal(painter, area, state.signal, self.view_s, state.polarity * state.reach_mv, theme.trace)
        painter.setClipping(False)
        self._draw_scale(painter, area)

    def _draw_edges(self, painter: QPainter, area: QRectF, span_s: Span) -> None:
        for x_px in map(self.x_of, span_s):
            painter.drawLine(QLineF(x_px, area.top(), x_px, area.bottom()))

    def _draw_scale(self, painter: QPainter, area: QRectF) -> None:
        start_s, stop_s = self.view_s
        colour = self._state.theme.faint
        length_s = round_step((stop_s - start_s) / 20)
        right_px = 8 + self.x_of(start_s + length_s)
        y_px = area.bottom() - 10
        painter.setPen(QPen(colour, 2))
        painter.drawLine(QLineF(8, y_px, right_px, y_px))
        write(painter, QRectF(right_px + 6, y_px - 9, 60, 18), f"{length_s:g} s", colour, LEFT)

    def _draw_caption(self, painter: QPainter, interval_s: Span) -> None:
        state = self._state
        box = QRectF(8, 0, self.width() - 16, _CAPTION_PX)
        text = f"The whole case. The interval lasts {interval_s[1] - interval_s[0]:.2f} s"
        write(painter, box, text, state.theme.faint, LEFT)
        if any(train_s not in state.view.targets for train_s in state.view.trains):
            write(painter, box, "Dashed: the proposed edges (W takes them)", state.theme.caution)


class EdgeView(WholeCaseView):
    """One edge, magnified. A click or a drag puts the edge on the nearest spike."""

    def __init__(self, state: ViewerState, mode: EdgeMode, edge: Edge) -> None:
        super().__init__(state, f"Magnified {edge}")
        self._mode = mode
        self._edge = edge
        self._centre_s = 0.0
        self._dragged_to_s: float | None = None
        self.setCursor(Qt.CursorShape.SizeHorCursor)
        state.changed.connect(self._keep_edge_in_view)
        mode.changed.connect(self._keep_edge_in_view)
        state.feed.moved.connect(self._centre_on_edge)

    @property
    def view_s(self) -> Span:
        return self._centre_s - self._mode.width_s / 2, self._centre_s + self._mode.width_s / 2

    @property
    def _edge_s(self) -> float | None:
        target = self._state.view.target if self._state.feed.is_open else None
        return target[self._edge == "offset"] if target else None

    def _centre_on_edge(self) -> None:
        self._centre_s = self._edge_s or 0
        self._dragged_to_s = None
        self.update()

    def _keep_edge_in_view(self) -> None:
        if abs((self._edge_s or 0) - self._centre_s) > _STEADY_SHARE * self._mode.width_s:
            self._centre_on_edge()
        self.update()

    def _interval_shown(self, target: Span) -> Span:
        if self._dragged_to_s is None:
            return target
        return (self._dragged_to_s, target[1]) if self._edge == "onset" else (target[0], self._dragged_to_s)

    def _draw_caption(self, painter: QPainter, interval_s: Span) -> None:
        theme = self._state.theme
        is_chosen = self._mode.edge == self._edge
        colour = theme.accent if is_chosen else mix(theme.paper, theme.faint, 0.15)
        box = QRectF(0, 0, self.width(), _CAPTION_PX)
        painter.fillRect(box, colour)
        box.adjust(8, 0, -8, 0)
        time = self._state.time_text(interval_s[self._edge == "offset"])
        write(painter, box, f"{self._edge.capitalize()}  {time}", text_on(colour), LEFT)
        keys = "Left and Right step it by a spike" if is_chosen else "Space chooses it"
        write(painter, box, keys, text_on(colour))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._edge_s is not None:
            self._mode.choose(self._edge)
            if event.position().y() > _CAPTION_PX:
                self._drag_to(event.position().x())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._dragged_to_s is not None:
            self._drag_to(event.position().x())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        time_s = self._dragged_to_s
        self._dragged_to_s = None
        if time_s is not None and (target := self._state.view.target):
            self._state.feed.move_edge(self._edge, time_s, target)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._mode.zoom(_ZOOM_A_NOTCH ** (event.angleDelta().y() / _WHEEL_NOTCH))

    def _drag_to(self, x_px: float) -> None:
        time_s = self.view_s[0] + x_px / self.width() * self._mode.width_s
        self._dragged_to_s = self._state.view.nearest_spike_s(time_s)
        self.update()
