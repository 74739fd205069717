"""The chart of days against hours: seizure time, the dark phase, gaps and progress."""

import math
from dataclasses import dataclass
from datetime import timedelta

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt, pyqtSignal
from PyQt6.QtGui import QBrush, QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PyQt6.QtWidgets import QWidget

from ctreview.core.arrays import Ints
from ctreview.core.timetext import DAY_S, format_date, format_time, seconds_into_day
from ctreview.core.words import counted
from ctreview.gui.viewer.drawing import CENTRED, LEFT, hairline, small_font, write
from ctreview.gui.viewer.seizure_time import SeizureTime
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.widgets.theme import Theme, mix
from ctreview.review.audit.change import Change
from ctreview.review.audit.view import AuditView

CELL_S = 900
_CELLS, _CELLS_AN_HOUR = DAY_S // CELL_S, 3600 // CELL_S
_LEFT_PX, _RIGHT_PX, _HOURS_PX = 84, 104, 20
_LEAST_ROW_PX, _MOST_ROW_PX, _PROGRESS_PX = 22, 64, 4
_STEPS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Up: -_CELLS, Qt.Key.Key_Down: _CELLS}


@dataclass(frozen=True)
class Days:
    """One value for each quarter of an hour, from the midnight before the start."""

    midnight_s: float  # on the recording's own time, so not above 0
    seizure_time: SeizureTime
    cases: Ints
    to_do: Ints

    @classmethod
    def of(cls, view: AuditView) -> "Days":
        midnight_s = -seconds_into_day(view.signal.start) if view.signal.start else 0
        count = math.ceil((view.signal.duration_s - midnight_s) / DAY_S) * _CELLS
        onsets_s, is_to_do = view.case_progress
        cells = ((onsets_s - midnight_s) // CELL_S).astype(np.int64)
        cases, to_do = (np.bincount(each, minlength=count)[:count] for each in (cells, cells[is_to_do]))
        return cls(
            midnight_s,
            SeizureTime.between(view, midnight_s + CELL_S * np.arange(count + 1, dtype=np.float64)),
            cases,
            to_do,
        )

    def __len__(self) -> int:
        return len(self.cases) // _CELLS


def dark_colour(theme: Theme) -> QColor:
    return QColor("#000000") if theme.is_dark else mix(theme.paper, theme.ink, 0.17)


def light_colour(theme: Theme) -> QColor:
    return mix(theme.paper, theme.ink, 0.14) if theme.is_dark else theme.paper


def gap_brush(theme: Theme) -> QBrush:
    return QBrush(theme.faint, Qt.BrushStyle.BDiagPattern)


def progress_colours(theme: Theme) -> tuple[QColor, QColor]:
    """Return the colours of the cases that are decided, and of those to do."""
    return theme.classes["TN"], theme.onset


class DaysChart(QWidget):
    pointed = pyqtSignal(str)  # what lies under the mouse or the cursor, in words
    cursor_moved = pyqtSignal(QPointF)

    def __init__(self, state: ViewerState) -> None:
        super().__init__(mouseTracking=True, focusPolicy=Qt.FocusPolicy.StrongFocus, font=small_font())
        self.setAccessibleName("Days against hours. The arrow keys move the view.")
        self._state = state
        self._days: Days | None = None
        self.lights_s: tuple[float, float] | None = None  # when they go on and off, in seconds of the day
        state.feed.changed.connect(self._follow)
        state.preferences.changed.connect(self.update)
        state.viewport.changed.connect(self.update)
        self._follow(Change.CONTENT)

    @property
    def days(self) -> Days:
        """Return the chart's values, which are worked out only when it is drawn."""
        if self._days is None:
            self._days = Days.of(self._state.view)
            self.setMinimumHeight(_HOURS_PX + len(self._days) * _LEAST_ROW_PX)
        return self._days

    def set_lights(self, on_s: float, off_s: float) -> None:
        self.lights_s = on_s, off_s
        self.update()

    def point_of(self, time_s: float) -> QPointF:
        day, into_day_s = divmod(time_s - self.days.midnight_s, DAY_S)
        row = self._row(int(day))
        return QPointF(row.left() + row.width() * into_day_s / DAY_S, row.center().y())

    def _follow(self, change: Change) -> None:
        if change & Change.CONTENT:
            self._days = None
            self.update()

    def _row(self, day: int) -> QRectF:
        row_px = min(max((self.height() - _HOURS_PX) // len(self.days), _LEAST_ROW_PX), _MOST_ROW_PX)
        return QRectF(
            _LEFT_PX, _HOURS_PX + day * row_px, max(1, self.width() - _LEFT_PX - _RIGHT_PX), row_px - 1
        )

    def _time_at(self, point: QPointF) -> float | None:
        first = self._row(0)
        day = (point.y() - first.top()) // (first.height() + 1)
        share = (point.x() - first.left()) / first.width()
        time_s = self.days.midnight_s + (day + share) * DAY_S
        return time_s if 0 <= share < 1 and 0 <= time_s < self._state.view.signal.duration_s else None

    def _day_name(self, day: int) -> str:
        start = self._state.view.signal.start
        return format_date(start + timedelta(days=day), weekday=True) if start else f"Day {day + 1}"

    def _describe(self, time_s: float) -> str:
        days, start = self.days, self._state.view.signal.start
        cell = min(int((time_s - days.midnight_s) // CELL_S), len(days.cases) - 1)
        begins, ends = (format_time(n % _CELLS * CELL_S, decimals=0)[:5] for n in (cell, cell + 1))
        parts = [f"{counted(int(days.cases[cell]), 'case')}, {days.to_do[cell]:,} to do"]
        if not days.seizure_time.recorded_s[cell]:
            parts.insert(0, "no data")
        elif self._state.view.sighted:
            parts.insert(0, days.seizure_time.describe(cell))
        return (
            f"{self._day_name(cell // _CELLS)}, {begins}–{ends}{'' if start else ' in'}: {'; '.join(parts)}"
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._state.feed.is_open:
            return
        theme, first = self._state.theme, self._row(0)
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), theme.window)
            for hour in range(0, 25, 2 if first.width() > 560 else 6):
                box = QRectF(first.left() + first.width() * hour / 24 - 24, 0, 48, _HOURS_PX)
                write(painter, box, f"{hour:02}:00", theme.faint, CENTRED)
            write(painter, QRectF(first.right(), 0, _RIGHT_PX - 6, _HOURS_PX), "Decided", theme.faint)
            for day in range(len(self.days)):
                if self._row(day).intersects(
                    QRectF(event.rect()).adjusted(-self.width(), 0, self.width(), 0)
                ):
                    self._draw_day(painter, day)
            here = self.point_of(sum(self._state.view_s) / 2)
            painter.setPen(hairline(theme.paper))
            painter.setBrush(theme.ink)
            painter.drawRect(QRectF(here.x() - 2, here.y() - first.height() / 2 - 1, 4, first.height() + 1))

    def _draw_day(self, painter: QPainter, day: int) -> None:
        days, theme, row, signal = self.days, self._state.theme, self._row(day), self._state.view.signal
        cells, day_s = slice(day * _CELLS, (day + 1) * _CELLS), days.midnight_s + day * DAY_S
        bars = row.adjusted(0, 0, 0, -_PROGRESS_PX)

        def box(from_s: float, until_s: float) -> QRectF:
            left, right = (min(max(s, 0), DAY_S) / DAY_S * row.width() for s in (from_s, until_s))
            return QRectF(row.left() + left, bars.top(), max(right - left, 1), bars.height())

        painter.save()
        painter.setClipRect(box(-day_s, signal.duration_s - day_s))
        painter.fillRect(bars, light_colour(theme))
        if self.lights_s and signal.start:
            on_s, off_s = self.lights_s
            for span_s in [(off_s, on_s)] if off_s <= on_s else [(0, on_s), (off_s, DAY_S)]:
                if span_s[0] < span_s[1]:
                    painter.fillRect(box(*span_s), dark_colour(theme))
        days.seizure_time.draw(painter, bars.adjusted(0, 1, 0, 0), theme, cells)
        for gap in signal.gaps.overlapping(day_s, day_s + DAY_S):
            onset_s, offset_s = signal.gaps[gap]
            if offset_s - onset_s >= 1:  # a lost radio message would blot out minutes
                painter.fillRect(box(onset_s - day_s, offset_s - day_s), theme.window)
                painter.fillRect(box(onset_s - day_s, offset_s - day_s), gap_brush(theme))
        painter.restore()
        self._draw_progress(painter, row, days.cases[cells], days.to_do[cells])
        write(painter, QRectF(6, row.top(), _LEFT_PX - 8, row.height()), self._day_name(day), theme.ink, LEFT)

    def _draw_progress(self, painter: QPainter, row: QRectF, cases: Ints, to_do: Ints) -> None:
        theme, hour_px = self._state.theme, row.width() / 24
        hourly = (counts.reshape(24, _CELLS_AN_HOUR).sum(axis=1).tolist() for counts in (cases, to_do))
        decided_colour, to_do_colour = progress_colours(theme)
        for hour, (count, left) in enumerate(zip(*hourly, strict=True)):
            if count:
                strip = QRectF(row.left() + hour * hour_px, row.bottom() - _PROGRESS_PX + 1, hour_px - 1, 3)
                painter.fillRect(strip, to_do_colour)
                strip.setWidth(strip.width() * (count - left) / count)
                painter.fillRect(strip, decided_colour)
        text = f"{cases.sum() - to_do.sum():,} of {cases.sum():,}"
        write(painter, QRectF(row.right(), row.top(), _RIGHT_PX - 6, row.height()), text, theme.faint)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        time_s = self._time_at(event.position())
        self.pointed.emit("" if time_s is None else self._describe(time_s))
        self.setCursor(Qt.CursorShape.ArrowCursor if time_s is None else Qt.CursorShape.PointingHandCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (time_s := self._time_at(event.position())) is not None:
            self._go_to(time_s)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in _STEPS:
            super().keyPressEvent(event)
            return
        time_s = sum(self._state.view_s) / 2 + _STEPS[event.key()] * CELL_S
        self._go_to(min(max(time_s, 0), self._state.view.signal.duration_s))

    def _go_to(self, time_s: float) -> None:
        self._state.go_to(time_s)
        self.pointed.emit(self._describe(time_s))
        self.cursor_moved.emit(self.point_of(time_s))
