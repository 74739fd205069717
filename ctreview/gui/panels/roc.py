"""The ROC curves against the original and the reviewed annotations.

Painted directly: a pyqtgraph plot took longer to redraw after an edit than the whole trace does.
"""

import math
from itertools import pairwise

from PyQt6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap, QPolygonF
from PyQt6.QtWidgets import QToolTip, QWidget

from ctreview.detection.detectors import AnyParameters
from ctreview.detection.parameters import Parameters
from ctreview.gui.preferences import Preferences
from ctreview.gui.session import Session
from ctreview.gui.theme import mix
from ctreview.gui.viewer.canvas import small_font
from ctreview.gui.viewer.drawing import CENTRED, blank_picture, hairline, write
from ctreview.review.audit import Standing

_REACH_PX = 10
_MARGINS_PX = 44, 12, -12, -38
_STAR = QPolygonF(
    QPointF(math.sin(k * math.pi / 5), -math.cos(k * math.pi / 5)) * (3 if k % 2 else 7.5) for k in range(10)
)


def describe_level(parameters: AnyParameters) -> str:
    return f"{parameters.level:.4g} {'mV' if isinstance(parameters, Parameters) else 'SD'}"


class RocPlot(QWidget):
    def __init__(self, session: Session, preferences: Preferences) -> None:
        super().__init__(accessibleName="ROC curves", mouseTracking=True)
        self._session, self._preferences = session, preferences
        self._backdrop = QPixmap()
        self._backdrop_of: tuple[object, ...] = ()
        self.setFont(small_font())
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def position_of(self, rates: tuple[float, float]) -> QPointF:
        area = QRectF(self.rect().adjusted(*_MARGINS_PX))
        return QPointF(area.left() + rates[0] * area.width(), area.bottom() - rates[1] * area.height())

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._session.is_open:
            return
        audit, theme = self._session.audit, self._preferences.theme
        backdrop_of = audit.original.curve, audit.original.score, theme, self.size(), self.devicePixelRatioF()
        if backdrop_of != self._backdrop_of:  # no edit changes the axes or the original curve
            self._backdrop, self._backdrop_of = blank_picture(self, theme.paper), backdrop_of
            with QPainter(self._backdrop) as painter:
                painter.setFont(self.font())
                self._draw_axes(painter)
                # It is broad, so that it still shows where the reviewed curve lies on it.
                broad = QPen(mix(theme.paper, theme.faint, 0.4), 3.5)
                self._draw_curve(painter, audit.original, theme.faint, broad)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._backdrop)
            self._draw_curve(painter, audit.reviewed, theme.accent, hairline(theme.accent))

    def _draw_axes(self, painter: QPainter) -> None:
        theme, at = self._preferences.theme, self.position_of
        quarters = [k / 4 for k in range(5)]
        painter.setPen(hairline(theme.rule))
        painter.drawLines([QLineF(at((0, q)), at((1, q))) for q in quarters])
        painter.drawLines(
            [QLineF(at((q, 0)), at((q, 1))) for q in quarters] + [QLineF(at((0, 0)), at((1, 1)))]
        )
        for rate in quarters[::2]:
            write(painter, QRectF(-30, -8, 23, 16).translated(at((0, rate))), f"{rate:g}", theme.faint)
            write(
                painter, QRectF(-15, 4, 30, 16).translated(at((rate, 0))), f"{rate:g}", theme.faint, CENTRED
            )
        title = QRectF(-100, -8, 200, 16)
        below = title.translated(at((0.5, 0)).x(), self.height() - 10)
        write(painter, below, "False positive rate", theme.faint, CENTRED)
        painter.save()
        painter.translate(9, at((0, 0.5)).y())
        painter.rotate(-90)
        write(painter, title, "True positive rate", theme.faint, CENTRED)
        painter.restore()

    def _draw_curve(self, painter: QPainter, standing: Standing, colour: QColor, line: QPen) -> None:
        if not standing.reference.total_us:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        curve, at = standing.curve, self.position_of
        kept = sorted({curve.rates[position] for position in curve.kept})
        points = [at(rates) for rates in ((0, 0), *kept, (1, 1))]
        if kept:
            painter.setPen(line)
            painter.drawLines([QLineF(*pair) for pair in pairwise(points)])
        painter.setPen(hairline(colour))
        for point in map(at, set(curve.rates).difference(kept)):
            painter.drawLines(
                [QLineF(-3, -3, 3, 3).translated(point), QLineF(-3, 3, 3, -3).translated(point)]
            )
        painter.setPen(QPen(colour, 1.6))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawEllipse(at((standing.score.fpr, standing.score.tpr)), 8, 8)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        for point in points[1:-1]:
            painter.drawEllipse(point, 2.3, 2.3)
        if curve.best is not None:
            painter.drawPolygon(_STAR.translated(at(curve.rates[curve.best])))

    def _nearest(self, point: QPointF) -> tuple[AnyParameters, str] | None:
        """The sweep's point under the mouse. Of several in one place, the best, or else one that is kept."""
        candidates = []
        for name in ("reviewed", "original"):
            standing = getattr(self._session.audit, name)
            curve = standing.curve
            for position, rates in enumerate(curve.rates if standing.reference.total_us else ()):
                offset, score = self.position_of(rates) - point, curve.scores[position]
                rank = round(math.hypot(offset.x(), offset.y())), position != curve.best, score.misleading
                verdict = "misleading" if score.misleading else f"DFI {score.dfi:.3f}"
                variant = curve.variants[position]
                candidates.append((rank, variant, f"{describe_level(variant)}: {verdict} against the {name}"))
        nearest = min(candidates, key=lambda candidate: candidate[0], default=None)
        return nearest[1:] if nearest and nearest[0][0] <= _REACH_PX else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (nearest := self._nearest(event.position())):
            self._session.set_parameters(nearest[0])

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        near = self._nearest(event.position())
        self.setCursor(Qt.CursorShape.PointingHandCursor if near else Qt.CursorShape.ArrowCursor)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip:
            nearest = self._nearest(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), f"{nearest[1]}. Click to apply." if nearest else "", self)
            return True
        return super().event(event)
