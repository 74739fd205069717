"""The strip that shows the whole recording, and where the view is in it."""

from dataclasses import replace

from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPixmap
from PyQt6.QtWidgets import QWidget

from ctreview.core.timetext import format_duration
from ctreview.gui.theme import mix, translucent
from ctreview.gui.viewer.canvas import RIGHT_MARGIN_PX, small_font
from ctreview.gui.viewer.drawing import blank_picture, draw_signal, draw_stripes, hairline, write
from ctreview.gui.viewer.stage import Stage
from ctreview.gui.viewer.viewport import GUTTER_PX

_HEIGHT_PX, _MARKS_PX = 44, 8
_LEAST_FRAME_PX = 5
_MARKED = ("found", "TP", "detection", "FP", "missed")  # later ones cover earlier ones


class Overview(QWidget):
    def __init__(self, stage: Stage) -> None:
        super().__init__()
        self._stage = stage
        self._backdrop = QPixmap()
        self._backdrop_of: tuple[object, ...] = ()
        self._marks: QPixmap | None = None
        self.setFixedHeight(_HEIGHT_PX)
        self.setFont(small_font())
        self.setAccessibleName("Overview of the whole recording")
        self.setToolTip("The whole recording. Click or drag to move the view.")
        stage.changed.connect(self._forget_marks)
        stage.viewport.changed.connect(self.update)

    @property
    def _area(self) -> QRectF:
        return QRectF(GUTTER_PX, 2, max(1, self.width() - GUTTER_PX - RIGHT_MARGIN_PX), self.height() - 5)

    def _forget_marks(self) -> None:
        self._marks = None
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        stage, area = self._stage, self._area
        if not stage.session.is_open:
            return
        backdrop_of = (stage.signal, stage.theme, self.size(), self.devicePixelRatioF())
        if backdrop_of != self._backdrop_of:
            self._backdrop, self._backdrop_of, self._marks = self._draw_backdrop(), backdrop_of, None
        self._marks = self._marks or self._draw_marks()
        px_per_s = area.width() / stage.viewport.duration_s
        width_px = max(_LEAST_FRAME_PX, stage.viewport.span_s * px_per_s)
        centre_px = area.left() + sum(stage.view_s) / 2 * px_per_s
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._marks)
            painter.setPen(hairline(stage.theme.accent))
            painter.setBrush(translucent(stage.theme.accent, 0.3))
            painter.drawRect(QRectF(centre_px - width_px / 2, area.top() - 1, width_px, area.height() + 1))

    def _draw_backdrop(self) -> QPixmap:
        stage, theme = self._stage, self._stage.theme
        pixmap = blank_picture(self, theme.paper)
        duration_s, area = stage.viewport.duration_s, self._area.adjusted(0, 0, 0, -_MARKS_PX - 1)
        with QPainter(pixmap) as painter:
            painter.fillRect(0, self.height() - 1, self.width(), 1, theme.rule)
            painter.setFont(self.font())
            write(
                painter,
                QRectF(0, 0, GUTTER_PX - 6, self.height()),
                f"All {format_duration(duration_s)}",
                theme.faint,
            )
            painter.setClipRect(area)
            reach_mv, colour = (
                1.5 * stage.session.audit.findings.reach_mv,
                mix(theme.paper, theme.trace, 0.45),
            )
            draw_signal(painter, area, stage.signal, (0, duration_s), reach_mv, colour)
        return pixmap

    def _draw_marks(self) -> QPixmap:
        pixmap, area, lanes = self._backdrop.copy(), self._area, self._stage.lanes
        strip = QRectF(area.left(), area.bottom() - _MARKS_PX, area.width(), _MARKS_PX)
        by_text = {stripe.text: stripe for lane in reversed(lanes) for stripe in lane.stripes}
        stripes = lanes[-1].stripes + [by_text[text] for text in _MARKED if text in by_text]
        with QPainter(pixmap) as painter:
            painter.fillRect(strip, self._stage.theme.lane)
            unnamed = [replace(stripe, text="") for stripe in stripes]
            draw_stripes(painter, strip, unnamed, (0, self._stage.viewport.duration_s))
        return pixmap

    def mousePressEvent(self, event: QMouseEvent) -> None:
        viewport, area = self._stage.viewport, self._area
        centre_s = (event.position().x() - area.left()) / area.width() * viewport.duration_s
        viewport.show(centre_s - viewport.span_s / 2, viewport.span_s)

    mouseMoveEvent = mousePressEvent
