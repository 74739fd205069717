"""Saving what a widget shows."""

from pathlib import Path

from PyQt6.QtCore import QBuffer, QIODevice, QRectF
from PyQt6.QtGui import QImage, QPainter
from PyQt6.QtWidgets import QGraphicsView, QWidget

from ctreview.core.files import replacing

_PRINT_SCALE = 2


def save_window(window: QWidget, path: Path) -> None:
    buffer = _buffer()
    window.grab().save(buffer, "PNG")
    _write(buffer, path)


def save_view(view: QGraphicsView, path: Path) -> None:
    """As SVG if the name ends so, or else as PNG at twice the size on screen."""
    buffer = _buffer()
    if path.suffix.lower() == ".svg":
        from PyQt6.QtSvg import QSvgGenerator

        drawing = QSvgGenerator()
        drawing.setOutputDevice(buffer)
        drawing.setSize(view.size())
        drawing.setViewBox(view.rect())
        drawing.setResolution(view.logicalDpiY())
        _paint(view, drawing)
    else:
        image = QImage(view.size() * _PRINT_SCALE, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(_PRINT_SCALE)
        _paint(view, image)
        image.save(buffer, "PNG")
    _write(buffer, path)


def _paint(view: QGraphicsView, device: object) -> None:
    with QPainter(device) as painter:
        painter.fillRect(view.rect(), view.backgroundBrush())
        view.scene().render(painter, QRectF(view.rect()), QRectF(view.rect()))


def _buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer


def _write(buffer: QBuffer, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_bytes(bytes(buffer.data()))
