"""The strip that shows the whole recording, and where the view is in it."""

from dataclasses import replace

import numpy as np
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPixmap
from PyQt6.QtWidgets import QWidget

from ctreview.core.timetext import format_duration
from ctreview.gui.viewer.canvas import RIGHT_MARGIN_PX
from ctreview.gui.viewer.drawing import (
    Stripe,
    blank_picture,
    draw_signal,
    draw_stripes,
    hairline,
    small_font,
    write,
)
from ctreview.gui.viewer.seizure_time import SeizureTime
from ctreview.gui.viewer.state import ViewerState
from ctreview.gui.viewer.viewport import GUTTER_PX
from ctreview.gui.widgets.theme import mix, translucent
from ctreview.review.audit.change import Change

_HEIGHT_PX, _MARKS_PX = 44, 8
_LEAST_FRAME_PX = 5
_BARS_FROM_S = 3 * 3600  # in a longer recording, the seizures would run together
_BAR_PX = 4
_MARKED = ("found", "TP", "detection", "FP", "missed")  # later ones cover earlier ones


class Overview(QWidget):
    def __init__(self, state: ViewerState) -> None:
        super().__init__()
        self._state = state
        self._backdrop = QPixmap()
        self._backdrop_of: tuple[object, ...] = ()
        self._marks: QPixmap | None = None
        self.setFixedHeight(_HEIGHT_PX)
        self.setFont(small_font())
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)  # or each scroll repaints all its parents
        self.setAccessibleName("Overview of the whole recording")
        state.feed.on_change(Change.CONTENT, self._forget_marks)
        state.preferences.changed.connect(self._forget_marks)
        state.viewport.changed.connect(self.update)

    @property
    def _area(self) -> QRectF:
        return QRectF(GUTTER_PX, 2, max(1, self.width() - GUTTER_PX - RIGHT_MARGIN_PX), self.height() - 5)

    @property
    def _has_bars(self) -> bool:
        return self._state.viewport.duration_s >= _BARS_FROM_S and not self._state.view.blind

    def _forget_marks(self) -> None:
        self._marks = None
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        state, area = self._state, self._area
        if not state.feed.is_open:
            return
        backdrop_of = (state.signal, self._has_bars, state.theme, self.size(), self.devicePixelRatioF())
        if backdrop_of != self._backdrop_of:
            self._backdrop, self._backdrop_of, self._marks = self._draw_backdrop(), backdrop_of, None
        self._marks = self._marks or (self._draw_bars() if self._has_bars else self._draw_marks())
        px_per_s = area.width() / state.viewport.duration_s
        width_px = max(_LEAST_FRAME_PX, state.viewport.span_s * px_per_s)
        centre_px = area.left() + sum(state.view_s) / 2 * px_per_s
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._marks)
            painter.setPen(hairline(state.theme.accent))
            painter.setBrush(translucent(state.theme.accent, 0.3))
            painter.drawRect(QRectF(centre_px - width_px / 2, area.top() - 1, width_px, area.height() + 1))

    def _draw_backdrop(self) -> QPixmap:
        state, theme = self._state, self._state.theme
        pixmap = blank_picture(self, theme.paper)
        duration_s, area = state.viewport.duration_s, self._area.adjusted(0, 0, 0, -_MARKS_PX - 1)
        self.setToolTip("The whole recording. Click or drag to move the view.")
        with QPainter(pixmap) as painter:
            painter.fillRect(0, self.height() - 1, self.width(), 1, theme.rule)
            painter.setFont(self.font())
            write(
                painter,
                QRectF(0, 0, GUTTER_PX - 6, self.height()),
                f"All {format_duration(duration_s)}",
                theme.faint,
            )
            if self._has_bars:
                gaps = Stripe(state.signal.gaps.where(state.signal.gaps.durations_s >= 1), theme.rule)
                draw_stripes(painter, self._area, [gaps], (0, duration_s))
                return pixmap
            painter.setClipRect(area)
            reach_mv = 1.5 * state.view.reach_mv
            colour = mix(theme.paper, theme.trace, 0.45)
            draw_signal(painter, area, state.signal, (0, duration_s), reach_mv, colour)
        return pixmap

    def _draw_bars(self) -> QPixmap:
        state, pixmap, area = self._state, self._backdrop.copy(), self._area
        edges_s = np.linspace(0, state.viewport.duration_s, max(1, int(area.width() / _BAR_PX)) + 1)
        seizure_time = SeizureTime.between(state.view, edges_s)
        with QPainter(pixmap) as painter:
            seizure_time.draw(painter, area, state.theme)
        self.setToolTip(
            f"Seizure time in each {format_duration(edges_s[1])}, up to {seizure_time.full_share:.0%}: the "
            "Reviewed layer, and behind it the detections.\nGaps are grey. Click or drag to move the view."
        )
        return pixmap

    def _draw_marks(self) -> QPixmap:
        pixmap, area, lanes = self._backdrop.copy(), self._area, self._state.lanes
        strip = QRectF(area.left(), area.bottom() - _MARKS_PX, area.width(), _MARKS_PX)
        by_text = {stripe.text: stripe for lane in reversed(lanes) for stripe in lane.stripes}
        stripes = lanes[-1].stripes + [by_text[text] for text in _MARKED if text in by_text]
        with QPainter(pixmap) as painter:
            painter.fillRect(strip, self._state.theme.lane)
            unnamed = [replace(stripe, text="") for stripe in stripes]
            draw_stripes(painter, strip, unnamed, (0, self._state.viewport.duration_s))
        return pixmap

    def mousePressEvent(self, event: QMouseEvent) -> None:
        viewport, area = self._state.viewport, self._area
        viewport.centre_on((event.position().x() - area.left()) / area.width() * viewport.duration_s)

    mouseMoveEvent = mousePressEvent
