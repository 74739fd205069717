"""Painting traces and intervals at a cost that depends on the pixels, not on the recording."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPen, QPixmap, QStaticText
from PyQt6.QtWidgets import QApplication, QWidget

from ctreview.core.arrays import Floats
from ctreview.core.intervals import Intervals
from ctreview.core.signal import Signal
from ctreview.gui.viewer.columns import draw_columns, has_plain_pixels
from ctreview.gui.widgets.theme import text_on

LEFT, CENTRED, RIGHT = 0.0, 0.5, 1.0  # the share of a box's spare width that goes before its text
_LEAST_PICTURE_PX = 600  # a narrower line, as in a tile, is as quick to stroke, and finer
_MOST_BOXES = 40  # in view; more are drawn as one row of pixels


@dataclass(frozen=True)
class Stripe:
    """Intervals of one colour."""

    intervals: Intervals
    colour: QColor
    text: str = ""
    explain: Callable[[float], str] | None = None  # the reason for the interval at a time
    rim: QColor | None = None
    fuller: Sequence[str] = ()  # what to write instead of the text where there is room, the longest first


def hairline(colour: QColor, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    """Return a pen one device pixel wide; any other width is many times slower."""
    return QPen(colour, 0, style)


def write(painter: QPainter, box: QRectF, text: str, colour: QColor, side: float = RIGHT) -> None:
    """Write one line, shortened if it must be."""
    line, width_px, height_px = _laid_out(text, painter.font())
    if width_px > box.width():
        short = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, int(box.width()))
        line, width_px, height_px = _laid_out(short, painter.font())
    painter.setPen(colour)
    left_px, top_px = box.left() + side * (box.width() - width_px), box.top() + (box.height() - height_px) / 2
    painter.drawStaticText(round(left_px), round(top_px), line)


def text_width_px(painter: QPainter, text: str) -> float:
    return _laid_out(text, painter.font())[1]


@lru_cache(maxsize=512)
def _laid_out(text: str, font: QFont) -> tuple[QStaticText, float, float]:
    """Return the text laid out. It is cached, since that costs several times as much as painting it."""
    line, metrics = QStaticText(text), QFontMetricsF(font)
    line.setTextFormat(Qt.TextFormat.PlainText)
    return line, metrics.horizontalAdvance(text), metrics.height()


def blank_picture(widget: QWidget, colour: QColor) -> QPixmap:
    picture = QPixmap(widget.size() * widget.devicePixelRatioF())
    picture.setDevicePixelRatio(widget.devicePixelRatioF())
    picture.fill(colour)
    return picture


def draw_line(painter: QPainter, area: QRectF, xs_px: Floats, ys_px: Floats, colour: QColor) -> None:
    """Draw a line through the points, with a gap at each NaN."""
    ys_px = np.clip(ys_px, area.top() - 4 * area.height(), area.bottom() + 4 * area.height())
    if len(xs_px) > area.width() >= _LEAST_PICTURE_PX and has_plain_pixels(painter):
        draw_columns(painter, area, xs_px, ys_px, colour)
        return
    painter.setPen(hairline(colour))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    if np.isnan(ys_px).any():
        painter.drawPath(pg.arrayToQPath(xs_px, ys_px, connect="finite"))
    else:  # a path takes as long to build as to draw
        painter.drawPolyline(pg.functions.arrayToQPolygonF(xs_px, ys_px))


def draw_signal(
    painter: QPainter,
    area: QRectF,
    signal: Signal,
    view_s: tuple[float, float],
    reach_mv: float,
    colour: QColor,
    centre_mv: float = 0,
) -> None:
    """Draw the signal, scaled so that `reach_mv` above and below the centre fill the area."""
    start_s, stop_s = view_s
    pixels = round(area.width() * painter.device().devicePixelRatioF())
    first, stop = math.floor(start_s * signal.rate_hz), math.ceil(stop_s * signal.rate_hz) + 1
    positions, values_mv = signal.outline(first, stop, pixels)
    xs_px = area.left() + (positions / signal.rate_hz - start_s) * (area.width() / (stop_s - start_s))
    ys_px = area.center().y() - (values_mv.astype(np.float64) - centre_mv) * (area.height() / 2 / reach_mv)
    draw_line(painter, area, xs_px, ys_px, colour)


def draw_stripes(
    painter: QPainter, area: QRectF, stripes: Sequence[Stripe], view_s: tuple[float, float]
) -> None:
    """Draw the stripes, later ones over earlier. Every interval gets at least a pixel."""
    in_view = [(stripe, part) for stripe in stripes if (part := stripe.intervals.overlapping(*view_s))]
    if sum(len(part) for _, part in in_view) > _MOST_BOXES:
        _draw_row(painter, area, [stripe for stripe, _ in in_view], view_s)
        return
    left_px, top_px, width_px, height_px = area.getRect()
    start_s, px_per_s = view_s[0], width_px / (view_s[1] - view_s[0])
    for stripe, part in in_view:
        texts = (*stripe.fuller, stripe.text) if stripe.text else ()
        onsets_s, offsets_s = stripe.intervals.onsets_s, stripe.intervals.offsets_s
        spans_s = (times_s[part.start : part.stop].tolist() for times_s in (onsets_s, offsets_s))
        for onset_s, offset_s in zip(*spans_s, strict=True):
            from_px = max(0.0, (onset_s - start_s) * px_per_s)
            box_px = max(1.0, min(width_px, (offset_s - start_s) * px_per_s) - from_px - 1)
            box = QRectF(left_px + from_px, top_px, box_px, height_px)
            painter.fillRect(box, stripe.rim or stripe.colour)
            if stripe.rim and box_px > 2:
                painter.fillRect(box.adjusted(1, 1, -1, -1), stripe.colour)
            if text := next((each for each in texts if text_width_px(painter, each) + 4 <= box_px), ""):
                write(painter, box, text, text_on(stripe.colour), CENTRED)


def _draw_row(
    painter: QPainter, area: QRectF, stripes: Sequence[Stripe], view_s: tuple[float, float]
) -> None:
    count = round(area.width())
    edges_s = view_s[0] + np.arange(count + 1) * ((view_s[1] - view_s[0]) / count)
    row = np.zeros(count, dtype=np.uint32)
    for stripe in stripes:
        onsets_s, offsets_s = stripe.intervals.onsets_s, stripe.intervals.offsets_s
        # Only the pixels from its first onset to its last offset can be covered.
        first = max(0, edges_s.searchsorted(onsets_s[0]) - 1)
        stop = min(count, edges_s.searchsorted(offsets_s[-1]))
        following = offsets_s.searchsorted(edges_s[first:stop], side="right")
        row[first:stop][onsets_s[following] < edges_s[first + 1 : stop + 1]] = stripe.colour.rgba()
    pixels = row.tobytes()  # which the image does not own
    painter.drawImage(area, QImage(pixels, count, 1, QImage.Format.Format_ARGB32_Premultiplied))


def round_step(least: float) -> float:
    """Return the first of 1, 2, 5, 10, ... times a power of ten that is not under `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least)


def small_font() -> QFont:
    font = QApplication.font()
    font.setPointSizeF(max(8.0, font.pointSizeF() - 1))
    return font
