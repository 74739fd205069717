"""What the bands that can be switched on under the trace share: a caption and a scale."""

from PyQt6.QtCore import QLineF, QRectF
from PyQt6.QtGui import QPainter

from ctreview.gui.viewer.bands import ViewerBand
from ctreview.gui.viewer.drawing import LEFT, hairline, text_width_px, write


def short_number(value: float) -> str:
    return f"{float(f'{value:.3g}'):g}".replace("-", "−")


class Track(ViewerBand):
    share = 0.3

    def caption(self, painter: QPainter, text: str) -> None:
        area, theme = self.area, self.state.theme
        painter.setPen(hairline(theme.rule))
        painter.drawLine(QLineF(area.topLeft(), area.topRight()))
        if not text:
            return
        width_px = min(area.width(), text_width_px(painter, text) + 10)
        box = QRectF(area.left(), area.top() + 1, width_px, painter.fontMetrics().height())
        painter.fillRect(box, theme.paper)
        write(painter, box.adjusted(4, 0, 0, 0), text, theme.faint, LEFT)

    def scale(self, painter: QPainter, gutter: QRectF, bottom: str, top: str) -> None:
        if gutter.height() >= 32:
            write(
                painter,
                QRectF(gutter.left(), gutter.bottom() - 15, gutter.width(), 15),
                bottom,
                self.state.theme.faint,
            )
        write(painter, QRectF(gutter.left(), gutter.top(), gutter.width(), 15), top, self.state.theme.faint)
