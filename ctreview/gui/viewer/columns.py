"""A crowded line as a picture. Qt strokes it up and down, across the rows of memory, which is slow."""

import numpy as np
from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QColor, QImage, QPaintEngine, QPainter

from ctreview.core.arrays import Floats


def has_plain_pixels(painter: QPainter) -> bool:
    """Return whether the painter draws pixel for pixel, and not a vector drawing or an enlargement."""
    return painter.paintEngine().type() == QPaintEngine.Type.Raster and not painter.transform().isScaling()


def draw_columns(painter: QPainter, area: QRectF, xs_px: Floats, ys_px: Floats, colour: QColor) -> None:
    """Fill each column of pixels from the line's highest point in it to its lowest. `xs_px` must rise."""
    ratio = painter.device().devicePixelRatioF()
    width, height = round(area.width() * ratio), round(area.height() * ratio)
    tops, bottoms = _reach((xs_px - area.left()) * ratio, (ys_px - area.top()) * ratio, width)
    tops = np.fmin(tops.clip(0), height).astype(np.int16)  # a column of NaN stays empty
    bottoms = np.fmax(bottoms.clip(max=height - 1), -1).astype(np.int16)
    rows = np.arange(tops.min(), bottoms.max() + 1, dtype=np.int16)[:, None]
    if len(rows):
        # Without a sign, a row above the top counts as far below it, so one comparison does for two.
        is_inked = (rows - tops).view(np.uint16) < (bottoms - tops + 1).clip(0).view(np.uint16)
        pixels = is_inked * np.uint32(colour.rgba())
        image = QImage(pixels.data, width, len(rows), QImage.Format.Format_ARGB32_Premultiplied)
        image.setDevicePixelRatio(ratio)
        painter.drawImage(QPointF(area.left(), area.top() + rows[0, 0] / ratio), image)


def _reach(xs: Floats, ys: Floats, width: int) -> tuple[Floats, Floats]:
    """Return the least and the greatest y of the line in each column."""
    at_borders = np.interp(np.arange(width + 1), xs, ys, left=np.nan, right=np.nan)
    tops, bottoms = np.fmin(at_borders[:-1], at_borders[1:]), np.fmax(at_borders[:-1], at_borders[1:])
    inside = slice(*xs.searchsorted([0, width]))
    columns = xs[inside].astype(np.intp)
    np.fmin.at(tops, columns, ys[inside])
    np.fmax.at(bottoms, columns, ys[inside])
    return np.floor(tops), np.floor(bottoms)
