"""The picture, and the drag that zooms it to one cage."""

from PyQt6.QtCore import QPointF, QRectF, QSize, QSizeF, Qt, pyqtSignal
from PyQt6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QPen
from PyQt6.QtWidgets import QSizePolicy, QWidget

from ctreview.formats.video.frames import WHOLE, Area
from ctreview.gui.video.player import Player, Shown

BACKGROUND, INK = QColor("#111316"), QColor("#d5d9df")  # in either theme, as around any film
_LEAST_DRAG_PX = 12
LEAST_SHARE = 0.02  # of the picture's width and height


def fitted(picture: QImage, room: QRectF) -> QRectF:
    """Return the picture's place: as large as fits, in the middle."""
    place = QRectF(QPointF(), QSizeF(picture.size()).scaled(room.size(), Qt.AspectRatioMode.KeepAspectRatio))
    place.moveCenter(room.center())
    return place


def why_blank(shown: Shown) -> str:
    """Return why there is no picture, or an empty text if there is one."""
    return "" if shown.picture else shown.moment.problem or "No video at this time."


def draw_shown(painter: QPainter, room: QRectF, shown: Shown | None) -> None:
    painter.fillRect(room, BACKGROUND)
    if shown and shown.picture:
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(fitted(shown.picture, room), shown.picture)
    elif shown:
        painter.setPen(INK)
        flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
        painter.drawText(room.adjusted(8, 4, -8, -4), flags, why_blank(shown))


class PictureView(QWidget):
    area_chosen = pyqtSignal(object)

    def __init__(self, player: Player) -> None:
        super().__init__(accessibleName="Picture", cursor=Qt.CursorShape.CrossCursor)
        self.setToolTip("Drag around a cage to zoom to it. Double-click for the whole picture.")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self._player = player
        self._corners: list[QPointF] = []  # of a drag
        player.changed.connect(self.update)

    def minimumSizeHint(self) -> QSize:
        return QSize(160, 90)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            draw_shown(painter, QRectF(self.rect()), self._player.shown)
            if self._corners:
                for pen in (QPen(BACKGROUND, 3), QPen(INK, 1)):
                    painter.setPen(pen)
                    painter.drawRect(QRectF(*self._corners).normalized())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._corners = [event.position()] * 2 if event.button() == Qt.MouseButton.LeftButton else []

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._corners:
            self._corners[1] = event.position()
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        corners, self._corners, shown = self._corners, [], self._player.shown
        self.update()
        if not (corners and shown and shown.picture):
            return
        place = fitted(shown.picture, QRectF(self.rect()))
        box = (
            QRectF(corners[0], event.position()).normalized().intersected(place).translated(-place.topLeft())
        )
        width_px, height_px = place.width(), place.height()
        area = self._player.area.part(
            Area(
                box.left() / width_px, box.top() / height_px, box.right() / width_px, box.bottom() / height_px
            )
        )
        is_drag = min(box.width(), box.height()) >= _LEAST_DRAG_PX
        if is_drag and min(area.right - area.left, area.bottom - area.top) >= LEAST_SHARE:
            self.area_chosen.emit(area)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.area_chosen.emit(WHOLE)
