"""Showing a figure that the worker drew, and telling what the mouse points at."""

from typing import TYPE_CHECKING

from PyQt6.QtCore import QEvent, QPointF, QRectF, QSizeF, Qt, QTimer, pyqtSignal
from PyQt6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QPen, QResizeEvent
from PyQt6.QtWidgets import QWidget

from ctreview.study.exhibits import Choice, TraceSpot

if TYPE_CHECKING:
    from ctreview.study.figures.rendering import Picture

_SETTLE_MS = 150  # until then a resized view stretches the picture that it has
_RING_PX = 7


class FigureView(QWidget):
    """The view of a figure as it will be printed, and so on white in the dark theme too."""

    resized = pyqtSignal()
    pointed_at = pyqtSignal(object)  # a Choice, or None
    clicked = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Figure")
        self.setMouseTracking(True)
        self.setMinimumSize(480, 280)
        self.picture: Picture | None = None
        self._image = QImage()
        self._ring: QPointF | None = None  # the last click, in the picture's pixels
        self._settling = QTimer(self)
        self._settling.setSingleShot(True)
        self._settling.timeout.connect(self.resized)

    @property
    def size_px(self) -> tuple[int, int]:
        return round(self.width() * self.devicePixelRatioF()), round(self.height() * self.devicePixelRatioF())

    def display(self, picture: "Picture") -> None:
        height, width, _ = picture.rgba.shape
        self._image = QImage(picture.rgba.tobytes(), width, height, QImage.Format.Format_RGBA8888).copy()
        self.picture, self._ring = picture, None
        self.update()

    def choice_at(self, position: QPointF) -> Choice | TraceSpot | None:
        point = self._in_picture(position)
        return self.picture.choice_at(point.x(), point.y()) if self.picture else None

    def _frame(self) -> tuple[QPointF, float]:
        """Return the picture's top left corner and its scale."""
        width, height = max(1, self._image.width()), max(1, self._image.height())
        scale = min(self.width() / width, self.height() / height)
        ratio = self.devicePixelRatioF()
        if abs(scale * ratio - 1) < 0.005:  # off by a rounding, and stretching would blur it
            scale = 1 / ratio
        return QPointF((self.width() - width * scale) // 2, (self.height() - height * scale) // 2), scale

    def _in_picture(self, position: QPointF) -> QPointF:
        corner, scale = self._frame()
        return (position - corner) / scale

    def paintEvent(self, event: QPaintEvent | None) -> None:
        corner, scale = self._frame()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor("white"))
            painter.setRenderHints(
                QPainter.RenderHint.SmoothPixmapTransform | QPainter.RenderHint.Antialiasing
            )
            painter.drawImage(QRectF(corner, QSizeF(self._image.size()) * scale), self._image)
            if self._ring is not None:
                for colour, width in (("white", 4), ("black", 2)):
                    painter.setPen(QPen(QColor(colour), width))
                    painter.drawEllipse(corner + self._ring * scale, _RING_PX, _RING_PX)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self._settling.start(_SETTLE_MS)

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        choice = self.choice_at(event.position()) if event else None
        self.setCursor(Qt.CursorShape.PointingHandCursor if choice else Qt.CursorShape.ArrowCursor)
        self.pointed_at.emit(choice)

    def leaveEvent(self, event: QEvent | None) -> None:
        self.pointed_at.emit(None)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if (
            event
            and event.button() == Qt.MouseButton.LeftButton
            and (choice := self.choice_at(event.position()))
        ):
            self._ring = self._in_picture(event.position())
            self.update()
            self.clicked.emit(choice)
