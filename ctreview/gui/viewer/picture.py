"""Saving what a widget shows."""

from pathlib import Path

from PyQt6.QtCore import QBuffer, QIODevice, QRectF
from PyQt6.QtGui import QImage, QPainter
from PyQt6.QtWidgets import QGraphicsView, QWidget

from ctreview.sources.guard import OutputKind, check_output, writing

_PRINT_SCALE = 2
_MAKER = "ctreview"
_PNG = OutputKind("png", rb"(?s)\A\x89PNG.*tEXtSoftware\0ctreview")
_SVG = OutputKind("svg", rb"<desc>ctreview</desc>")


def save_window(window: QWidget, path: Path) -> None:
    _save_png(window.grab().toImage(), path)


def check_picture_name(path: Path) -> None:
    check_output(path, _PNG)


class ViewPicture:
    """The viewer as it is now, to be saved once a name is chosen."""

    def __init__(self, view: QGraphicsView) -> None:
        from PyQt6.QtSvg import QSvgGenerator

        self._image = QImage(view.size() * _PRINT_SCALE, QImage.Format.Format_RGB32)
        self._image.setDevicePixelRatio(_PRINT_SCALE)
        _paint(view, self._image)
        self._svg, drawing = _buffer(), QSvgGenerator()
        drawing.setOutputDevice(self._svg)
        drawing.setDescription(_MAKER)
        drawing.setSize(view.size())
        drawing.setViewBox(view.rect())
        drawing.setResolution(view.logicalDpiY())
        _paint(view, drawing)

    def save(self, path: Path) -> None:
        """Save as SVG if the name ends so, or else as PNG at twice the size on screen."""
        if path.suffix.lower() == ".svg":
            _write(self._svg, path, _SVG)
        else:
            _save_png(self._image, path)


def _save_png(image: QImage, path: Path) -> None:
    buffer = _buffer()
    image.setText("Software", _MAKER)
    image.save(buffer, "PNG")
    _write(buffer, path, _PNG)


def _paint(view: QGraphicsView, device: object) -> None:
    with QPainter(device) as painter:
        painter.fillRect(view.rect(), view.backgroundBrush())
        view.scene().render(painter, QRectF(view.rect()), QRectF(view.rect()))


def _buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer


def _write(buffer: QBuffer, path: Path, kind: OutputKind) -> None:
    with writing(path, kind) as draft:
        draft.write_bytes(bytes(buffer.data()))
