"""What the two small plots share: their axes, and thresholds that a click applies.

They are painted directly, since a pyqtgraph plot takes longer to redraw than the whole trace.
"""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from PyQt6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt
from PyQt6.QtGui import QMouseEvent, QPainter
from PyQt6.QtWidgets import QToolTip, QWidget

from ctreview.detection.interface import DetectorParameters
from ctreview.gui.session.feed import Feed
from ctreview.gui.viewer.drawing import CENTRED, hairline, small_font, write
from ctreview.gui.widgets.fields import tooltip
from ctreview.gui.widgets.preferences import Preferences

_REACH_PX = 10
_MARGINS_PX = 48, 12, -14, -34


class Spot(NamedTuple):
    """A threshold of the sweep. Of several in one place, the first by `rank` is the one under the mouse."""

    place: QPointF
    parameters: DetectorParameters
    words: str
    rank: tuple[bool, ...] = ()


class Plot(QWidget):
    legend = ""  # the tooltip away from any spot

    def __init__(self, name: str, feed: Feed, preferences: Preferences) -> None:
        super().__init__(accessibleName=name, mouseTracking=True)
        self._feed, self._preferences = feed, preferences
        self.setFont(small_font())
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    @property
    def area(self) -> QRectF:
        return QRectF(self.rect().adjusted(*_MARGINS_PX))

    def spots(self) -> Iterable[Spot]:
        raise NotImplementedError

    def place(self, across: float, up: float) -> QPointF:
        """Return the point that lies at these shares of the two axes."""
        area = self.area
        return QPointF(area.left() + across * area.width(), area.bottom() - up * area.height())

    def draw_axes(
        self, painter: QPainter, titles: tuple[str, str], across: Mapping[float, str], up: Mapping[float, str]
    ) -> None:
        """Draw the axes, with each label at its share of its axis."""
        theme, at = self._preferences.theme, self.place
        painter.setFont(self.font())
        painter.setPen(hairline(theme.rule))
        painter.drawLines([QLineF(at(0, share), at(1, share)) for share in up])
        painter.drawLines([QLineF(at(share, 0), at(share, 1)) for share in across])
        for share, text in up.items():
            write(painter, QRectF(-37, -8, 33, 16).translated(at(0, share)), text, theme.faint)
        for share, text in across.items():
            box = QRectF(-20, 3, 40, 14).translated(at(share, 0))
            write(painter, box.translated(min(0, self.width() - box.right()), 0), text, theme.faint, CENTRED)
        title = QRectF(-100, -8, 200, 16)
        write(
            painter, title.translated(at(0.5, 0).x() - 6, self.height() - 9), titles[0], theme.faint, CENTRED
        )
        painter.save()
        painter.translate(9, at(0, 0.5).y())
        painter.rotate(-90)
        write(painter, title, titles[1], theme.faint, CENTRED)
        painter.restore()

    def _nearest(self, point: QPointF) -> Spot | None:
        def distance_px(spot: Spot) -> int:
            return round(math.hypot(spot.place.x() - point.x(), spot.place.y() - point.y()))

        near = [spot for spot in self.spots() if distance_px(spot) <= _REACH_PX]
        return min(near, key=lambda spot: (distance_px(spot), spot.rank), default=None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (spot := self._nearest(event.position())):
            self._feed.set_parameters(spot.parameters)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        is_near = self._nearest(event.position()) is not None
        self.setCursor(Qt.CursorShape.PointingHandCursor if is_near else Qt.CursorShape.ArrowCursor)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip:
            spot = self._nearest(QPointF(event.pos()))
            text = (
                f"{spot.parameters.describe_level()}: {spot.words}. Click to apply." if spot else self.legend
            )
            QToolTip.showText(event.globalPos(), tooltip(text), self)
            return True
        return super().event(event)
