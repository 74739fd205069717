"""A page of a spot check's stretches, one in each row, and the mouse and the keys on them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PyQt6.QtCore import QLineF, QPointF, QRectF, Qt, pyqtSignal
from PyQt6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap, QWheelEvent
from PyQt6.QtWidgets import QWidget

from ctreview.core.errors import InputError
from ctreview.gui.viewer.drawing import blank_picture, draw_line, hairline
from ctreview.gui.widgets.theme import Theme, translucent
from ctreview.review.model.spot_checks import CONTEXT_S, STRETCH_S
from ctreview.review.spot_check.marking import PAGE_SIZE, Marking, Span
from ctreview.review.spot_check.subject import StretchTrace

GAIN_STEP = 1.25
_WIDTH_S = STRETCH_S + 2 * CONTEXT_S
_GAP_PX = 4
_REACH_PX = 5  # within which an edge is taken hold of
_LEAST_DRAG_PX = 3
_WHEEL_NOTCH = 120
_STEPS_S = {Qt.KeyboardModifier.ShiftModifier: 0.1, Qt.KeyboardModifier.ControlModifier: 3}
_USUAL_STEP_S = 0.5


class _Anchor(NamedTuple):
    """The fixed edge of a mark whose other edge follows the cursor."""

    time_s: float
    instead_of: Span | None = None


class StretchRows(QWidget):
    changed = pyqtSignal()
    refused = pyqtSignal(str)

    def __init__(self, marking: Marking, traces: Sequence[StretchTrace], theme: Theme) -> None:
        super().__init__(accessibleName="Page of stretches", focusPolicy=Qt.FocusPolicy.StrongFocus)
        self._marking = marking
        self._traces = traces
        self._theme = theme
        self._gain = 1.0
        self._row = 0
        self._cursor_s = 0.0
        self._anchor: _Anchor | None = None
        self._pressed_px: float | None = None
        self._picture: tuple[object, QPixmap] | None = None
        self.setMouseTracking(True)

    @property
    def is_marking(self) -> bool:
        """Whether a mark has one edge, and waits for the other."""
        return self._anchor is not None

    def point_at(self, row: int, time_s: float) -> QPointF:
        return QPointF((time_s + CONTEXT_S) / _WIDTH_S * self.width(), self._area(row).center().y())

    def do(self, command: Callable[[], object]) -> None:
        """Carry out a command of the marking, and show what it has changed."""
        first = self._marking.first
        self._anchor = None
        try:
            command()
        except InputError as error:
            self.refused.emit(str(error))
        else:
            self.changed.emit()
        if self._marking.first != first:
            self._put_cursor(0, 0)
        self.update()

    def amplify(self, factor: float) -> None:
        self._gain = min(max(self._gain * factor, 0.01), 100)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = self._theme
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._traces_picture())
            painter.setPen(hairline(theme.accent))
            painter.setBrush(translucent(theme.accent, 0.18))
            for row in range(self._marking.row_count):
                for mark_s in self._shown_marks(row):
                    painter.drawRect(self._between(row, *mark_s).adjusted(0, 0, 0, -1))
            area = self._area(self._row)
            x_px = self.point_at(self._row, self._cursor_s).x()
            painter.setPen(QPen(theme.caution, 2))
            painter.drawLine(QLineF(x_px, area.top(), x_px, area.bottom()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        step_s = _STEPS_S.get(event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier, _USUAL_STEP_S)
        if key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            self._put_cursor(self._row, self._cursor_s + (step_s if key == Qt.Key.Key_Right else -step_s))
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            if not self.is_marking:
                self._put_cursor(self._row + (1 if key == Qt.Key.Key_Down else -1), self._cursor_s)
        elif key == Qt.Key.Key_Space and not event.isAutoRepeat():
            if self.is_marking:
                self._end_mark()
            else:
                self._anchor = _Anchor(self._cursor_s)
        elif key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self._unmark()
        elif key == Qt.Key.Key_Escape and self.is_marking:
            self.do(lambda: None)
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            point = event.position()
            self._put_cursor(self._row_at(point), self._time_at(point))
            self._anchor = self._anchor_opposite(point) or _Anchor(self._cursor_s)
            self._pressed_px = point.x()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self._pressed_px is not None:
            self._put_cursor(self._row, self._time_at(point))
        else:
            is_on_edge = self._anchor_opposite(point) is not None
            self.setCursor(Qt.CursorShape.SizeHorCursor if is_on_edge else Qt.CursorShape.IBeamCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed_px is None or event.button() != Qt.MouseButton.LeftButton:
            return
        is_click = abs(event.position().x() - self._pressed_px) < _LEAST_DRAG_PX
        self._pressed_px = None
        self._put_cursor(self._row, self._time_at(event.position()))
        if is_click:
            self._unmark()
        else:
            self._end_mark()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.amplify(GAIN_STEP ** (event.angleDelta().y() / _WHEEL_NOTCH))

    def _end_mark(self) -> None:
        if anchor := self._anchor:
            self.do(lambda: self._marking.mark(self._row, anchor.time_s, self._cursor_s, anchor.instead_of))

    def _unmark(self) -> None:
        self.do(lambda: self._marking.unmark(self._row, self._cursor_s))

    def _put_cursor(self, row: int, time_s: float) -> None:
        self._row = min(max(row, 0), self._marking.row_count - 1)
        self._cursor_s = min(max(time_s, -CONTEXT_S), self._marking.length_s(self._row) + CONTEXT_S)
        self.update()

    def _anchor_opposite(self, point: QPointF) -> _Anchor | None:
        """Return the other edge of the mark whose edge is under the mouse, if one is."""
        row = self._row_at(point)
        for mark_s in self._marking.marks_s(row):
            for held_s, other_s in (mark_s, mark_s[::-1]):
                if abs(self.point_at(row, held_s).x() - point.x()) <= _REACH_PX:
                    return _Anchor(other_s, mark_s)
        return None

    def _shown_marks(self, row: int) -> list[Span]:
        marks_s = self._marking.marks_s(row)
        if self._anchor is None or row != self._row:
            return marks_s
        others_s = [mark_s for mark_s in marks_s if mark_s != self._anchor.instead_of]
        return [*others_s, (self._anchor.time_s, self._cursor_s)]

    def _traces_picture(self) -> QPixmap:
        basis = self._marking.first, self._gain, self.size(), self.devicePixelRatioF()
        if self._picture is None or self._picture[0] != basis:
            picture = blank_picture(self, self._theme.window)
            with QPainter(picture) as painter:
                for row in range(self._marking.row_count):
                    self._draw_row(painter, row)
            self._picture = (basis, picture)
        return self._picture[1]

    def _draw_row(self, painter: QPainter, row: int) -> None:
        theme = self._theme
        length_s = self._marking.length_s(row)
        area = self._area(row)
        painter.setClipRect(area)
        painter.fillRect(self._between(row, -CONTEXT_S, length_s + CONTEXT_S), theme.rule)
        painter.fillRect(self._between(row, 0, length_s), theme.paper)
        for second in range(1, round(length_s)):
            x_px = round(self.point_at(row, second).x())
            painter.fillRect(QRectF(x_px, area.bottom() - 4, 1, 4), theme.faint)
        trace = self._traces[self._marking.first + row]
        xs_px = (trace.times_s + CONTEXT_S) / _WIDTH_S * self.width()
        ys_px = area.center().y() - trace.heights.astype(float) * (self._gain * area.height() / 2)
        draw_line(painter, area, xs_px, ys_px, theme.trace)

    def _area(self, row: int) -> QRectF:
        height_px = max(2 * _GAP_PX, self.height() // PAGE_SIZE)
        return QRectF(0, row * height_px, self.width(), height_px - _GAP_PX)

    def _between(self, row: int, from_s: float, to_s: float) -> QRectF:
        left_px, right_px = sorted(round(self.point_at(row, time_s).x()) for time_s in (from_s, to_s))
        area = self._area(row)
        return QRectF(left_px, area.top(), right_px - left_px, area.height())

    def _row_at(self, point: QPointF) -> int:
        return min(max(int(point.y() // self._area(1).top()), 0), self._marking.row_count - 1)

    def _time_at(self, point: QPointF) -> float:
        return point.x() / self.width() * _WIDTH_S - CONTEXT_S
